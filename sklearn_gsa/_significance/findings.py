"""What a fitted test found, in the plain words that its summary, plots and report share."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._core.p_values import q_values
from .._support.messages import count

if TYPE_CHECKING:
    from .base import BaseSetTest

WHICH_TEST = (
    "The paper's test suits an outcome that moves few genes. Where it moves many, as in tumour "
    "against normal tissue, use the studentized test (studentize=True, or --studentize). Choose "
    "before you see the results, and do not report whichever finds more."
)
UNSURE_SIDE = (
    "The direction is that of the paper's score. The studentized score can have the other sign "
    "where the two sides are about equal."
)
QUIET_SETS = (
    "A quiet set moves less than the other genes, both up and down. Its score is near 0 and has "
    "the opposite sign to its direction, and neither is a finding."
)


def n_significant(test: BaseSetTest) -> int:
    """Count the sets that the leading test calls."""
    return int((test.results_["q_value"] <= test.fdr).sum())


def has_choice(test: BaseSetTest) -> bool:
    """Tell whether the fit shows both the paper's test and the studentized one."""
    return test._offers_choice and "q_studentized" in test.results_


def liberal_mark(test: BaseSetTest) -> str:
    """Give the words that follow a count of significant sets wherever it may be copied."""
    return ", by a liberal test without a reference" if test._is_liberal() else ""


def out_of_reach(test: BaseSetTest) -> str | None:
    """Say why no set stands out by either test, if the draws are the reason."""
    if n_significant(test) or (test._offers_choice and (test._paper_q_values <= test.fdr).any()):
        return None
    if "q_studentized" in test.results_ and (test.results_["q_studentized"] <= test.fdr).any():
        return None
    smallest, n_draws = test._smallest_p, test.n_permutations_
    floor = f"no {'q' if test._pooled else 'p'}-value is below {smallest:.2g}"
    if not test.exact_:
        cause = f"Too few draws to reach significance: with {n_draws:,},"
        return f"{cause} {floor}" if smallest >= test.fdr else None
    arrangements = f"with {count(n_draws, 'arrangement')} of the samples"
    if smallest >= test.fdr:
        return f"This design cannot reach significance: {arrangements}, {floor}"
    n_needed = math.ceil(smallest * len(test.results_) / test.fdr - 1e-9)
    if n_needed > 1 and not test._pooled:
        return (
            f"This design can hardly reach significance: {arrangements}, {n_needed:,} sets would "
            f"all need the smallest possible p-value, {smallest:.2g}"
        )
    return None


def answers(test: BaseSetTest) -> dict[str, str]:
    """Answer each question that the fit has asked, at its false discovery rate."""
    results, found = test.results_, {}
    if test._gene_p_values is not None:
        found["Genes that differ"] = _share(q_values(test._gene_p_values), test.fdr)

    by_question = {}
    if has_choice(test):
        by_question = {
            "Sets that change at all": results["q_changed"],
            "Sets that stand out, by the paper's test": test._paper_q_values,
            "Sets that stand out, by the studentized test": results["q_studentized"],
        }
    elif "q_changed" in results:
        by_question = {
            "Sets that change at all": results["q_changed"],
            "Sets that stand out": results["q_value"],
        }
    unreachable = out_of_reach(test) is not None
    for question, q in by_question.items():
        is_open = unreachable and q.min() > test.fdr
        found[question] = "cannot tell" if is_open else _share(q, test.fdr)
    return found


def leading_test(test: BaseSetTest) -> str:
    """Name the test that is in ``p_value``."""
    return "the studentized test" if test._studentized_leads else "the paper's test"


def notes_on_signs(test: BaseSetTest, results: pd.DataFrame) -> list[str]:
    """Explain each kind of score, among those shown, that does not go with its direction."""
    notes = [QUIET_SETS] if is_quiet(results).any() else []
    if test._studentized_leads and _contradicts(results, "studentized_score").any():
        notes.append(UNSURE_SIDE)
    return notes


def is_quiet(results: pd.DataFrame) -> pd.Series:
    """Mark the sets whose score has the opposite sign to their direction."""
    return _contradicts(results, "score")


def _contradicts(results: pd.DataFrame, score: str) -> pd.Series:
    sides = results["direction"].map({"up": 1, "down": -1, "any": 0})
    return sides * results[score] < 0


def _share(q: np.ndarray | pd.Series, fdr: float) -> str:
    return f"{np.count_nonzero(q <= fdr):,} of {len(q):,}"
