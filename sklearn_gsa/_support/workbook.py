"""Tables as an Excel workbook, in which the user's text stays text."""

import re
from collections.abc import Iterable, Mapping
from io import BytesIO
from numbers import Real
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
_LONGEST_CELL = 32_767
_WIDEST_COLUMN, _ROWS_MEASURED = 60, 100
# What XML cannot hold.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMATS = {"p_value": "0.0E+00", "q_value": "0.0E+00", "reads": "#,##0"}


def as_workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """Make the file, with a sheet for each table. A table's index comes first."""
    tables = {title: table.reset_index(allow_duplicates=True) for title, table in sheets.items()}
    for table in tables.values():
        if len(table) >= _MOST_ROWS or table.shape[1] > _MOST_COLUMNS:
            raise ValueError(
                f"A table of {len(table):,} rows and {table.shape[1]:,} columns does not fit in a "
                f"workbook, which holds {_MOST_ROWS - 1:,} and {_MOST_COLUMNS:,}. Write it as a "
                ".tsv or .parquet file."
            )
    book = Workbook(write_only=True)
    for title, table in tables.items():
        _fill(book.create_sheet(title), table)
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(sheet: Any, table: pd.DataFrame) -> None:
    for place, (name, column) in enumerate(table.head(_ROWS_MEASURED).items(), 1):
        texts = [name, *(column if column.dtype.kind == "O" else ["0.0E+000"])]
        width = min(max(len(str(text)) for text in texts) + 4, _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(table.shape[1])}{len(table) + 1}"

    headings = _cells(sheet, map(str, table.columns), [None] * table.shape[1])
    for cell in headings:
        cell.font = Font(bold=True)
    sheet.append(headings)
    formats = [
        _FORMATS.get(name, "0.000") if dtype.kind == "f" else None
        for name, dtype in table.dtypes.items()
    ]
    for row in table.to_numpy(dtype=object).tolist():
        sheet.append(_cells(sheet, row, formats))


def _cells(sheet: Any, values: Iterable[object], formats: list[str | None]) -> list[Any]:
    cells = []
    for value, number_format in zip(values, formats, strict=True):
        if isinstance(value, Real):
            cell = WriteOnlyCell(sheet, value)
        else:
            cell = WriteOnlyCell(sheet, _writable(str(value)))
            cell.data_type = "s"  # Else a name such as =A1 or #N/A would not stay text.
        if number_format:
            cell.number_format = number_format
        cells.append(cell)
    return cells


def _writable(text: str) -> str:
    text = _UNWRITABLE.sub(lambda found: ascii(found[0])[1:-1], text)
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
