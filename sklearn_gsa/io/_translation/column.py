"""A column of gene names, kept as text.

A Python string takes 50 bytes beside its letters, so a column is kept in blocks of joined cells,
and names are counted by their hashes. Only the names that are asked for become strings for good.
"""

import re
from collections.abc import Iterable, Iterator, Set
from functools import cached_property
from itertools import chain, filterfalse, islice

import numpy as np

from ..._inputs.names import identifier_kind
from ..._inputs.vocabulary import BETWEEN_GENES, NO_NAME, plain
from .._tables.names import bare
from .signatures import Format, Role, role_by_words

_ENSEMBL_GENE = re.compile(r"ENS[A-Z]*G\d")
_CELLS_JUDGED = 500
_CELLS_IN_A_BLOCK = 10_000


class Column:
    """A column of a table of the `known` format. Each of `blocks` has a cell on each line."""

    def __init__(self, heading: str, blocks: list[str], known: Format | None = None) -> None:
        self.heading, self._blocks = heading, blocks
        listed_role = None if known is None else known.roles.get(bare(heading))
        #: Whether it is the column that its format has the symbols in.
        self.is_official = listed_role is Role.SYMBOL
        # In a published column of symbols, a comma is part of a name, as in yeast's ARG5,6.
        self._marks = (BETWEEN_GENES,) if self.is_official else (BETWEEN_GENES, ",", ";")
        self.role = listed_role or role_by_words(heading, known)
        if self.is_symbol and not (self.is_official or self.holds_symbols):
            self.role = Role.OTHER

    @property
    def is_symbol(self) -> bool:
        """Whether it has current symbols, of any species."""
        return self.role in (Role.SYMBOL, Role.ORTHOLOG)

    @property
    def is_current(self) -> bool:
        """Whether its names are in use."""
        return self.role not in (Role.FORMER, Role.ALIAS)

    @cached_property
    def some(self) -> list[str]:
        """An even sample of its `plain` names."""
        per_block = _CELLS_JUDGED // max(len(self._blocks), 1) + 1
        cells = []
        for block in self._blocks:
            filled = list(filterfalse(NO_NAME.__contains__, block.split("\n")))
            cells += filled[:: len(filled) // per_block + 1]
        return [plain(name) for cell in cells for name in self.names_in(cell)[:_CELLS_JUDGED]]

    @cached_property
    def holds_names(self) -> bool:
        """Whether it could name genes, unlike a column of descriptions."""
        return 2 * sum(" " not in name for name in self.some) > len(self.some)

    @cached_property
    def holds_symbols(self) -> bool:
        """Whether its names are spelt like symbols, and not like accessions."""
        n_plain = sum(":" not in name and name.lower() != name.upper() for name in self.some)
        return 2 * n_plain > len(self.some) and identifier_kind(self.some) == "symbols"

    @property
    def holds_numbers(self) -> bool:
        """Whether its names are bare numbers."""
        return identifier_kind(self.some) == "Entrez IDs"

    @property
    def holds_ensembl_genes(self) -> bool:
        """Whether its names are Ensembl's gene IDs."""
        return bool(self.some) and all(map(_ENSEMBL_GENE.match, self.some))

    @cached_property
    def hashes(self) -> np.ndarray:
        """The `hashed` form of all its names."""
        return hashed(self.names())

    def cells(self) -> Iterator[str]:
        """Go through its cells."""
        return chain.from_iterable(block.split("\n") for block in self._blocks)

    def names(self) -> Iterator[str]:
        """Go through its `plain` names, some of which may recur."""
        return chain.from_iterable(map(self._distinct_names, self._blocks))

    def names_in(self, cell: str) -> list[str]:
        """List the names in a cell, as they are written."""
        items = map(str.strip, self._with_bars(cell).split("|"))
        return list(filterfalse(NO_NAME.__contains__, items))

    def n_matches(self, wanted: np.ndarray) -> int:
        """Count the `hashed` names that it has."""
        if not len(self.hashes):
            return 0
        nearest = self.hashes.take(self.hashes.searchsorted(wanted), mode="clip")
        return int(np.count_nonzero(nearest == wanted))

    def agrees_with(self, other: "Column") -> bool:
        """Tell whether two columns have mostly the same names."""
        return 2 * self.n_matches(other.hashes) > min(len(self.hashes), len(other.hashes))

    def rows_of(self, wanted: Set[str]) -> dict[str, list[int]]:
        """Find the rows in which each of the `plain` names stands."""
        rows: dict[str, list[int]] = {}
        if not wanted or not self.n_matches(hashed(wanted)):
            return rows
        cells = chain.from_iterable(self._with_bars(block).split("\n") for block in self._blocks)
        for row, cell in enumerate(cells):
            for name in cell.split("|"):
                if (key := plain(name.strip())) in wanted and key not in NO_NAME:
                    rows.setdefault(key, []).append(row)
        return rows

    def _distinct_names(self, block: str) -> Iterable[str]:
        names = set(map(str.strip, self._with_bars(block).replace("\n", "|").split("|"))) - NO_NAME
        return map(plain, names) if "." in block else names

    def _with_bars(self, text: str) -> str:
        for mark in self._marks:
            text = text.replace(mark, "|")
        return text


def in_blocks(cells: Iterable[str]) -> list[str]:
    """Join cells as `Column` takes them."""
    blocks, rest = [], iter(cells)
    while some := list(islice(rest, _CELLS_IN_A_BLOCK)):
        blocks.append("\n".join(some))
    return blocks


def by_column(rows: str, width: int) -> list[str]:
    """Turn lines of `width` cells into a block for each column."""
    cells = rows.replace("\n", "\t").split("\t")  # Far faster than a list for each row.
    return ["\n".join(cells[at::width]) for at in range(width)]


def hashed(names: Iterable[str]) -> np.ndarray:
    """Turn names into sorted, distinct numbers of 8 bytes, by which they can be counted."""
    numbers = np.fromiter(map(hash, names), np.int64)
    numbers.sort()
    is_new = np.ones(len(numbers), dtype=bool)
    is_new[1:] = numbers[1:] != numbers[:-1]
    return numbers if is_new.all() else numbers[is_new]
