"""Set scores of single samples, from chunks of rows, dense or CSR.

To add a method, write a file with the two functions of `FeatureMethod` and register it here. The
command reads this list for its help, so nothing slow is imported until a method is used.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from .base import FeatureMethod

#: Each method by the name of its file, and whether it needs the outcome. The first is the default.
METHODS = {
    "maxmean": False,
    "mean": False,
    "absmean": False,
    "directional": True,
    "weighted": True,
    "ridge": True,
}
SUPERVISED = tuple(name for name, needs_outcome in METHODS.items() if needs_outcome)


def feature_method(name: str) -> FeatureMethod:
    """Load one of `METHODS`."""
    return cast("FeatureMethod", import_module(f".{name}", __name__))
