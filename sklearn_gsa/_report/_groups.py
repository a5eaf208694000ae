"""One report on several ranked lists, or on several plain lists of genes."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from .. import plots
from .._gene_lists import RankedSetTest, summary
from .._gene_lists.overrepresentation import Overrepresentation
from ..plots._results import has_p_values, verdict
from . import _overrepresentation, _page
from ._figures import draw
from ._html import Html, breakable, definitions, folded, join, tag
from ._layout import page, parameters_section, warnings_section
from ._themes import THEMES_KEY, count_themes, leading_network, themes_table

_SETS_IN_PLOT = 25
_GENES_OF_OTHER_SETS = 4
_WITHIN_GROUPS = "Each group is a test of its own, so q is the false discovery rate within a group."


class GroupResults(NamedTuple):
    """The `table` is indexed by comparison and set. The mappings have an entry for each group."""

    title: str
    table: pd.DataFrame
    fdr: float
    verdicts: Mapping[str, str]
    method: str
    caveat: str
    #: Only of the groups that have sets enough.
    themes: Mapping[str, Html]
    results: Html
    coverage: Mapping[str, Html]
    parameters: Mapping[str, object]
    credit: str


def ranked_groups(tests: Mapping[str, RankedSetTest]) -> GroupResults:
    """Join the tests of several rankings, which have the same parameters."""
    first = next(iter(tests.values()))
    table = _joined({name: test.results_ for name, test in tests.items()})
    method = first._method + (f'. "Up" means {first.up_means_}' if first.up_means_ else "")
    shown = _leading_first(table, first.fdr)
    return GroupResults(
        "Gene set analysis",
        table,
        first.fdr,
        {name: f"{verdict(test)} ({test.comparison_})" for name, test in tests.items()},
        method,
        first._caveat() if has_p_values(first) else "",
        _themes(tests, table["driver_genes"], first.fdr),
        _page.results_section(first, shown),
        {name: _page.coverage_of_test(test) for name, test in tests.items()},
        _page.shown_parameters(first),
        _page.CREDIT,
    )


def overrepresented_groups(
    results: Mapping[str, Overrepresentation], parameters: Mapping[str, Any]
) -> GroupResults:
    """Join the results of several lists. `parameters` include the ``fdr``."""
    table = _joined({name: found.table for name, found in results.items()})
    fdr = parameters["fdr"]
    verdicts = {
        name: f"{summary.verdict_on_list(found.table, fdr)} ({found.comparison})"
        for name, found in results.items()
    }
    return GroupResults(
        _overrepresentation.TITLE,
        table,
        fdr,
        verdicts,
        summary.METHOD,
        summary.CAVEAT,
        _themes({name: found.table for name, found in results.items()}, table["genes"], fdr),
        _overrepresentation.overlaps_section(table.sort_values("q_value", kind="stable"), fdr),
        {name: _overrepresentation.coverage_of_list(found) for name, found in results.items()},
        parameters,
        f"Method: {summary.METHOD}.",
    )


def write_groups_report(
    groups: GroupResults, path: Path, *, warnings: Iterable[str], details: Mapping[str, str]
) -> None:
    """Write the page."""
    verdicts = (
        tag("li", tag("strong", breakable(name)), f": {words}")
        for name, words in groups.verdicts.items()
    )
    opening = [
        tag("ul", *verdicts),
        tag("p", _WITHIN_GROUPS, class_="note"),
        *([tag("p", groups.caveat, class_="caution")] if groups.caveat else []),
        definitions({"Method": groups.method}),
        _dot_plot(groups),
    ]
    themes = [tag("p", THEMES_KEY, class_="note"), *groups.themes.values()]
    sections = {
        "Summary": join(opening),
        **warnings_section(warnings),
        **({"Themes": join(themes)} if groups.themes else {}),
        "Results": groups.results,
        "Coverage": join([folded(name, part) for name, part in groups.coverage.items()]),
        "Parameters": parameters_section(groups.parameters, details),
    }
    path.write_bytes(page(groups.title, sections, groups.credit))


def _themes(results: Mapping[str, Any], genes: pd.Series, fdr: float) -> dict[str, Html]:
    parts = {}
    for name, result in results.items():
        if (network := leading_network(result, fdr)) is not None:
            table = themes_table(network, genes[name])
            parts[name] = folded(f"{name}: {count_themes(network)}", table)
    return parts


def _joined(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["comparison", "set"])


def _leading_first(table: pd.DataFrame, fdr: float) -> pd.DataFrame:
    """Sort the rows of all groups, and keep the page small by cutting the other sets' genes."""
    kept = [
        listed if q <= fdr else listed[:_GENES_OF_OTHER_SETS]
        for listed, q in zip(table["driver_genes"], table["q_value"], strict=True)
    ]
    return table.assign(driver_genes=kept).sort_values("q_value", kind="stable")


def _dot_plot(groups: GroupResults) -> Html:
    def plot(table: pd.DataFrame, ax: Any) -> None:
        plots.dot_plot(table, n_sets=_SETS_IN_PLOT, fdr=groups.fdr, ax=ax)

    if groups.table["q_value"].isna().any():
        return Html("")
    height = 2.4 + 0.3 * min(len(groups.table.index.unique(1)), _SETS_IN_PLOT)
    return draw(groups.table, [(plot, height, "The leading sets of every group.")])
