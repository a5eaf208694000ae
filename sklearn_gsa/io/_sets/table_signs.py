"""Telling a table, in which each column has a meaning of its own, from lists of genes."""

from collections.abc import Sequence
from itertools import chain
from statistics import median_high

from ..._inputs.vocabulary import MISSING, plain
from .._tables.names import are_row_numbers, heads_genes, heads_names
from .._tables.numbers import is_number_like
from .column_kinds import ENOUGH_ROWS, repeats, repeats_names
from .members import lists_genes, split_list, stem, style
from .sample import (
    ROWS_JUDGED,
    Grid,
    Sample,
    are_named_twice,
    is_description,
    is_no_text,
    second_cells,
)

#: In fewer cells than this, a column may be all of one kind by chance.
_ENOUGH_CELLS = 8


def is_table(sample: Sample, named: str | None) -> bool:
    """Tell whether neither rows nor columns can be sets. `named` is what the suffix says."""
    rows, columns = sample.rows, sample.columns
    if len(rows) == 1:
        return len(columns) == 2
    if any(all(map(is_no_text, second_cells(sets))) for sets in (rows, columns)):
        return False
    if len(columns) == 2:
        return len(rows) == 2 or (named != "gmx" and _are_pairs(sample))
    if len(columns) > 3 and are_named_twice(rows):
        return False
    members = [column for column in columns[2:12] if 2 * column.count("") <= len(column)]
    # Sorted sets may start with IDs, such as the fly's CG numbers, or with compounds' phrases.
    if not _are_one_kind([column[2:] or column[1:] for column in members], ("ID", "text")):
        return True
    is_ragged = median_high(sample.lengths) < max(sample.lengths) - 1
    if is_ragged:
        return False
    is_long = len(rows) >= ENOUGH_ROWS
    if _is_matrix(sample) or (is_long and named != "gmx" and repeats_names(columns[0])):
        return True
    return named is None and (_has_a_header(sample) or (is_long and _have_own_words(members)))


def are_sets_of_one_kind(columns: Grid) -> bool:
    """Tell whether the columns list names of one kind, each name once."""
    genes = [column[2:] for column in columns[:10]]
    return _are_one_kind(genes) and not any(map(repeats_names, genes))


def _are_pairs(sample: Sample) -> bool:
    """Tell whether one of two columns holds lists, or groups the rows."""
    if any(_kind(column[1:]) == "list" or _lists_genes(column) for column in sample.columns):
        return True
    # A GMX may have the sets' names again, as their descriptions.
    start = 1 if sample.rows[0] == sample.rows[1] else 0
    first, second = (column[start:] for column in sample.columns)
    return repeats(first) or repeats_names(second)


def _are_one_kind(columns: Grid, words: Sequence[str] = ()) -> bool:
    kinds = {"word" if kind in words else kind for kind in filter(None, map(_kind, columns))}
    return len(kinds) <= 1 and kinds.isdisjoint(["list", "fraction"])


def _kind(cells: Sequence[str]) -> str | None:
    """Name what nearly all of a column's filled cells are, if they are alike."""
    kinds = [_kind_of_cell(cell) for cell in cells if cell not in MISSING]
    for kind in ("list", "fraction"):
        if 2 * kinds.count(kind) >= len(kinds) > 0:
            return kind
    if len(cells) < _ENOUGH_CELLS:
        kinds = ["word" if kind in ("text", "ID") else kind for kind in kinds]
    is_enough = len(kinds) >= (3 if len(cells) < _ENOUGH_CELLS else _ENOUGH_CELLS)
    usual = max(set(kinds), key=kinds.count, default="")
    return usual if is_enough and kinds.count(usual) >= 0.95 * len(kinds) else None


def _kind_of_cell(cell: str) -> str:
    name = plain(cell)
    if name.isdecimal():
        return "whole number"
    if lists_genes(cell):
        return "list"
    if is_number_like(cell):
        return "fraction"
    if is_description(cell):
        return "text"
    return "ID" if name[-5:].isdecimal() else "word"


def _is_matrix(sample: Sample) -> bool:
    """Tell counts under or beside their names, from sets of Entrez IDs."""
    corner, *names = sample.columns[0]
    values = [column[1:] for column in sample.columns[1:]]
    if not all(_kind(column) == "whole number" for column in values):
        return False
    if not corner and are_row_numbers(names[: ROWS_JUDGED // 2]):
        return False
    has_zeros = any("0" in column for column in values)
    is_headed = not any(map(is_number_like, sample.rows[0][1:]))
    has_names = any(_kind_of_cell(name) != "whole number" for name in set(names[1:]) - MISSING)
    return has_zeros or heads_names(corner) or (is_headed and has_names)


def _has_a_header(sample: Sample) -> bool:
    """Tell whether the first row stands apart, over a column that groups the rows."""
    columns = sample.columns
    if max(sample.lengths) > sample.lengths[0] + 1:
        return False
    is_apart = all(not top or top not in below for top, *below in columns)
    is_grouped = any(repeats_names(column[1:]) or _lists_genes(column) for column in columns)
    top, *below = (list(filter(None, cells[2:])) for cells in sample.rows[:20])
    ends = list(chain.from_iterable(below))
    is_spelt_alike = len({style(cell) or stem(cell) for cell in top + ends}) == 1
    shares_stems = not set(map(stem, top)).isdisjoint(map(stem, ends))
    ends_in_genes = len(columns) > 3 and (is_spelt_alike or shares_stems)
    return is_apart and is_grouped and not ends_in_genes


def _lists_genes(column: list[str]) -> bool:
    """Tell whether a heading for genes has cells such as ``A/B`` and ``A B`` under it."""
    heading, *cells = column
    n_lists = sum(len(split_list(cell, at_any_mark=True)) > 1 for cell in cells)
    return heads_genes(heading) and 2 * n_lists > len(cells)


def _have_own_words(columns: Grid) -> bool:
    """Tell whether half of the columns repeat words that the others lack, as sets do not."""
    n_own = 0
    for column in filter(repeats_names, columns):
        others = set(chain.from_iterable(other for other in columns if other is not column))
        n_own += others.isdisjoint(set(column) - MISSING)
    return 2 * n_own >= max(len(columns), 1)
