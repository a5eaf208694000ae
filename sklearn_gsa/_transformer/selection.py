"""Which sets get a feature."""

import numpy as np
import pandas as pd

from .._core.statistics import STATISTICS, SetIndex
from .._inputs.matching import Matching
from .._support.messages import count, examples, warn

# A large collection always has sets of the wrong size. In a small one, each was chosen.
_FEWEST_SETS_IN_A_COLLECTION = 25


def warn_of_dropped_sets(coverage: pd.DataFrame) -> None:
    """Warn if half of the sets have no feature, or any of a few."""
    reasons = coverage.loc[~coverage["kept"], "reason"]
    is_collection = len(coverage) >= _FEWEST_SETS_IN_A_COLLECTION
    if reasons.empty or (is_collection and 2 * len(reasons) < len(coverage)):
        return
    groups = [
        f"{len(group):,} with {reason} ({examples(group.index, 3)})"
        for reason, group in reasons.groupby(reasons.to_numpy())
    ]
    warn(
        f"Left out {len(reasons):,} of {count(len(coverage), 'set')}: {'; '.join(groups)}. See "
        "coverage_. To keep more, widen min_size and max_size (--min-size and --max-size in the "
        "command), and check that the sets name their genes as X does."
    )


def strongest_sets(
    sets: SetIndex, gene_scores: np.ndarray, signed: bool, max_sets: int | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the places of the sets with the largest maxmean statistic, and their scores."""
    tails = STATISTICS["maxmean"](sets if signed else sets.without_signs(), signed)(
        gene_scores.reshape(-1, 1)
    )
    strongest = np.argsort(-tails.tested("two-sided")[:, 0], kind="stable")
    kept = np.sort(strongest[:max_sets])
    return kept, tails.score()[kept, 0]


def coverage_after_selection(matching: Matching, kept: np.ndarray) -> pd.DataFrame:
    """Mark the sets that ``max_sets`` left out."""
    coverage = matching.coverage.copy()
    if len(dropped := matching.names.delete(kept)):
        coverage.loc[dropped, "kept"] = False
        coverage.loc[dropped, "reason"] = f"not among the best max_sets={len(kept)}"
    return coverage
