"""The steps from a `GeneSetTransformer`'s matched sets to the attributes that it keeps.

Users keep pickles of those, so they hold no class of ours, and their names are fixed.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from .._core.features import METHODS, feature_method
from .._core.features.base import Learnt, Training
from .._core.features.undetected import find_floor
from .._core.statistics import SetIndex
from .._inputs.expression import Expression
from .._inputs.genes import Screening, report_exclusions
from .._inputs.matching import Matching, basis_counts, choose_basis
from .._inputs.outcome import Outcome
from .._support.messages import examples, warn
from .passes import TrainingZ, mean_and_scale, score_genes
from .rank_limits import (
    typical_rows,
    warn_of_down_sets,
    warn_of_scaled_genes,
    warn_of_undetected_genes,
)
from .selection import coverage_after_selection, strongest_sets
from .shift import ScaleCheck


class Settings(NamedTuple):
    """The parameters of `GeneSetTransformer` that decide what it learns from matched sets."""

    method: str
    restandardize: str | None
    max_sets: int | None
    max_rank: int | None
    n_jobs: int | None


def fitted_attributes(
    settings: Settings,
    expression: Expression,
    outcome: Outcome | None,
    genes: Screening,
    matching: Matching,
) -> dict[str, Any]:
    """Learn the method's features, and return all that describes them."""
    values = expression.values
    excluded = report_exclusions(expression.gene_labels, genes.reasons)
    restandardize = choose_basis(settings.restandardize, len(matching.names))
    # Fixed before max_sets drops any set, so that the kept features do not depend on it.
    basis = basis_counts(restandardize, matching, genes.usable)
    sets = SetIndex.over(np.flatnonzero(genes.usable), matching.membership, basis)
    sets = _with_usable_weights(sets, settings.method, matching.names)
    z = TrainingZ(values, genes, settings.n_jobs)
    training = Training(sets, z, max_rank=settings.max_rank)

    from_outcome: dict[str, Any]
    if outcome is None:
        learnt = feature_method(settings.method).learn(training)
        kept, from_outcome = np.arange(len(matching.names)), {}
    else:
        learnt, kept, from_outcome = _learn_from_outcome(
            settings, training, expression, outcome, genes, matching.names
        )

    used, features = _kept_features(learnt, sets, kept, genes.usable)
    if learnt.stops_at_zero:
        warn_of_down_sets(sets, matching.names)
    mean, scale = mean_and_scale(genes, values.shape[0])
    if METHODS[settings.method].within_sample:
        warn_of_scaled_genes(genes.moments)
        rows = typical_rows(values, used)
        if learnt.rank_cap is not None:
            warn_of_undetected_genes(rows, learnt.rank_cap)
        features["_tables"]["floor"] = np.array(find_floor(rows, settings.method))  # For adapt.
        check = ScaleCheck.learn_ranks(values, used)
    else:
        check = ScaleCheck.learn(values, np.arange(values.shape[1]), mean, scale, used)
    return {
        **from_outcome,
        **features,
        "coverage_": coverage_after_selection(matching, kept),
        "excluded_genes_": excluded,
        "mean_": mean,
        "restandardize_": restandardize,
        "scale_": scale,
        "_genes": expression.gene_labels,
        "_method": settings.method,
        "_names": matching.names[kept],
        "_scale_check": check.to_dict(),
        "_training_scale": None,
        "_used": used,
    }


def _with_usable_weights(sets: SetIndex, method: str, names: pd.Index) -> SetIndex:
    """Keep what the method can use of the sets' weights, and say what it cannot."""
    uses = METHODS[method].uses
    if sets.weights is None or uses == "weights":
        return sets
    for_weights, for_signs = (
        ", ".join(repr(name) for name, traits in METHODS.items() if traits.uses == kind)
        for kind in ("weights", "signs")
    )
    if uses == "nothing":
        raise ValueError(
            f"method={method!r} can use neither weights nor signs. Leave out use_weights=True, and "
            "score the up and down genes of a signature as two sets. Or choose a method that uses "
            f"signs ({for_signs}) or weights ({for_weights})."
        )
    signs = np.sign(sets.weights)
    if len(uneven := np.unique(sets.owners[signs != sets.weights])):
        warn(
            f"method={method!r} uses only the signs of the weights, not their sizes "
            f"({examples(names[uneven], 3)}). The methods that use both are {for_weights}."
        )
    return replace(sets, weights=signs)


def _learn_from_outcome(
    settings: Settings,
    training: Training,
    expression: Expression,
    outcome: Outcome,
    genes: Screening,
    names: pd.Index,
) -> tuple[Learnt, np.ndarray, dict[str, Any]]:
    """Return what the method learnt, the places of the kept sets, and the attributes about y."""
    varying = genes.without_constants()
    scored = score_genes(expression.values, outcome, varying, settings.n_jobs)
    training = training._replace(contrasts=scored.contrasts, targets=scored.targets)
    learnt = feature_method(settings.method).learn(training)

    scores = np.zeros(training.sets.n_genes)
    scores[varying.usable[genes.usable]] = scored.scores
    signed = outcome.gene_score != "f"
    kept, set_scores = strongest_sets(training.sets, scores, signed, settings.max_sets)
    gene_names = expression.gene_labels[varying.usable].rename("gene")
    attributes = {
        "gene_score_": outcome.gene_score,
        "positive_class_": outcome.positive_class,
        "gene_scores_": pd.Series(scored.scores, gene_names, name="score"),
        "set_scores_": pd.Series(set_scores, names[kept], name="score"),
    }
    if scored.classes and learnt.contrast_of_set is not None:
        classes = [scored.classes[k] for k in learnt.contrast_of_set[kept]]
        attributes["set_classes_"] = pd.Series(classes, names[kept], name="class")
    return learnt, kept, attributes


def _kept_features(
    learnt: Learnt, sets: SetIndex, kept: np.ndarray, usable: np.ndarray
) -> tuple[np.ndarray, dict[str, Any]]:
    """Return the columns of X that the `kept` sets need, and what was learnt, cut down to those."""
    # A weight of 0 stays stored, so that its gene stays a member of the set.
    arrays = learnt.weights, sets.members.astype(np.int64), sets.starts
    weights = sparse.csr_array(arrays, shape=(len(sets.sizes), sets.n_genes))
    if len(kept) < len(sets.sizes):
        weights = weights[kept]

    needed = (np.bincount(weights.indices, minlength=sets.n_genes) > 0) | learnt.needs_all_genes
    if learnt.basis is not None:
        needed |= learnt.basis > 0
    places = (np.cumsum(needed) - 1).astype(np.int32)
    arrays = weights.data, places[weights.indices], weights.indptr.astype(np.int32)
    listed_weights = None if sets.weights is None else sets.weights[np.isin(sets.owners, kept)]
    return np.flatnonzero(usable)[needed], {
        "_weights": sparse.csr_array(arrays, shape=(len(kept), np.count_nonzero(needed))),
        "_basis": None if learnt.basis is None else learnt.basis[needed],
        "_listed_weights": listed_weights,
        "_tables": dict(learnt.tables),
    }
