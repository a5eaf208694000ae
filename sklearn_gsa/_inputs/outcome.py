"""``y`` to the numbers that a gene score needs, and to words that say what is compared."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._support.messages import count, examples, quote
from .expression import Expression
from .labels import encode, refuse_missing, warn_of_unknown_class
from .lazy import in_memory
from .ordering import warn_of_reversed_order, warn_of_unordered_classes
from .samples import as_column, check_pairing
from .survival import as_survival, is_survival

_MOST_NUMBERED_CLASSES = 10


@dataclass(frozen=True)
class Outcome:
    """A checked outcome.

    `values` has a row a sample. Its columns are the time and the event for ``"cox"``, an
    indicator of each class for ``"f"``, and otherwise one number that rises towards "up".
    """

    gene_score: str
    values: np.ndarray
    comparison: str
    up_means: str | None = None
    down_means: str | None = None
    positive_class: Any = None
    #: The class of each column of `values`, for ``"f"``.
    classes: tuple = ()


def as_outcome(
    y: Any, expression: Expression, gene_score: str, positive_class: Any = None
) -> Outcome:
    """Check `y` against X and settle ``gene_score="auto"``."""
    if y is None:
        raise ValueError(
            "This estimator requires y to be passed, but the target y is None. Give labels, "
            "numbers or make_survival(time, event)."
        )
    y = in_memory(y)
    if is_survival(y):
        check_pairing(y, expression, "y")
        outcome = _survival(as_survival(y), gene_score)
    elif gene_score == "cox":
        raise ValueError("gene_score='cox' needs a survival outcome: make_survival(time, event).")
    else:
        outcome = _labels_or_numbers(as_column(y, expression, "y"), gene_score, positive_class)
    if positive_class is not None and outcome.positive_class is None:
        raise ValueError(
            f"positive_class is for a t score of two classes, but y is {outcome.comparison}. "
            "Leave it out, or keep only two classes."
        )
    return outcome


def _survival(y: np.ndarray, gene_score: str) -> Outcome:
    if gene_score not in ("auto", "cox"):
        raise ValueError(f"gene_score={gene_score!r} cannot score survival. Use 'cox' or 'auto'.")
    if not y["event"].any():
        raise ValueError(
            "y has no events: every sample is censored. Check that 1 or True marks the event."
        )
    return Outcome(
        "cox",
        np.column_stack([y["time"], y["event"]]),
        f"survival ({count(len(y), 'sample')}, {count(y['event'].sum(), 'event')})",
        "higher with a higher hazard",
        "higher with a lower hazard",
    )


def _labels_or_numbers(y: pd.Series, gene_score: str, positive_class: Any) -> Outcome:
    refuse_missing(y, "The outcome y")
    categorical = isinstance(y.dtype, pd.CategoricalDtype)
    dtype = y.cat.categories.dtype if categorical else y.dtype
    if dtype.kind in "cmM":
        raise ValueError(f"y holds {dtype} values. Convert them to labels or real numbers.")
    numbers = y.to_numpy(dtype=float) if dtype.kind in "iuf" else None
    if numbers is not None and np.isinf(numbers).any():
        raise ValueError(
            f"y is infinity for the samples {examples(y.index[np.isinf(numbers)])}. "
            "Correct or remove them."
        )
    codes, classes = encode(y)
    sizes = np.bincount(codes)
    if len(classes) == 1:
        raise ValueError(
            f"y has only one class, {quote(classes[0])}, so there is nothing to compare. Give "
            "samples of at least two classes or values."
        )
    if gene_score == "auto":
        several = len(classes) > 2 and (
            numbers is None or categorical or _are_codes(numbers, sizes)
        )
        gene_score = "f" if several else "t"
        if several:
            warn_of_unordered_classes(y, classes)
            warn_of_unknown_class(classes)

    if gene_score != "f" and len(classes) > 2:
        if numbers is None:
            raise ValueError(
                f"gene_score={gene_score!r} needs two classes or numbers, but y has "
                f"{len(classes)} classes: {examples(classes)}. Use gene_score='f', or keep two."
            )
        name = y.name if isinstance(y.name, str) else "y"
        return Outcome(
            gene_score,
            numbers[:, None],
            f"the number {name} ({count(len(y), 'sample')}, {classes[0]:g} to {classes[-1]:g})",
            f"higher with a higher {name}",
            f"higher with a lower {name}",
        )

    if lone := [label for label, size in zip(classes, sizes, strict=True) if size == 1]:
        raise ValueError(
            f"y has only one sample in the class {examples(lone)}; each class needs at least two. "
            "Remove or merge such classes. If y is a measurement, pass it as numbers."
        )
    groups = [f"{label} ({size:,} samples)" for label, size in zip(classes, sizes, strict=True)]
    if gene_score == "f":
        comparison = f"{len(classes)} classes: {', '.join(groups)}"
        return Outcome("f", np.eye(len(classes))[codes], comparison, classes=tuple(classes))
    up = _positive_code(classes, positive_class)
    if positive_class is None:
        warn_of_reversed_order(y, classes[up])
    return Outcome(
        gene_score,
        np.where(codes == up, 0.5, -0.5)[:, None],  # Swapping the classes negates this exactly.
        f"{groups[up]} against {groups[1 - up]}",
        f"higher in {classes[up]}",
        f"higher in {classes[1 - up]}",
        classes[up],
    )


def _are_codes(numbers: np.ndarray, sizes: np.ndarray) -> bool:
    """Tell whether numbers look like the codes of classes."""
    return len(sizes) <= _MOST_NUMBERED_CLASSES and sizes.min() >= 2 and not (numbers % 1).any()


def _positive_code(classes: list, positive_class: Any) -> int:
    if positive_class is None:
        return 1
    if positive_class in classes:
        return classes.index(positive_class)
    # The command line gives 1 as "1".
    for code, label in enumerate(classes):
        if str(positive_class) in (str(label), str(label).removesuffix(".0")):
            return code
    raise ValueError(
        f"positive_class={quote(positive_class)} is not in y. Choose one of {examples(classes)}."
    )
