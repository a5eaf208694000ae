"""The paper's row randomization: each set against random sets of its size from the basis.

The study's scores are held fixed, so a set matters only through its size, and one running sum
over a shuffled basis gives a random set of every size. Sets with weights lend them to the random
genes, and so each needs a sum of its own. The pooled test computes the chance where it can.
"""

from typing import NamedTuple

import numpy as np

from .compiled import kernel
from .nulls import TIE
from .saddlepoint import MeanTail
from .set_tests import tested_sides
from .statistics import MeanStatistic
from .statistics.means import MEAN, STRETCH

#: Draws that share a generator. As with null batches, it depends on the seed and their number.
RANDOM_SET_BATCH = 1024


class ComputedChances(NamedTuple):
    """Each set's chance that a random set reaches its score, or else an upper bound on that."""

    values: np.ndarray
    is_accurate: np.ndarray

    def with_drawn(self, drawn: np.ndarray) -> np.ndarray:
        """Take the drawn p-values for the sets that have only a bound, unless that is smaller."""
        chances = np.where(self.is_accurate, self.values, np.minimum(self.values, drawn))
        return np.clip(chances, np.finfo(float).tiny, 1)


def computed_chances(statistic: MeanStatistic, z: np.ndarray, alternative: str) -> ComputedChances:
    """Add up the saddlepoint tails of the sides that are tested."""
    sets, sides = statistic.sets, tested_sides(statistic, alternative)
    n_sets, means = len(sets.sizes), statistic.part_means(z.reshape(-1, 1))
    moments = statistic.random_moments(means)[:, :, 0, 0]
    if sets.basis is None or sets.weights is not None or not moments[STRETCH, sides].all():
        return ComputedChances(np.ones(n_sets), np.zeros(n_sets, dtype=bool))
    scores = statistic.finish(means).tested(alternative)[:, 0]

    in_basis = sets.basis > 0
    parts = np.maximum([z[in_basis], -z[in_basis]], 0)
    chances, bounds, is_accurate = np.zeros(n_sets), np.zeros(n_sets), np.ones(n_sets, dtype=bool)
    for side in set(sides):
        tail = MeanTail(statistic.parts[side] @ parts, sets.basis[in_basis])
        least_means = moments[MEAN, side] + scores / moments[STRETCH, side]
        chances += tail.approximate(least_means, sets.sizes)
        bounds += tail.upper_bound(least_means, sets.sizes)
        is_accurate &= tail.is_accurate(least_means, sets.sizes)
    return ComputedChances(np.where(is_accurate, chances, bounds), is_accurate)


class RandomSets:
    """Random sets of one study's `z`. `sides` are the `tested_sides`.

    Only the sets in the mask `wanted` are counted, which saves time if they are small.
    """

    def __init__(
        self,
        statistic: MeanStatistic,
        z: np.ndarray,
        sides: list[int],
        seed: int,
        wanted: np.ndarray | bool = True,
    ) -> None:
        sets = statistic.sets
        if sets.basis is None:
            raise ValueError("Random sets need a basis to be drawn from.")
        self._seed, self._sets = seed, sets
        self._basis = np.repeat(z.astype(np.float32), sets.basis)
        sizes, self._size_of_set = np.unique(np.where(wanted, sets.sizes, 1), return_inverse=True)
        self._sizes = sizes.astype(np.uint64)

        means = statistic.part_means(z.reshape(-1, 1))
        moments = statistic.random_moments(means)[..., 0][:, sides]
        parts = np.broadcast_to(statistic.parts[sides].T[..., None], (2, *moments[MEAN].shape))
        #: The multiples of p, of n and of 1 that make the paper's score, by side and by set.
        self._formula = np.array([*parts, -moments[MEAN]]) * moments[STRETCH]
        of_p, of_n, constant = self._formula
        observed = (of_p * means.positive.T + of_n * means.negative.T + constant).max(axis=0)
        least = observed - TIE[np.float32] * (1 + np.abs(observed))
        self._least = np.where(wanted, least, np.inf).astype(np.float32)

    def count(self, first: int, end: int) -> np.ndarray:
        """Count, for each set, the draws that reach its score. `first` begins a batch."""
        n_extreme = np.zeros(len(self._least), dtype=np.int64)
        count_batch = self._count_by_size if self._sets.weights is None else self._count_by_set
        for start in range(first, end, RANDOM_SET_BATCH):
            n_draws, longest = min(end - start, RANDOM_SET_BATCH), int(self._sizes[-1])
            seeds = np.random.SeedSequence(self._seed, spawn_key=(start // RANDOM_SET_BATCH, 1))
            bits = np.random.SFC64(seeds).random_raw((n_draws, (longest + 1) // 2)).view(np.uint32)
            count_batch(bits, n_extreme)
        return n_extreme

    def _count_by_size(self, bits: np.ndarray, n_extreme: np.ndarray) -> None:
        formula = self._formula[..., 0].T.copy()
        scores = np.empty((len(bits), len(self._sizes)), np.float32)
        _running_scores(self._basis.copy(), bits, self._sizes, formula, scores)
        _count_reaching(scores.T.copy(), self._size_of_set, self._least, n_extreme)

    def _count_by_set(self, bits: np.ndarray, n_extreme: np.ndarray) -> None:
        drawn = np.empty((self._sizes[-1], len(bits)), np.float32)
        _draw_genes(self._basis.copy(), bits, drawn)
        sets = self._sets
        assert sets.weights is not None
        weights = sets.weights.astype(np.float32)
        _count_weighted(drawn, sets.starts, weights, self._formula, self._least, n_extreme)


@kernel
def _running_scores(
    basis: np.ndarray, bits: np.ndarray, sizes: np.ndarray, formula: np.ndarray, scores: np.ndarray
) -> None:
    """Shuffle the head of `basis` anew for each draw, and score it at each size."""
    n_listed, one = np.uint64(len(basis)), np.uint64(1)
    for draw in range(len(bits)):
        total, magnitude, taken = 0.0, 0.0, np.uint64(0)
        for place in range(len(sizes)):
            while taken < sizes[place]:
                pick = taken + (bits[draw, taken] * (n_listed - taken) >> np.uint64(32))
                z = basis[pick]
                basis[pick], basis[taken] = basis[taken], z
                total += z
                magnitude += abs(z)
                taken += one
            share = 0.5 / taken
            p, n = (magnitude + total) * share, (magnitude - total) * share
            scores[draw, place] = max(
                formula[0, 0] * p + formula[0, 1] * n + formula[0, 2],
                formula[1, 0] * p + formula[1, 1] * n + formula[1, 2],
            )


@kernel
def _count_reaching(
    scores: np.ndarray, size_of_set: np.ndarray, least: np.ndarray, n_extreme: np.ndarray
) -> None:
    for s in range(len(least)):
        row, bar, reached = scores[size_of_set[s]], least[s], 0
        for draw in range(len(row)):
            reached += row[draw] >= bar
        n_extreme[s] += reached


@kernel
def _draw_genes(basis: np.ndarray, bits: np.ndarray, drawn: np.ndarray) -> None:
    """Fill each column of `drawn` from `basis`, without replacement."""
    n_listed = np.uint64(len(basis))
    for draw in range(len(bits)):
        for place in range(len(drawn)):
            taken = np.uint64(place)
            pick = taken + (bits[draw, taken] * (n_listed - taken) >> np.uint64(32))
            basis[pick], basis[taken] = basis[taken], basis[pick]
            drawn[taken, draw] = basis[taken]


@kernel
def _count_weighted(
    drawn: np.ndarray,
    starts: np.ndarray,
    weights: np.ndarray,
    formula: np.ndarray,
    least: np.ndarray,
    n_extreme: np.ndarray,
) -> None:
    n_draws, zero = drawn.shape[1], np.float32(0)
    for s in range(len(least)):
        size = starts[s + 1] - starts[s]
        positive, negative = np.zeros(n_draws, np.float32), np.zeros(n_draws, np.float32)
        for place in range(size):
            weight, row = weights[starts[s] + place], drawn[place]
            for draw in range(n_draws):
                positive[draw] += max(weight * row[draw], zero)
                negative[draw] -= min(weight * row[draw], zero)
        for draw in range(n_draws):
            p, n = positive[draw] / size, negative[draw] / size
            score = max(
                formula[0, 0, s] * p + formula[1, 0, s] * n + formula[2, 0, s],
                formula[0, 1, s] * p + formula[1, 1, s] * n + formula[2, 1, s],
            )
            n_extreme[s] += score >= least[s]
