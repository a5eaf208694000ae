"""Maxmean, mean and absmean of z times each gene's weight in its set.

A set is restandardized by random genes of the basis that take over its weights. So scaling a set's
weights changes nothing, and weights of 1 give the plain statistic.
"""

from typing import NamedTuple, Self

import numpy as np

from ..compiled import kernel
from ..design import reciprocal
from .base import SetIndex, Tails
from .means import MEAN, STRETCH, VARIANCE, MeanStatistic, PartMeans, basis_moments


class WeightProfile(NamedTuple):
    """All that random genes need to know of the sets' weights.

    `size` and `square` are each set's mean of w and of w², with a row for the positive weights and
    one for the negative. A negative weight gives a side the evidence of the `opposite` one.
    """

    size: np.ndarray
    square: np.ndarray
    opposite: list[int]

    @classmethod
    def of(cls, sets: SetIndex, two_tailed: bool) -> Self:
        """Summarize the weights of `sets`."""
        assert sets.weights is not None
        by_sign, owners = np.maximum([sets.weights, -sets.weights], 0), sets.owners
        size, square = (
            np.array([np.bincount(owners, row, len(sets.sizes)) for row in by_sign**power])
            / np.maximum(sets.sizes, 1)
            for power in (1, 2)
        )
        return cls(size, square, [1, 0] if two_tailed else [0, 1])

    def variances(self, of_basis: np.ndarray) -> np.ndarray:
        """Turn the basis variances, sides by columns, into sides by sets by columns."""
        return self._mix(self.square, of_basis)

    def moments(self, means: PartMeans, parts: np.ndarray) -> np.ndarray:
        """See `MeanStatistic.random_moments`."""
        basis = basis_moments(means, parts)
        if means.basis is None:
            return basis[:, :, None]
        moments = np.empty((3, 2, *means.positive.shape))
        moments[MEAN] = self._mix(self.size, basis[MEAN])
        moments[VARIANCE] = self.variances(basis[VARIANCE])
        moments[STRETCH] = reciprocal(np.sqrt(moments[VARIANCE]))
        return moments

    def _mix(self, shares: np.ndarray, by_side: np.ndarray) -> np.ndarray:
        of_positive, of_negative = shares[:, :, None]
        return of_positive * by_side[:, None] + of_negative * by_side[self.opposite, None]


class WeightedMeans(MeanStatistic):
    """See `SetStatistic`. The parts of a set are those of w z, and the parts of the basis of z."""

    def __init__(self, name: str, sets: SetIndex, signed: bool = True) -> None:
        super().__init__(name, sets, signed)
        self.profile = WeightProfile.of(sets, self.two_tailed)

    def finish(self, means: PartMeans) -> Tails:
        """See `MeanStatistic`."""
        moments = self.random_moments(means)
        scores = (side_means(means, self.parts) - moments[MEAN]) * moments[STRETCH]
        up, down = scores.astype(means.positive.dtype)
        return Tails(up, down if self.two_tailed else None)

    def random_moments(self, means: PartMeans) -> np.ndarray:
        """See `MeanStatistic`."""
        return self.profile.moments(means, self.parts)

    def _fill_set_means(self, z: np.ndarray, positive: np.ndarray, negative: np.ndarray) -> None:
        sets = self.sets
        assert sets.weights is not None
        _weighted_means(
            z, sets.starts, sets.members, sets.weights.astype(z.dtype), positive, negative
        )


def mean_statistic(name: str, sets: SetIndex, signed: bool = True) -> MeanStatistic:
    """Prepare maxmean, mean or absmean, for sets with weights or without."""
    return (MeanStatistic if sets.weights is None else WeightedMeans)(name, sets, signed)


def side_means(means: PartMeans, parts: np.ndarray) -> np.ndarray:
    """Return each side's mean over each set: sides by sets by columns."""
    return np.array([of_p * means.positive + of_n * means.negative for of_p, of_n in parts])


@kernel
def _weighted_means(
    z: np.ndarray,
    starts: np.ndarray,
    members: np.ndarray,
    weights: np.ndarray,
    positive: np.ndarray,
    negative: np.ndarray,
) -> None:
    zero, n_columns = z.dtype.type(0), z.shape[1]
    for s in range(len(positive)):
        for j in range(n_columns):
            positive[s, j] = negative[s, j] = zero
        share = z.dtype.type(1 / max(starts[s + 1] - starts[s], 1))
        for k in range(starts[s], starts[s + 1]):
            gene, factor = members[k], weights[k] * share
            for j in range(n_columns):
                term = factor * z[gene, j]
                positive[s, j] += max(term, zero)
                negative[s, j] -= min(term, zero)
