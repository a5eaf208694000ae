"""UCell (Andreatta and Carmona 2021): a Mann-Whitney statistic of a sample's top genes.

Positions count from the highest gene and are capped at R. The score is 1 where the set's genes are
the highest, and 0 where all are at the cap. With signs it is up less down, but at least 0.
"""

from functools import partial

import numpy as np

from ..moments import Chunk
from .base import Fitted, Learnt, Scorer, Training, per_set_size
from .rank_sums import RankSums, shared_ranks

_USUAL_CAP = 1500


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    cap = training.max_rank or _USUAL_CAP
    return Learnt(
        per_set_size(training.sets),
        needs_all_genes=True,
        tables={"cap": np.array(cap)},
        rank_cap=cap,
        stops_at_zero=True,
    )


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    n_genes, cap = len(fitted.columns), float(fitted.tables["cap"])
    positions = n_genes + 1 - shared_ranks(n_genes)
    above_cap = np.maximum(cap - positions, 0)
    return partial(_at_least_zero, RankSums(fitted, [above_cap], partial(share_of_most, cap)))


def share_of_most(cap: float, sizes: np.ndarray, above_cap: np.ndarray) -> np.ndarray:
    """Divide the sum of each gene's distance above the cap by the most that its set can reach."""
    n_fitting = np.minimum(sizes, cap - 1)
    return above_cap / (n_fitting * cap - n_fitting * (n_fitting + 1) / 2)


def _at_least_zero(up_less_down: Scorer, chunk: Chunk) -> np.ndarray:
    return np.maximum(up_less_down(chunk), 0)
