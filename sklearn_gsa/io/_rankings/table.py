"""A table with a row for each gene: its header, its numbers and its names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._inputs.vocabulary import MISSING, NO_NAME
from ..._support.messages import count, examples, quote
from .._expression.layout import Layout, Preview
from .._expression.naming import find_naming, plain_genes
from .._tables.limits import FileError
from .._tables.names import heads_genes, heads_names, is_summary, warn_of_dates
from .._tables.numbers import NumberFormat, is_number_like
from .._tables.result_tools import (
    ResultColumn,
    ResultHeader,
    Role,
    Tool,
    heads_results,
    read_header,
)
from .._tables.rows import HEAD_ROWS, Row, Rows, Sheet
from .._tables.source import Source
from .._tables.table import Table, find_column_or_number, find_table

_BLOCK_ROWS = 10_000
_INFINITIES = frozenset(sign + word for sign in ("", "+", "-") for word in ("inf", "infinity"))


@dataclass(frozen=True)
class GeneTable:
    """Without a header, as in an RNK file, the columns are called by their numbers from 1."""

    source: Source
    table: Table
    separator: str
    decimal: str | None
    has_header: bool
    results: ResultHeader
    #: For one part of a table: the columns that labelled it, or the words in its headings.
    group_columns: Sequence[int] = ()
    comparison: str | None = None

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
            rows = Rows(
                row
                for row in sheet.rows[start:]
                if not row.is_comment or is_number_like(row.cell(1))
            )
            width = max(len(row.cells) for row in rows[:HEAD_ROWS])
            table = Table([str(number + 1) for number in range(width)], rows[0].line, rows)
        table = _without_summaries(source, table)
        table.check_widths()
        results = read_header(table.header)
        return cls(source, table, sheet.separator, layout.decimal, start is None, results)

    @property
    def header(self) -> list[str]:
        """The columns' headings."""
        return self.table.header

    @property
    def tool(self) -> Tool | None:
        """The tool that wrote the table, if we know it."""
        return self.results.tool

    @property
    def known(self) -> dict[int, ResultColumn]:
        """The columns under known headings."""
        return self.results.columns

    @cached_property
    def numeric(self) -> dict[int, None]:
        """The columns that hold numbers, in their order."""
        preview = self._preview(range(len(self.header)))
        empty = {at for at, cells in enumerate(preview.cells) if MISSING.issuperset(cells)}
        for row in self.table.rows:
            if not empty:
                break
            empty -= {at for at, cell in enumerate(row.cells) if cell not in MISSING}
        columns = range(len(self.header))
        return dict.fromkeys(at for at in columns if at not in empty and not preview.is_text(at))

    def with_role(self, role: Role, *, is_certain: bool = True) -> list[int]:
        """Find the columns of numbers that have a role in this table's comparison."""
        return [
            at
            for at, column in self.known.items()
            if (column.role, column.is_certain) == (role, is_certain) and at in self.numeric
            if self.comparison in (None, column.comparison)
        ]

    def holds_labels(self, position: int) -> bool:
        """Tell whether a column could label groups: with words, or with numbers that recur."""
        if position not in self.numeric:
            return True
        cells = self._judged[position]
        are_whole = all(cell.removesuffix(".0").isdecimal() or cell in MISSING for cell in cells)
        return are_whole or (position not in self.known and 10 * len(set(cells)) <= len(cells))

    def part(self, places: Iterable[int], group_columns: Sequence[int]) -> "GeneTable":
        """Keep the rows of one group."""
        rows = Rows(map(self.table.rows.__getitem__, places))
        return replace(self, table=replace(self.table, rows=rows), group_columns=group_columns)

    def find(self, column: str | int, argument: str) -> int:
        """Find the column that the caller named or numbered."""
        return find_column_or_number(self.header, column, argument)

    def numbers(self, position: int) -> np.ndarray:
        """Read a column, with NaN where it is missing. Infinity is kept."""
        if position not in self._numbers:
            self._numbers[position] = self._parse(position)
        return self._numbers[position]

    def name_position(self, layout: Layout, score_columns: Sequence[int] = ()) -> int:
        """Find the column of genes."""
        if layout.name_column is not None:
            return self.find(layout.name_column, "name_column=")
        if (own := self._names_of_comparison(score_columns)) is not None:
            return own
        positions = self._may_hold_names(score_columns)
        return positions[find_naming(self.source, self._preview(positions), layout).position]

    def genes(self, position: int, layout: Layout) -> list[str]:
        """Read a column of genes, with ``""`` for a row that has none."""
        genes = plain_genes(self.source, self.table.column(position), layout)
        warn_of_dates(self.source, genes)
        return ["" if gene in NO_NAME else gene for gene in genes]

    def describe(self, position: int) -> str:
        """Put a column into words."""
        heading = self.header[position]
        return f"the column {quote(heading)}" if heading else "the row names"

    @cached_property
    def _numbers(self) -> dict[int, np.ndarray]:
        return {}

    def _parse(self, position: int) -> np.ndarray:
        rows = self.table.rows
        cells = ((row.line, row.cell(position)) for row in rows)
        numbers = NumberFormat(cells, self.separator, self.decimal)
        blocks = []
        for start in range(0, len(rows), _BLOCK_ROWS):
            block = rows[start : start + _BLOCK_ROWS]
            values = numbers.parse_plain("\t".join(row.cell(position) for row in block), exact=True)
            if values is None:
                values = np.array([self._number(row, position, numbers) for row in block])
            blocks.append(values)
        return np.concatenate(blocks, dtype=float)

    def _number(self, row: Row, position: int, numbers: NumberFormat) -> float:
        cell = row.cell(position)
        value = float(cell) if cell.lower() in _INFINITIES else numbers.parse(cell)
        if value is None:
            raise FileError(
                f"The column {quote(self.header[position])} holds {quote(cell)}, which is no "
                "number. Correct or empty the cell, or choose another column with "
                "score_column=. If the decimal mark is the cause, pass decimal=.",
                row.line,
            )
        return value

    def _names_of_comparison(self, score_columns: Sequence[int]) -> int | None:
        """Find ``B_names`` for ``B_scores``. Comparisons side by side each have their own order."""
        if not score_columns:
            return None
        parts = [re.split(r"[_. ](?=[a-z]+$)", heading) for heading in self.header]
        comparison, *kind = parts[score_columns[0]]
        alike = {stem for stem, *end in parts if end and end == kind}
        names = {
            stem: at
            for at, (stem, *end) in enumerate(parts)
            if end and stem in alike and (end == ["n"] or heads_names(*end))
        }
        if len(names) < 2 or comparison not in names:
            return None
        self.source.warn(
            f"Took the genes from the column {quote(self.header[names[comparison]])}, which goes "
            f"with {quote(self.header[score_columns[0]])}. Pass name_column= to choose."
        )
        return names[comparison]

    def _may_hold_names(self, score_columns: Sequence[int]) -> list[int]:
        """List the columns that could name the genes, the likeliest first."""
        taken = {*score_columns, *self.group_columns, *(self.known.keys() & self.numeric)}
        positions = [at for at in range(len(self.header)) if at not in taken]
        if not positions:
            raise FileError(
                f"It has no column of genes, only {examples(self.header, 8)}. Save the table with "
                "its row names, or pass name_column=."
            )
        if self.header[positions[0]] == "" and self.group_columns:
            # R makes the row names of stacked comparisons unique, as in CD3D.1 or CD3D1.
            positions.sort(key=lambda at: not heads_genes(self.header[at]))
        if (tool := self.tool) and self._judged[positions[0]][0].startswith(tool.own_ids):
            positions.sort(key=lambda at: self.header[at] != tool.genes)
        return positions

    @cached_property
    def _judged(self) -> list[list[str]]:
        """Each column's cells in some rows from all over the table."""
        return self.table.preview().columns()

    def _preview(self, positions: Sequence[int]) -> Preview:
        return Preview(
            [self.header[at] if self.has_header else "name" * (at == 0) for at in positions],
            [self._judged[at] for at in positions],
            lambda place: self.table.column(positions[place]),
            self.table.line,
        )


def _with_names_last(table: Table) -> Table:
    """Move the empty heading to the end, if that is where the row names are."""
    first, last = table.rows[0].cell(0), table.rows[0].cell(len(table.header) - 1)
    is_name = last not in MISSING and not is_number_like(last)
    if table.is_shifted and is_number_like(first) and is_name and heads_results(table.header[-1]):
        return replace(table, header=[*table.header[1:], ""], is_shifted=False)
    return table


def _without_summaries(source: Source, table: Table) -> Table:
    if not (summaries := [name for row in table.rows if is_summary(name := row.cell(0))]):
        return table
    source.warn(f"Left out {count(len(summaries), 'summary row')}: {examples(summaries)}.")
    genes = Rows(row for row in table.rows if not is_summary(row.cell(0)))
    if not genes:
        raise FileError("It holds no gene. Check that it is the right file.")
    return replace(table, rows=genes)


def _start_without_header(rows: Sequence[Row], layout: Layout) -> int | None:
    """Find the first gene's row, below any title. None if the table has a header."""
    widths = [0 if row.is_comment else len(row.cells) for row in rows[:HEAD_ROWS]]
    start = next((i for i, width in enumerate(widths) if width > max(max(widths) / 2, 1)), None)
    if start is None:
        return None
    name, *values = cells = rows[start].cells
    if heads_names(name) or (start and _is_header_of(rows[start - 1], rows[start])):
        return None
    is_gene = layout.n_known(cells) and not any(map(heads_results, cells))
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
    return fits and any(heads_results(cell) and " " not in cell for cell in above.cells)
