"""The sum of z over a set's genes on the side that won in training, over the set's size."""

import numpy as np

from .base import Fitted, Learnt, Scorer, Training, per_set_size
from .contrasts import best_contrasts
from .z_sums import ZSums


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    best = best_contrasts(training)
    set_is_up = np.repeat(best.is_up, training.sets.sizes)
    on_side = np.where(set_is_up, best.listed_scores > 0, best.listed_scores < 0)
    return Learnt(per_set_size(training.sets, on_side), contrast_of_set=best.column)


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    return ZSums(fitted)
