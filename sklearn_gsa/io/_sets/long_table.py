"""The one rule for a table with a row for each pair of set and gene, in a file or a DataFrame."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.numbers import NumberFormat
from .long_columns import Columns, LongTable
from .members import ListedSet, is_list, split_list
from .options import SetOptions

_DIRECTIONS = {
    **dict.fromkeys(["up", "u", "+", "pos", "positive", "upregulated", "activation"], 1.0),
    **dict.fromkeys(["down", "dn", "d", "-", "neg", "negative", "downregulated"], -1.0),
    **dict.fromkeys(["repression", "inhibition"], -1.0),
}


def long_sets(
    table: LongTable, columns: Columns, options: SetOptions, lines: Sequence[int] = ()
) -> Iterator[ListedSet]:
    """Gather each set's rows. `lines` are the rows' lines in a file."""
    names, cells = table.cells(columns.set), table.cells(columns.gene)
    rows_of: dict[Any, list[int]] = {}
    for row, name in enumerate(names):
        rows_of.setdefault(name, []).append(row)
    lists = _lists_in_cells(cells, options, has_one_row_a_set=len(rows_of) == len(names))
    weights = _weights(table, columns, options)
    descriptions = None if columns.description is None else table.texts(columns.description)
    if lists and (several := [name for name, rows in rows_of.items() if len(rows) > 1]):
        table.warn(
            f"Split cells that list several genes, and joined the rows of "
            f"{count(len(several), 'set')} under one name: {examples(several)}. If those are "
            "different sets, choose another column with set_column=."
        )
    _warn_of_listed_names(table, rows_of)
    for name, rows in rows_of.items():
        if lists:
            genes = [gene for row in rows for gene in lists[row]]
            rows_of_genes = [row for row in rows for _ in lists[row]]
        else:
            genes, rows_of_genes = [cells[row] for row in rows], rows
        yield ListedSet(
            name,
            descriptions[rows[0]] if descriptions else "",
            genes,
            lines[rows[0]] if lines else None,
            None if weights is None else [weights[row] for row in rows_of_genes],
        )


def _warn_of_listed_names(table: LongTable, names: Collection[object]) -> None:
    """Warn if each gene has one row, with all of its sets in one cell."""
    lists = [name for name in names if isinstance(name, str) and is_list(name)]
    if any(item in names for name in lists for item in split_list(name)):
        table.warn(
            f"Took {count(len(lists), 'list')} for the name of one set each: {examples(lists, 3)}. "
            "If a cell names several sets, give the table a row for each pair of set and gene."
        )


def _lists_in_cells(cells: list, options: SetOptions, *, has_one_row_a_set: bool) -> list[list]:
    """List each cell's genes, or return nothing if every cell is one gene."""

    def genes_in(cell: object) -> list:
        if isinstance(cell, list | tuple | set | np.ndarray):
            return sorted(cell, key=str) if isinstance(cell, set) else list(cell)
        if not isinstance(cell, str) or cell in options.known_genes:
            return [cell]
        return split_list(cell, at_any_mark=has_one_row_a_set)

    if set(map(type, cells)) == {str} and not has_one_row_a_set:
        text = "".join(cells)
        if "," not in text and ";" not in text:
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
        table.warn(f"{problem} It was not kept. Choose another with weight_column=.")
        return None
    return [numbers[cell] for cell in cells]
