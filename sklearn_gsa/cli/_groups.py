"""``--each-group``: the same test for each cluster, contrast or list of a file."""

import re
import textwrap
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

import pandas as pd

from .._report._groups import GroupResults, write_groups_report
from .._significance.summary import WIDTH, shorten_name
from .._support.messages import count, examples, quote, warn
from ._folder import ResultsFolder

Result = TypeVar("Result")
_TOP_SETS = 3
# What differs between two messages with one cause: examples and counts.
_PARTICULARS = re.compile(r"(?<!\w)'.*?'(, | and more)?|[\d,.]+")


def each_group(names: list[str], test: Callable[[str], Result]) -> dict[str, Result]:
    """Test the groups that can be tested, and warn once for each cause."""
    results, errors, warned = {}, {}, {}
    for name in names:
        with warnings.catch_warnings(record=True) as caught:
            try:
                results[name] = test(name)
            except ValueError as error:
                errors[name] = [f"It could not be tested, and is left out. {error}"]
                if len(errors) == len(names):
                    raise ValueError(f"No group can be tested. In {quote(name)}: {error}") from None
            else:
                warned[name] = [str(warning.message) for warning in caught]
    _warn_by_cause(errors | warned)
    return results


def write_groups(
    folder: ResultsFolder,
    groups: GroupResults,
    record: dict[str, Any],
    translation: pd.DataFrame | None,
) -> None:
    """Write the files for all groups, and print their summary."""
    report = partial(write_groups_report, groups)
    folder.write(groups.table, report, record, translation, _summary(groups))


def _warn_by_cause(messages: Mapping[str, list[str]]) -> None:
    causes: dict[str, dict[str, str]] = {}
    for name, said in messages.items():
        for message in said:
            causes.setdefault(_PARTICULARS.sub("", message), {}).setdefault(name, message)
    for by_group in causes.values():
        first, *others = by_group
        message = f"In the group {quote(first)}: {by_group[first]}"
        if others:
            message += f" Likewise in {count(len(others), 'more group')}: {examples(others, 30)}."
        warn(message)


def _summary(groups: GroupResults) -> str:
    lines = [f"Method: {groups.method}.", ""]
    for name, verdict in groups.verdicts.items():
        results = groups.table.loc[name]
        lines.append(f"{name}: {verdict}.")
        for row in results[results["q_value"] <= groups.fdr].head(_TOP_SETS).itertuples():
            direction = f"{row.direction}, " if getattr(row, "direction", "any") != "any" else ""
            lines.append(f"    {shorten_name(row.Index)} ({direction}q = {row.q_value:.2g})")
    caveat = textwrap.wrap(groups.caveat, WIDTH, break_on_hyphens=False)
    return "\n".join([*lines, "", *caveat]).rstrip()
