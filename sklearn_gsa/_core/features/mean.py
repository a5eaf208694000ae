"""A set's mean z, restandardized."""

from .base import Fitted, Learnt, Scorer, Training, per_set_size
from .z_sums import ZSums


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    return Learnt(per_set_size(training.sets), basis=training.sets.basis)


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    return ZSums(fitted, statistic="mean")
