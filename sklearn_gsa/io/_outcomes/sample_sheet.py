"""Sample sheets: a row for each sample, and a column for each thing known about it."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ..._inputs.labels import merge_spellings
from ..._inputs.survival import parse_events, warn_if_censoring
from ..._inputs.vocabulary import MISSING
from ..._support.messages import count, examples, quote, warn
from .._tables.limits import FileError
from .._tables.names import is_summary
from .._tables.numbers import NumberFormat, is_number_like
from .._tables.rows import Row, Rows, Sheet
from .._tables.table import Table, find_column
from .._tables.workbook import refuse_uncalculated
from .headers import find_sheet_table
from .name_column import name_position

# TCGA and cBioPortal bracket the reason why a value is missing: [Not Available], [Pending].
_EXCUSE = re.compile(r"\[[A-Za-z][A-Za-z /]+\]")
_MOST_UNUSED_COLUMNS = 200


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
        self._table = find_sheet_table(sheet.rows, header_line, wanted)
        self._table.check_widths(allow_short=True)
        self._separator, self._decimal = sheet.separator, decimal
        header = self._table.header
        taken = {find_column(header, name, "the samples' values") for name in wanted}
        if name_column is not None:
            self._names_at: int | None = find_column(header, name_column, "the sample names")
        else:
            free = [i for i in range(len(header)) if i not in taken]
            self._names_at = name_position(self._table, free, set(known_samples))
        self._used = {*taken, self._names_at}
        self._drop_totals()
        self.index = self._sample_names(sorted(taken) or range(len(header)))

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

    def unused_columns(self) -> pd.DataFrame:
        """Get the columns that were not `wanted`, as text, with no checks."""
        header = self._table.header[:_MOST_UNUSED_COLUMNS]
        unused = [at for at, name in enumerate(header) if name and at not in self._used]
        columns = {}
        for at, cells in zip(unused, self._table.columns(unused), strict=True):
            column = pd.Series(cells, self.index, object)
            columns[header[at]] = column.mask(column.isin(MISSING))
        return pd.DataFrame(columns, self.index)

    def labels(self, name: str) -> pd.Series:
        """Get a column as text."""
        return merge_spellings(self._text(name))

    def numbers(self, name: str, advice: str = "") -> pd.Series:
        """Get a column as numbers, which are integers if all are whole."""
        text = self._text(name).fillna("")
        rows = self._table.rows
        cells = zip((row.line for row in rows), text, strict=True)
        number_format = NumberFormat(cells, self._separator, self._decimal)
        values = [number_format.parse(cell) for cell in text]
        if None in values:
            at = values.index(None)
            raise FileError(
                f"The sample {quote(text.index[at])} has {quote(text.iloc[at])} in the column "
                f"{quote(text.name)}, which is not a finite number. Correct it, or write NA if it "
                f"is missing.{advice}",
                rows[at].line,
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

    def survival(self, time: str, event: str, invert_event: bool | None) -> pd.DataFrame:
        """Get follow-up times and events. `invert_event`: the column says who had no event."""
        codes = self._text(event)
        events = pd.Series(pd.NA, self.index, "boolean")
        try:
            events[codes.notna()] = parse_events(codes.dropna())
        except ValueError as error:
            raise FileError(f"In the column {quote(codes.name)}: {error}") from None
        if invert_event is None:
            remedy = "If so, pass invert_event=True. To confirm it, pass invert_event=False."
            warn_if_censoring(codes.dropna(), remedy)
        elif invert_event:
            events = ~events
        times = self.numbers(time).astype(float)
        return pd.DataFrame(
            {"time": times, "event": events if events.hasnans else events.astype(bool)}
        )

    def _text(self, name: str) -> pd.Series:
        position = find_column(self._table.header, name, "the samples' values")
        cells = pd.Series(
            self._table.column(position), self.index, name=self._table.header[position]
        )
        refuse_uncalculated(cells.tolist())
        if (missing := cells.isin(_no_values(set(cells)))).all():
            raise FileError(f"The column {quote(cells.name)} has no values. Choose another.")
        return cells.mask(missing)

    def _drop_totals(self) -> None:
        rows = self._table.rows
        name = "" if self._names_at is None else rows[-1].cell(self._names_at)
        if len(rows) > 1 and is_summary(name):
            warn(f"Left out the last row of the sample sheet, {quote(name)}, as a summary.")
            self._table.rows = rows[:-1]

    def _sample_names(self, wanted: Sequence[int]) -> pd.Index:
        """Name the rows. A sample's further rows go, if they agree in the `wanted` columns."""
        if self._names_at is None:
            return pd.RangeIndex(len(self._table.rows))
        header = self._table.header
        advice = "or pass sample_column= if another column holds the sample names."
        rows = self._table.rows
        firsts: dict[str, int] = {}
        for place, row in enumerate(rows):
            if not (name := row.cell(self._names_at)):
                raise FileError(
                    f"The column {quote(header[self._names_at])} has no name here. Give each "
                    f"sample a name, {advice}",
                    row.line,
                )
            if firsts.setdefault(name, place) == place:
                continue
            first = rows[firsts[name]]
            if (at := _first_difference(first, row, wanted)) is not None:
                raise FileError(
                    f"The column {quote(header[self._names_at])} names the sample {quote(name)} "
                    f"twice, with {quote(first.cell(at))} and {quote(row.cell(at))} in "
                    f"{quote(header[at])}. Give each sample one value, {advice}",
                    row.line,
                )
        refuse_uncalculated(firsts)
        if n_repeats := len(rows) - len(firsts):
            warn(
                f"Left out {count(n_repeats, 'row')} of the sample sheet that only repeat a sample "
                f"in {quote(header[self._names_at])} and its values. If they are samples of their "
                "own, name their column with sample_column=."
            )
            self._table.rows = Rows(rows[place] for place in firsts.values())
        return pd.Index(list(firsts), name="sample")


def _first_difference(row: Row, other: Row, positions: Sequence[int]) -> int | None:
    columns = Table([], row.line, [row, other]).columns(positions)
    return next((at for at, (a, b) in zip(positions, columns, strict=True) if a != b), None)


def _no_values(cells: set[str]) -> set[str]:
    """List the ways in which a column says that a value is missing."""
    missing = {*MISSING, "'--", *filter(_EXCUSE.fullmatch, cells)}
    # The GDC's dashes, unless they are a genotype beside ++ and +-.
    if not cells & {"++", "+-", "-+", "+", "-"}:
        missing.add("--")
    return missing
