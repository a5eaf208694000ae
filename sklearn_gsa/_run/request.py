"""What `run_study`, or the command, is asked to do."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._study.options import Columns, Preparation, Reading
from .._study.sources import Downloads
from .._support.messages import examples, quote


@dataclass(frozen=True)
class Request:
    """The three inputs are paths or tables. Whatever is left at its default is chosen."""

    expression: Any
    samples: Any
    gene_sets: Sequence[Any]
    columns: Columns
    #: For each compared column at most one label, in any order.
    controls: Sequence[Any]
    #: `GeneSetTest`'s parameters that the caller decides, such as ``fdr``.
    settings: dict[str, Any]
    downloads: Downloads
    reading: Reading = Reading()  # noqa: RUF009 (it is frozen)
    preparation: Preparation = Preparation()  # noqa: RUF009


def compared_columns(columns: Columns, compare: Sequence[str], controls: Sequence[Any]) -> Columns:
    """Add the outcome to the other columns, and check that each plays one part."""
    if (columns.time is None) != (columns.event is None) or (compare and columns.time is not None):
        raise ValueError("Give either compare=, or both time= and event= for survival.")
    if controls and columns.time is not None:
        raise ValueError("Survival has no control class. Leave out control=.")
    if len(compare) > 2:
        raise ValueError(
            f"compare= takes one column, or two for an interaction, not {examples(compare)}. Give "
            "the others to blocks=, covariates= or by=."
        )
    parts = [*compare, columns.time, columns.event, columns.blocks, columns.subjects, columns.by]
    parts += {*columns.covariates, *columns.categorical}
    if twice := [name for name in parts if name is not None and parts.count(name) > 1]:
        raise ValueError(f"The column {quote(twice[0])} is named twice. Give it only one part.")
    column = compare[0] if compare else None
    return replace(columns, column=column, cross=compare[1:], as_labels=bool(controls))
