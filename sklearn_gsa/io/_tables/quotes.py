"""Quoted cells, which may hold separators and line ends, and stray quotation marks."""

import csv
import re

from .limits import FileError


def closing_line(lines: list[str], start: int) -> int:
    """Find where a quote that is open at the end of ``lines[start]`` could close, or give `start`.

    A search ends at the first line that could start another, so all of them take linear time.
    """
    if lines[start].count('"') % 2 == 0:
        return start
    return next((i for i in range(start + 1, len(lines)) if lines[i].count('"') % 2), start)


def unquote(lines: list[str], start: int, separator: str, width: int | None) -> tuple[str, int]:
    """Rewrite a row that has quotes with tabs, and give the last line that it takes.

    `width` is the number of cells in the row above.
    """
    line = lines[start].strip() if separator == " " else lines[start]
    # R quotes only the names, so the numbers after the last quote need no parsing.
    end = line.find(separator, line.rfind('"'))
    quoted, rest = (line, "") if end < 0 else (line[:end], line[end:])
    if (cells := _parse([quoted], separator)) is not None:
        return _join(cells) + with_tabs(rest, separator), start
    if (last := closing_line(lines, start)) > start:
        spanned = [line, *lines[start + 1 : last + 1]]
        cells = _parse([part + "\n" for part in spanned], separator)
        if cells and not _swallows_rows(spanned, cells, separator, width):
            return _join(cells), last
    if separator == "\t":
        cells = [re.sub(r'^ *"([^"]*)" *$', r"\1", cell) for cell in line.split("\t")]
        return "\t".join(cells), start
    if line.count('"') % 2 == 0 and (cells := _parse([line], separator, strict=False)):
        return _join(cells), start
    raise FileError("A quotation mark is opened and never closed. Close or remove it.", start + 1)


def with_tabs(text: str, separator: str) -> str:
    """Put tabs for the separators of text that has no quotes."""
    if separator == "\t":
        return text
    if separator == " ":
        return re.sub(r"[ \t]+", "\t", text)
    return text.replace("\t", " ").replace(separator, "\t")


def _swallows_rows(spanned: list[str], cells: list[str], separator: str, width: int | None) -> bool:
    """Tell two stray quotes, with rows of the table between them, from a cell of several lines."""
    if separator == "\t" and any("\n" in cell and "\t" in cell for cell in cells):
        return True
    widths = [line.count(separator) + 1 for line in spanned if line.strip()]
    width = width or max(widths[0], 2)
    # Two lines of prose can have the right number of commas by chance.
    are_mostly_rows = widths.count(width) > max(2, len(widths) / 2)
    return are_mostly_rows and widths[0] == widths[-1] == width


def _parse(lines: list[str], separator: str, *, strict: bool = True) -> list[str] | None:
    size, usual_limit = sum(map(len, lines)), csv.field_size_limit()
    if size > usual_limit:
        csv.field_size_limit(min(size, 2**31 - 1))
    try:
        (cells,) = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    except (csv.Error, ValueError):
        return None
    finally:
        if size > usual_limit:
            csv.field_size_limit(usual_limit)
    return cells


def _join(cells: list[str]) -> str:
    text = "\t".join(cells)
    if text.count("\t") >= len(cells):
        text = "\t".join(cell.replace("\t", " ") for cell in cells)
    return text.replace("\n", " ")
