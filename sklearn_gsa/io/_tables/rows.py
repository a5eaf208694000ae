"""Lines to rows of cells: separators and quotes. Every reader starts from these rows."""

import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, overload

from .binary import parquet_lines
from .limits import FileError, check_shape
from .quotes import closing_line, unquote, with_tabs
from .source import Source, count_byte
from .text import read_lines
from .workbook import workbook_lines

HEAD_ROWS = 400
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


class Rows(Sequence[Row]):
    """Rows that are stored by field. In a list, a short row would take over twice the memory."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self._lines, self._widths = array("i"), array("i")
        self._texts: list[str] = []
        for line, text, width in rows:
            self._lines.append(line)
            self._texts.append(text)
            self._widths.append(width)

    def __len__(self) -> int:
        return len(self._texts)

    def __iter__(self) -> Iterator[Row]:
        return map(Row, self._lines, self._texts, self._widths)

    @overload
    def __getitem__(self, at: int) -> Row: ...

    @overload
    def __getitem__(self, at: slice) -> "Rows": ...

    def __getitem__(self, at: int | slice) -> "Row | Rows":
        if not isinstance(at, slice):
            return Row(self._lines[at], self._texts[at], self._widths[at])
        part = Rows()
        part._lines, part._texts, part._widths = self._lines[at], self._texts[at], self._widths[at]
        return part


@dataclass
class Sheet:
    """A file's rows, and the separator that it used."""

    rows: Sequence[Row]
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
    if source.kind == "mtx":
        raise FileError("It is a Matrix Market file, which is only expression. Give a table.")
    return read_lines(source, encoding)


def split_lines(lines: list[str], *, ragged: bool = False) -> Sheet:
    """Split lines into rows, using up `lines`. `ragged` rows need not be equally long."""
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0])):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines, ragged)
    rows = Rows(_rows(lines, separator))
    if not rows:
        raise FileError("It is empty. Export or download it again.")
    return Sheet(_without_margin(rows), separator)


def without_comments(rows: Iterable[Row]) -> Rows:
    """Drop the rows that start like comments, and refuse a file of nothing else."""
    plain = Rows(row for row in rows if not row.is_comment)
    if not plain:
        raise FileError("It holds only comments. Export or download it again.")
    return plain


def _without_margin(rows: Rows) -> Rows:
    """Drop the empty columns left of a table that does not start in a spreadsheet's first."""
    if not all(row.text.startswith("\t") for row in rows):
        return rows
    margin = min(len(row.text) - len(row.text.lstrip("\t")) for row in rows)
    return Rows(Row(row.line, row.text[margin:], row.width - margin) for row in rows)


def _separator(lines: list[str], ragged: bool) -> str:
    filled = [line for line in islice(_outlines(lines), 10 * HEAD_ROWS) if line.strip()]
    plain = [line for line in filled if not _is_remark(line)] or filled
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


def _outlines(lines: list[str]) -> Iterator[str]:
    """Give each row as one line, without the inner lines of a quoted cell, which tell nothing."""
    start = 0
    while start < len(lines):
        last = start if _is_remark(lines[start]) else closing_line(lines, start)
        yield lines[start] if last == start else lines[start] + lines[last]
        start = last + 1


def _is_remark(line: str) -> bool:
    return line.lstrip('"').startswith(("#", "!", ">"))


def _support(head: list[str], mark: str, ragged: bool) -> float:
    """Count the lines that `mark` splits, favouring a mark that splits them alike."""
    counts = Counter(line.count(mark) for line in head if mark in line)
    if ragged:
        # Enrichr's weights and long descriptions hold commas too, but the first mark separates.
        firsts = (re.search("[;,]", line) for line in head)
        return sum(first is not None and first[0] == mark for first in firsts)
    return counts.total() + max(counts.values(), default=0) / (len(head) + 1)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    """Give the rows that are not blank."""
    start, width = 0, None
    while start < len(lines):
        line, last = lines[start], start
        if len(line) > 100_000:
            check_shape(1, line.count(separator))
        if '"' in line:
            text, last = unquote(lines, start, separator, width)
        else:
            text = with_tabs(line.strip() if separator == " " else line, separator)
        if text and not text.isspace() and not text.startswith("```"):
            width = 1 + (count_byte(text.encode(), "\t") if len(text) > 1000 else text.count("\t"))
            yield Row(start + 1, text, width)
        lines[start] = ""  # Dropping each line as it is used keeps one copy of the text in memory.
        start = last + 1
