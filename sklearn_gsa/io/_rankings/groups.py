"""The one rule for a table of several clusters, contrasts or lists: they are never merged."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ..._inputs.vocabulary import NO_NAME
from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import bare, columns_headed, heads_genes, heads_names
from .._tables.result_tools import Role
from .table import GeneTable

Part = TypeVar("Part")
Other = TypeVar("Other")
_COMPARISON_HEADINGS = ("contrast", "comparison", "celltype", "coef", "coefficient")
# These may also sort the genes of one comparison, as k-means does.
_CLUSTER_HEADINGS = ("group", "cluster", "clusterid")
# The share of rows that repeat a gene: from probes or slips, and from a further comparison.
_FEW_REPEATS, _MANY_REPEATS = 0.02, 0.25
_COLUMNS_TRIED, _MOST_UNHEADED_COLUMNS, _FEWEST_ROWS_IN_A_GROUP = 12, 2, 3


class GroupChoice(NamedTuple):
    """The caller's `labels` of a group, and the `columns` that hold them. 0 stands for none."""

    labels: Sequence[str] = ()
    columns: Sequence[str | int] = ()
    #: Take every group that has the labels, where else there must be only one.
    is_each: bool = False

    @property
    def denies_groups(self) -> bool:
        """Whether the caller has said that the table is one."""
        return list(map(str, self.columns)) == ["0"]


@dataclass
class Groups(Generic[Part]):
    """A file's `parts` by their labels, with words for what they are and where their labels are."""

    parts: Mapping[tuple[str, ...], Part]
    noun: str = "comparison"
    place: str = ""
    between_labels: str = ", "
    other_remedy: str = "If they are one after all, pass group_column=0."

    def name(self, labels: tuple[str, ...]) -> str:
        """Join a group's labels."""
        return self.between_labels.join(label or "(empty)" for label in labels)

    def map(self, convert: Callable[[Part], Other]) -> "Groups[Other]":
        """Convert each part."""
        parts = {labels: convert(part) for labels, part in self.parts.items()}
        return Groups(parts, self.noun, self.place, self.between_labels, self.other_remedy)

    def matching(self, name: str) -> Part:
        """Give the only part, or the one with the name of another file's part."""
        alike = [part for labels, part in self.parts.items() if self.name(labels) == name]
        if len(self.parts) > 1 and not alike:
            raise self._several(list(self.parts), "Choose one with group=.")
        return (alike or list(self.parts.values()))[0]

    def chosen(self, choice: GroupChoice) -> "Groups[Part]":
        """Keep the parts that the caller chose."""
        found = self._labelled(list(map(str, choice.labels)))
        if len(found) > 1 and not choice.is_each:
            remedy = "Choose one with group=, or test each with the command's --each-group."
            raise self._several(found, remedy)
        return replace(self, parts={labels: self.parts[labels] for labels in found})

    def _several(self, found: list[tuple[str, ...]], remedy: str) -> FileError:
        return FileError(
            f"It holds {count(len(found), self.noun)}, which must not be merged: "
            f"{examples(map(self.name, found), 30)}, {self.place}. {remedy} {self.other_remedy}"
        )

    def _labelled(self, wanted: list[str]) -> list[tuple[str, ...]]:
        if not wanted:
            return list(self.parts)
        if () in self.parts:
            raise FileError(
                f"It has no column of groups in which to find {examples(wanted)}. Name that column "
                "with group_column=, or leave out group=."
            )
        exact = [one for one in self.parts if wanted in (list(one), [self.name(one)])]
        if found := exact or [one for one in self.parts if Counter(wanted) <= Counter(one)]:
            return found
        names = examples(map(self.name, self.parts), 30)
        raise FileError(
            f"It has no group {quote(', '.join(wanted))}. Give group= one of {names}, {self.place}."
        )


def stacked_groups(table: GeneTable, choice: GroupChoice, *, are_lists: bool) -> Groups[GeneTable]:
    """Split a table's rows. `are_lists`: groups that share no gene are apart all the same."""
    columns = _group_columns(table, choice, are_lists)
    if not columns:
        return Groups({(): table})
    places: dict[tuple[str, ...], array] = defaultdict(lambda: array("i"))
    for place, row in enumerate(table.table.rows):
        places[tuple(map(row.cell, columns))].append(place)
    parts = {labels: table.part(some, columns) for labels, some in places.items()}
    headings = examples(table.header[at] for at in columns)
    where = f"in the column{'s' * (len(columns) > 1)} {headings}"
    between = table.tool.between_groups if table.tool and columns == _of_tool(table) else ", "
    return Groups(parts, "list" if are_lists else "comparison", where, between)


def with_side_by_side(stacked: Groups[GeneTable], table: GeneTable) -> Groups[GeneTable]:
    """Split each part further, if the columns are like ``t_early, p_early, t_late, p_late``."""
    tests = table.with_role(Role.STATISTIC) + table.with_role(Role.P_VALUE)
    names = dict.fromkeys(table.known[at].comparison for at in sorted(tests))
    if len(names) < 2 or "" in names:
        return stacked
    parts = {
        (*labels, name): replace(part, comparison=name)
        for labels, part in stacked.parts.items()
        for name in names
    }
    place = " and ".join(filter(None, [stacked.place, "side by side"]))
    return Groups(parts, place=place, other_remedy="Or name a column with score_column=.")


def _group_columns(table: GeneTable, choice: GroupChoice, are_lists: bool) -> list[int]:
    """Take the columns that were named, those that are headed so, and any that the rows show."""
    if choice.denies_groups:
        return []
    columns = [table.find(column, "group_column=") for column in choice.columns]
    columns += _of_tool(table)
    if len(table.header) == 2 and not table.holds_labels(1):
        return columns  # A gene and its score.
    headed = _headed(table, _COMPARISON_HEADINGS)
    genes = _gene_codes(table, columns + headed)
    is_sought = bool(choice.labels or choice.is_each) and not choice.columns
    for at in _headed(table, _CLUSTER_HEADINGS):
        if are_lists or is_sought or _parts_comparisons(table, genes, at):
            headed.append(at)
    columns = list(dict.fromkeys(columns + sorted(headed)))
    return columns + _explaining_repeats(table, genes, columns)


def _of_tool(table: GeneTable) -> list[int]:
    groups = "" if table.tool is None else table.tool.groups
    return columns_headed(table.header, list(map(bare, groups.split())))


def _headed(table: GeneTable, headings: Sequence[str]) -> list[int]:
    return list(filter(table.holds_labels, columns_headed(table.header, headings)))


def _parts_comparisons(table: GeneTable, genes: np.ndarray, position: int) -> bool:
    """Tell clusters of cells, which share genes or were tested in turn, from clusters of genes."""
    clusters = _codes(table, position)
    n_shared = _n_repeats([genes]) - _n_repeats([genes, clusters])
    n_runs = 1 + np.count_nonzero(np.diff(clusters))
    are_blocks = n_runs == clusters.max() + 1 <= len(genes) / _FEWEST_ROWS_IN_A_GROUP
    is_tested = bool(table.with_role(Role.P_VALUE))
    return n_shared > _FEW_REPEATS * len(genes) or bool(are_blocks and is_tested)


def _explaining_repeats(table: GeneTable, genes: np.ndarray, taken: list[int]) -> list[int]:
    """Find columns under any heading within whose labels the genes no longer repeat."""
    keys = [genes, *(_codes(table, at) for at in taken)]
    n_repeats = _n_repeats(keys)
    if n_repeats < max(_MANY_REPEATS * len(genes), _FEWEST_ROWS_IN_A_GROUP):
        return []
    free = [at for at in range(len(table.header)) if at not in taken and table.holds_labels(at)]
    codes = {at: _codes(table, at) for at in free[:_COLUMNS_TRIED]}
    tried = [at for at in codes if 0 < codes[at].max() < len(genes) / _FEWEST_ROWS_IN_A_GROUP]
    for size in range(1, _MOST_UNHEADED_COLUMNS + 1):
        for columns in combinations(tried, size):
            if _n_repeats([*keys, *map(codes.__getitem__, columns)]) <= _FEW_REPEATS * n_repeats:
                return list(columns)
    return []


def _gene_codes(table: GeneTable, group_columns: list[int]) -> np.ndarray:
    """Number the rows by their most distinct names, so that a gene's probes are no repeats."""
    free = [at for at in range(len(table.header)) if at not in group_columns]
    # R makes the row names of stacked tables unique, and an "id" may only number the rows.
    texts = [at for at in free if at not in table.numeric]
    headed = [at for at in texts if table.header[at] and heads_names(table.header[at])]
    headed += [at for at in free if at in table.numeric and heads_genes(table.header[at])]
    columns = (_name_codes(table, at) for at in (headed or texts or [0])[:_COLUMNS_TRIED])
    return max(columns, key=np.max)


def _name_codes(table: GeneTable, position: int) -> np.ndarray:
    """Number a column's names. Rows without one are no repeats, and get numbers below 0."""
    names = pd.Series(table.table.column(position), dtype=object)
    codes = pd.factorize(names)[0]
    return np.where(names.isin(NO_NAME), -1 - np.arange(len(names)), codes)


def _codes(table: GeneTable, position: int) -> np.ndarray:
    return pd.factorize(np.array(table.table.column(position), dtype=object))[0]


def _n_repeats(keys: list[np.ndarray]) -> int:
    return int(pd.DataFrame(dict(enumerate(keys))).duplicated().sum())
