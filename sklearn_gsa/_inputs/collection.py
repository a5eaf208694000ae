"""Any accepted form of the ``gene_sets`` parameter to `GeneSets`."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from .._gene_sets import WEIGHT_HEADINGS, GeneSets, ignored_weights
from .._support.messages import count, examples, quote, warn

# The names that msigdbr, decoupler, clusterProfiler and GSEApy give these columns.
_SET_COLUMNS = ("set", "gene_set", "geneset", "set_name", "gs_name", "source", "term", "pathway")
_GENE_COLUMNS = ("gene", "gene_symbol", "genesymbol", "symbol", "target", "gene_name", "gene_id")


def as_gene_sets(gene_sets: Any) -> GeneSets:
    """Accept a `GeneSets`, a mapping, a long DataFrame or a path."""
    if isinstance(gene_sets, str | os.PathLike):
        from ..io import read_gene_sets

        gene_sets = read_gene_sets(gene_sets)
    elif isinstance(gene_sets, pd.Series):
        gene_sets = gene_sets.to_dict()
    elif hasattr(gene_sets, "columns"):
        gene_sets = _from_long_table(gene_sets)
    if not isinstance(gene_sets, Mapping):
        raise TypeError(
            "gene_sets must be a GeneSets, a mapping of name to genes, a long DataFrame or a "
            f"path, not {type(gene_sets).__name__}. For one set, pass {{'its name': genes}}."
        )
    if not gene_sets:
        raise ValueError("gene_sets is empty. Give at least one set.")
    return gene_sets if isinstance(gene_sets, GeneSets) else GeneSets(gene_sets)


def _from_long_table(table: Any) -> dict[Any, list]:
    columns = {str(column).casefold(): column for column in table.columns}
    set_column = next((columns[name] for name in _SET_COLUMNS if name in columns), None)
    gene_column = next((columns[name] for name in _GENE_COLUMNS if name in columns), None)
    if len(table.columns) == 2:
        first, second = table.columns
        swapped = gene_column == first or set_column == second
        set_column, gene_column = (second, first) if swapped else (first, second)
    if set_column is None or gene_column is None:
        raise ValueError(
            f"Cannot tell which of the columns {examples(table.columns)} hold the set and the "
            "gene. Pass only those two, the set first, or name them 'set' and 'gene'."
        )
    for heading in set(WEIGHT_HEADINGS) & set(columns):
        if len(set(table[columns[heading]])) > 1:
            warn(ignored_weights(f"The column {quote(columns[heading])} of gene_sets"))
    names = list(table[set_column])
    if unnamed := int(pd.isna(pd.Series(names, dtype=object)).sum()):
        raise ValueError(
            f"gene_sets has {count(unnamed, 'row')} without a set name. Fill in or remove them."
        )
    sets: dict[Any, list] = {}
    for name, gene in zip(names, list(table[gene_column]), strict=True):
        sets.setdefault(name, []).append(gene)
    return sets
