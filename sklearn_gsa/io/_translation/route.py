"""The way through a chain of tables: which column leads to which."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from itertools import count, pairwise
from pathlib import PurePath

import numpy as np

from ..._inputs.vocabulary import has_refseq_version, plain
from ..._support.messages import quote
from .._tables.names import bare
from .column import Column, hashed
from .name_table import NameTable
from .offers import Allowance, Offer


@dataclass(frozen=True)
class Step:
    """One table's part. A name is looked up in each of `keys` in turn, until one has it."""

    table: NameTable
    keys: list[Column]
    target: Column

    def follow(self, names: Set[str]) -> dict[str, Offer]:
        """Find what each of the `plain` names leads to, if the table has it."""
        offers: dict[str, Offer] = {}
        for key in self.keys:
            rows = key.rows_of(names - offers.keys())
            if key is self.target:
                offers |= {name: Offer([name]) for name in rows}
            elif rows:
                offers |= self._offers(rows, self.table.classes_between(key, self.target))
        return offers

    def to_own_symbols(self) -> "Step | None":
        """Make the step to the symbols that the genes have on entering, if they leave by others."""
        for column in self.table.symbols:
            if not column.agrees_with(self.target):
                return Step(self.table, self.keys, column)
        return None

    def _offers(
        self, rows: dict[str, list[int]], classes: Sequence[int] | None
    ) -> dict[str, Offer]:
        """Read the target in each name's rows or classes. Names with the same share one offer."""
        links = {
            name: tuple(own if classes is None else dict.fromkeys(classes[row] for row in own))
            for name, own in rows.items()
        }
        linked: dict[int, list[str]] = {link: [] for own in links.values() for link in own}
        for link, cell in zip(classes or count(), self.target.cells(), strict=False):
            if link in linked:
                linked[link] += map(_new_name, self.target.names_in(cell))
        allowance = Allowance(len(rows))
        offers = {own: allowance.joined([linked[at] for at in own]) for own in set(links.values())}
        return {name: offers[own] for name, own in links.items()}

    def __str__(self) -> str:
        source = self.keys[0].heading
        return (
            f"{quote(source)} to {quote(self.target.heading)} in {PurePath(self.table.label).name}"
        )


def plan(
    tables: Sequence[NameTable], names: Iterable[str], source: Column | None, target: Column | None
) -> list[Step]:
    """Lead the names from `source` in the first table to `target` in the last, or find those."""
    steps = []
    is_chosen = source is not None
    source = source or _source(tables[0], hashed(names))
    for table, following in pairwise(tables):
        exit_column, next_source = _link(table, source, following)
        steps.append(_step(table, source, exit_column, is_chosen=is_chosen))
        source, is_chosen = next_source, False
    last = tables[-1]
    return [*steps, _step(last, source, target or last.target_for(source), is_chosen=is_chosen)]


def _new_name(name: str) -> str:
    return name if has_refseq_version(name) else plain(name)


def _source(table: NameTable, wanted: np.ndarray) -> Column:
    return table.columns[0] if table.is_directed else table.source_for(wanted)


def _step(table: NameTable, source: Column, target: Column, *, is_chosen: bool) -> Step:
    """Order the columns so that a current symbol is found before any former one."""
    if table.is_directed:
        return Step(table, [source, *([target] if target.holds_symbols else [])], target)
    own = [source] if source.is_symbol else table.symbols[:1]
    # A name that is of the wanted kind already stays. A number could be of either kind.
    current = own + ([target] if target.holds_symbols else [])
    if not source.is_current:
        former = [source] if is_chosen else [*table.former_columns(), source]
        return Step(table, list(dict.fromkeys([*current, *former])), target)
    if is_chosen:
        return Step(table, [source], target)
    # Names may be mixed, as where genes without a symbol go by their Ensembl ID.
    ensembl = [column for column in table.columns if column.holds_ensembl_genes]
    keys = [source, *current, *ensembl[:1], *table.former_columns()]
    return Step(table, list(dict.fromkeys(keys)), target)


def _link(table: NameTable, source: Column, following: NameTable) -> tuple[Column, Column]:
    """Find the columns of two tables that share most names, at best under the same heading."""
    exits = table.columns[1:] if table.is_directed else table.columns
    exits = [column for column in exits if column.is_current]
    pairs = [(ours, _source(following, hashed(ours.some))) for ours in exits]

    def evidence(pair: tuple[Column, Column]) -> float:
        ours, theirs = pair
        is_same_heading = bare(ours.heading) == bare(theirs.heading)
        # To leave by the column of entry would skip the table, unless it updates former symbols.
        is_idle = ours is source and not table.former_columns()
        return theirs.n_matches(ours.hashes) * (1 + is_same_heading) * (0.1 if is_idle else 1)

    best = max(pairs, key=evidence, default=None)
    if best is None or not evidence(best):
        raise ValueError(
            f"{table.label} and {following.label} share no gene names, so one does not lead to the "
            "other. Give translate_genes tables that follow on from each other, or only one."
        )
    return best
