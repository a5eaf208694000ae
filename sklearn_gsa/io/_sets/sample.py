"""The rows of a gene set file that count, and the sample of them that tells its layout."""

from collections.abc import Sequence
from itertools import chain, compress, count, zip_longest

from ..._inputs.vocabulary import MISSING
from .._tables.names import are_row_numbers
from .._tables.rows import Row, Rows, without_comments
from .long_columns import COLUMNS_TRIED, has_known_headings

ROWS_JUDGED = 200
_CELLS_JUDGED = 60

Grid = list[list[str]]


class Sample:
    """The first cells of some rows, and the same by column, with those rows' whole lengths."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows: Grid = []
        self.lengths: list[int] = []
        self.n_filled: list[int] = []
        rest = rows[ROWS_JUDGED:]
        for row in chain(rows[:ROWS_JUDGED], rest[:: len(rest) // ROWS_JUDGED + 1]):
            cells = row.cells
            self.rows.append(cells[:_CELLS_JUDGED])
            self.lengths.append(len(cells))
            self.n_filled.append(len(cells) - cells.count(""))
        self.columns: Grid = list(map(list, zip_longest(*self.rows, fillvalue="")))


def content(rows: Sequence[Row]) -> Sequence[Row]:
    """Drop comments, and titles above rows that have several cells."""
    filled = without_comments(rows)
    # GeneSets.to_gmt writes a set without genes or description as its name and one tab.
    is_gmt = any(row.width > 2 for row in filled)
    are_rows = ("\t" in row.text.rstrip() or (is_gmt and row.width == 2) for row in filled)
    filled = filled[next(compress(count(), are_rows), 0) :]
    first, others = filled[0], filled[1:]
    # R writes no cell over its row numbers.
    is_shifted = len(others) > 1 and all(row.width == first.width + 1 for row in others)
    if is_shifted and are_row_numbers([row.cell(0) for row in others]) and first.cell(0) != "0":
        return Rows(chain([Row(first.line, "\t" + first.text, first.width + 1)], others))
    return filled


def long_header(rows: Sequence[Row]) -> Row | None:
    """Find a row with headings for the sets and the genes."""
    return next((row for row in rows[:20] if has_known_headings(row.cells[:COLUMNS_TRIED])), None)


def second_cells(sets: Grid) -> list[str]:
    """List the cells in the descriptions' place."""
    return ["".join(cells[1:2]) for cells in sets]


def is_no_text(cell: str) -> bool:
    """Tell whether a cell is a word for none, or a link."""
    return cell in MISSING or cell.casefold() == "none" or cell.startswith(("http:", "https:"))


def is_description(cell: str) -> bool:
    """Tell whether a cell is plainly no gene: a word for none, a link or a phrase."""
    return is_no_text(cell) or (" " in cell and "///" not in cell)


def are_named_twice(sets: Grid) -> bool:
    """Tell whether each set has a name of its own, and that again as its description."""
    names = [cells[0] for cells in sets]
    return len(set(names)) == len(names) > 2 and names == second_cells(sets)
