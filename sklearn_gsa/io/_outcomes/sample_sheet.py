"""Sample sheets: a row for each sample, and a column for each thing known about it."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ..._inputs.labels import merge_spellings
from ..._inputs.survival import parse_events
from ..._support.messages import examples, quote, warn
from .._tables.limits import FileError
from .._tables.names import are_row_numbers, heads_names, heads_samples, is_summary
from .._tables.numbers import MISSING, NumberFormat, is_number_like
from .._tables.rows import Sheet
from .._tables.table import find_column, find_table

# The bracketed ones are TCGA's and cBioPortal's.
_NO_VALUE = MISSING | {"[Not Available]", "[Not Applicable]", "[Not Evaluated]", "[Unknown]"}


class SampleSheet:
    """A sample sheet, whose columns are converted as they are asked for.

    `wanted` are the columns that will be asked for. The column with the most `known_samples`
    holds the sample names, unless `name_column` says which does.
    """

    def __init__(
        self,
        sheet: Sheet,
        wanted: Sequence[str],
        *,
        name_column: str | None = None,
        header_line: int | None = None,
        decimal: str | None = None,
        known_samples: Collection[str] = (),
    ) -> None:
        self._table = find_table(sheet.rows, header_line, wanted=wanted)
        self._table.check_widths(allow_short=True)
        self._separator, self._decimal = sheet.separator, decimal
        header = self._table.header
        taken = {find_column(header, name, "the samples' values") for name in wanted}
        if name_column is not None:
            self._names_at: int | None = find_column(header, name_column, "the sample names")
        else:
            free = [i for i in range(len(header)) if i not in taken]
            self._names_at = self._name_position(free, set(known_samples))
        self._drop_totals()
        self.index = self._sample_names()

    def only_column(self) -> str:
        """Name the one column beside the sample names."""
        header = self._table.header
        others = [name for i, name in enumerate(header) if name and i != self._names_at]
        if len(others) != 1:
            raise FileError(
                f"Say which column is the outcome with column=, or with time= and event= for "
                f"survival. The columns are {examples(filter(None, header), 20)}.",
                self._table.line,
            )
        return others[0]

    def labels(self, name: str) -> pd.Series:
        """Get a column as text."""
        return merge_spellings(self._text(name))

    def numbers(self, name: str, advice: str = "") -> pd.Series:
        """Get a column as numbers, which are integers if all are whole."""
        text = self._text(name).fillna("")
        lines = [row.line for row in self._table.rows]
        cells = list(zip(lines, text, strict=True))
        number_format = NumberFormat(cells, self._separator, self._decimal)
        values = [number_format.parse(cell) for cell in text]
        if None in values:
            at = values.index(None)
            raise FileError(
                f"The sample {quote(text.index[at])} has {quote(text.iloc[at])} in the column "
                f"{quote(text.name)}, which is not a finite number. Correct it, or write NA if it "
                f"is missing.{advice}",
                lines[at],
            )
        numbers = pd.Series(values, self.index, float, text.name)
        are_whole = ((numbers % 1 == 0) & (numbers.abs() < 2**53)).all()
        return numbers.astype(np.int64) if are_whole else numbers

    def values(self, name: str) -> pd.Series:
        """Get a column as numbers if it was meant as numbers, and otherwise as text."""
        distinct = self._text(name).dropna().unique()
        n_numbers = sum(map(is_number_like, distinct))
        # Codes such as 007 and ranges such as 1-2 name groups.
        are_codes = all(re.fullmatch(r"0\d+|[<>]=?[\d.]+|\d+(-\d+|\+)|\d+", v) for v in distinct)
        n_plain = sum(bool(re.fullmatch(r"0|[1-9]\d*", v)) for v in distinct)
        # Among many plain numbers, though, >89 is a measurement that was cut off.
        is_capped = n_plain > 5 and not all(v.isdigit() for v in distinct)
        if are_codes and n_plain < len(distinct) and not is_capped:
            return self.labels(name)
        if n_numbers == len(distinct) or (n_numbers >= 3 and 2 * n_numbers > len(distinct)):
            return self.numbers(name, " If these are names of groups, pass as_labels=True.")
        return self.labels(name)

    def survival(self, time: str, event: str) -> pd.DataFrame:
        """Get follow-up times and events."""
        codes = self._text(event)
        events = pd.Series(pd.NA, self.index, "boolean")
        try:
            events[codes.notna()] = parse_events(codes.dropna())
        except ValueError as error:
            raise FileError(f"In the column {quote(codes.name)}: {error}") from None
        times = self.numbers(time).astype(float)
        return pd.DataFrame(
            {"time": times, "event": events if events.hasnans else events.astype(bool)}
        )

    def _text(self, name: str) -> pd.Series:
        position = find_column(self._table.header, name, "the samples' values")
        cells = pd.Series(
            self._table.column(position), self.index, name=self._table.header[position]
        )
        if (missing := cells.isin(_NO_VALUE)).all():
            raise FileError(f"The column {quote(cells.name)} has no values. Choose another.")
        return cells.mask(missing)

    def _name_position(self, free: list[int], known: set[str]) -> int | None:
        if not free:
            return None
        table = self._table
        if known:
            shared = {i: len(known.intersection(table.column(i))) for i in free[:200]}
            if max(shared.values()):
                # Row numbers would match samples that are called 1, 2, 3 as well as their names do.
                return max(shared, key=lambda i: (shared[i], heads_samples(table.header[i])))
        headed = [i for i in free if table.header[i] and heads_names(table.header[i])]
        headed.sort(key=lambda i: not table.header[i].casefold().startswith("sample"))
        first = free[0]
        if not table.header[first] and not are_row_numbers(table.column(first)):
            return first
        if headed:
            return headed[0]
        return free[1] if not table.header[first] and len(free) > 2 else first

    def _drop_totals(self) -> None:
        rows = self._table.rows
        name = "" if self._names_at is None else rows[-1].cell(self._names_at)
        if len(rows) > 1 and is_summary(name):
            warn(f"Left out the last row of the sample sheet, {quote(name)}, as a summary.")
            rows.pop()

    def _sample_names(self) -> pd.Index:
        if self._names_at is None:
            return pd.RangeIndex(len(self._table.rows))
        heading = quote(self._table.header[self._names_at])
        names = self._table.column(self._names_at)
        seen = set()
        for name, row in zip(names, self._table.rows, strict=True):
            if not name or name in seen:
                problem = f"names the sample {quote(name)} twice" if name else "has no name here"
                raise FileError(
                    f"The column {heading} {problem}. Give each sample one named row, or pass "
                    "sample_column= if another column holds the sample names.",
                    row.line,
                )
            seen.add(name)
        return pd.Index(names, name="sample")
