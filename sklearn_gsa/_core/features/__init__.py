"""Set scores of single samples, from chunks of rows, dense or CSR.

To add a method, write a file with the two functions of `FeatureMethod` and register it here. The
command reads this list for its help, so nothing slow is imported until a method is used.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Literal, NamedTuple, cast

if TYPE_CHECKING:
    from .base import FeatureMethod


class Traits(NamedTuple):
    """What must be known of a method before it learns."""

    needs_outcome: bool = False
    #: It only ranks genes within a sample, and so needs neither a cohort nor a log scale.
    within_sample: bool = False
    #: What it can use of the sets' weights.
    uses: Literal["weights", "signs", "nothing"] = "weights"
    takes_max_rank: bool = False


#: Each method by the name of its file. The first is the default.
METHODS = {
    "maxmean": Traits(),
    "mean": Traits(),
    "absmean": Traits(),
    "directional": Traits(needs_outcome=True),
    "weighted": Traits(needs_outcome=True),
    "ridge": Traits(needs_outcome=True),
    "ssgsea": Traits(within_sample=True, uses="nothing"),
    "gsva": Traits(uses="nothing"),
    "singscore": Traits(within_sample=True, uses="signs"),
    "ucell": Traits(within_sample=True, uses="signs", takes_max_rank=True),
    "aucell": Traits(within_sample=True, uses="nothing", takes_max_rank=True),
    "plage": Traits(),
}
SUPERVISED = tuple(name for name, traits in METHODS.items() if traits.needs_outcome)
WITHIN_SAMPLE = tuple(name for name, traits in METHODS.items() if traits.within_sample)


def feature_method(name: str) -> FeatureMethod:
    """Load one of `METHODS`."""
    return cast("FeatureMethod", import_module(f".{name}", __name__))
