"""A file's table to columns, a block of lines at a time, so that its rows are never all held."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..._inputs.names import identifier_kind
from .._tables.limits import FileError, check_shape
from .._tables.rows import HEAD_ROWS, Row, any_lines, split_lines, without_comments
from .._tables.source import Source
from .._tables.table import Table, find_table
from .._tables.text import each_line
from .column import by_column
from .signatures import format_of

_BLOCK_BYTES = 2**18
_MOST_COLUMNS = 200
_MOST_PADDING = 10
_NOT_ROWS = ("#", "!", "^")


def line_blocks(source: Source, encoding: str | None) -> Iterator[list[str]]:
    """Go through a file's lines in blocks, none of which ends within a quoted cell."""
    block: list[str] = []
    size = n_quotes = 0
    read = each_line if source.kind == "text" else any_lines
    for line in read(source, encoding):
        block.append(line)
        size += len(line) + 1
        n_quotes += line.count('"')
        # A stray quote is never closed.
        if size > _BLOCK_BYTES * (1 + n_quotes % 2):
            yield block
            block, size, n_quotes = [], 0, 0
    yield block


def table_columns(lines: list[str], later: Iterator[list[str]]) -> list[tuple[str, list[str]]]:
    """Find the header in the first `lines`, and list each heading with its column's blocks."""
    n_rows = _n_rows(lines)
    while n_rows < HEAD_ROWS and (more := next(later, None)):  # GEO's comments can be long.
        lines += more
        n_rows += _n_rows(more)
    sheet = split_lines(lines.copy())
    table, has_header = _find_table(sheet.rows)
    parts = [_as_blocks(table)]
    # With these two lines before it, a block is split as the first was.
    lead = [f"sep={sheet.separator}", lines[table.line - 1]]
    n_lead, n_before = len(lead), len(lines)
    for more in later:
        with _counting_from(n_before - n_lead):
            rows = [row for row in split_lines(lead + more).rows if row.line > n_lead]
            rows = [row for row in rows if _is_in_table(row, len(table.header))]
            header = table.header if has_header else _numbered(rows, len(table.header))
            table = Table(header, n_lead + 1, rows)
            parts += [_as_blocks(table)] if rows else []
        n_before += len(more)
    return [
        (heading, [part[at] if at < len(part) else "\n" * part[0].count("\n") for part in parts])
        for at, heading in enumerate(table.header)
    ]


@contextmanager
def _counting_from(n_before: int) -> Iterator[None]:
    """Give an error in a block the line that it has in the file."""
    try:
        yield
    except FileError as error:
        error.line = error.line and error.line + n_before
        raise


def _n_rows(lines: list[str]) -> int:
    return sum(bool(line) and not line.startswith(_NOT_ROWS) for line in lines)


def _is_in_table(row: Row, width: int) -> bool:
    """Tell a row from a comment. "#N/A" and the like start a row that has all its cells."""
    return not row.is_comment or len(row.cells) >= max(2, width)


def _find_table(rows: Sequence[Row]) -> tuple[Table, bool]:
    """Find a published header, or else take the first full row unless it holds names."""
    for row in rows[:HEAD_ROWS]:
        # NCBI's header starts like a comment. GEO's comments, which describe columns, have no tab.
        if row.width > 1 and format_of(row.cells[:_MOST_COLUMNS]):
            return find_table(rows, row.line), True
    plain = without_comments(row for row in rows if not row.text.startswith("^"))
    start = next((i for i, row in enumerate(plain) if len(row.cells) > 1), 0)
    first = plain[start]
    if not _is_data(first):
        return find_table(rows, first.line), True
    above = rows[rows.index(first) - 1]
    if above.is_comment and above.line < first.line and len(above.cells) >= len(first.cells):
        return find_table(rows, above.line), True
    return Table(_numbered(plain[start:], 1), first.line, plain[start:]), False


def _is_data(row: Row) -> bool:
    """Tell a row of genes by an identifier in it, or by having only names with digits."""
    cells = list(filter(None, row.cells[:_MOST_COLUMNS]))
    has_identifier = any(identifier_kind([cell]) != "symbols" for cell in cells)
    return has_identifier or all(re.fullmatch(r"[A-Za-z]+[-:]?\d[\w-]*", cell) for cell in cells)


def _numbered(rows: Sequence[Row], least: int) -> list[str]:
    """Make headings for a table without them."""
    width = max([least, *(len(row.cells) for row in rows if row.width > least)])
    check_shape(len(rows), width)
    return [f"column {number}" for number in range(1, width + 1)]


def _as_blocks(table: Table) -> list[str]:
    """Join each column's cells."""
    table.check_widths(allow_short=True)
    width = len(table.header)
    n_stored = sum(row.width for row in table.rows)
    if width > _MOST_COLUMNS or width * len(table.rows) > _MOST_PADDING * n_stored:
        raise FileError(
            f"It is past the limits for a table of gene names: {_MOST_COLUMNS} columns, and a "
            f"header {_MOST_PADDING} times as wide as its rows. Check that it is the right file.",
            table.line,
        )
    return by_column("\n".join([_fitted(row, width) for row in table.rows]), width)


def _fitted(row: Row, width: int) -> str:
    """Add or drop empty cells at a row's end."""
    if row.width > width:
        return row.text.rsplit("\t", row.width - width)[0]
    return row.text + "\t" * (width - row.width)
