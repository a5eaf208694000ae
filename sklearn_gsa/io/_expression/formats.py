"""Finding the table in GCT and RES files, GEO series matrices and plain tables."""

import re
from collections.abc import Sequence
from itertools import chain

from ..._inputs.vocabulary import MISSING
from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import heads_annotation, heads_names
from .._tables.numbers import is_number_like
from .._tables.rows import Row, Rows
from .._tables.source import Source
from .._tables.table import Table, find_table
from .layout import Layout

_MOST_FURTHER_HEADERS = 5


def locate_table(
    source: Source, rows: Sequence[Row], header_line: int | None, layout: Layout
) -> tuple[Table, int | None]:
    """Find the table, and the number of annotation columns if the format states it."""
    if header_line is None:
        for start, row in enumerate(rows[:20]):
            # Excel pads this line, and may write its point as a comma.
            if version := re.fullmatch(r"\s*#\s*1[.,]([23])\s*", row.text):
                below = (r for r in rows[start + 1 :] if not r.is_comment or len(r.cells) > 2)
                table, n_fields = _gct(Rows(chain([row], below)), is_1_3=version[1] == "3")
                if version[1] == "2" and n_fields and layout.sample_columns is None:
                    _check_descriptions(source, table)
                return table, n_fields
        if (begin := _marker(rows, "!series_matrix_table_begin")) is not None:
            return _series_matrix(rows, begin), 0
        if (counted_at := _res_count(rows)) is not None:
            return _res(rows[0], rows[counted_at], rows[counted_at + 1 :]), 1
    table = find_table(rows, header_line)
    _drop_further_headers(source, table)
    return table, None


def _drop_further_headers(source: Source, table: Table) -> None:
    """Drop rows of words between the header and the numbers, such as Firehose's measures."""
    grid = [row.cells for row in table.rows[: _MOST_FURTHER_HEADERS + 1]]
    n_headers = next((i for i, cells in enumerate(grid) if any(map(is_number_like, cells[1:]))), 0)
    if not n_headers:
        return
    numeric = [i for i, cell in enumerate(grid[n_headers]) if i and is_number_like(cell)]
    for cells in grid[:n_headers]:
        has_gaps = numeric[-1] >= len(cells) or any(
            cells[i] in MISSING or cells[i].startswith("#") for i in numeric
        )
        if has_gaps or (len(numeric) == 1 and not heads_names(cells[0])):
            return
    if len(set(table.header)) < len(table.header) == len(grid[0]):
        # Each sample's name stands over several measures.
        table.header[1:] = map(" ".join, zip(table.header[1:], grid[0][1:], strict=True))
    source.warn(
        f"Took {count(n_headers, 'row')} of words under the header for more header, and not for "
        f"genes: {examples(grid[0], 3)}. If the samples' names are there, pass "
        f"header_line={table.rows[0].line}."
    )
    table.rows = table.rows[n_headers:]


def _check_descriptions(source: Source, table: Table) -> None:
    """Warn if a GCT's Description column looks like its first sample."""
    heading = table.header[1]
    if heading.casefold().startswith("desc") or heads_names(heading) or heads_annotation(heading):
        return
    filled = [cell for row in table.rows[:100] if (cell := row.cell(1)) not in MISSING]
    if filled and all(map(is_number_like, filled)):
        source.warn(
            f"Left out {quote(heading)}, which stands where a GCT file has its Description column "
            "but holds numbers. If it is a sample, list all samples in sample_columns=."
        )


def _gct(rows: Sequence[Row], *, is_1_3: bool) -> tuple[Table, int]:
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
    is_described = table.header[1:2] and table.header[1].casefold().startswith("desc")
    if not is_1_3 and len(table.header) == 1 + n_samples and not is_described:
        # Without a Description column, the counts fit and the second column is a sample.
        second = [row.cell(1) for row in table.rows[:100]]
        n_row_fields = 0 if any(map(is_number_like, second)) else 1
    found = len(table.rows), len(table.header) - 1 - n_row_fields
    if found != (n_rows, n_samples) or not n_rows:
        raise FileError(
            f"It declares {count(n_rows, 'row')} and {count(n_samples, 'sample')}, but the table "
            f"has {found[0]:,} and {max(found[1], 0):,}. The file may be cut short. If you "
            "edited it, correct these counts.",
            rows[1].line,
        )
    return table, n_row_fields


def _res_count(rows: Sequence[Row]) -> int | None:
    """Find the line that counts a RES file's rows. The one before it may be blank."""
    if [rows[0].cell(0).casefold(), rows[0].cell(1).casefold()] != ["description", "accession"]:
        return None
    counts = (at for at, row in enumerate(rows[:3]) if row.text.strip().isdecimal())
    return next(counts, None)


def _res(header: Row, counted: Row, rows: Sequence[Row]) -> Table:
    """Rewrite RES as GCT: the name comes first, and the call after each value goes."""
    if (n_rows := counted.text.strip()) != str(len(rows)) or not rows:
        raise FileError(
            f"The RES file declares {quote(n_rows)} rows, but has {len(rows):,}. It may be cut "
            "short. If you edited it, correct the count.",
            counted.line,
        )
    samples = list(filter(None, header.cells[2:]))

    def rewritten(row: Row) -> Row:
        cells = row.cells
        if len(cells) != 2 + 2 * len(samples):
            raise FileError(
                f"A row of this RES file has two names, and a value and a call for each of "
                f"{count(len(samples), 'sample')}, but this one has {count(len(cells), 'cell')}. "
                "The file may be cut short. Otherwise correct the row.",
                row.line,
            )
        return Row(row.line, "\t".join([cells[1], cells[0], *cells[2::2]]), 2 + len(samples))

    return Table(["Accession", "Description", *samples], header.line, Rows(map(rewritten, rows)))


def _marker(rows: Sequence[Row], marker: str) -> int | None:
    return next((i for i, row in enumerate(rows) if row.text.startswith(marker)), None)


def _series_matrix(rows: Sequence[Row], begin: int) -> Table:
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
            "series' supplementary table of counts, with this file as its sample sheet.",
            rows[begin].line,
        )
    return Table(rows[begin + 1].cells, rows[begin + 1].line, rows[begin + 2 : end])
