"""Reading a fitted test: which sets to draw, and the words for its scores."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral

import pandas as pd
from sklearn.utils.validation import check_is_fitted

from .._significance import BaseSetTest, GeneSetTest, findings
from .._support.messages import count, examples, quote
from ._style import ends, shorten

Names = str | Iterable[str] | None


def results_of(test: BaseSetTest) -> pd.DataFrame:
    """Return the results, or say what to pass."""
    if not isinstance(test, BaseSetTest):
        raise TypeError(f"Pass a fitted GeneSetTest or RankedSetTest, not a {type(test).__name__}.")
    check_is_fitted(test)
    return test.results_


def choose(ranked: pd.Index, sets: Names, n_sets: int, coverage: pd.DataFrame) -> list[str]:
    """Return the sets that the caller named, or else the first `n_sets`."""
    if sets is None:
        if not isinstance(n_sets, Integral) or n_sets < 1:
            raise ValueError(f"n_sets must be a whole number, at least 1, not {quote(n_sets)}.")
        return list(ranked[:n_sets])
    if not isinstance(sets, Iterable):
        raise TypeError(f"sets takes set names, not {quote(sets)}. For a number, use n_sets.")
    names = [sets] if isinstance(sets, str) else list(dict.fromkeys(sets))
    for name in names:
        if name in ranked:
            continue
        if name in coverage.index:
            reason = coverage.loc[name, "reason"]
            raise ValueError(f"The set {quote(name)} was left out of the fit: {reason}.")
        close = get_close_matches(str(name), list(ranked), n=3) or ranked
        raise ValueError(f"There is no set {quote(name)}. Some that there are: {examples(close)}.")
    return names


def chosen_results(test: BaseSetTest, sets: Names, n_sets: int) -> pd.DataFrame:
    """Return the rows of the results to draw."""
    results = results_of(test)
    return results.loc[choose(results.index, sets, n_sets, test.coverage_)]


def one_set(ranked: pd.Index, set_name: str | None, coverage: pd.DataFrame) -> str:
    """Return the set that the caller named, or else the first."""
    if not isinstance(set_name, str | None):
        raise TypeError(f"set_name must be the name of one set, not {quote(set_name)}.")
    return choose(ranked, set_name, 1, coverage)[0]


def has_p_values(test: BaseSetTest) -> bool:
    """Tell whether a null distribution was drawn."""
    return bool(results_of(test)["p_value"].notna().any())


def verdict(test: BaseSetTest) -> str:
    """Say how many sets are significant."""
    if not has_p_values(test):
        return "Scores only: no p-values were computed"
    if reason := findings.out_of_reach(test):
        return reason
    called = findings.n_significant(test)
    number = f"{called:,}" if called else "None"
    which = " by the studentized test" if test._studentized_leads else ""
    which += findings.liberal_mark(test)
    return f"{number} of {count(len(test.results_), 'set')} significant at FDR {test.fdr:g}{which}"


def null_draws(test: BaseSetTest) -> str:
    """Count the draws from the null distribution, by their proper name."""
    return count(test.n_permutations_, test._draw_name())


def statistic_name(test: BaseSetTest) -> str:
    """Name the set statistic, a user's own too."""
    statistic = test.statistic
    if isinstance(statistic, str):
        return statistic
    return getattr(statistic, "__name__", type(statistic).__name__).replace("<lambda>", "custom")


def is_signed(test: BaseSetTest) -> bool:
    """Tell whether the sign of a set's score is its direction."""
    return bool((test.results_["direction"] != "any").any())


def direction_means(test: BaseSetTest, direction: str) -> str:
    """Say what a direction means."""
    if direction == "any":
        return "changed in any direction"
    if callable(test.statistic):  # A spread, say, does not rise with expression.
        return f"{statistic_name(test)} is {'high' if direction == 'up' else 'low'}"
    return str(test.up_means_ if direction == "up" else test.down_means_)


def set_score_label(test: BaseSetTest) -> str:
    """Name an axis of set scores, and say what its ends mean."""
    name = f"Set score ({shorten(statistic_name(test))})"
    if callable(test.statistic) and not isinstance(test, GeneSetTest):
        return f"{name}\nof the given gene scores"
    if callable(test.statistic) and test.up_means_:
        return f"{name}\nof gene scores that are above 0 if {test.up_means_}"
    if is_signed(test):
        return f"{name}\n{ends(test.down_means_, test.up_means_)}"
    return f"{name}\nlarger: more changed, in any direction"


def gene_score_label(test: BaseSetTest) -> str:
    """Name an axis of gene scores, and say what its ends mean."""
    if test.up_means_ is None:
        meaning = (
            "differs more between the classes" if isinstance(test, GeneSetTest) else "more changed"
        )
        return f"Gene score\nlarger: {meaning}"
    return f"Gene score\n{ends(test.down_means_, test.up_means_)}"


def probability(value: float) -> str:
    """Show a p- or q-value with two significant digits, never as 0."""
    if pd.isna(value):
        return ""
    return f"{value:.1e}" if 0 < value < 9.95e-5 else f"{value:#.2g}"
