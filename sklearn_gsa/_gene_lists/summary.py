"""The result of an over-representation test, in the words of the command and the report."""

import textwrap

import pandas as pd

from .._significance.summary import WIDTH, count_kept, shorten_name
from .._support.messages import count
from .overrepresentation import Overrepresentation

METHOD = "the exact hypergeometric test, one-sided"
CAVEAT = (
    "This test treats genes as independent, so it is liberal for sets of correlated genes. If you "
    "have a score for every gene, sklearn-gsa rank with --reference allows for the correlation."
)
_TOP_SETS = 10


def summarize_overrepresentation(found: Overrepresentation, fdr: float) -> str:
    """Say what was compared, how many sets are significant, and which lead."""
    table, coverage = found.table, found.coverage
    formats = dict.fromkeys(["expected", "odds_ratio"], "{:.2f}".format)
    formats |= dict.fromkeys(["p_value", "q_value"], "{:.2g}".format)
    leading = table.head(_TOP_SETS).drop(columns="genes").rename(index=shorten_name)
    lines = [
        f"Compared: {found.comparison}.",
        f"Method: {METHOD}.",
        count_kept("Sets", len(table), coverage.loc[~coverage["kept"], "reason"]),
        "",
        f"{verdict_on_list(table, fdr)}.",
        *textwrap.wrap(CAVEAT, WIDTH, break_on_hyphens=False),
        "",
        leading.rename_axis(None).to_string(formatters=formats),
    ]
    return "\n".join(lines)


def verdict_on_list(table: pd.DataFrame, fdr: float) -> str:
    """Say how many sets are over-represented."""
    called = int((table["q_value"] <= fdr).sum())
    number = f"{called:,}" if called else "None"
    return f"{number} of {count(len(table), 'set')} over-represented at FDR {fdr:g}"
