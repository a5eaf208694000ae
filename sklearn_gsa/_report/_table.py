"""The table of all sets. report.js sorts, filters and pages it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .._significance.findings import is_quiet
from ..plots._results import has_p_values, probability
from ._html import Html, join, tag
from ._rows import (
    OPEN_GENES,
    PAGE_ROWS,
    Cell,
    SetRow,
    number_cell,
    result_row,
    rows_as_data,
    rows_as_markup,
)

if TYPE_CHECKING:
    import pandas as pd

    from .._significance import BaseSetTest

ARROWS = {"up": "▲ up", "down": "▼ down", "any": "any"}
_PROBABILITIES = {"q_value": "q", "p_value": "p", "p_fwer": "FWER p"}


def results_table(test: BaseSetTest, results: pd.DataFrame) -> Html:
    """Make the table of a fitted test's `results`, or of several such by comparison and set."""
    numbers, comparisons = _numbers(test), comparisons_of(results)
    results = results.assign(quiet=is_quiet(results))
    rows = [_row(result, test.fdr, list(numbers)) for result in results.itertuples()]
    has_directions = results["direction"].nunique() > 1
    fdr = test.fdr if has_p_values(test) else None
    controls = filters("driver gene", fdr, has_directions, comparisons)
    columns = {**comparison_heading(results), **numbers, "size": "Genes", "direction": "Direction"}
    return sortable_table(columns, "Driver genes", rows, controls)


def comparisons_of(results: pd.DataFrame) -> list[str]:
    """List the comparisons of a table that has several."""
    return list(results.index.unique(0)) if results.index.nlevels > 1 else []


def comparison_heading(results: pd.DataFrame) -> dict[str, str]:
    """Give the heading of the column that `result_row` adds for a comparison, if there is one."""
    return {"comparison": "Comparison"} if results.index.nlevels > 1 else {}


def sortable_table(columns: dict[str, str], last: str, rows: list[SetRow], controls: Html) -> Html:
    """Put `columns` between the sets' names and the `last` heading, which is over the genes."""
    headings = [
        tag(
            "th",
            tag("button", text, type="button"),
            scope="col",
            data_column=column,
            class_=None if column in ("set", "comparison", "direction") else "number",
        )
        for column, text in {"set": "Set", **columns}.items()
    ]
    table = tag(
        "table",
        tag("thead", tag("tr", *headings, tag("th", last, scope="col"))),
        rows_as_markup(rows),
        id="results",
        data_page_rows=PAGE_ROWS,
        data_open_genes=OPEN_GENES,
    )
    pager = tag(
        "div",
        tag("button", "Previous", id="previous", type="button"),
        tag("button", "Next", id="next", type="button"),
        tag("span", id="count", role="status"),
        class_="controls",
    )
    hint = tag("p", "Swipe the table for more columns.", class_="note narrow")
    scrolled = tag("div", table, class_="scroll", tabindex=0)
    return join([controls, hint, scrolled, pager, rows_as_data(rows)])


def _numbers(test: BaseSetTest) -> dict[str, str]:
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


def filters(
    genes: str, fdr: float | None, has_directions: bool = False, comparisons: Sequence[str] = ()
) -> Html:
    """Make the controls above a table. `genes` names what its last column holds."""
    hint = f"Filter by set or {genes}"
    controls = [tag("input", id="search", type="search", placeholder=hint, aria_label=hint)]
    if comparisons:
        options = [tag("option", name, value=name) for name in comparisons]
        every = tag("option", "All comparisons", value="")
        controls.append(tag("select", every, *options, id="comparison", aria_label="Comparison"))
    if has_directions:
        choices = {"": "Both directions", "up": "▲ up", "down": "▼ down"}
        options = [tag("option", text, value=value) for value, text in choices.items()]
        controls.append(tag("select", *options, id="direction", aria_label="Direction"))
    if fdr is not None:
        box = tag("input", id="significant", type="checkbox")
        controls.append(tag("label", box, f" Only q ≤ {fdr:g}"))
    return tag("div", *controls, class_="controls")


def _row(result: Any, fdr: float, numbers: list[str]) -> SetRow:
    cells = []
    for column in numbers:
        value = getattr(result, column)
        text = f"{value:.3f}" if "score" in column else probability(value)
        cells.append(number_cell(value, text))
    direction = result.direction
    cells.append(number_cell(result.size, f"{result.size:,}"))
    cells.append(Cell(ARROWS[direction], None, direction, "quiet set" if result.quiet else None))
    note = "too close to call" if getattr(result, "too_close", False) else None
    significant = result.q_value <= fdr
    return result_row(result.Index, cells, result.driver_genes, significant, direction, note)
