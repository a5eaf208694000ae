"""``--each-group``: the same test for each cluster, contrast or list of a file."""

import textwrap
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import pandas as pd

from .._report._groups import GroupResults, write_groups_report
from .._significance.summary import WIDTH, shorten_name
from .._support.messages import quote, told_by_cause, warn_of_failures
from ._folder import ResultsFolder

Result = TypeVar("Result")
_TOP_SETS = 3


def each_group(names: list[str], test: Callable[[str], Result]) -> dict[str, Result]:
    """Test the groups that can be tested, and warn once for each cause."""
    results, errors = {}, {}
    with told_by_cause("group") as about:
        for name in names:
            try:
                with about(name):
                    results[name] = test(name)
            except ValueError as error:
                errors[name] = error
                if len(errors) == len(names):
                    raise ValueError(f"No group can be tested. In {quote(name)}: {error}") from None
    warn_of_failures(errors, "In the group {}: It could not be tested, and is left out. ", "group")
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
