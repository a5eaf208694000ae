"""The steps from a `GeneSetTransformer`'s matched sets to the arrays that it keeps."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from .._core.features.base import Learnt
from .._core.statistics import STATISTICS, SetIndex
from .._inputs.matching import Matching


class Features(NamedTuple):
    """`weights` (kept sets by genes) and `basis` cover only the columns of X in `used`."""

    used: np.ndarray
    weights: sparse.csr_array
    basis: np.ndarray | None


def strongest_sets(
    sets: SetIndex, gene_scores: np.ndarray, signed: bool, max_sets: int | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the places of the sets with the largest maxmean statistic, and their scores."""
    tails = STATISTICS["maxmean"](sets, signed)(gene_scores.reshape(-1, 1))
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


def kept_features(learnt: Learnt, sets: SetIndex, kept: np.ndarray, usable: np.ndarray) -> Features:
    """Cut what a method learnt down to the `kept` sets and the genes that they need."""
    # A weight of 0 stays stored, so that its gene stays a member of the set.
    arrays = learnt.weights, sets.members.astype(np.int64), sets.starts
    weights = sparse.csr_array(arrays, shape=(len(sets.sizes), sets.n_genes))
    if len(kept) < len(sets.sizes):
        weights = weights[kept]

    needed = np.bincount(weights.indices, minlength=sets.n_genes) > 0
    if learnt.basis is not None:
        needed |= learnt.basis > 0
    places = (np.cumsum(needed) - 1).astype(np.int32)
    arrays = weights.data, places[weights.indices], weights.indptr.astype(np.int32)
    return Features(
        np.flatnonzero(usable)[needed],
        sparse.csr_array(arrays, shape=(len(kept), np.count_nonzero(needed))),
        None if learnt.basis is None else learnt.basis[needed],
    )
