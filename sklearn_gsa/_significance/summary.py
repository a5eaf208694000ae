"""The summary of a fitted test."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import pandas as pd

from .._support.messages import count
from . import findings

if TYPE_CHECKING:
    from .base import BaseSetTest

_LONGEST_NAME, WIDTH = 50, 100


class Summary(str):
    """Text that a notebook or prompt shows as it would be printed."""

    def __repr__(self) -> str:
        return str(self)


def summarize(test: BaseSetTest, top: int) -> str:
    """Describe a fitted test in a few lines."""
    results = test.results_
    lines = [f"Compared: {test.comparison_}."]
    if (results["direction"] != "any").all():
        lines.append(f'"up" means {test.up_means_}; "down" means {test.down_means_}.')
        if test._member_weights is not None:
            lines.append("For a gene with a negative weight, it is the other way round.")
    else:
        lines.append('The score has no direction ("any"): large means that the genes differ.')
    lines.append(f"Method: {test._method}.")
    left_out = test.coverage_.loc[~test.coverage_["kept"], "reason"]
    lines.append(count_kept("Sets", len(results), left_out))
    lines.append(count_kept("Genes", len(test.gene_scores_), test.excluded_genes_))

    if test.n_permutations_:
        lines += _findings(test)
    if "too_close" in results:
        lines.append(f"Too close to call: {count(results['too_close'].sum(), 'set')}.")
    lines += [f"Warning: {message}" for message in test.warnings_]
    if top:
        lines += ["", *_leading_sets(test, top)]
    return Summary("\n".join(lines))


def _findings(test: BaseSetTest) -> list[str]:
    has_choice = findings.has_choice(test)
    called = f"Significant at FDR {test.fdr:g}: {count(findings.n_significant(test), 'set')}"
    called += f", by {findings.leading_test(test)}" if has_choice else ""
    called += findings.liberal_mark(test)
    lines = ["", f"{findings.out_of_reach(test) or called}."]
    lines += [f"  {question}: {answer}" for question, answer in findings.answers(test).items()]
    if has_choice:
        lines += textwrap.wrap(findings.WHICH_TEST, WIDTH)
    if caveat := test._caveat():
        lines += textwrap.wrap(caveat, WIDTH, break_on_hyphens=False)
    return lines


def _leading_sets(test: BaseSetTest, top: int) -> list[str]:
    shown = test.results_.head(top)
    columns = ["size", "score", "direction"]
    columns += ["studentized_score"] if test._studentized_leads else []
    columns += ["p_value", "q_value"] if test.n_permutations_ else []
    table = shown[columns].copy()
    quiet = findings.is_quiet(shown)
    table.loc[quiet, "direction"] += " (quiet)"
    formats = dict.fromkeys(["score", "studentized_score"], "{:.3f}".format)
    formats |= dict.fromkeys(["p_value", "q_value"], "{:.2g}".format)
    text = table.rename(index=shorten_name).rename_axis(None).to_string(formatters=formats)
    return [text, *textwrap.wrap(" ".join(findings.notes_on_signs(test, shown)), WIDTH)]


def describe_method(test: BaseSetTest, scores: str, s0: float) -> str:
    """Put a just fitted test's settings into words."""
    statistic = test.statistic
    name = statistic if isinstance(statistic, str) else getattr(statistic, "__name__", "a function")
    parts = [f"{name} of {scores}"]
    if test._member_weights is not None:
        parts[0] += " times the sets' weights"
    if s0:
        parts.append(f"s0 = {s0:.3g}")
    if test.restandardize_:
        parts.append(f"restandardized on the {test.restandardize_}")
    if test._studentized_leads:
        parts.append("studentized")
    if test._pooled:
        parts.append("pooled" if test._studentized_leads else "saddlepoint p-values")
    if test.exact_:
        parts.append(f"all {test.n_permutations_:,} arrangements (exact)")
    elif test.n_permutations_:
        parts.append(count(test.n_permutations_, test._draw_name()))
    if test.n_permutations_ and test.alternative != "two-sided":
        parts.append(f"one-sided ({test.alternative})")
    return ", ".join(parts)


def count_kept(what: str, n_kept: int, reasons: pd.Series) -> str:
    """Count the genes or sets that were used, and those left out for each reason."""
    groups = [f"{number:,} ({reason})" for reason, number in reasons.value_counts().items()]
    return f"{what}: {n_kept:,} used; left out: {', '.join(groups) or 'none'}."


def shorten_name(name: str) -> str:
    """Cut a set's name to the width of a printed table."""
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."
