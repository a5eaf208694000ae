"""Lines to rows of cells: separators and quotes. Every reader starts from these rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .binary import parquet_lines
from .limits import FileError, check_shape
from .source import Source, count_byte
from .text import read_lines
from .workbook import workbook_lines

HEAD_ROWS = 400
_MOST_LINES_IN_A_CELL = 20
_QUOTED = re.compile(r'"[^"]*"')


class Row(NamedTuple):
    """A row that is not blank. Whatever the file used, `text` is unquoted cells and tabs."""

    line: int
    text: str
    width: int

    @property
    def cells(self) -> list[str]:
        """The cells without the spaces around them, up to the last that is filled."""
        return list(map(str.strip, self.text.rstrip().split("\t")))

    @property
    def is_comment(self) -> bool:
        """Whether it starts like a comment. A header or a gene may too."""
        return self.text.lstrip(" ").startswith(("#", "!"))

    def cell(self, position: int) -> str:
        """Get one cell without splitting the rest. It is empty past the row's end."""
        cells = self.text.split("\t", position + 1)
        return cells[position].strip() if position < len(cells) else ""


@dataclass
class Sheet:
    """A file's rows, and the separator that it used."""

    rows: list[Row]
    separator: str


def read_sheet(source: Source, encoding: str | None, sheet: str | None = None) -> Sheet:
    """Read text, a workbook or a Parquet file as rows."""
    return split_lines(any_lines(source, encoding, sheet))


def any_lines(source: Source, encoding: str | None, sheet: str | None = None) -> list[str]:
    """Read text, a workbook or a Parquet file as lines."""
    if source.kind == "xlsx":
        return workbook_lines(source, sheet)
    if source.kind == "parquet":
        return parquet_lines(source)
    if source.kind == "h5ad":
        raise FileError("It is an HDF5 file, which is read only as expression. Give a table.")
    return read_lines(source, encoding)


def split_lines(lines: list[str], *, ragged: bool = False) -> Sheet:
    """Split lines into rows, using up `lines`. `ragged` rows need not be equally long."""
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0])):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines, ragged)
    rows = [row for row in _rows(lines, separator) if row.text and not row.text.isspace()]
    if not rows:
        raise FileError("It is empty. Export or download it again.")
    return Sheet(_without_margin(rows), separator)


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop the empty columns left of a table that does not start in a spreadsheet's first."""
    if not all(row.text.startswith("\t") for row in rows):
        return rows
    margin = min(len(row.text) - len(row.text.lstrip("\t")) for row in rows)
    return [Row(row.line, row.text[margin:], row.width - margin) for row in rows]


def _separator(lines: list[str], ragged: bool) -> str:
    filled = [line for line in lines[: 10 * HEAD_ROWS] if line.strip()]
    plain = [line for line in filled if not line.lstrip('"').startswith(("#", "!", ">"))] or filled
    head = [_QUOTED.sub("q", line[:100_000]) for line in plain[:HEAD_ROWS]]
    # A tab is never part of a name or a number, as the others can be.
    if 2 * sum("\t" in line for line in head) >= len(head):
        return "\t"
    support = {mark: _support(head, mark, ragged) for mark in ";,"}
    best = max(support, key=support.__getitem__)
    if 2 * support[best] > len(head):
        return best
    spaced = [" ".join(line.split()) for line in head]
    if not ragged and _support(spaced, " ", ragged) > max(support[best], len(head) / 2):
        return " "
    return best if support[best] and not any("\t" in line for line in head) else "\t"


def _support(head: list[str], mark: str, ragged: bool) -> float:
    """Count the lines that `mark` splits, favouring a mark that splits them alike."""
    counts = Counter(line.count(mark) for line in head if mark in line)
    if ragged:
        # Enrichr's weights and long descriptions hold commas too, but the first mark separates.
        firsts = (re.search("[;,]", line) for line in head)
        return sum(first is not None and first[0] == mark for first in firsts)
    return counts.total() + max(counts.values(), default=0) / (len(head) + 1)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    position = 0
    while position < len(lines):
        # Dropping each line as it is used keeps one copy of the text in memory.
        line, lines[position] = lines[position], ""
        position += 1
        number = position
        if len(line) > 100_000:
            check_shape(1, line.count(separator))
        if '"' in line:
            following = lines[position : position + _MOST_LINES_IN_A_CELL]
            text, more = _unquote(line, following, separator, number)
            position += more
        else:
            text = _with_tabs(line.strip() if separator == " " else line, separator)
        if not text.startswith("```"):
            tabs = count_byte(text.encode(), "\t") if len(text) > 1000 else text.count("\t")
            yield Row(number, text, tabs + 1)


def _with_tabs(text: str, separator: str) -> str:
    if separator == "\t":
        return text
    if separator == " ":
        return re.sub(r"[ \t]+", "\t", text)
    return text.replace("\t", " ").replace(separator, "\t")


def _unquote(line: str, following: list[str], separator: str, number: int) -> tuple[str, int]:
    """Rewrite a row that has quotes, and count the further lines that it takes."""
    if separator == " ":
        line = line.strip()
    # R quotes only the names, so the numbers after the last quote need no parsing.
    end = line.find(separator, line.rfind('"'))
    quoted, rest = (line, "") if end < 0 else (line[:end], line[end:])
    if (cells := _parse([quoted], separator)) is not None:
        return _join(cells) + _with_tabs(rest, separator), 0
    if line.count('"') % 2:
        more = next((i for i, later in enumerate(following, 1) if later.count('"') % 2), 0)
        cells = _parse([part + "\n" for part in (line, *following[:more])], separator)
        # A stray quote must not swallow the rows below it.
        if cells and not any("\n" in cell and "\t" in cell for cell in cells):
            return _join(cells), more
    if separator == "\t":
        return "\t".join(re.sub(r'^ *"([^"]*)" *$', r"\1", cell) for cell in line.split("\t")), 0
    if line.count('"') % 2 == 0 and (cells := _parse([line], separator, strict=False)):
        return _join(cells), 0
    raise FileError("A quotation mark is opened and never closed. Close or remove it.", number)


def _parse(lines: list[str], separator: str, *, strict: bool = True) -> list[str] | None:
    try:
        (cells,) = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    except (csv.Error, ValueError):
        return None
    return cells


def _join(cells: list[str]) -> str:
    text = "\t".join(cells)
    if text.count("\t") >= len(cells):
        text = "\t".join(cell.replace("\t", " ") for cell in cells)
    return text.replace("\n", " ")
