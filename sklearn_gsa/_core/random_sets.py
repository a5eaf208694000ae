"""The paper's row randomization: each set against random sets of its size from the basis.

The study's scores are held fixed, so a set matters only through its size, and one running sum
over a shuffled basis gives a random set of every size.
"""

import numpy as np

from .compiled import kernel
from .counting import count_reaching
from .nulls import TIE
from .statistics import MeanStatistic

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
        self._basis = np.repeat(z, sets.weights)
        self._sizes, self._size_of_set = np.unique(sets.sizes, return_inverse=True)
        self._parts = statistic.parts[sides]

        means = statistic.part_means(z.reshape(-1, 1))
        basis = statistic.basis_moments(means)
        self._mean, self._stretch = basis.mean[sides, 0], basis.stretch[sides, 0]
        observed = self._scores(np.hstack([means.positive, means.negative]))
        self._least = observed - TIE[np.float64] * (1 + np.abs(observed))

    def count(self, first: int, end: int) -> np.ndarray:
        """Count, for each set, the draws that reach its score. `first` begins a batch."""
        n_extreme = np.zeros(len(self._least), dtype=np.int64)
        for start in range(first, end, RANDOM_SET_BATCH):
            n_draws, longest = min(end - start, RANDOM_SET_BATCH), self._sizes[-1]
            seeds = np.random.SeedSequence(self._seed, spawn_key=(start // RANDOM_SET_BATCH, 1))
            bits = np.random.PCG64(seeds).random_raw((n_draws, (longest + 1) // 2)).view(np.uint32)
            means = np.empty((len(self._sizes), n_draws, 2))
            _running_means(self._basis.copy(), bits, self._sizes, means)
            count_reaching(self._scores(means), self._size_of_set, self._least, n_extreme)
        return n_extreme

    def _scores(self, means: np.ndarray) -> np.ndarray:
        """Turn the means of p and n, along the last axis, into the paper's tested value."""
        scores = np.empty(means.shape[:-1])
        _larger_side(means.reshape(-1, 2), self._parts, self._mean, self._stretch, scores.ravel())
        return scores


@kernel
def _running_means(
    basis: np.ndarray, bits: np.ndarray, sizes: np.ndarray, means: np.ndarray
) -> None:
    """Shuffle the head of `basis` anew for each draw, and note its means at each size."""
    for draw in range(len(bits)):
        positive = negative = 0.0
        taken = 0
        for place in range(len(sizes)):
            for k in range(taken, sizes[place]):
                n_left = np.uint64(len(basis) - k)
                pick = np.uint64(k) + (np.uint64(bits[draw, k]) * n_left >> np.uint64(32))
                z = basis[pick]
                basis[pick], basis[k] = basis[k], z
                positive += max(z, 0.0)
                negative -= min(z, 0.0)
            taken = sizes[place]
            means[place, draw, 0], means[place, draw, 1] = positive / taken, negative / taken


@kernel
def _larger_side(
    means: np.ndarray, parts: np.ndarray, mean: np.ndarray, stretch: np.ndarray, scores: np.ndarray
) -> None:
    for i in range(len(means)):
        p, n = means[i, 0], means[i, 1]
        first = (parts[0, 0] * p + parts[0, 1] * n - mean[0]) * stretch[0]
        second = (parts[1, 0] * p + parts[1, 1] * n - mean[1]) * stretch[1]
        scores[i] = max(first, second)
