"""The table of all sets. report.js sorts, filters and pages it; without scripts it shows whole."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._significance.findings import is_quiet
from ..plots._results import has_p_values, probability
from ._html import Html, breakable, folded, join, listing, tag

if TYPE_CHECKING:
    from .._significance import GeneSetTest

ARROWS = {"up": "▲ up", "down": "▼ down", "any": "any"}
_PAGE_ROWS = 25
_OPEN_DRIVERS = 4
_PROBABILITIES = {"q_value": "q", "p_value": "p", "p_fwer": "FWER p"}


def results_table(test: GeneSetTest) -> Html:
    """Make the table with its controls."""
    numbers = _numbers(test)
    columns = {"set": "Set", **numbers, "size": "Genes"}
    columns["direction"] = "Direction"
    headings = [
        tag(
            "th",
            tag("button", text, type="button"),
            scope="col",
            data_column=column,
            class_=None if column in ("set", "direction") else "number",
        )
        for column, text in columns.items()
    ]
    results = test.results_.assign(quiet=is_quiet(test.results_))
    rows = [
        _row(result, test.fdr, list(numbers), hidden=place >= _PAGE_ROWS)
        for place, result in enumerate(results.itertuples())
    ]
    table = tag(
        "table",
        tag("thead", tag("tr", *headings, tag("th", "Driver genes", scope="col"))),
        tag("tbody", *rows),
        id="results",
        data_page_rows=_PAGE_ROWS,
    )
    pager = tag(
        "div",
        tag("button", "Previous", id="previous", type="button"),
        tag("button", "Next", id="next", type="button"),
        tag("span", id="count", role="status"),
        class_="controls",
    )
    hint = tag("p", "Swipe the table for more columns.", class_="note narrow")
    return join([_filters(test), hint, tag("div", table, class_="scroll", tabindex=0), pager])


def _numbers(test: GeneSetTest) -> dict[str, str]:
    """Choose the columns of scores and probabilities, with their headings."""
    columns = {"score": "Score"}
    if not has_p_values(test):
        return columns
    if "q_studentized" not in test.results_:
        return columns | _PROBABILITIES
    if test._studentized_leads:
        columns |= {"studentized_score": "Studentized score", **_PROBABILITIES}
    else:
        columns |= {**_PROBABILITIES, "q_studentized": "Studentized q"}
    return columns | {"q_changed": "Changed q"}


def _filters(test: GeneSetTest) -> Html:
    hint = "Filter by set or driver gene"
    controls = [tag("input", id="search", type="search", placeholder=hint, aria_label=hint)]
    if test.results_["direction"].nunique() > 1:
        choices = {"": "Both directions", "up": "▲ up", "down": "▼ down"}
        options = [tag("option", text, value=value) for value, text in choices.items()]
        controls.append(tag("select", *options, id="direction", aria_label="Direction"))
    if has_p_values(test):
        box = tag("input", id="significant", type="checkbox")
        controls.append(tag("label", box, f" Only q ≤ {test.fdr:g}"))
    return tag("div", *controls, class_="controls")


def _row(result: Any, fdr: float, numbers: list[str], *, hidden: bool) -> Html:
    def number(value: float, text: str) -> Html:
        return tag("td", text, class_="number", data_value=f"{value:.10g}")

    name = [tag("span", breakable(result.Index))]
    if getattr(result, "too_close", False):
        name.append(tag("small", "too close to call"))
    cells = []
    for column in numbers:
        value = getattr(result, column)
        cells.append(number(value, f"{value:.3f}" if "score" in column else probability(value)))
    direction = [ARROWS[result.direction], *([tag("small", "quiet set")] if result.quiet else [])]
    first, rest = result.driver_genes[:_OPEN_DRIVERS], result.driver_genes[_OPEN_DRIVERS:]
    more = [folded(f"{len(rest):,} more", tag("span", listing(rest)))] if rest else []
    return tag(
        "tr",
        tag("th", *name, scope="row"),
        *cells,
        number(result.size, f"{result.size:,}"),
        tag("td", *direction, class_=result.direction),
        tag("td", tag("span", listing(first)), *more),
        class_="significant" if result.q_value <= fdr else None,
        data_direction=result.direction,
        hidden=hidden,
    )
