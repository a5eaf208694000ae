"""The one rule for a table with a row for each pair of set and gene, in a file or a DataFrame."""

import math
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.numbers import NumberFormat
from .column_kinds import LongTable, repeats
from .long_columns import Columns
from .members import ListedSet, SharedCells, is_list, is_one_name, split_list
from .options import SetOptions
from .terms import names_no_set, terms_in

_DIRECTIONS = {
    **dict.fromkeys(["up", "u", "+", "pos", "positive", "upregulated", "activation"], 1.0),
    **dict.fromkeys(["down", "dn", "d", "-", "neg", "negative", "downregulated"], -1.0),
    **dict.fromkeys(["repression", "inhibition"], -1.0),
}


def long_sets(
    table: LongTable, columns: Columns, options: SetOptions, lines: Sequence[int] = ()
) -> Iterator[ListedSet]:
    """Gather each set's rows. `lines` are the rows' lines in a file."""
    cells = table.cells(columns.gene)
    rows_of = _rows_of_sets(table, columns)
    has_one_row_a_set = all(len(rows) == 1 for rows in rows_of.values())
    lists = _lists_in_cells(cells, options, has_one_row_a_set=has_one_row_a_set)
    weights = _weights(table, columns, options)
    descriptions = None if columns.description is None else table.texts(columns.description)
    if lists and (several := [name for name, rows in rows_of.items() if len(rows) > 1]):
        table.warn(
            f"Split cells that list several genes, and joined the rows of "
            f"{count(len(several), 'set')} under one name: {examples(several)}. If those are "
            f"different sets, {table.advice.other_sets}."
        )
    _warn_of_listed_names(table, rows_of)
    for name, rows in rows_of.items():
        if lists:
            genes = [gene for row in rows for gene in lists[row]]
            rows_of_genes: Sequence[int] = [row for row in rows for _ in lists[row]]
        else:
            genes, rows_of_genes = [cells[row] for row in rows], rows
        yield ListedSet(
            name,
            descriptions[rows[0]] if descriptions else "",
            genes,
            lines[rows[0]] if lines else None,
            None if weights is None else [weights[row] for row in rows_of_genes],
        )


def _rows_of_sets(table: LongTable, columns: Columns) -> Mapping[Any, Sequence[int]]:
    """Find each set's rows. A cell may name several sets, or none."""
    rows_of: dict[Any, array[int]] = defaultdict(partial(array, "i"))
    for row, name in enumerate(table.cells(columns.set)):
        rows_of[name].append(row)
    if not all(isinstance(name, str) for name in rows_of):
        return rows_of
    genes = table.texts(columns.gene)
    if unnamed := [row for name in names_no_set(rows_of) for row in rows_of.pop(name)]:
        table.warn(
            f"Left out {count(len(unnamed), 'row')} without a set, of "
            f"{examples(genes[row] for row in sorted(unnamed))}."
        )
    lists = terms_in(rows_of, has_one_row_a_gene=not repeats(genes))
    if not lists:
        return rows_of
    rows_of_terms: dict[str, list[int]] = {}
    for name, rows in rows_of.items():
        for term in lists[name]:
            rows_of_terms.setdefault(term, []).extend(rows)
    several = (name for name, terms in lists.items() if len(terms) > 1)
    table.warn(f"Made a set for each term in cells such as {examples(several, 2)}.")
    return {term: sorted(rows) for term, rows in rows_of_terms.items()}


def _warn_of_listed_names(table: LongTable, names: Collection[object]) -> None:
    """Warn of names that may be lists of sets, on too little evidence to split them."""
    lists = [name for name in names if isinstance(name, str) and is_list(name)]
    if any(item in names for name in lists for item in split_list(name)):
        table.warn(
            f"Took {count(len(lists), 'list')} for the name of one set each: {examples(lists, 3)}. "
            "If a cell names several sets, give the table a row for each pair of set and gene."
        )


def _lists_in_cells(cells: list, options: SetOptions, *, has_one_row_a_set: bool) -> list[list]:
    """List each cell's genes, or return nothing if every cell is one gene."""
    shared = SharedCells()

    def genes_in(cell: object) -> list:
        if isinstance(cell, list | tuple | set | np.ndarray):
            return sorted(cell, key=str) if isinstance(cell, set) else list(cell)
        if not isinstance(cell, str) or cell in options.known_genes:
            return [cell]
        genes = split_list(cell, at_any_mark=has_one_row_a_set)
        return [cell] if genes == [cell] else [shared[gene] for gene in genes]

    if set(map(type, cells)) == {str} and not has_one_row_a_set:
        marked = (cell for cell in set(cells) if "," in cell or ";" in cell)
        if all(map(is_one_name, marked)):
            return []
    lists = list(map(genes_in, cells))
    is_plain = all(
        len(genes) == 1 and genes[0] is cell for genes, cell in zip(lists, cells, strict=True)
    )
    return [] if is_plain else lists


def _weights(table: LongTable, columns: Columns, options: SetOptions) -> list[float] | None:
    """Read the weights, and give them the directions' signs unless they have their own."""
    is_asked = options.weight_column is not None
    weights = _numbers(table, columns.weight, is_asked=is_asked)
    signs = _numbers(table, columns.direction, is_asked=False)
    if weights is None:
        weights = signs
    elif signs is not None and min(weights) >= 0:
        weights = [weight * sign for weight, sign in zip(weights, signs, strict=True)]
    return None if weights is None or set(weights) == {1} else weights


def _numbers(table: LongTable, position: int | None, *, is_asked: bool) -> list[float] | None:
    if position is None:
        return None
    cells = table.texts(position)
    distinct = dict.fromkeys(cells)
    # No weight runs into thousands, so a lone comma is a decimal mark.
    number_format = NumberFormat((), "\t", ".")
    values = {
        cell: _DIRECTIONS.get(cell.casefold()) or number_format.parse(cell.replace(",", "."))
        for cell in distinct
    }
    numbers = {cell: v for cell, v in values.items() if v is not None and not math.isnan(v)}
    if bad := [cell for cell in distinct if cell not in numbers]:
        problem = (
            f"The column {quote(table.header[position])} holds {examples(bad, 3)}, where a weight "
            "is a number, 'up' or 'down'."
        )
        if is_asked:
            raise FileError(f"{problem} Correct it, or leave out weight_column=.")
        table.warn(f"{problem} It was not kept. {table.advice.other_weights}.")
        return None
    return [numbers[cell] for cell in cells]
