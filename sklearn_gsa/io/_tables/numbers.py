"""Cells to numbers: missing values, decimal marks, and the fast path for large tables."""

import csv
import io
import math
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..._inputs.vocabulary import MISSING
from ..._support.messages import quote
from .limits import FileError

# From 3.1, pandas always rounds correctly and no longer takes the option.
_PANDAS = tuple(map(int, re.findall(r"\d+", pd.__version__)[:2]))
_EXACT = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}
_ENOUGH_VOTES = 1000
_PLAIN = re.compile(r"[+-]?(\d++\.?\d*+|\.\d++)([eE][+-]?\d++)?")
# Anything that was meant as a number, well written or not: "1,5", "<0.1", "12%", "Inf".
_NUMBER_LIKE = re.compile(r"[\W_]*+\d[\W\d]*+([eE][+-]?\d+)?|[+-]?inf(inity)?", re.IGNORECASE)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other} '\u202f]\d{{3}})+([{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


def is_number_like(cell: str) -> bool:
    """Tell whether a cell was meant as a number."""
    return _NUMBER_LIKE.fullmatch(cell) is not None


class NumberFormat:
    """How a file writes its numbers.

    `cells` are some of them, with their lines. They settle the decimal mark unless it is given.
    """

    def __init__(
        self, cells: Iterable[tuple[int | None, str]], separator: str, decimal: str | None
    ) -> None:
        if decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.', ',' or None, not {quote(decimal)}.")
        self.is_given = decimal is not None
        #: `may_be_grouped`: the cells hold whole numbers, and no point that must be a decimal one.
        self.mark, self.may_be_grouped = (
            (decimal, False) if decimal else _decimal_mark(cells, separator)
        )

    def parse(self, cell: str) -> float | None:
        """Read one cell: NaN if it is missing, None if it is no finite number."""
        cell = cell.strip().replace("\u2212", "-")
        if cell in MISSING:
            return math.nan
        other = "," if self.mark == "." else "."
        # "1,234" among decimal points may be a slip for 1.234; "1,234.5" cannot be.
        is_clear = self.is_given or self.mark in cell or other not in cell
        if is_clear and _GROUPED[self.mark].fullmatch(cell):
            cell = re.sub(f"[{other} '\u202f]", "", cell)
        if other in cell or not _PLAIN.fullmatch(cell := cell.replace(",", ".")):
            return None
        return value if math.isfinite(value := float(cell)) else None

    def parse_plain(self, text: str, *, exact: bool) -> np.ndarray | None:
        """Read tab-separated cells at speed, or return None if one needs `parse`."""
        if "\x1f" in text:
            return None
        # One long column costs pandas far less than many short ones, whatever the table's shape.
        cells = pd.read_csv(
            io.BytesIO(f"0\t{text}\t".encode()),
            sep="\x1f",
            lineterminator="\t",
            header=None,
            decimal=self.mark,
            quoting=csv.QUOTE_NONE,
            skip_blank_lines=False,
            skipinitialspace=True,
            keep_default_na=False,
            na_values=list(MISSING),
            low_memory=False,
            **(_EXACT if exact else {}),
        )[0].to_numpy()[1:]
        return cells if cells.dtype.kind in "if" and not np.isinf(cells).any() else None


def _decimal_mark(cells: Iterable[tuple[int | None, str]], separator: str) -> tuple[str, bool]:
    """Let each cell that can be read only one way vote, and tell whether doubt is left."""
    votes = {".": 0, ",": 0}
    unclear: dict[str, tuple[int | None, str]] = {}
    has_whole = has_counts = False
    for line, cell in cells:
        mark = max(".,", key=cell.rfind)
        if mark not in cell:
            has_whole = has_whole or cell.isdecimal()
            has_counts = has_counts or (cell.isdecimal() and cell != "0")
        elif is_number_like(cell):
            other = "," if mark == "." else "."
            if other in cell or not _GROUPED[other].fullmatch(cell):
                votes[mark] += 1
                if votes[mark] == _ENOUGH_VOTES and not votes[other]:
                    break
            else:
                unclear.setdefault(mark, (line, cell))
    if any(votes.values()):
        return max(votes, key=votes.__getitem__), False
    usual, unusual = ",." if separator == ";" else ".,"
    if unusual in unclear and (unusual == "," or has_whole or usual in unclear):
        line, cell = unclear[unusual]
        raise FileError(
            f"In {quote(cell)}, the {quote(unusual)} may mark the decimals or the thousands. "
            "Pass decimal=',' or decimal='.' to say which is the decimal mark.",
            line,
        )
    mark = next(iter(unclear), ".")
    return mark, has_counts and mark == "."
