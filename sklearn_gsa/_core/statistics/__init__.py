"""Set statistics. To add one, write a `SetStatistic` and register it here."""

from collections.abc import Callable
from functools import partial

from .base import SetIndex, SetStatistic, Tails
from .custom import CustomStatistic
from .means import MeanStatistic
from .running_sum import RunningSum

__all__ = ["STATISTICS", "CustomStatistic", "MeanStatistic", "SetIndex", "SetStatistic", "Tails"]

#: Each takes the sets, and whether the gene scores have a sign.
STATISTICS: dict[str, Callable[[SetIndex, bool], SetStatistic]] = {
    "maxmean": partial(MeanStatistic, "maxmean"),
    "mean": partial(MeanStatistic, "mean"),
    "absmean": partial(MeanStatistic, "absmean"),
    "gsea": RunningSum,
    "gsea_abs": partial(RunningSum, absolute=True),
}
