"""Any accepted form of the ``gene_sets`` parameter to `GeneSets`."""

import os
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

import pandas as pd

from ..._gene_sets import GeneSets
from ..._inputs.lazy import in_memory
from ..._inputs.vocabulary import as_text
from ..._support.messages import count, warn
from .annotated_genes import named_as_measured
from .collect import collect, with_signs
from .column_kinds import Advice, LongTable, holds_lists, repeats_names
from .long_columns import find_columns, has_known_headings
from .long_table import long_sets
from .members import ListedSet, ends_in_sign
from .options import SetOptions
from .reader import SetFile

_ADVICE = Advice(
    columns="Pass only those two, the set first, or name them 'set' and 'gene'.",
    other_sets="call the column that tells them apart 'set'",
    other_weights="Call the column of weights 'weight'",
    takes_numbers=False,
)


def as_gene_sets(
    gene_sets: Any, known_genes: Collection[str] | None = None, *, signs: bool = True
) -> GeneSets:
    """Accept a `GeneSets`, a mapping, a DataFrame or a path. `known_genes` are X's."""
    gene_sets = in_memory(gene_sets)
    if isinstance(gene_sets, str | os.PathLike):
        gene_sets = SetFile(gene_sets, SetOptions(signs=signs)).sets(_as_evidence(known_genes))
    elif isinstance(gene_sets, pd.Series):
        gene_sets = gene_sets.to_dict()
    elif hasattr(gene_sets, "columns"):
        gene_sets = _from_table(gene_sets, _object_options(known_genes, signs))
    if not isinstance(gene_sets, Mapping):
        raise TypeError(
            "gene_sets must be a GeneSets, a mapping of name to genes, a long DataFrame or a "
            f"path, not {type(gene_sets).__name__}. For one set, pass {{'its name': genes}}."
        )
    if not gene_sets:
        raise ValueError("gene_sets is empty. Give at least one set.")
    if isinstance(gene_sets, GeneSets):
        measured = _as_evidence(known_genes if gene_sets._gaf_genes else None)
        return named_as_measured(gene_sets, measured)[0]
    sets = GeneSets(gene_sets)
    if signs and any(map(ends_in_sign, sets.genes)):
        return with_signs(sets, _object_options(known_genes, signs), warn)
    return sets


def _object_options(known_genes: Collection[str] | None, signs: bool) -> SetOptions:
    keep_signs = "give the sets as GeneSets({name: genes}), which keeps names as written"
    return SetOptions(signs=signs, known_genes=_as_evidence(known_genes), keep_signs=keep_signs)


def _as_evidence(genes: Collection[str] | None) -> frozenset[str]:
    return frozenset(() if genes is None else as_text(genes))


def _from_table(frame: Any, options: SetOptions) -> GeneSets:
    def cells(position: int) -> list:
        return frame[frame.columns[position]].to_list()

    if len(set(frame.columns)) < len(frame.columns):
        raise ValueError("gene_sets has several columns of one name. Rename all but one.")
    table = LongTable(list(map(str, frame.columns)), cache(cells), warn, _ADVICE)
    if _is_wide(table, options):
        names = enumerate(table.header)
        listed = [ListedSet(name, "", _filled(table.cells(at)), None) for at, name in names]
        return collect(listed, options, warn)
    columns = find_columns(table, options)
    if unnamed := int(pd.Series(table.cells(columns.set), dtype=object).isna().sum()):
        raise ValueError(
            f"gene_sets has {count(unnamed, 'row')} without a set name. Fill in or remove them."
        )
    return collect(long_sets(table, columns, options), options, warn)


def _is_wide(table: LongTable, options: SetOptions) -> bool:
    """Tell whether each column is a set: none repeats a name, and most hold known genes."""
    if has_known_headings(table.header):
        return False
    columns = [as_text(_filled(table.cells(at))) for at in range(len(table.header))]
    if any(map(holds_lists, columns)) or any(map(repeats_names, columns)):
        return False
    if not options.known_genes:
        return len(columns) != 2 or len(columns[0]) != len(columns[1])
    n_matching = sum(not options.known_genes.isdisjoint(column) for column in columns)
    return 2 * n_matching > len(columns)


def _filled(cells: list) -> list:
    return pd.Series(cells, dtype=object).dropna().tolist()
