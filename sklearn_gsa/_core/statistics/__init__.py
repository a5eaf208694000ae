"""Set statistics. To add one, write a `SetStatistic` and register it here."""

from collections.abc import Callable
from functools import partial

from .base import SetIndex, SetStatistic, Tails
from .custom import CustomStatistic
from .means import MeanStatistic
from .running_sum import RunningSum
from .weighted_means import WeightedMeans, mean_statistic

__all__ = [
    "STATISTICS",
    "CustomStatistic",
    "MeanStatistic",
    "SetIndex",
    "SetStatistic",
    "Tails",
    "WeightedMeans",
    "mean_statistic",
]

#: Each takes the sets, and whether the gene scores have a sign.
STATISTICS: dict[str, Callable[[SetIndex, bool], SetStatistic]] = {
    "maxmean": partial(mean_statistic, "maxmean"),
    "mean": partial(mean_statistic, "mean"),
    "absmean": partial(mean_statistic, "absmean"),
    "gsea": RunningSum,
    "gsea_abs": partial(RunningSum, absolute=True),
}
