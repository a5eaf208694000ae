"""The one rule for a table of several clusters, contrasts or lists: they are never merged."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.result_tools import Role
from .group_columns import find_group_columns, tools_group_columns
from .table import GeneTable

Part = TypeVar("Part")
Other = TypeVar("Other")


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
    between = (
        table.tool.between_groups if table.tool and columns == tools_group_columns(table) else ", "
    )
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
    if choice.denies_groups:
        return []
    named = [table.find(column, "group_column=") for column in choice.columns]
    is_sought = bool(choice.labels or choice.is_each) and not named
    return find_group_columns(table, named, takes_any_clusters=are_lists or is_sought)
