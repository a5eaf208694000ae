"""From a `GeneSetTransformer`'s training data to the arrays and tables that it keeps."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._core.features.scoring import SUPERVISED
from .._core.features.training import as_means, learn_weights
from .._core.statistics import STATISTICS, SetIndex
from .._gene_sets import GeneSets
from .._inputs.expression import Expression
from .._inputs.genes import report_exclusions
from .._inputs.matching import basis_weights, choose_basis, match_sets
from .._inputs.outcome import Outcome, as_outcome
from .passes import measure_genes, score_genes


@dataclass(frozen=True)
class Learnt:
    """`weights` (kept sets by genes) and `basis` cover only the columns of X in `used`."""

    coverage: pd.DataFrame
    excluded_genes: pd.Series
    restandardize: str | None
    mean: np.ndarray
    scale: np.ndarray
    used: np.ndarray
    weights: sparse.csr_array
    basis: np.ndarray | None
    #: The public attributes that exist only if y was used.
    from_outcome: dict[str, Any]


def learn(settings: Any, sets: GeneSets, expression: Expression, y: Any) -> Learnt:
    """Check the data and learn the features, with the parameters of a transformer."""
    outcome = _outcome_if_needed(settings, expression, y)
    moments, reasons = measure_genes(expression, settings.nan_policy, settings.n_jobs)
    usable = reasons == ""
    matching = match_sets(sets, expression, usable, settings.min_size, settings.max_size)
    excluded = report_exclusions(expression.gene_labels, reasons)
    names, coverage = matching.names, matching.coverage
    restandardize = choose_basis(settings.restandardize, len(names))
    # Fixed before max_sets drops any set, so that the kept features do not depend on it.
    basis = basis_weights(restandardize, matching, usable)
    weights = as_means(matching.membership, 1.0)

    from_outcome: dict[str, Any] = {}
    if outcome is not None:
        scores, contrasts = score_genes(
            expression.values, outcome, moments, usable, settings.n_jobs
        )
        index = SetIndex.over(np.flatnonzero(usable), matching.membership, basis)
        tails = STATISTICS["maxmean"](index, outcome.gene_score != "f")(scores.reshape(-1, 1))
        strongest = np.argsort(-tails.tested("two-sided")[:, 0], kind="stable")
        kept = np.sort(strongest[: settings.max_sets])
        from_outcome = {
            "gene_score_": outcome.gene_score,
            "positive_class_": outcome.positive_class,
            "gene_scores_": pd.Series(
                scores, expression.gene_labels[usable].rename("gene"), name="score"
            ),
            "set_scores_": pd.Series(tails.score()[kept, 0], names[kept], name="score"),
        }
        if settings.method in SUPERVISED:
            # Two classes have one contrast, which rises with the last as t does.
            skipped = int(contrasts.shape[1] == 2)
            listed, best = learn_weights(settings.method, index, contrasts[:, skipped:])
            weights, basis = as_means(matching.membership, listed), None
            if outcome.gene_score == "f":
                classes = [outcome.classes[skipped + k] for k in best[kept]]
                from_outcome["set_classes_"] = pd.Series(classes, names[kept], name="class")
        if len(kept) < len(names):
            weights, dropped = weights[kept], names.delete(kept)
            coverage.loc[dropped, "kept"] = False
            coverage.loc[dropped, "reason"] = f"not among the best max_sets={settings.max_sets}"

    uses = np.bincount(weights.indices, minlength=len(usable))
    used = np.flatnonzero(uses if basis is None else uses + basis)
    places = np.searchsorted(used, np.arange(len(usable))).astype(weights.indices.dtype)
    arrays = weights.data, places[weights.indices], weights.indptr
    return Learnt(
        coverage,
        excluded,
        restandardize,
        np.where(usable, moments.mean, np.nan),
        np.where(usable, np.sqrt(moments.squares / (expression.values.shape[0] - 1)), np.nan),
        used,
        sparse.csr_array(arrays, shape=(weights.shape[0], len(used))),
        None if basis is None else basis[used],
        from_outcome,
    )


def _outcome_if_needed(settings: Any, expression: Expression, y: Any) -> Outcome | None:
    supervised = settings.method in SUPERVISED
    if not supervised and settings.max_sets is None:
        return None
    if y is None:
        cause = f"method={settings.method!r}" if supervised else "max_sets"
        raise ValueError(
            f"With {cause}, GeneSetTransformer requires y to be passed, but the target y is None. "
            "Give labels, numbers or make_survival(time, event). Without y, use method='maxmean', "
            "'mean' or 'absmean', and no max_sets."
        )
    return as_outcome(y, expression, settings.gene_score)
