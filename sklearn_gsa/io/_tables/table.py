"""Rows to a table: finding the header under titles and comments."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from statistics import median_high

from ..._inputs.vocabulary import MISSING
from ..._support.messages import count, examples, quote
from .limits import FileError, check_shape
from .names import bare, heads_names
from .numbers import is_number_like
from .rows import HEAD_ROWS, Row, Rows, without_comments

_COLUMNS_JUDGED = 200
_CELLS_IN_A_PREVIEW = 30_000
_FEWEST_ROWS_IN_A_PREVIEW = 20


@dataclass
class Table:
    """A header and the rows under it. `is_shifted`: the header had no cell over the names."""

    header: list[str]
    line: int
    rows: Sequence[Row]
    is_shifted: bool = False

    def column(self, position: int) -> list[str]:
        """Get a column's cells. Each call reads the whole table, so for many use `columns`."""
        if position == 0:  # The names, which every table is asked for.
            return [row.text.partition("\t")[0].strip() for row in self.rows]
        splits = (row.text.split("\t", position + 1) for row in self.rows)
        return [cells[position].strip() if position < len(cells) else "" for cells in splits]

    def columns(self, positions: Sequence[int] | None = None) -> list[list[str]]:
        """Get the cells of several columns, or of all, in one pass."""
        positions = range(len(self.header)) if positions is None else positions
        width = max(positions, default=0) + 1
        columns: list[list[str]] = [[] for _ in positions]
        for row in self.rows:
            cells = row.text.split("\t", width)
            cells += [""] * (width - len(cells))
            for column, position in zip(columns, positions, strict=True):
                column.append(cells[position].strip())
        return columns

    def preview(self) -> "Table":
        """Keep rows from top to bottom that are enough to judge the `columns` by."""
        return replace(self, rows=self.rows[:: preview_step(len(self.rows), len(self.header))])

    def check_widths(self, *, allow_short: bool = False) -> None:
        """Refuse rows with more cells than the header, and usually those with fewer."""
        width = len(self.header)
        check_shape(len(self.rows), width)
        for row in self.rows:
            check_width(row, width, allow_short=allow_short)


def preview_step(n_rows: int, n_columns: int) -> int:
    """Give the distance between the rows of a preview."""
    return max(1, n_rows // max(_FEWEST_ROWS_IN_A_PREVIEW, _CELLS_IN_A_PREVIEW // n_columns))


def check_width(row: Row, width: int, *, allow_short: bool = False) -> None:
    """Refuse a row that does not fit a header of `width` cells."""
    found = row.width
    if found < width and not allow_short:
        advice = "The file may be cut short. Otherwise fill in or remove the row."
    elif found > width and (found := len(row.cells)) > width:
        advice = "Put quotes around cells that hold the separator, and give every column a name."
    else:
        return
    raise FileError(
        f"The row {quote(row.cell(0))} has {count(found, 'cell')}, but the header has {width:,}. "
        + advice,
        row.line,
    )


def find_column(header: Sequence[str], name: str, argument: str) -> int:
    """Find a column by its exact name, or failing that without case and punctuation."""
    (position,) = find_columns(header, [name], argument)
    return position


def find_columns(header: Sequence[str], names: Iterable[str], argument: str) -> set[int]:
    """Find many columns as `find_column` does, in one pass."""

    @cache
    def places(spell: Callable[[str], str]) -> dict[str, list[int]]:
        by_heading: dict[str, list[int]] = {}
        for position, heading in enumerate(header):
            by_heading.setdefault(spell(heading), []).append(position)
        return by_heading

    positions = set()
    for name in names:
        found = places(str).get(name) or places(bare).get(bare(name))
        if not found:
            raise FileError(
                f"It has no column {quote(name)} for {argument}. Its columns are "
                f"{examples(header, 20)}."
            )
        if len(found) > 1:
            raise FileError(
                f"It has {len(found)} columns called {quote(name)}. Rename all but one."
            )
        positions.add(found[0])
    return positions


def find_column_or_number(header: Sequence[str], column: str | int, argument: str) -> int:
    """Find a column by its name, or by its number from 1, for tables that may have no header."""
    if not str(column).isdecimal() or column in header:
        return find_column(header, str(column), argument)
    if not 1 <= int(column) <= len(header):
        raise FileError(f"{argument}{column} is none of its {len(header)} columns. Count from 1.")
    return int(column) - 1


def find_table(
    rows: Sequence[Row], header_line: int | None = None, *, wanted: Sequence[str] = ()
) -> Table:
    """Find the header. One that holds the `wanted` headings is taken first."""
    plain = without_comments(rows[: 10 * HEAD_ROWS])[:HEAD_ROWS]
    lower = plain[len(plain) // 2 :]
    width = median_high(len(row.cells) for row in lower)
    if header_line is not None:
        start = next((i for i, row in enumerate(rows) if row.line == header_line), None)
        if start is None:
            raise FileError(f"header_line={header_line} is blank or past the end. Count from 1.")
    else:
        start = _row_holding(rows, wanted, width)
        start = _header_position(rows, width) if start is None else start
    header, below = rows[start].cells, rows[start + 1 :]
    header[0] = header[0].removeprefix("#").strip()
    # Among the data, "#REF!" and the like start a row with values, and a comment has none.
    body = Rows(row for row in below if not row.is_comment or len(row.cells) >= max(2, width))
    if not body:
        raise FileError("It has a header and no rows. Export it again.", rows[start].line)
    is_shifted = len(header) == width - 1 and header[0] != ""
    return Table([""] * is_shifted + header, rows[start].line, body, is_shifted)


def _row_holding(rows: Sequence[Row], wanted: Sequence[str], width: int) -> int | None:
    headings = set(map(bare, wanted))
    holding = [
        i
        for i, row in enumerate(rows[:HEAD_ROWS] if headings else ())
        if len(row.cells) >= width - 1 and headings <= set(map(bare, row.cells))
    ]
    return min(
        holding, key=lambda i: (rows[i].is_comment, len(rows[i].cells) < width), default=None
    )


def _header_position(rows: Sequence[Row], width: int) -> int:
    """Take a row that starts like "gene"; else the first full row, or one above if it is data."""
    for i, row in enumerate(rows[:20]):
        corner, *others = row.cells
        if not bare(corner) or not heads_names(corner) or len(others) < width - 1 or row.is_comment:
            continue
        if not any(map(is_number_like, others)):
            return i
    full = next(i for i, row in enumerate(rows) if not row.is_comment and len(row.cells) >= width)
    if not _is_data(rows[full], rows[full + 1 : full + 21]):
        return full
    # Rows that end in empty cells may lie between the header and the first full row.
    for above in range(full - 1, max(full - 21, -1), -1):
        row = rows[above]
        fits = len(row.cells) == width or (len(row.cells) == width - 1 and not row.is_comment)
        # R's header is one cell short, and may be numbers. No row like it stands above it.
        is_rs = row.width < width and not (above and _are_alike(rows[above - 1], row))
        if fits and (is_rs or not _is_data(row, rows[above + 1 : above + 21])):
            return above
    raise FileError(
        f"The table seems to have no header: it starts with {examples(rows[full].cells, 3)}. Add "
        f"a row of column names, or pass header_line={rows[full].line} if this is that row.",
        rows[full].line,
    )


def _are_alike(row: Row, other: Row) -> bool:
    return not row.is_comment and len(row.cells) == len(other.cells) > 1


def _is_data(row: Row, below: Sequence[Row]) -> bool:
    """Tell whether a row's cells resemble the cells under them."""
    cells = row.cells[:_COLUMNS_JUDGED]
    if heads_names(cells[0]):
        return False
    rows = [other.cells[:_COLUMNS_JUDGED] for other in below]
    alike = unlike = 0
    for position, cell in enumerate(cells[1:], 1):
        column = {other[position] for other in rows if position < len(other)} - MISSING
        if is_number_like(cell) or cell in column:
            alike += 1
        elif cell not in MISSING and any(map(is_number_like, column)):
            unlike += 1
    return alike >= max(unlike, 1)
