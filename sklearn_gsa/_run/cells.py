"""Summing single cells into samples."""

from typing import Any, NamedTuple

import pandas as pd

from .._inputs.expression import Expression, as_expression
from .._inputs.scale import are_counts
from .._inputs.single_cells import evidence_of_cells
from .._study.samples import Samples
from .._support.messages import count, examples, quote
from ..preprocessing import pseudobulk
from .comparisons import Say

_FEWEST_CELLS = 10
# No subject gives this many bulk samples under one condition.
_SURELY_CELLS = 30
_ROWS_JUDGED = 100


class Summed(NamedTuple):
    """The sums and their sheet, and how they were made: by which columns, and of which layer."""

    counts: pd.DataFrame
    samples: Samples
    columns: list[str]
    layer: str | None


def sum_cells(table: Any, expression: Expression, rows: Samples, say: Say) -> Summed | None:
    """Sum each subject's counts by class and group. None if the rows are not cells."""
    evidence = evidence_of_cells(expression)
    if rows.subjects is None:
        if evidence is not None:
            raise ValueError(
                f"The {len(rows.names):,} rows look like single cells: {evidence}. Cells of one "
                "donor are not independent, so name the column of donors with subjects=. If each "
                "row is a sample of its own, name a column that numbers them."
            )
        return None
    outcome = pd.DataFrame(rows.y if rows.factors is None else rows.factors)
    keys = pd.concat([rows.groups, rows.subjects, outcome], axis=1).astype(str)
    labels = pd.Series(list(map(".".join, keys.to_numpy())), rows.names)
    sizes = labels.value_counts()
    if sizes.max() < (_SURELY_CELLS if evidence is None else _FEWEST_CELLS):
        return None

    layer = "counts" if "counts" in getattr(table, "layers", ()) else None
    some = as_expression(table, layer=layer).values[:_ROWS_JUDGED]
    if not are_counts(Expression(some, None, None).dense()):
        if evidence is None:
            return None  # They are averaged, as any repeated measures are.
        raise ValueError(
            "The rows look like single cells, which are summed for each subject, but the values "
            "are not counts. Give the raw counts. An AnnData may have them in a layer called "
            "'counts', and an h5ad file in the one that you name with layer=."
        )
    _check_constant(rows, labels)
    # Cells that lack a value of the design go into a sum that is not used.
    of_all = labels.reindex(expression.sample_labels, fill_value="").to_numpy()
    counts, _ = pseudobulk(table, of_all, layer=layer, min_cells=1)

    firsts = labels[labels.map(sizes) >= _FEWEST_CELLS].drop_duplicates()
    choice = (
        f"Summing the counts of {count(len(labels), 'cell')} into {count(len(firsts), 'sample')}, "
        "since the cells of one subject are not independent."
    )
    if n_left_out := len(sizes) - len(firsts):
        choice += f" Left out {n_left_out:,} more, with under {_FEWEST_CELLS} cells."
        choice += _losses_by_group(rows.groups, labels, firsts)
    say(choice)
    samples = rows.take(firsts.index).renamed(pd.Index(firsts, name="sample"))
    return Summed(counts.loc[samples.names], samples, list(keys), layer)


def _losses_by_group(groups: pd.Series | None, labels: pd.Series, kept: pd.Series) -> str:
    """Say which groups lost sums, since one that loses all is seen nowhere else."""
    if groups is None:
        return ""
    sums = labels.drop_duplicates()
    is_lost = ~sums.isin(kept)
    losses = [
        f"{lost.sum():,} of {len(lost):,} in {quote(group)}"
        for group, lost in is_lost.groupby(groups[sums.index], observed=True)
        if lost.any()
    ]
    return f" They are {', '.join(losses)}."


def _check_constant(cells: Samples, labels: pd.Series) -> None:
    adjusted = pd.concat([pd.DataFrame(index=cells.names), cells.blocks, cells.covariates], axis=1)
    n_values = adjusted.groupby(labels).nunique().max()
    if len(varying := n_values[n_values > 1].index):
        raise ValueError(
            f"The cells that are summed into one sample differ in {examples(varying)}, so the "
            "sample has no one value. Leave that out of the blocks and covariates."
        )
