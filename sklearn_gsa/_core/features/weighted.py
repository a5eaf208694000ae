"""A set's mean of z times each gene's training score."""

from .base import Fitted, Learnt, Scorer, Training, per_set_size
from .contrasts import best_contrasts
from .z_sums import ZSums


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    best = best_contrasts(training)
    return Learnt(per_set_size(training.sets, best.listed_scores), contrast_of_set=best.column)


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    return ZSums(fitted)
