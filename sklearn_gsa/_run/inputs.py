"""The expression, the samples and the sets of a request, paired with each other."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._gene_sets import GeneSets
from .._inputs.expression import Expression, as_expression
from .._inputs.names import as_text, identifier_kind
from .._inputs.scale import are_counts
from .._inputs.single_cells import evidence_of_cells
from .._study.genes import SetsAndNames, read_values
from .._study.samples import Samples, read_samples
from .._study.sources import is_path
from .._support.messages import count, examples
from ..preprocessing import pseudobulk
from .comparisons import Say
from .request import Request

_FEWEST_CELLS = 10
# The sample sheet's reader names its own arguments.
_OWN_REMEDIES = {
    "with column=": "with compare=",
    "pass as_labels=True": "name the control among them with control=",
}


class Summed(NamedTuple):
    """How single cells became samples: the sheet's columns, and the layer of counts."""

    columns: list[str]
    layer: str | None


class Inputs(NamedTuple):
    """`X` has the values and the genes' names as they were given, for the samples in use."""

    X: pd.DataFrame
    samples: Samples
    sets: GeneSets
    set_files: list[Any]
    summed: Summed | None


def read_inputs(request: Request, say: Say) -> Inputs:
    """Read all three inputs. Single cells are summed into samples."""
    set_files = request.downloads.set_files(request.gene_sets, request.reading)
    evidence, table = SetsAndNames(set_files, request.reading), request.expression
    if is_path(table):
        table = _read_expression(request, evidence)
    expression = _as_named(table)
    sets = evidence.sets(as_text(expression.gene_labels))
    names = expression.sample_labels
    samples = _read_samples(request, names)

    if (cells := evidence_of_cells(expression)) is not None:
        if samples.subjects is None:
            raise ValueError(
                f"The {len(names):,} rows look like single cells: {cells}. Cells of one donor are "
                "not independent, so name the column of donors with subjects=. If each row is a "
                "sample of its own, name a column that numbers them."
            )
        if (summed := _sum_cells(table, names, samples, request, say)) is not None:
            return Inputs(summed[0], summed[1], sets, set_files, summed[2])
    X = pd.DataFrame(expression.dense(), names, expression.gene_labels, copy=False)
    return Inputs(X.loc[samples.names], samples, sets, set_files, None)


def _read_expression(request: Request, evidence: SetsAndNames) -> pd.DataFrame:
    X = read_values(request.expression, request.reading, evidence.known_genes)
    # The sets could not show where the genes are, if they name them in another way.
    if request.reading.genes_in == "auto" and identifier_kind(list(X.index)) == "Ensembl IDs":
        reading = replace(request.reading, genes_in="columns")
        return read_values(request.expression, reading, evidence.known_genes)
    return X


def _read_samples(request: Request, names: pd.Index) -> Samples:
    try:
        return read_samples(
            request.samples, request.columns, request.reading, names, request.expression
        )
    except ValueError as error:
        for theirs, ours in _OWN_REMEDIES.items():
            error.args = (str(error).replace(theirs, ours),)
        raise


def _as_named(table: Any) -> Expression:
    """Check the form of the expression, and spell its samples as a sample sheet would."""
    if not (hasattr(table, "columns") or hasattr(table, "var_names")):
        raise TypeError(
            "expression must be a path, a DataFrame with a row for each sample and a column for "
            f"each gene, or an AnnData, not {type(table).__name__}."
        )
    expression = as_expression(table, min_samples=2)
    names = pd.Index(as_text(expression.sample_labels), name="sample")
    if names.has_duplicates:
        raise ValueError(
            f"The expression has several rows called {examples(names[names.duplicated()].unique())}"
            ". Give each sample its own name. If these are genes, pass expression.T."
        )
    return replace(expression, samples=names)


def _sum_cells(
    table: Any, names: pd.Index, cells: Samples, request: Request, say: Say
) -> tuple[pd.DataFrame, Samples, Summed] | None:
    """Sum each subject's counts by class and group. None if there is nothing to sum."""
    outcome = pd.DataFrame(cells.y if cells.factors is None else cells.factors)
    keys = pd.concat([cells.groups, cells.subjects, outcome], axis=1).astype(str)
    if keys.value_counts().max() < _FEWEST_CELLS:
        return None
    layer = "counts" if "counts" in getattr(table, "layers", ()) else None
    some = Expression(as_expression(table, layer=layer).values[:100], None, None).dense()
    if not are_counts(some):
        raise ValueError(
            "The rows look like single cells, which are summed for each subject, but the values "
            "are not counts. Give the raw counts, or in an AnnData a layer called 'counts'."
        )
    labels = pd.Series(list(map(".".join, keys.to_numpy())), cells.names)
    # Cells that lack a value of the design go into a sum that is not used.
    counts, _ = pseudobulk(
        table, labels.reindex(names, fill_value="").to_numpy(), layer=layer, min_cells=1
    )

    sizes = labels.value_counts()
    firsts = labels.drop_duplicates().loc[lambda label: label.map(sizes) >= _FEWEST_CELLS]
    n_left_out = len(sizes) - len(firsts)
    say(
        f"Summing the counts of {count(len(labels), 'cell')} into {count(len(firsts), 'sample')}, "
        "since the cells of one subject are not independent."
        + f" Left out {n_left_out:,} more, with under {_FEWEST_CELLS} cells."
        * bool(n_left_out)
    )
    _check_constant(cells, labels)
    samples = cells.take(firsts.index).renamed(pd.Index(firsts, name="sample"))
    columns = request.columns
    used = [
        columns.by,
        columns.subjects,
        columns.column,
        *columns.cross,
        columns.time,
        columns.event,
    ]
    return counts.loc[samples.names], samples, Summed([c for c in used if c is not None], layer)


def _check_constant(cells: Samples, labels: pd.Series) -> None:
    adjusted = pd.concat([pd.DataFrame(index=cells.names), cells.blocks, cells.covariates], axis=1)
    n_values = adjusted.groupby(labels).nunique().max()
    if len(varying := n_values.index[np.asarray(n_values > 1)]):
        raise ValueError(
            f"The cells that are summed into one sample differ in {examples(varying)}, so the "
            "sample has no one value. Leave that out of the blocks and covariates."
        )
