"""A long table of gene sets, and what each of its columns holds."""

import re
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, field
from itertools import chain, groupby
from typing import NamedTuple

from ..._inputs.vocabulary import MISSING, as_text
from .._tables.names import look_like_row_numbers
from .._tables.numbers import is_number_like
from .members import is_list, lists_genes, split_list, style
from .terms import holds_terms

ROWS_JUDGED = 2000
#: In fewer rows than this, a pattern may be chance.
ENOUGH_ROWS = 6


class Advice(NamedTuple):
    """How the caller chooses columns. These are a file's arguments, which a DataFrame lacks."""

    columns: str = "Pass set_column= and gene_column= to say which they are."
    other_sets: str = "choose another column with set_column="
    other_weights: str = "Choose another with weight_column="
    takes_numbers: bool = True


@dataclass
class LongTable:
    """A header, a way to get a column's `cells`, and where to `warn` of a guess."""

    header: list[str]
    cells: Callable[[int], list]
    warn: Callable[[str], None]
    advice: Advice = field(default_factory=Advice)

    def texts(self, position: int) -> list[str]:
        """Get a column as text."""
        return as_text(self.cells(position))

    def some_genes(self, position: int) -> list[str]:
        """Get some of the names in a column, with lists split."""
        cells = self.texts(position)
        some = cells[:: len(cells) // ROWS_JUDGED + 1]
        return [gene for cell in some if cell not in MISSING for gene in split_list(cell)]


def repeats(cells: Sequence[str], most_distinct: float = 0.9) -> bool:
    """Tell whether values recur, as a set's name does in a long table."""
    filled = [cell for cell in cells if cell not in MISSING]
    return bool(filled) and len(set(filled)) <= most_distinct * len(filled)


def repeats_names(cells: Sequence[str]) -> bool:
    """Tell whether values recur more than genes would in a set, by a slip."""
    return repeats(cells, most_distinct=0.7)


def holds_lists(cells: Sequence[str]) -> bool:
    """Tell whether most cells list several genes."""
    some = cells[:ROWS_JUDGED]
    return 2 * sum(map(is_list, some)) >= max(len(some), 1)


def is_stacked(cells: list[str]) -> bool:
    """Tell whether the rows of each value lie together, as a table of markers has them."""
    return sum(1 for _ in groupby(cells)) == len(set(cells))


def are_numbers(cells: Sequence[str]) -> bool:
    """Tell whether the filled cells are all numbers."""
    distinct = set(cells) - MISSING
    return bool(distinct) and all(map(is_number_like, distinct))


def holds_measures(table: LongTable, position: int) -> bool:
    """Tell whether a column is numbers, and not the close and recurring ones that label sets."""
    cells = table.texts(position)
    if not are_numbers(cells):
        return False
    distinct = set(cells) - MISSING
    if not all(cell.isdecimal() and len(cell) < 18 for cell in distinct):
        return True
    are_close = max(map(int, distinct)) <= 2 * len(distinct) + 20
    return not (are_close or (is_stacked(cells) and repeats_names(cells)))


def may_be_genes(table: LongTable, position: int) -> bool:
    """Rule out terms, and numbers that are fractions or too small to be Entrez IDs."""
    names = list(set(table.some_genes(position)))
    if not are_numbers(names):
        return not holds_terms(names)
    are_whole = all(name.isdecimal() and len(name) < 18 for name in names)
    return are_whole and not look_like_row_numbers(names)


def n_known(table: LongTable, position: int, known: Set[str]) -> int:
    """Count the known genes in cells and in lists, but not in phrases like ``TP53 signaling``."""
    if not known:
        return 0
    cells = set(table.texts(position))
    no_phrases = (cell for cell in cells - known if " " not in cell or lists_genes(cell))
    lists = (split_list(cell, at_any_mark=True) for cell in no_phrases)
    return len(known & cells.union(chain.from_iterable(lists)))


def share_of_names(table: LongTable, position: int) -> float:
    """Measure how far a column is spelt like genes of any kind, Entrez IDs too."""
    genes = table.some_genes(position)
    return sum(style(gene) != "" for gene in genes) / max(len(genes), 1)


def share_of_symbols(table: LongTable, position: int) -> float:
    """Measure how far a column is spelt like symbols, of which many have a digit."""
    genes = set(table.some_genes(position))
    if len(genes) < 2:  # A code that every row has.
        return 0
    styles = [style(gene) for gene in genes]
    has_digits = any(re.search(r"\d", gene) for gene in genes)
    n_symbols = sum(
        name == "upper" or (has_digits and name not in ("", "number")) for name in styles
    )
    return n_symbols / max(len(genes), 1)
