"""Maxmean, mean and absmean, which all follow from sums of z's positive and negative parts."""

from typing import NamedTuple

import numpy as np

from ..compiled import kernel
from ..design import reciprocal
from .base import SetIndex, Tails

# Genes summed in the precision of z, before their sum joins a float64 total.
_RUN = 64


class PartMeans(NamedTuple):
    """Means of p = max(z, 0) and n = max(-z, 0), for each column of z.

    `positive` and `negative` are over each set. `basis` has four rows, the means of p, n, p² and
    n² over the basis; it is None without restandardization.
    """

    positive: np.ndarray
    negative: np.ndarray
    basis: np.ndarray | None


class MeanStatistic:
    """See `SetStatistic`."""

    def __init__(self, name: str, sets: SetIndex, signed: bool = True) -> None:
        # F is a magnitude already: a low F must not count as a large one.
        self._name = "mean" if name == "absmean" and not signed else name
        self._sets, self._signed = sets, signed
        self._basis_size = 0 if sets.weights is None else int(sets.weights.sum())
        self.scale_free = sets.weights is not None

    def __call__(self, z: np.ndarray) -> Tails:
        """See `SetStatistic`."""
        sets, basis = self._sets, None
        positive, negative = np.empty((2, len(sets.starts) - 1, z.shape[1]), z.dtype)
        _set_means(z, sets.starts, sets.members, positive, negative)
        if sets.weights is not None:
            basis = np.zeros((4, z.shape[1]))
            _basis_sums(z, sets.weights.astype(z.dtype), basis)
            basis /= self._basis_size
        return self.finish(PartMeans(positive, negative, basis))

    def finish(self, means: PartMeans) -> Tails:
        """Combine and restandardize the parts, overwriting them."""
        positive, negative, basis = means
        if self._name == "maxmean":
            up = self._restandardize(positive, basis, 1, 0)
            return Tails(up, self._restandardize(negative, basis, 0, 1) if self._signed else None)
        if self._name == "absmean":
            return Tails(self._restandardize(positive + negative, basis, 1, 1), None)
        up = self._restandardize(positive - negative, basis, 1, -1)
        return Tails(up, -up if self._signed else None)

    def _restandardize(
        self, values: np.ndarray, basis: np.ndarray | None, of_positive: int, of_negative: int
    ) -> np.ndarray:
        """Restandardize set means of ``of_positive * p + of_negative * n`` in place."""
        if basis is None:
            return values
        mean = of_positive * basis[0] + of_negative * basis[1]
        mean_square = of_positive**2 * basis[2] + of_negative**2 * basis[3]  # p * n is always 0.
        variance = mean_square - mean**2
        # Where the whole basis is alike no set stands out, and every score is 0.
        variance[variance < 100 * np.finfo(values.dtype).eps * mean_square] = 0
        variance *= self._basis_size / max(self._basis_size - 1, 1)
        values -= mean.astype(values.dtype)
        values *= reciprocal(np.sqrt(variance)).astype(values.dtype)
        return values


@kernel
def _set_means(
    z: np.ndarray,
    starts: np.ndarray,
    members: np.ndarray,
    positive: np.ndarray,
    negative: np.ndarray,
) -> None:
    zero, n_columns = z.dtype.type(0), z.shape[1]
    for s in range(len(starts) - 1):
        up, down = positive[s], negative[s]
        for j in range(n_columns):
            up[j] = down[j] = zero
        # Four genes at a time, since storing the sums costs more than adding to them.
        fours_end = starts[s + 1] - (starts[s + 1] - starts[s]) % 4
        for k in range(starts[s], fours_end, 4):
            a, b, c, d = z[members[k]], z[members[k + 1]], z[members[k + 2]], z[members[k + 3]]
            for j in range(n_columns):
                p, q, r, t = a[j], b[j], c[j], d[j]
                up[j] += (max(p, zero) + max(q, zero)) + (max(r, zero) + max(t, zero))
                down[j] -= (min(p, zero) + min(q, zero)) + (min(r, zero) + min(t, zero))
        for k in range(fours_end, starts[s + 1]):
            a = z[members[k]]
            for j in range(n_columns):
                p = a[j]
                up[j] += max(p, zero)
                down[j] -= min(p, zero)
        size = z.dtype.type(starts[s + 1] - starts[s])
        for j in range(n_columns):
            up[j] /= size
            down[j] /= size


@kernel
def _basis_sums(z: np.ndarray, weights: np.ndarray, totals: np.ndarray) -> None:
    zero, n_columns = z.dtype.type(0), z.shape[1]
    sums = np.zeros((4, n_columns), z.dtype)
    up, down, up_squared, down_squared = sums[0], sums[1], sums[2], sums[3]
    for first in range(0, len(z), _RUN):
        for gene in range(first, min(first + _RUN, len(z))):
            row, weight = z[gene], weights[gene]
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
