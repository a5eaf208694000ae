"""Sample sheets with several rows of header, as cBioPortal, TCGA and QIIME write them."""

from collections.abc import Sequence
from itertools import takewhile

from .._tables.names import bare
from .._tables.rows import Row
from .._tables.table import Table, find_table

_CBIOPORTAL_KEYS = frozenset(["PATIENT_ID", "SAMPLE_ID"])
_CBIOPORTAL_TYPES = frozenset(["STRING", "NUMBER", "BOOLEAN"])


def find_sheet_table(rows: Sequence[Row], header_line: int | None, wanted: Sequence[str]) -> Table:
    """Find the header and the samples' rows. A column answers to any of its headings."""
    comments = list(takewhile(lambda row: row.is_comment, rows))
    codes = rows[len(comments)] if len(comments) < len(rows) else None
    if header_line is None and codes and _is_cbioportals(comments, codes):
        table = find_table(rows, codes.line)
        _use_wanted_headings(table, comments, wanted)
        return table
    table = find_table(rows, header_line, wanted=wanted)
    if n_further := _n_further_headers(table):
        _use_wanted_headings(table, [row for row in rows[:3] if row.line < table.line], wanted)
        table.rows = table.rows[n_further:]
    return table


def _is_cbioportals(comments: Sequence[Row], codes: Row) -> bool:
    """Tell whether comments that describe the columns are followed by the columns' codes."""
    has_types = any(
        {cell.lstrip("#") for cell in row.cells} <= _CBIOPORTAL_TYPES for row in comments
    )
    return has_types or not _CBIOPORTAL_KEYS.isdisjoint(codes.cells)


def _use_wanted_headings(table: Table, others: Sequence[Row], wanted: Sequence[str]) -> None:
    lacking = set(map(bare, wanted)) - set(map(bare, table.header))
    for row in others:
        if len(row.cells) != len(table.header):
            continue
        for position, heading in enumerate(row.cells):
            if bare(heading) in lacking:
                lacking.remove(bare(heading))
                table.header[position] = heading.removeprefix("#").strip()


def _n_further_headers(table: Table) -> int:
    """Count the rows under the header that still describe the columns."""
    below = table.rows[:-1]
    for n_rows, row in enumerate(below[:2], 1):
        if row.cell(0).startswith(("CDE_ID:", "#q2:")):
            return n_rows
    # After a header that is a comment come the other comments, and then cBioPortal's codes.
    comments = list(takewhile(lambda row: row.is_comment, below))
    is_coded = len(comments) < len(below) and _is_cbioportals(comments, below[len(comments)])
    return len(comments) + 1 if is_coded else 0
