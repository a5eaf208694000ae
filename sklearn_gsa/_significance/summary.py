"""`GeneSetTest.summary`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from .._support.messages import count

if TYPE_CHECKING:
    from .estimator import GeneSetTest

_LONGEST_NAME = 50
_SCORE_NAMES = {"t": "t", "moderated_t": "moderated t", "f": "F", "cox": "Cox"}
_DRAW_NAMES = {"permutation": "permutation", "rotation": "rotation", "randomization": "random set"}


class Summary(str):
    """Text that a notebook or prompt shows as it would be printed."""

    def __repr__(self) -> str:
        return str(self)


def summarize(test: GeneSetTest, top: int) -> str:
    """Describe a fitted test in a few lines."""
    results = test.results_
    lines = [f"Compared: {test.comparison_}."]
    if (results["direction"] != "any").all():
        lines.append(f'"up" means {test.up_means_}; "down" means {test.down_means_}.')
    else:
        lines.append('The score has no direction ("any"): large means that the genes differ.')
    lines.append(f"Method: {test._method}.")
    left_out = test.coverage_.loc[~test.coverage_["kept"], "reason"]
    lines.append(_kept("Sets", len(results), left_out))
    lines.append(_kept("Genes", len(test.gene_scores_), test.excluded_genes_))

    columns = ["size", "score", "direction"]
    if test.n_permutations_:
        columns += ["p_value", "q_value"]
        n_significant = (results["q_value"] <= test.fdr).sum()
        lines.append(f"Significant at FDR {test.fdr:g}: {count(n_significant, 'set')}.")
    if "too_close" in results:
        lines.append(f"Too close to call: {count(results['too_close'].sum(), 'set')}.")
    lines += [f"Warning: {message}" for message in test.warnings_]
    if top:
        table = results[columns].head(top).rename(index=_shorten).rename_axis(None)
        formats = {"score": "{:.3f}".format, "p_value": "{:.2g}".format, "q_value": "{:.2g}".format}
        lines += ["", table.to_string(formatters=formats)]
    return Summary("\n".join(lines))


def describe_method(test: GeneSetTest) -> str:
    """Put a just fitted test's settings into words."""
    statistic = test.statistic
    name = statistic if isinstance(statistic, str) else getattr(statistic, "__name__", "a function")
    parts = [f"{name} of {_SCORE_NAMES[test.gene_score_]} scores"]
    if test.s0_:
        parts.append(f"s0 = {test.s0_:.3g}")
    if test.restandardize_:
        parts.append(f"restandardized on the {test.restandardize_}")
    if test.exact_:
        parts.append(f"all {test.n_permutations_:,} arrangements (exact)")
    elif test.n_permutations_:
        parts.append(count(test.n_permutations_, _DRAW_NAMES[test.null_model]))
    if test.n_permutations_ and test.alternative != "two-sided":
        parts.append(f"one-sided ({test.alternative})")
    return ", ".join(parts)


def _kept(what: str, n_kept: int, reasons: pd.Series) -> str:
    groups = [f"{number:,} ({reason})" for reason, number in reasons.value_counts().items()]
    return f"{what}: {n_kept:,} used; left out: {', '.join(groups) or 'none'}."


def _shorten(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."
