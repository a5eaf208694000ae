"""Checks of the estimators' parameters."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any, Protocol

import numpy as np

from .._core.gene_scores import GENE_SCORES
from .._support.messages import quote
from .genes import NAN_POLICIES


class SharedParameters(Protocol):
    """The parameters that both estimators have."""

    gene_score: str
    restandardize: str | None
    nan_policy: str
    min_size: int
    max_size: int | None
    n_jobs: int | None
    layer: str | None
    use_weights: bool


def check_choice(name: str, value: object, allowed: Iterable[object], also: str = "") -> None:
    """Raise unless `value` is one of `allowed`."""
    choices = list(allowed)
    if not (isinstance(value, str | bool | np.bool_ | None) and value in choices):
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name} must be one of {listed}{also}, not {quote(value)}.")


def check_integer(name: str, value: Any, least: int, *alternatives: str | None) -> None:
    """Raise unless `value` is a whole number from `least` up, or one of the `alternatives`."""
    if isinstance(value, str | None) and value in alternatives:
        return
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        others = "".join(f", or {other!r}" for other in alternatives)
        raise ValueError(f"{name} must be an integer from {least} up{others}, not {quote(value)}.")


def check_layer(layer: object) -> None:
    """Raise unless `layer` could name a layer of an AnnData."""
    if not isinstance(layer, str | None):
        raise ValueError(f"layer must be the name of an AnnData layer or None, not {quote(layer)}.")


def check_shared_parameters(estimator: SharedParameters) -> None:
    """Check the parameters that both estimators have."""
    check_choice("gene_score", estimator.gene_score, ["auto", *GENE_SCORES])
    check_choice("restandardize", estimator.restandardize, ["auto", "catalog", "data", None])
    check_choice("nan_policy", estimator.nan_policy, NAN_POLICIES)
    check_choice("use_weights", estimator.use_weights, [True, False])
    check_layer(estimator.layer)
    check_sizes(estimator.min_size, estimator.max_size)
    check_jobs(estimator.n_jobs)


def check_sizes(min_size: int, max_size: int | None) -> None:
    """Check the limits on a set's size."""
    check_integer("min_size", min_size, 0)
    check_integer("max_size", max_size, 1, None)
    if max_size is not None and max_size < min_size:
        raise ValueError(
            f"max_size={max_size} is below min_size={min_size}. Raise the one or lower the other."
        )


def check_jobs(n_jobs: int | None) -> None:
    """Check the number of workers."""
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(
            f"n_jobs must be None, a number of workers, or -1 for all cores, not {quote(n_jobs)}."
        )


def as_seed(random_state: Any) -> int:
    """Draw or take one integer from any form of ``random_state``."""
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(2**63))
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**63, dtype=np.int64))
    if random_state is None:
        # From NumPy's global state, as in scikit-learn, so that np.random.seed fixes it.
        return int(np.random.randint(2**63, dtype=np.int64))  # noqa: NPY002
    if isinstance(random_state, Integral) and int(random_state) >= 0:
        return int(random_state)
    raise ValueError(
        "random_state must be None, an integer from 0 up, or a NumPy Generator or RandomState, "
        f"not {quote(random_state)}."
    )
