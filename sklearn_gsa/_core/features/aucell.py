"""AUCell (Aibar et al. 2017): the area under a set's recovery curve among a sample's top genes.

The top is the first T positions, by default 5% of the genes. The area is the sum over the set of
max(T - position, 0), divided by the most that a set of its size can reach. With ties it is the mean
over all orders of the tied genes, which is what breaking them at random gives on average.
"""

import math
from functools import partial

import numpy as np

from .base import Fitted, Learnt, Scorer, Training, per_set_size
from .rank_sums import RankSums, Ties
from .ucell import share_of_most

_GENES_FOR_EACH_AT_TOP = 20


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    # With T = 1 there would be no area at all.
    usual = max(math.ceil(training.sets.n_genes / _GENES_FOR_EACH_AT_TOP), 2)
    tables = {"top": np.array(training.max_rank or usual)}
    return Learnt(per_set_size(training.sets), needs_all_genes=True, tables=tables)


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    n_genes, top = len(fitted.columns), float(fitted.tables["top"])
    positions = n_genes + 1 - np.arange(n_genes + 1)
    areas = np.maximum(top - positions, 0)
    return RankSums(fitted, [areas], partial(share_of_most, top), ties=Ties.MEAN_TERM)
