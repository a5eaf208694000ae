"""Maxmean, mean and absmean, which all follow from sums of z's positive and negative parts."""

from typing import NamedTuple

import numpy as np

from ..compiled import aligned_empty, kernel
from .base import SetIndex, Tails

# Genes summed in the precision of z, before their sum joins a float64 total.
_RUN = 64
# All sets are summed over this many rows of z before the next, which keeps those in the cache.
_STRETCH = 5000
# A variance below this share of the mean square is rounding.
_ROUNDING = {np.dtype(kind): 100 * float(np.finfo(kind).eps) for kind in (np.float32, np.float64)}
# The multiples of p and n that are averaged as evidence for up and for down.
_PARTS = {"maxmean": [(1, 0), (0, 1)], "mean": [(1, -1), (-1, 1)], "absmean": [(1, 1), (0, 0)]}


class PartMeans(NamedTuple):
    """Means of p = max(z, 0) and n = max(-z, 0), for each column of z.

    `positive` and `negative` are over each set. `basis` has four rows, the means of p, n, p² and
    n² over the basis; it is None without restandardization.
    """

    positive: np.ndarray
    negative: np.ndarray
    basis: np.ndarray | None
    basis_size: int


#: The places in `basis_moments`. The stretch is 1 over the deviation, or 0 where the
#: whole basis is alike, so that no set stands out.
MEAN, VARIANCE, STRETCH = range(3)


class MeanStatistic:
    """See `SetStatistic`."""

    def __init__(self, name: str, sets: SetIndex, signed: bool = True) -> None:
        # F is a magnitude already: a low F must not count as a large one.
        parts = _PARTS["mean" if name == "absmean" and not signed else name]
        self.parts, self.two_tailed = np.array(parts, float), signed and name != "absmean"
        self.sets = sets
        self.basis_size = 0 if sets.basis is None else int(sets.basis.sum())
        self.scale_free = sets.basis is not None

    def __call__(self, z: np.ndarray) -> Tails:
        """See `SetStatistic`."""
        return self.finish(self.part_means(z))

    def part_means(self, z: np.ndarray) -> PartMeans:
        """Average p and n over each set and over the basis."""
        sets, basis = self.sets, None
        positive, negative = aligned_empty((2, len(sets.starts) - 1, z.shape[1]), z.dtype)
        self._fill_set_means(z, positive, negative)
        if sets.basis is not None:
            basis = np.zeros((4, z.shape[1]))
            _basis_sums(z, sets.basis, basis)
            basis /= self.basis_size
        return PartMeans(positive, negative, basis, self.basis_size)

    def finish(self, means: PartMeans) -> Tails:
        """Combine and restandardize the parts, overwriting them."""
        positive, negative = means.positive, means.negative
        basis = basis_moments(means, self.parts).astype(positive.dtype)
        _combine(positive, negative, self.parts.astype(positive.dtype), basis[MEAN], basis[STRETCH])
        return Tails(positive, negative if self.two_tailed else None)

    def random_moments(self, means: PartMeans) -> np.ndarray:
        """Return `basis_moments` for random genes in a set's place: by sides, sets and columns."""
        return basis_moments(means, self.parts)[:, :, None]

    def _fill_set_means(self, z: np.ndarray, positive: np.ndarray, negative: np.ndarray) -> None:
        _set_means(z, self.sets.starts, self.sets.members, positive, negative)


def basis_moments(means: PartMeans, parts: np.ndarray) -> np.ndarray:
    """Return what restandardizes two rows of `parts`: moments by sides by columns."""
    moments = np.empty((3, 2, means.positive.shape[1]))
    if means.basis is None:
        moments[MEAN], moments[VARIANCE], moments[STRETCH] = 0, 1, 1
    else:
        basis, rounding = np.ascontiguousarray(means.basis), _ROUNDING[means.positive.dtype]
        _basis_moments(basis, parts, 1 - 1 / means.basis_size, rounding, moments)
    return moments


@kernel
def _set_means(
    z: np.ndarray,
    starts: np.ndarray,
    members: np.ndarray,
    positive: np.ndarray,
    negative: np.ndarray,
) -> None:
    zero, n_columns = z.dtype.type(0), z.shape[1]
    reached = np.empty(len(positive), starts.dtype)
    for s in range(len(positive)):
        reached[s] = starts[s]
        for j in range(n_columns):
            positive[s, j] = negative[s, j] = zero
    for limit in range(_STRETCH, len(z) + _STRETCH, _STRETCH):
        for s in range(len(positive)):
            k, end = reached[s], starts[s + 1]
            # Four genes at a time, since storing the sums costs more than adding to them.
            while k + 4 <= end and members[k + 3] < limit:
                a, b, c, d = members[k], members[k + 1], members[k + 2], members[k + 3]
                for j in range(n_columns):
                    p, q, r, t = z[a, j], z[b, j], z[c, j], z[d, j]
                    positive[s, j] += (max(p, zero) + max(q, zero)) + (max(r, zero) + max(t, zero))
                    negative[s, j] -= (min(p, zero) + min(q, zero)) + (min(r, zero) + min(t, zero))
                k += 4
            while k < end and members[k] < limit:
                a = members[k]
                for j in range(n_columns):
                    p = z[a, j]
                    positive[s, j] += max(p, zero)
                    negative[s, j] -= min(p, zero)
                k += 1
            reached[s] = k
    for s in range(len(positive)):
        share = z.dtype.type(1 / (starts[s + 1] - starts[s]))
        for j in range(n_columns):
            positive[s, j] *= share
            negative[s, j] *= share


@kernel
def _basis_moments(
    basis: np.ndarray, parts: np.ndarray, df_share: float, rounding: float, moments: np.ndarray
) -> None:
    for side in range(2):
        of_p, of_n = parts[side, 0], parts[side, 1]
        for j in range(basis.shape[1]):
            mean = of_p * basis[0, j] + of_n * basis[1, j]
            # p * n is always 0, so the square has no cross term.
            mean_square = of_p * of_p * basis[2, j] + of_n * of_n * basis[3, j]
            spread = mean_square - mean * mean
            varies = spread > rounding * mean_square
            moments[MEAN, side, j] = mean
            moments[VARIANCE, side, j] = spread / df_share if varies else 0.0
            moments[STRETCH, side, j] = np.sqrt(df_share / spread) if varies else 0.0


@kernel
def _combine(
    first: np.ndarray, second: np.ndarray, parts: np.ndarray, shift: np.ndarray, stretch: np.ndarray
) -> None:
    """Turn the means of p and n into the restandardized evidence for up and for down."""
    up_of_p, up_of_n, down_of_p, down_of_n = parts[0, 0], parts[0, 1], parts[1, 0], parts[1, 1]
    for s in range(len(first)):
        for j in range(first.shape[1]):
            p, n = first[s, j], second[s, j]
            first[s, j] = (up_of_p * p + up_of_n * n - shift[0, j]) * stretch[0, j]
            second[s, j] = (down_of_p * p + down_of_n * n - shift[1, j]) * stretch[1, j]


@kernel
def _basis_sums(z: np.ndarray, weights: np.ndarray, totals: np.ndarray) -> None:
    zero, n_columns = z.dtype.type(0), z.shape[1]
    sums = np.zeros((4, n_columns), z.dtype)
    up, down, up_squared, down_squared = sums[0], sums[1], sums[2], sums[3]
    for first in range(0, len(z), _RUN):
        for gene in range(first, min(first + _RUN, len(z))):
            row, weight = z[gene], z.dtype.type(weights[gene])
            for j in range(n_columns):
                p, n = max(row[j], zero), max(-row[j], zero)
                up[j] += weight * p
                down[j] += weight * n
                up_squared[j] += weight * p * p
                down_squared[j] += weight * n * n
        for part in range(4):
            for j in range(n_columns):
                totals[part, j] += sums[part, j]
                sums[part, j] = zero
