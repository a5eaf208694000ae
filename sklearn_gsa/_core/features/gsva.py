"""GSVA (Hänzelmann et al. 2013), with each gene's distribution fixed at `fit`.

A value becomes its level in the gene's smoothed training distribution. A sample's G levels are
ranked, and a running sum walks down them with weights |rank - G / 2|. The score is its highest
point plus its lowest.
"""

import numpy as np

from ..compiled import kernel
from ..moments import Chunk
from ..sorting import argsort_rows
from ..statistics.running_sum import RunningSum
from .base import Fitted, Learnt, Scorer, Training, per_set_size
from .distributions import Distributions
from .rows import batches

# Levels are ranked in steps far finer than their error. That ties the genes which only rounding
# would part, such as two with the same pattern of counts.
_LEVEL_STEPS = 2**30


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    tables = Distributions.learn(training.z)._asdict()
    return Learnt(per_set_size(training.sets), needs_all_genes=True, tables=tables)


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    return _Walks(fitted)


class _Walks:
    def __init__(self, fitted: Fitted) -> None:
        self._fitted, self._distributions = fitted, Distributions(**fitted.tables)
        self._running_sum = RunningSum(fitted.sets, allows_every_gene=True)

    def __call__(self, chunk: Chunk) -> np.ndarray:
        return np.vstack([self._score(values) for values in batches(chunk, self._fitted)])

    def _score(self, values: np.ndarray) -> np.ndarray:
        z = (values - self._fitted.mean) / self._fitted.scale
        z[np.isnan(z)] = 0
        levels = np.rint(self._distributions.levels(z) * _LEVEL_STEPS)
        orders, centred_ranks = argsort_rows(levels), np.empty_like(levels)
        _rank(levels, orders, centred_ranks)
        return self._running_sum.walk(centred_ranks, orders, net=True).T


@kernel
def _rank(levels: np.ndarray, orders: np.ndarray, centred_ranks: np.ndarray) -> None:
    """Give each gene its mean rank less G / 2."""
    n_genes = levels.shape[1]
    for row in range(len(levels)):
        level, order, first = levels[row], orders[row], 0
        while first < n_genes:
            end = first + 1
            while end < n_genes and level[order[end]] == level[order[first]]:
                end += 1
            for place in range(first, end):
                centred_ranks[row, order[place]] = (first + 1 + end - n_genes) / 2
            first = end
