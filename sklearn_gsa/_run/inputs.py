"""The expression, the samples and the sets of a request, paired with each other."""

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from .._gene_sets import GeneSets
from .._inputs.expression import Expression, as_expression, is_default_index
from .._inputs.names import identifier_kind
from .._inputs.vocabulary import as_text
from .._study.genes import SetsAndNames, read_values
from .._study.options import Reading
from .._study.sample_table import from_polars
from .._study.samples import Samples, read_samples
from .._study.sources import is_path
from .._support.messages import examples
from .cells import Summed, sum_cells
from .comparisons import Say
from .request import Request

# The sample sheet's reader names its own arguments.
_OWN_REMEDIES = {
    "with column=": "with compare=",
    "pass as_labels=True": "name the control among them with control=",
}


class Inputs(NamedTuple):
    """`X` has the values and the genes' names as they were given, for the samples in use."""

    X: pd.DataFrame
    samples: Samples
    sets: GeneSets
    set_files: list[Any]
    summed: Summed | None
    #: The request's, with the ontology that was downloaded for it.
    reading: Reading


def read_inputs(request: Request, say: Say) -> Inputs:
    """Read all three inputs. Single cells are summed into samples."""
    set_files = request.downloads.set_files(request.gene_sets, request.reading)
    reading = request.downloads.with_ontology(request.gene_sets, request.reading)
    evidence, table = SetsAndNames(set_files, reading), request.expression
    table = _read_expression(request, evidence) if is_path(table) else _indexed_by_name(table)
    expression = _as_named(table)
    sets = evidence.sets(as_text(expression.gene_labels))
    names = expression.sample_labels
    samples = _read_samples(request, names)

    if (summed := sum_cells(table, expression, samples, say)) is not None:
        return Inputs(summed.counts, summed.samples, sets, set_files, summed, reading)
    X = pd.DataFrame(expression.dense(), names, expression.gene_labels, copy=False)
    return Inputs(X.loc[samples.names], samples, sets, set_files, None, reading)


def name_column(table: Any) -> Any:
    """Return the heading of a table's one column of text, which names its samples, or None."""
    if not isinstance(table := from_polars(table), pd.DataFrame):
        return None
    texts = table.select_dtypes(exclude=["number", "bool"])
    is_names = texts.shape[1] == 1 and texts.iloc[:, 0].map(type).eq(str).all()
    return texts.columns[0] if is_names and is_default_index(table.index) else None


def _indexed_by_name(table: Any) -> Any:
    table = from_polars(table)
    return table if (heading := name_column(table)) is None else table.set_index(heading)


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
            ". Give each sample its own name, as an AnnData's obs_names_make_unique() does. If "
            "these are genes, pass expression.T."
        )
    return replace(expression, samples=names)
