"""The report on a plain list of genes."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from .._gene_lists.overrepresentation import Overrepresentation
from .._gene_lists.summary import CAVEAT, METHOD, verdict_on_list
from ..plots._overrepresentation import overrepresented_sets
from ..plots._results import probability
from ._figures import draw
from ._html import Html, definitions, join, tag
from ._layout import coverage_section, page, parameters_section, warnings_section
from ._rows import number_cell, result_row
from ._table import comparison_heading, comparisons_of, filters, sortable_table
from ._themes import leading_network, themes_section

TITLE = "Over-representation analysis"
_TOP_SETS = 15
_HEADINGS = {
    "overlap": "Overlap",
    "expected": "Expected",
    "odds_ratio": "Odds ratio",
    "q_value": "q",
    "p_value": "p",
    "size": "Set size",
}


def write_overrepresentation_report(
    found: Overrepresentation,
    parameters: Mapping[str, Any],
    path: Path,
    *,
    warnings: Iterable[str],
    details: Mapping[str, str],
) -> None:
    """Write the page that `write_report` writes for a test. `parameters` include the ``fdr``."""
    table, fdr = found.table, parameters["fdr"]
    sections = {
        "Summary": _summary(found, fdr),
        **warnings_section(warnings),
        **themes_section(leading_network(table, fdr), table["genes"]),
        "Results": overlaps_section(table, fdr),
        "Plots": _figure(table, fdr),
        "Coverage": coverage_of_list(found),
        "Parameters": parameters_section(parameters, details),
    }
    path.write_bytes(page(TITLE, sections, f"Method: {METHOD}."))


def overlaps_section(table: pd.DataFrame, fdr: float) -> Html:
    """Make the table of one list's results, or of several by comparison and set, with its key."""
    key = (
        "Overlap is the number of the list's genes in the set, and Expected the number that chance "
        "would give. Set size counts the set's genes in the background. q is the false discovery "
        f"rate (Benjamini-Hochberg). Sets with q ≤ {fdr:g} are in bold. Select a heading to sort."
    )
    return join([tag("p", key, class_="note"), _table(table, fdr)])


def coverage_of_list(found: Overrepresentation) -> Html:
    """Say which sets and genes were used."""
    facts = {"List": f"{len(found.genes):,} used", "Background": f"{found.n_background:,} genes"}
    outside = pd.Series("not in the background", index=found.outside)
    return coverage_section(facts, found.coverage, outside)


def _summary(found: Overrepresentation, fdr: float) -> Html:
    headline = tag("p", verdict_on_list(found.table, fdr), class_="verdict")
    facts = definitions({"Compared": found.comparison, "Method": METHOD})
    return join([headline, tag("p", CAVEAT, class_="caution"), facts])


def _table(table: pd.DataFrame, fdr: float) -> Html:
    rows = []
    for result in table.itertuples():
        cells = [
            number_cell(result.overlap, f"{result.overlap:,}"),
            number_cell(result.expected, f"{result.expected:.2f}"),
            number_cell(result.odds_ratio, f"{result.odds_ratio:.2f}".replace("inf", "∞")),
            number_cell(result.q_value, probability(result.q_value)),
            number_cell(result.p_value, probability(result.p_value)),
            number_cell(result.size, f"{result.size:,}"),
        ]
        rows.append(result_row(result.Index, cells, result.genes, result.q_value <= fdr))
    controls = filters("gene", fdr, comparisons=comparisons_of(table))
    return sortable_table(comparison_heading(table) | _HEADINGS, "Shared genes", rows, controls)


def _figure(table: pd.DataFrame, fdr: float) -> Html:
    def plot(table: pd.DataFrame, ax: Any) -> None:
        overrepresented_sets(table, n_sets=_TOP_SETS, fdr=fdr, ax=ax)

    height = 1.5 + 0.3 * min(len(table), _TOP_SETS)
    return draw(table, [(plot, height, "The leading sets, in the order of the table.")])
