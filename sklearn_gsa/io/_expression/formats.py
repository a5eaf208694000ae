"""Finding the table in GCT files, GEO series matrices and plain tables."""

import re

from ..._support.messages import count, quote
from .._tables.limits import FileError
from .._tables.rows import Row
from .._tables.table import Table, find_table


def locate_table(rows: list[Row], header_line: int | None) -> tuple[Table, int | None]:
    """Find the table, and the number of annotation columns if the format states it."""
    if header_line is None:
        for start, row in enumerate(rows[:20]):
            # Excel pads this line, and may write its point as a comma.
            if version := re.fullmatch(r"\s*#\s*1[.,]([23])\s*", row.text):
                below = [r for r in rows[start + 1 :] if not r.is_comment or len(r.cells) > 2]
                return _gct([row, *below], is_1_3=version[1] == "3")
        if (begin := _marker(rows, "!series_matrix_table_begin")) is not None:
            return _series_matrix(rows, begin), 0
    return find_table(rows, header_line), None


def _gct(rows: list[Row], *, is_1_3: bool) -> tuple[Table, int]:
    if len(rows) < 4:
        raise FileError("The GCT file has no rows of values. It may be cut short.", rows[-1].line)
    counts = rows[1].text.split()
    if len(counts) not in (2, 2 + 2 * is_1_3) or not all(
        re.fullmatch("[0-9]{1,18}", number) for number in counts
    ):
        wanted = ", row fields and column fields" if is_1_3 else ""
        raise FileError(
            f"GCT has the numbers of rows, samples{wanted} here, not {quote(rows[1].text)}. "
            "Correct the line.",
            rows[1].line,
        )
    n_rows, n_samples, n_row_fields, n_column_fields = [*map(int, counts), 1, 0][:4]
    table = Table(rows[2].cells, rows[2].line, rows[3 + n_column_fields :])
    found = len(table.rows), len(table.header) - 1 - n_row_fields
    if found != (n_rows, n_samples) or not n_rows:
        raise FileError(
            f"It declares {count(n_rows, 'row')} and {count(n_samples, 'sample')}, but the table "
            f"has {found[0]:,} and {max(found[1], 0):,}. The file may be cut short. If you "
            "edited it, correct these counts.",
            rows[1].line,
        )
    return table, n_row_fields


def _marker(rows: list[Row], marker: str) -> int | None:
    return next((i for i, row in enumerate(rows) if row.text.startswith(marker)), None)


def _series_matrix(rows: list[Row], begin: int) -> Table:
    end = _marker(rows, "!series_matrix_table_end")
    if end is None:
        raise FileError(
            "The line !series_matrix_table_end is missing, so the file is cut short. Download it "
            "again.",
            rows[-1].line,
        )
    if end < begin + 3:
        raise FileError(
            "The series matrix holds no values, as is usual for sequencing studies. Use the "
            "series' supplementary table of counts.",
            rows[begin].line,
        )
    return Table(rows[begin + 1].cells, rows[begin + 1].line, rows[begin + 2 : end])
