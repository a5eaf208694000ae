"""A table of gene names, and which of its columns to translate from and to."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..._support.messages import examples
from .._tables.source import naming
from .._tables.table import find_column_or_number
from .column import Column
from .signatures import Role, heads_human


class NameTable:
    """The columns that could name genes. A mapping `is_directed`: from its keys to its values.

    Names belong together if they share a row. If there are `classes`, one for each row, an
    ortholog belongs with all rows of its class.
    """

    def __init__(
        self,
        label: str,
        columns: Iterable[Column],
        *,
        is_directed: bool = False,
        classes: Sequence[int] | None = None,
    ) -> None:
        self.label, self.is_directed, self._classes = label, is_directed, classes
        self.all_columns = list(columns)
        self.columns = [c for c in self.all_columns if is_directed or c.holds_names]
        if len(self.columns) < 2:
            raise ValueError(
                f"{label}: It needs two columns of gene names to translate between, and has "
                f"{examples((column.heading for column in self.all_columns), 10)}."
            )
        self.symbols = [column for column in self.columns if column.is_symbol]
        self._is_published = any(column.is_official for column in self.columns)

    @property
    def is_symbol_pair(self) -> bool:
        """Whether it is just two columns of current symbols, as a list of orthologs is."""
        return len(self.columns) == 2 and all(
            c.holds_symbols and c.is_current for c in self.columns
        )

    def gene_columns(self) -> list[Column]:
        """List the columns that surely name genes, or all if the headings do not tell."""
        headed = self.symbols + self._columns_of(Role.IDENTIFIER)
        return headed + self.former_columns() if len(headed) > 1 else self.columns

    def former_columns(self) -> list[Column]:
        """List the columns of former symbols, or of aliases in a table that has only those."""
        return self._columns_of(Role.FORMER) or self._columns_of(Role.ALIAS)

    def named_column(self, heading: str | None, argument: str) -> Column | None:
        """Find the column that the caller named, if any, by heading or by number from 1."""
        if heading is None:
            return None
        header = [column.heading for column in self.all_columns]
        with naming(self.label):
            return self.all_columns[find_column_or_number(header, heading, argument)]

    def classes_between(self, source: Column, target: Column) -> Sequence[int] | None:
        """Give each row's class, if that is what links the two columns."""
        return self._classes if Role.ORTHOLOG in (source.role, target.role) else None

    def source_for(self, wanted: np.ndarray) -> Column:
        """Find the column that has most of the `hashed` names."""

        def evidence(column: Column) -> tuple[int, bool, bool]:
            # Small numbers match many a column by accident, so a heading counts too.
            is_headed = column.role is not Role.OTHER
            return column.n_matches(wanted) * (1 + is_headed), column.is_current, is_headed

        def has_half(column: Column) -> bool:
            return 2 * column.n_matches(wanted) >= len(wanted)

        headed = [column for column in self.columns if column.role is not Role.OTHER]
        if any(map(has_half, headed)):
            return max(headed, key=evidence)
        others = self._columns_of(Role.OTHER)
        if self._is_published:  # Its other numbers are positions, papers and the like.
            others = [column for column in others if not column.holds_numbers or has_half(column)]
        return max(headed + others, key=evidence)

    def n_known(self, wanted: np.ndarray) -> int:
        """Count the `hashed` names that its best column has."""
        return self.source_for(wanted).n_matches(wanted)

    def target_for(self, source: Column) -> Column:
        """Find the column of current symbols that the `source` leads to, or ask for it."""
        if self.is_directed:
            return self.columns[1]
        candidates = self._headed_targets(source) or self._unheaded_targets(source)
        if candidates and all(column.agrees_with(candidates[0]) for column in candidates[1:]):
            return candidates[0]
        raise ValueError(
            f"{self.label}: Cannot tell which of the columns "
            f"{examples((column.heading for column in candidates or self.columns), 20)} has the "
            "new names. Choose it with to_column=."
        )

    def _headed_targets(self, source: Column) -> list[Column]:
        """Whoever exported orthologs wants them, and of several species the human ones."""
        symbols = [column for column in self.symbols if column is not source]
        orthologs = [column for column in symbols if column.role is Role.ORTHOLOG]
        human = [column for column in orthologs if heads_human(column.heading)]
        official = [column for column in symbols if column.is_official]
        return human or orthologs or official or symbols

    def _unheaded_targets(self, source: Column) -> list[Column]:
        others = [c for c in self.columns if c is not source and c.is_current]
        spelt_so = [column for column in others if column.holds_symbols]
        if len(self.columns) == 2 and not spelt_so:
            return [source] if source.holds_symbols or source.is_symbol or not others else others
        return [source] if source.is_symbol and len(self.columns) > 2 else spelt_so

    def _columns_of(self, role: Role) -> list[Column]:
        return [column for column in self.columns if column.role is role]
