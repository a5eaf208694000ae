"""A table of gene names, and what its columns are: identifiers, symbols or former symbols."""

import re
from collections.abc import Iterable, Set
from functools import cached_property
from itertools import filterfalse

from ..._inputs.names import identifier_kind
from ..._inputs.vocabulary import NO_NAME, plain
from ..._support.messages import examples
from .._tables.names import bare, heads_identifiers, heads_symbols
from .._tables.source import naming
from .._tables.table import find_column_or_number

_FORMER_HEADING = re.compile(r"prev|former|^old|withdrawn")
_ALIAS_HEADING = re.compile(r"alias|synonym")
_ENSEMBL_GENE = re.compile(r"ENS[A-Z]*G\d")
_CELLS_JUDGED = 500


class Column:
    """A column of a table. A cell may list several names."""

    def __init__(self, heading: str, cells: list[str]) -> None:
        self.heading, self.cells = heading, cells
        self._filled = list(filterfalse(NO_NAME.__contains__, cells))
        judged = self._filled[:: len(self._filled) // _CELLS_JUDGED + 1]
        #: An even sample of its names.
        self.some = [name for cell in judged for name in names_in(cell)]

    @property
    def holds_names(self) -> bool:
        """Whether it could name genes, unlike a column of descriptions."""
        return 2 * sum(" " not in name for name in self.some) > len(self.some)

    @property
    def is_former(self) -> bool:
        """Whether its heading announces symbols that are no longer in use."""
        # BioMart heads its current Entrez IDs "NCBI gene (formerly Entrezgene) ID".
        heading = self.heading.partition("(formerly")[0]
        return _FORMER_HEADING.search(bare(heading)) is not None

    @property
    def is_alias(self) -> bool:
        """Whether its heading announces unofficial symbols."""
        return _ALIAS_HEADING.search(bare(self.heading)) is not None

    @property
    def is_current(self) -> bool:
        """Whether its names are in use."""
        return not (self.is_former or self.is_alias)

    @cached_property
    def holds_symbols(self) -> bool:
        """Whether its names are spelt like symbols, and not like accessions."""
        n_plain = sum(re.fullmatch(r"[^:]*[A-Za-z][^:]*", name) is not None for name in self.some)
        return 2 * n_plain > len(self.some) and identifier_kind(self.some) == "symbols"

    @property
    def holds_ensembl_genes(self) -> bool:
        """Whether its names are Ensembl's gene IDs."""
        return bool(self.some) and all(map(_ENSEMBL_GENE.match, self.some))

    @property
    def is_headed_symbol(self) -> bool:
        """Whether both its heading and its names are those of current symbols."""
        is_headed = heads_symbols(self.heading)
        return is_headed and self.is_current and self.holds_symbols

    @property
    def is_headed_identifier(self) -> bool:
        """Whether its heading announces the genes' own IDs, unlike OMIM numbers or positions."""
        return heads_identifiers(self.heading)

    @cached_property
    def names(self) -> Set[str]:
        """Every name in it, without its version."""
        text = "|".join(self._filled)
        listed = set(map(str.strip, _split(text))) - NO_NAME
        return set(map(plain, listed)) if "." in text else listed

    @cached_property
    def rows(self) -> dict[str, list[int]]:
        """The rows in which each name stands."""
        rows: dict[str, list[int]] = {}
        for row, cell in enumerate(self.cells):
            for name in [cell] if cell in self.names else names_in(cell):
                rows.setdefault(name, []).append(row)
        return rows

    def n_matches(self, names: Set[str]) -> int:
        """Count the `plain` names that it has."""
        return len(names & self.names)


class NameTable:
    """The columns that could name genes. A mapping `is_directed`: from its keys to its values."""

    def __init__(self, label: str, columns: Iterable[Column], *, is_directed: bool = False) -> None:
        self.label, self.is_directed = label, is_directed
        self.all_columns = list(columns)
        self.columns = [c for c in self.all_columns if is_directed or c.holds_names]
        if len(self.columns) < 2:
            raise ValueError(
                f"{label}: It needs two columns of gene names to translate between, and has "
                f"{examples((column.heading for column in self.all_columns), 10)}."
            )

    @property
    def is_symbol_pair(self) -> bool:
        """Whether it is just two columns of current symbols, as a list of orthologs is."""
        return len(self.columns) == 2 and all(
            c.holds_symbols and c.is_current for c in self.columns
        )

    def gene_columns(self) -> list[Column]:
        """List the columns that surely name genes, or all if the headings do not tell."""
        headed = [c for c in self.columns if c.is_headed_symbol or c.is_headed_identifier]
        return headed + self.former_columns() if len(headed) > 1 else self.columns

    def column(self, heading: str, argument: str) -> Column:
        """Find a column by its heading, or by its number from 1."""
        header = [column.heading for column in self.all_columns]
        with naming(self.label):
            return self.all_columns[find_column_or_number(header, heading, argument)]

    def source_for(self, names: Set[str]) -> Column:
        """Find the column that has most of the `plain` names."""
        return max(self.columns, key=lambda column: _evidence(column, names))

    def n_known(self, names: Set[str]) -> int:
        """Count the `plain` names that its best column has."""
        return self.source_for(names).n_matches(names)

    def target_for(self, source: Column) -> Column:
        """Find the column of current symbols that the `source` leads to."""
        if self.is_directed:
            return self.columns[1]
        others = [c for c in self.columns if c is not source and c.is_current]
        if headed := [column for column in others if column.is_headed_symbol]:
            # Whoever exported a column of human orthologs wants them.
            return max(headed, key=lambda column: "human" in bare(column.heading))
        symbols = [column for column in others if column.holds_symbols]
        is_pair = len(self.columns) == 2
        if source.is_headed_symbol and not (is_pair and symbols):
            return source
        if len(symbols) == 1:
            return symbols[0]
        if is_pair and not symbols:
            return source if source.holds_symbols or not others else others[0]
        raise ValueError(
            f"{self.label}: Cannot tell which of the columns "
            f"{examples((column.heading for column in self.columns), 20)} has the new names. "
            "Choose it with to_column=."
        )

    def former_columns(self) -> list[Column]:
        """List the columns of former symbols, or of aliases in a table that has only those."""
        former = [column for column in self.columns if column.is_former]
        return former or [column for column in self.columns if column.is_alias]


def names_in(cell: str) -> list[str]:
    """List the `plain` names in a cell."""
    items = map(str.strip, _split(cell))
    return [plain(item) for item in items if item not in NO_NAME]


def _split(text: str) -> list[str]:
    return text.replace("///", "|").replace(",", "|").replace(";", "|").split("|")


def _evidence(column: Column, names: Set[str]) -> tuple[float, bool, bool]:
    """Rank a column by its matches. Small numbers match many a column by accident."""
    is_headed = column.is_headed_symbol or column.is_headed_identifier
    is_trusted = is_headed or not column.is_current
    return column.n_matches(names) * (1 + is_trusted), column.is_current, is_headed
