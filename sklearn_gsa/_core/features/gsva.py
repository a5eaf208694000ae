"""GSVA (Hänzelmann et al. 2013), with each gene's distribution fixed at `fit`.

A value becomes its level in the gene's smoothed training distribution. A sample's G levels are
ranked, and a running sum walks down them with weights |rank - G / 2|. The score is its highest
point plus its lowest.
"""

import numpy as np

from ..compiled import kernel
from ..moments import Chunk
from ..statistics.running_sum import RunningSum
from .base import Fitted, Learnt, Scorer, Training, per_set_size
from .distributions import Distributions
from .rows import batches

# Levels are ranked as whole multiples of 2 ** -30, far finer than their error. That ties the genes
# which only rounding would part, and leaves room to sort each gene's number along with its level.
_LEVEL_BITS, _GENE_BITS = 30, 32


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
        keys = np.rint(self._distributions.levels(z) * 2**_LEVEL_BITS).astype(np.int64)
        keys <<= _GENE_BITS
        keys |= np.arange(keys.shape[1])
        keys.sort()
        centred_ranks = np.empty(keys.shape)
        _rank(keys, centred_ranks)
        return self._running_sum.walk(centred_ranks, keys, net=True).T


@kernel
def _rank(sorted_keys: np.ndarray, centred_ranks: np.ndarray) -> None:
    """Give each gene its mean rank less G / 2, and leave only the genes' numbers in the keys."""
    n_genes = sorted_keys.shape[1]
    for row in range(len(sorted_keys)):
        keys, first = sorted_keys[row], 0
        while first < n_genes:
            end = first + 1
            while end < n_genes and keys[end] >> _GENE_BITS == keys[first] >> _GENE_BITS:
                end += 1
            for place in range(first, end):
                keys[place] &= (1 << _GENE_BITS) - 1
                centred_ranks[row, keys[place]] = (first + 1 + end - n_genes) / 2
            first = end
