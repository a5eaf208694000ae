"""Random sets for any statistic, by dealing the observed scores out to the genes.

It is slower than `random_sets`, which only serves means.
"""

import numpy as np

from .nulls import BATCH, TIE, Null
from .set_tests import PaperTest


class DealtSets:
    """Counts the draws of `dealt` in which each set reaches the value that it has for `z`."""

    def __init__(self, test: PaperTest, z: np.ndarray, dealt: Null) -> None:
        self._test, self._dealt = test, dealt
        tails = test.summarize(z.reshape(-1, 1))
        observed = test.watched(tails)
        self._least = observed - TIE[dealt.dtype] * (test.units(tails).T + np.abs(observed))

    def count(self, first: int, end: int) -> np.ndarray:
        """Count, for each set, the draws that reach its score. `first` begins a batch."""
        n_extreme = np.zeros(len(self._least), dtype=np.int64)
        for start in range(first, end, BATCH):
            z = np.ascontiguousarray(self._dealt.batch(start // BATCH)[:, : end - start])
            values = self._test.watched(self._test.summarize(z))
            n_extreme += np.count_nonzero(values >= self._least, axis=1)
        return n_extreme
