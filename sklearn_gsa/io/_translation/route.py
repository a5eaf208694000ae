"""The way through a chain of tables: which column leads to which."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from itertools import pairwise
from pathlib import PurePath

from ..._support.messages import quote
from .._tables.names import bare
from .name_table import Column, NameTable, names_in


@dataclass(frozen=True)
class Step:
    """One table's part. A name is looked up in each of `keys` in turn, until one has it."""

    table: NameTable
    keys: list[Column]
    target: Column

    def follow(self, name: str) -> list[str]:
        """List what a name leads to."""
        for key in self.keys:
            if name not in key.names:
                continue
            if key is self.target:
                return [name]
            cells = (self.target.cells[row] for row in key.rows[name])
            return list(dict.fromkeys(new for cell in cells for new in names_in(cell)))
        return []

    def __str__(self) -> str:
        source = self.keys[0].heading
        return (
            f"{quote(source)} to {quote(self.target.heading)} in {PurePath(self.table.label).name}"
        )


def entry(tables: Sequence[NameTable], names: Set[str], *, latest: bool = False) -> int:
    """Find the first table, or the `latest`, that knows the names about as well as any does."""
    known = [table.n_known(names) for table in tables]
    good = [place for place, n_known in enumerate(known) if 2 * n_known >= max(known)]
    return good[-1] if latest else good[0]


def plan(
    tables: Sequence[NameTable], names: Set[str], source: Column | None, target: Column | None
) -> list[Step]:
    """Lead the names from `source` in the first table to `target` in the last, or find those."""
    steps = []
    is_chosen = source is not None
    source = source or _source(tables[0], names)
    for table, following in pairwise(tables):
        exit_column, next_source = _link(table, source, following)
        steps.append(_step(table, source, exit_column, is_chosen=is_chosen))
        source, is_chosen = next_source, False
    last = tables[-1]
    return [*steps, _step(last, source, target or last.target_for(source), is_chosen=is_chosen)]


def _source(table: NameTable, names: Set[str]) -> Column:
    return table.columns[0] if table.is_directed else table.source_for(names)


def _step(table: NameTable, source: Column, target: Column, *, is_chosen: bool) -> Step:
    """Order the columns so that a current symbol is found before any former one."""
    if table.is_directed:
        return Step(table, [source, *([target] if target.holds_symbols else [])], target)
    symbols = [column for column in table.columns if column.is_headed_symbol]
    own = [source] if source.is_headed_symbol else symbols[:1]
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
    pairs = [(ours, _source(following, set(ours.some))) for ours in exits]

    def evidence(pair: tuple[Column, Column]) -> float:
        ours, theirs = pair
        is_same_heading = bare(ours.heading) == bare(theirs.heading)
        # To leave by the column of entry would skip the table, unless it updates former symbols.
        is_idle = ours is source and not table.former_columns()
        return theirs.n_matches(ours.names) * (1 + is_same_heading) * (0.1 if is_idle else 1)

    best = max(pairs, key=evidence, default=None)
    if best is None or not evidence(best):
        raise ValueError(
            f"{table.label} and {following.label} share no gene names, so one does not lead to the "
            "other. Give translate_genes tables that follow on from each other, or only one."
        )
    return best
