"""The paper's row randomization: each set against random sets of its size from the basis.

The study's scores are held fixed, so a set matters only through its size, and one running sum
over a shuffled basis gives a random set of every size.
"""

import numpy as np

from .compiled import kernel
from .nulls import TIE
from .statistics import MeanStatistic
from .statistics.means import MEAN, STRETCH, basis_moments

#: Draws that share a generator. As with null batches, it depends on the seed and their number.
RANDOM_SET_BATCH = 1024


class RandomSets:
    """Random sets of one study's `z`. `sides` is as `ThreeTests.sides`."""

    def __init__(
        self, statistic: MeanStatistic, z: np.ndarray, sides: list[int], seed: int
    ) -> None:
        sets = statistic.sets
        if sets.weights is None:
            raise ValueError("Random sets need a basis to be drawn from.")
        self._seed = seed
        self._basis = np.repeat(z.astype(np.float32), sets.weights)
        sizes, self._size_of_set = np.unique(sets.sizes, return_inverse=True)
        self._sizes = sizes.astype(np.uint64)

        parts, means = statistic.parts[sides], statistic.part_means(z.reshape(-1, 1))
        basis = basis_moments(means, parts)
        #: For each side, the multiples of p, of n and of 1 that make the paper's score.
        self._formula = np.hstack([parts, -basis[MEAN]]) * basis[STRETCH]
        terms = np.hstack([means.positive, means.negative, np.ones_like(means.positive)])
        observed = (terms @ self._formula.T).max(axis=1)
        self._least = (observed - TIE[np.float32] * (1 + np.abs(observed))).astype(np.float32)

    def count(self, first: int, end: int) -> np.ndarray:
        """Count, for each set, the draws that reach its score. `first` begins a batch."""
        n_extreme = np.zeros(len(self._least), dtype=np.int64)
        for start in range(first, end, RANDOM_SET_BATCH):
            n_draws, longest = min(end - start, RANDOM_SET_BATCH), int(self._sizes[-1])
            seeds = np.random.SeedSequence(self._seed, spawn_key=(start // RANDOM_SET_BATCH, 1))
            bits = np.random.SFC64(seeds).random_raw((n_draws, (longest + 1) // 2)).view(np.uint32)
            scores = np.empty((n_draws, len(self._sizes)), np.float32)
            _running_scores(self._basis.copy(), bits, self._sizes, self._formula, scores)
            _count_reaching(scores.T.copy(), self._size_of_set, self._least, n_extreme)
        return n_extreme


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
