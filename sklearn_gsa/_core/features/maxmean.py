"""The larger of a set's mean positive and mean negative z, each restandardized."""

from .base import Fitted, Learnt, Scorer, Training, per_set_size
from .z_sums import ZSums


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    return Learnt(per_set_size(training.sets), basis=training.sets.basis)


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    return ZSums(fitted, statistic="maxmean")
