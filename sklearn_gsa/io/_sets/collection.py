"""Any accepted form of the ``gene_sets`` parameter to `GeneSets`."""

import os
from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from ..._gene_sets import GeneSets
from ..._support.messages import count, examples, warn
from .long_table import headed_columns, matching_column, pair_of_columns, weight_warnings
from .reader import read_gene_sets


def as_gene_sets(gene_sets: Any, known_genes: Collection[str] | None = None) -> GeneSets:
    """Accept a `GeneSets`, a mapping, a long DataFrame or a path. `known_genes` are X's."""
    if isinstance(gene_sets, str | os.PathLike):
        gene_sets = read_gene_sets(gene_sets)
    elif isinstance(gene_sets, pd.Series):
        gene_sets = gene_sets.to_dict()
    elif hasattr(gene_sets, "columns"):
        gene_sets = _from_long_table(gene_sets, () if known_genes is None else known_genes)
    if not isinstance(gene_sets, Mapping):
        raise TypeError(
            "gene_sets must be a GeneSets, a mapping of name to genes, a long DataFrame or a "
            f"path, not {type(gene_sets).__name__}. For one set, pass {{'its name': genes}}."
        )
    if not gene_sets:
        raise ValueError("gene_sets is empty. Give at least one set.")
    return gene_sets if isinstance(gene_sets, GeneSets) else GeneSets(gene_sets)


def _from_long_table(table: Any, known_genes: Collection[str]) -> dict[Any, list]:
    def cells(position: int) -> list:
        return list(table[table.columns[position]])

    header = list(map(str, table.columns))
    columns = headed_columns(header)
    if columns is None and len(header) == 2:
        columns = pair_of_columns(header)
    if columns is None:
        raise ValueError(
            f"Cannot tell which of the columns {examples(table.columns)} hold the set and the "
            "gene. Pass only those two, the set first, or name them 'set' and 'gene'."
        )
    for message in weight_warnings(header, cells):
        warn(message)
    names = cells(columns.set)
    if unnamed := int(pd.isna(pd.Series(names, dtype=object)).sum()):
        raise ValueError(
            f"gene_sets has {count(unnamed, 'row')} without a set name. Fill in or remove them."
        )
    genes = cells(matching_column(columns.genes, cells, known_genes))
    sets: dict[Any, list] = {}
    for name, gene in zip(names, genes, strict=True):
        sets.setdefault(name, []).append(gene)
    return sets
