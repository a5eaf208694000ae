"""ssGSEA (Barbie et al. 2009): a sample's running sum, added up over all positions.

With u a gene's rank from the lowest, w = u ** 0.25, and sums over the set's m of G genes, that is

    sum(w u) / sum(w) - (G (G + 1) / 2 - sum(u)) / (G - m)

It is not divided by the cohort's range, which would tie a sample's score to the others.
"""

from functools import partial

import numpy as np

from .base import Fitted, Learnt, Scorer, Training, per_set_size
from .rank_sums import RankSums, shared_ranks

_POWER = 0.25


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    return Learnt(per_set_size(training.sets), needs_all_genes=True)


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    n_genes = len(fitted.columns)
    ranks = shared_ranks(n_genes)
    weights = ranks**_POWER
    return RankSums(fitted, [ranks, weights, weights * ranks], partial(_score, n_genes))


def _score(
    n_genes: int, sizes: np.ndarray, ranks: np.ndarray, weights: np.ndarray, products: np.ndarray
) -> np.ndarray:
    of_other_genes = (n_genes * (n_genes + 1) / 2 - ranks) / (n_genes - sizes)
    return np.where(sizes < n_genes, products / weights - of_other_genes, 0)
