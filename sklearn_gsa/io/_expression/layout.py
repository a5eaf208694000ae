"""What the caller has said about an expression table, and what the guesses get to see of it."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..._inputs.vocabulary import MISSING, loose
from .._tables.numbers import is_number_like


@dataclass
class Layout:
    """See `read_expression`. The command adds `known_genes`, which are evidence for the rest."""

    genes_in: str = "rows"
    name_column: str | None = None
    annotations: Sequence[str] | None = None
    decimal: str | None = None
    sample_columns: str | Sequence[str] | None = None
    name_part: int | None = None
    missing_values: Sequence[float] | None = None
    known_genes: Collection[str] = ()
    layer: str | None = None

    def n_known(self, names: Iterable[str]) -> int:
        """Count the known genes among `names`, whatever their case and version."""
        return len(self._known.intersection(map(loose, names))) if self.known_genes else 0

    def may_be_bettered(self, names: Sequence[str]) -> bool:
        """Tell whether other names could match twice as many known genes as these."""
        return 2 * self.n_known(names) < min(len(names), len(self._known))

    @cached_property
    def _known(self) -> set[str]:
        return set(map(loose, self.known_genes))


@dataclass
class Preview:
    """A table's header, some `cells` of each column, and a way to get a `whole` column.

    `n_fields` columns after the first describe the rows, if the format says so.
    """

    header: list[str]
    cells: Sequence[Sequence[str]]
    whole: Callable[[int], list[str]]
    line: int | None = None
    n_fields: int | None = None

    def is_text(self, position: int) -> bool:
        """Tell annotation from a sample, however many bad cells the sample has."""
        filled = [cell for cell in self.cells[position] if cell not in MISSING]
        # A sample with some text is an error later; a spreadsheet's "#DIV/0!" is never annotation.
        numbers = 0
        for cell in filled:
            numbers += is_number_like(cell) or cell.startswith("#")
            if 10 * numbers >= len(filled):
                return False
        return bool(filled)
