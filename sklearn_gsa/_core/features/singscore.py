"""singscore (Foroutan et al. 2018): a set's mean rank, scaled to lie between -0.5 and 0.5.

With signs it is the score of the up genes less that of the down genes. As in the authors' package,
tied genes all take the lowest of their ranks while the scale stays that of untied ones. So a set of
undetected genes scores a little below -0.5.
"""

from functools import partial

import numpy as np

from .base import Fitted, Learnt, Scorer, Training, per_set_size
from .rank_sums import RankSums, Ties, shared_ranks


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    return Learnt(per_set_size(training.sets), needs_all_genes=True)


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    n_genes = len(fitted.columns)
    formula = partial(_score, n_genes)
    return RankSums(fitted, [shared_ranks(n_genes)], formula, ties=Ties.LOWEST_RANK)


def _score(n_genes: int, sizes: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    above_least = ranks / sizes - (sizes + 1) / 2
    return np.where(sizes < n_genes, above_least / (n_genes - sizes) - 0.5, 0)
