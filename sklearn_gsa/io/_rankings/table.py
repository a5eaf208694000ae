"""A table with a row for each gene: its header, its numbers, its groups and its names."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._inputs.vocabulary import MISSING
from ..._support.messages import count, examples, quote
from .._expression.layout import Layout, Preview
from .._expression.naming import find_naming, plain_genes
from .._tables.limits import FileError
from .._tables.names import heads_genes, heads_names, is_summary, warn_of_dates
from .._tables.numbers import NumberFormat, is_number_like
from .._tables.rows import HEAD_ROWS, Row, Sheet
from .._tables.source import Source
from .._tables.table import Table, find_column_or_number, find_table
from .columns import heads_groups, role_of

_INFINITY = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)
_OF_A_COMPARISON = re.compile(r"(.+)[_. ]([a-z]+)")


@dataclass(frozen=True)
class GeneTable:
    """Without a header, as in an RNK file, the columns are called by their numbers from 1."""

    source: Source
    table: Table
    separator: str
    decimal: str | None
    has_header: bool

    @classmethod
    def of(
        cls,
        source: Source,
        sheet: Sheet,
        header_line: int | None,
        layout: Layout,
    ) -> "GeneTable":
        """Find the table in a file's rows."""
        start = _start_without_header(sheet.rows, layout) if header_line is None else None
        if start is None:
            table = _with_names_last(find_table(sheet.rows, header_line))
        else:
            # A spreadsheet's "#NAME?" starts a row with a score, and a comment has none.
            rows = [
                row
                for row in sheet.rows[start:]
                if not row.is_comment or is_number_like(row.cell(1))
            ]
            width = max(len(row.cells) for row in rows[:HEAD_ROWS])
            table = Table([str(number + 1) for number in range(width)], rows[0].line, rows)
        table = _without_summaries(source, table)
        table.check_widths()
        return cls(source, table, sheet.separator, layout.decimal, has_header=start is None)

    @property
    def header(self) -> list[str]:
        """The columns' headings."""
        return self.table.header

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that hold numbers."""
        preview = self._preview(range(len(self.header)))
        return [
            position
            for position, cells in enumerate(preview.cells)
            if not preview.is_text(position)
            and (not MISSING.issuperset(cells) or not MISSING.issuperset(preview.whole(position)))
        ]

    def find(self, column: str | int, argument: str) -> int:
        """Find the column that the caller named or numbered."""
        return find_column_or_number(self.header, column, argument)

    def numbers(self, position: int) -> np.ndarray:
        """Read a column, with NaN where it is missing. Infinity is kept."""
        lines = (row.line for row in self.table.rows)
        cells = list(zip(lines, self.table.column(position), strict=True))
        numbers = NumberFormat(cells, self.separator, self.decimal)
        values = np.empty(len(cells))
        for row, (line, cell) in enumerate(cells):
            value = float(cell) if _INFINITY.fullmatch(cell) else numbers.parse(cell)
            if value is None:
                raise FileError(
                    f"The column {quote(self.header[position])} holds {quote(cell)}, which is no "
                    "number. Correct or empty the cell, or choose another column with "
                    "score_column=. If the decimal mark is the cause, pass decimal=.",
                    line,
                )
            values[row] = value
        return values

    def genes(
        self, layout: Layout, score_columns: Sequence[int], group_column: str | int | None
    ) -> tuple[list[str], str]:
        """Return the genes, with ``""`` for a row that has none, and words for their column."""
        if layout.name_column is not None:
            position = self.find(layout.name_column, "name_column=")
        elif (own := self._names_of_comparison(score_columns)) is not None:
            position = own
        else:
            positions = self._may_hold_names(score_columns, self._group_position(group_column))
            naming = find_naming(self.source, self._preview(positions), layout)
            position = positions[naming.position]
        genes = plain_genes(self.source, self.table.column(position), layout)
        warn_of_dates(self.source, genes)
        heading = self.header[position]
        words = f"the column {quote(heading)}" if heading else "the row names"
        return ["" if gene in MISSING else gene for gene in genes], words

    def one_group(self, group: str | None, column: str | int | None) -> "GeneTable":
        """Keep one comparison of a table that stacks several, as scanpy's and Seurat's do."""
        position = self._group_position(column)
        if position is None:
            if group is not None:
                raise FileError(
                    f"It has no column of groups in which to find {quote(group)}. Name that column "
                    f"with group_column=, out of {examples(self.header, 20)}."
                )
            return self
        cells = self.table.column(position)
        groups = list(dict.fromkeys(cells))
        offer = f"The column {quote(self.header[position])} has {examples(groups, 30)}."
        if group is None:
            if column is None and not self._repeats_genes(len(groups), position):
                return self
            if len(groups) > 1:
                raise FileError(
                    f"It holds {count(len(groups), 'comparison')}, one below the other. {offer} "
                    "Choose one with group=."
                )
            return self
        rows = [row for row, cell in zip(self.table.rows, cells, strict=True) if cell == str(group)]
        if not rows:
            raise FileError(f"It has no group {quote(group)}. {offer}")
        return replace(self, table=replace(self.table, rows=rows))

    def _group_position(self, column: str | int | None) -> int | None:
        """Find the column that says which comparison a row belongs to."""
        if column is not None:
            return self.find(column, "group_column=")
        return next((i for i, heading in enumerate(self.header) if heads_groups(heading)), None)

    def _repeats_genes(self, n_groups: int, group_column: int) -> bool:
        """Tell stacked comparisons from a column that sorts the genes into clusters."""
        texts = set(range(len(self.header))) - {*self.numeric, group_column}
        headed = [i for i, heading in enumerate(self.header) if heading and heads_names(heading)]
        n_distinct = [len(set(self.table.column(i))) for i in headed or texts]
        most_if_stacked = len(self.table.rows) * (1 + 1 / n_groups) / 2
        return not n_distinct or max(n_distinct) <= math.ceil(most_if_stacked)

    def _names_of_comparison(self, score_columns: Sequence[int]) -> int | None:
        """Find ``B_names`` for ``B_scores``. Comparisons side by side each have their own order."""
        matches = map(_OF_A_COMPARISON.fullmatch, self.header)
        parts = {i: match.groups() for i, match in enumerate(matches) if match}
        names = {stem: i for i, (stem, kind) in parts.items() if kind == "n" or heads_names(kind)}
        comparison = next((parts[i][0] for i in score_columns if i in parts), None)
        if len(names) < 2 or comparison not in names:
            return None
        self.source.warn(
            f"Took the genes from the column {quote(self.header[names[comparison]])}, which goes "
            f"with {quote(self.header[score_columns[0]])}. Pass name_column= to choose."
        )
        return names[comparison]

    def _may_hold_names(self, score_columns: Sequence[int], groups: int | None) -> list[int]:
        positions = [
            i
            for i, heading in enumerate(self.header)
            if i not in (*score_columns, groups) and not (i in self.numeric and role_of(heading))
        ]
        if not positions:
            raise FileError(
                f"It has no column of genes, only {examples(self.header, 8)}. Save the table with "
                "its row names, or pass name_column=."
            )
        if self.header[positions[0]] == "" and groups is not None:
            # R makes the row names of stacked comparisons unique, as in CD3D.1 or CD3D1.
            positions.sort(key=lambda i: not heads_genes(self.header[i]))
        return positions

    def _preview(self, positions: Sequence[int]) -> Preview:
        rows = self.table.rows
        some = rows[:: len(rows) // HEAD_ROWS + 1]
        return Preview(
            [self.header[i] if self.has_header else "name" * (i == 0) for i in positions],
            [[row.cell(i) for row in some] for i in positions],
            lambda place: self.table.column(positions[place]),
            self.table.line,
        )


def _with_names_last(table: Table) -> Table:
    """Move the empty heading to the end, if that is where the row names are."""
    first, last = table.rows[0].cell(0), table.rows[0].cell(len(table.header) - 1)
    is_name = last not in MISSING and not is_number_like(last)
    if table.is_shifted and is_number_like(first) and is_name and role_of(table.header[-1]):
        return replace(table, header=[*table.header[1:], ""], is_shifted=False)
    return table


def _without_summaries(source: Source, table: Table) -> Table:
    genes = [row for row in table.rows if not is_summary(row.cell(0))]
    if summaries := [row.cell(0) for row in table.rows if is_summary(row.cell(0))]:
        source.warn(f"Left out {count(len(summaries), 'summary row')}: {examples(summaries)}.")
    if not genes:
        raise FileError("It holds no gene. Check that it is the right file.")
    return replace(table, rows=genes)


def _start_without_header(rows: list[Row], layout: Layout) -> int | None:
    """Find the first gene's row, below any title. None if the table has a header."""
    widths = [0 if row.is_comment else len(row.cells) for row in rows[:HEAD_ROWS]]
    start = next((i for i, width in enumerate(widths) if width > max(max(widths) / 2, 1)), None)
    if start is None:
        return None
    name, *values = cells = rows[start].cells
    if heads_names(name) or (start and _is_header_of(rows[start - 1], rows[start])):
        return None
    is_gene = layout.n_known(cells) and not any(map(role_of, cells))
    if not (is_gene or any(map(is_number_like, values)) or MISSING.issuperset(values)):
        return None
    # A gene with an empty score fills its row as a title does, but a title has spaces.
    while start and widths[start - 1] and rows[start - 1].width > 1:
        if " " in rows[start - 1].cell(0):
            break
        start -= 1
    return start


def _is_header_of(above: Row, row: Row) -> bool:
    """Some programs put # before the header, and R leaves out the heading of its row names."""
    fits = len(above.cells) == row.width - (not above.is_comment)
    return fits and any(role_of(cell) and " " not in cell for cell in above.cells)
