"""Excel workbooks, through openpyxl."""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from ..._support.messages import count, examples, quote, require
from .binary import library_errors
from .limits import FileError, check_shape, check_size
from .source import Source
from .text import tidy

#: Stands for a formula without a result, which is an error only in a cell that is used.
UNCALCULATED = "#UNCALCULATED!"
_FORMULA_TAG = re.compile(rb"[<:]f[ >]")


def workbook_lines(source: Source, sheet: str | None) -> list[str]:
    """Write one sheet of a workbook as tab-separated lines."""
    with library_errors("workbook"), zipfile.ZipFile(source.content) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise FileError("It is a zip archive but no xlsx workbook. Unpack it, or save as xlsx.")
        # zipfile reads no member past the size that it declares.
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(unpacked, source.size)
        has_formulas = _has_formulas(archive)
        is_pending = has_formulas and _asks_for_calculation(archive)
    openpyxl = require("openpyxl", "excel", "Reading a workbook")
    with library_errors("workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # They are about styles.
        book = openpyxl.load_workbook(source.content, read_only=True, data_only=True)
        chosen = _only_table(source, book) if sheet is None else sheet
        if chosen not in (names := [page.title for page in book.worksheets]):
            raise FileError(f"It has no sheet {quote(sheet)}. Pass sheet= as {examples(names)}.")
        uncalculated = set()
        if has_formulas:
            formulas = openpyxl.load_workbook(source.content, read_only=True)
            uncalculated = _uncalculated_cells(book[chosen], formulas[chosen], is_pending)
        return _sheet_lines(book[chosen], uncalculated, source.size)


def refuse_uncalculated(cells: Iterable[str], line: int | None = None) -> None:
    """Refuse cells among which is a formula without a result."""
    if UNCALCULATED in cells:
        raise FileError(
            "It has formulas that no spreadsheet has calculated, so their values are not in the "
            "file. Open it in Excel or LibreOffice, recalculate and save it, or export the values.",
            line,
        )


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    """Look for formulas in the XML, which is far quicker than a second pass over the cells."""
    for name in archive.namelist():
        if "worksheets/" in name:
            with archive.open(name) as member:
                window = b""
                while chunk := member.read(2**20):
                    if _FORMULA_TAG.search(window := window[-2:] + chunk):
                        return True
    return False


def _asks_for_calculation(archive: zipfile.ZipFile) -> bool:
    """Tell whether the program that wrote the workbook left its formulas to the next."""
    name = "xl/workbook.xml"
    return name in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read(name)


def _uncalculated_cells(results: Any, formulas: Any, is_pending: bool) -> set[tuple[int, int]]:
    """Find the formulas without a result, by row and column, in two views of one sheet."""
    for page in (results, formulas):
        page.reset_dimensions()
    empty, zero, n_formulas = set(), set(), 0
    for i, rows in enumerate(zip(results.iter_rows(), formulas.iter_rows(), strict=True)):
        check_shape(i + 1, len(rows[0]))
        for j, (result, formula) in enumerate(zip(*rows, strict=True)):
            if formula.data_type != "f":
                continue
            n_formulas += 1
            if result.value is None and result.data_type == "n":  # Empty text is a result.
                empty.add((i, j))
            elif result.value == 0:
                zero.add((i, j))
    # XlsxWriter stores 0 for every formula.
    return zero if is_pending and len(zero) == n_formulas else empty


def _sheet_rows(page: Any) -> Iterator[tuple[object, ...]]:
    page.reset_dimensions()  # The declared size is often wrong.
    width = 0
    for number, values in enumerate(page.iter_rows(values_only=True), 1):
        width = max(width, len(values))
        check_shape(number, width)
        yield values


def _only_table(source: Source, book: Any) -> str:
    """Name the one sheet that holds a table, beside any that are empty or hold notes."""
    shown = [page for page in book.worksheets if page.sheet_state == "visible"]
    widths = {page.title: _filled_width(page) for page in shown}
    filled = [name for name in widths if widths[name]]
    tables = [name for name in filled if widths[name] > 1] or filled
    if not tables:
        raise FileError("It is empty. Export or download it again.")
    if len(tables) > 1:
        raise FileError(f"It has several sheets: {examples(tables, 10)}. Choose one with sheet=.")
    if notes := [name for name in filled if name not in tables]:
        source.warn(
            f"Read the sheet {quote(tables[0])} and left out {count(len(notes), 'other')}: "
            f"{examples(notes)}. Pass sheet= to choose."
        )
    return tables[0]


def _filled_width(page: Any) -> int:
    """Count the filled cells of a row, as far as needed to tell none, one and more."""
    width = 0
    for values in _sheet_rows(page):
        if (width := max(width, len(values) - values.count(None))) > 1:
            break
    return width


def _sheet_lines(page: Any, uncalculated: set[tuple[int, int]], packed_size: int) -> list[str]:
    lines, size = [], 0
    for i, values in enumerate(_sheet_rows(page)):
        if uncalculated:
            values = tuple(
                UNCALCULATED if (i, j) in uncalculated else value for j, value in enumerate(values)
            )
        lines.append("\t".join(map(_cell_text, values)).rstrip("\t"))
        size += len(lines[-1])
        check_size(size, packed_size)  # A workbook stores a repeated text only once.
    tabs = max(line.count("\t") for line in lines or [""])
    check_size(tabs * sum(map(bool, lines)), packed_size)
    return [tidy(line) + "\t" * (tabs - line.count("\t")) if line else "" for line in lines]


def _cell_text(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value).removesuffix(" 00:00:00")
    text = " ".join(value.replace("\t", " ").splitlines())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
