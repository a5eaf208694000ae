"""Matching a collection of gene sets to the columns of ``X``, for both estimators."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from .._gene_sets import GeneSets
from .._support.messages import count, examples, warn
from .annotations import advise_from_var
from .expression import Expression
from .names import (
    LEAST_OVERLAP,
    TRANSLATE,
    TRANSPOSED,
    explain_list_mismatch,
    explain_mismatch,
    find_names,
    looks_transposed,
)
from .vocabulary import as_text

# With fewer sets the catalog is little more than the set being scored.
_FEWEST_SETS_FOR_CATALOG = 25


@dataclass(frozen=True)
class Matching:
    """The kept sets. `membership` has a row for each name, with True in its usable columns of X.

    If weights are in use, it holds each gene's weight instead. A weight of 0 stays stored.
    """

    names: pd.Index
    membership: sparse.csr_array
    coverage: pd.DataFrame
    #: The same as `membership` for the sets that were not kept, in the order of `coverage`.
    left_out: sparse.csr_array


def match_sets(
    sets: GeneSets,
    expression: Expression,
    usable: np.ndarray,
    min_size: int,
    max_size: int | None,
    use_weights: bool = False,
) -> Matching:
    """Find each set's genes among the `usable` columns, and keep the sets of the right size."""
    genes, codes, starts = sets._listings
    weights = None
    if sets.weights:
        genes, weights = _genes_and_weights(sets, expression.genes)
    columns = _find_columns(genes, expression)
    _warn_of_unmet_weights(sets, weights, use_weights)
    columns = np.where((columns >= 0) & usable[columns], columns, -1)[codes]
    found = columns >= 0
    membership = _membership(columns, starts, len(usable), weights if use_weights else None)

    sizes = np.diff(membership.indptr).astype(np.int64)
    reasons = np.full(len(sets), "", dtype=object)
    reasons[sizes < min_size] = f"fewer usable genes than min_size={min_size}"
    reasons[sizes == 0] = "no usable genes"
    if max_size is not None:
        reasons[sizes > max_size] = f"more usable genes than max_size={max_size}"
    kept = reasons == ""
    if not kept.any():
        raise ValueError(
            f"No gene set is left: the sets have {sizes.min()} to {sizes.max()} usable genes, but "
            f"min_size={min_size} and max_size={max_size}. Widen those limits. "
            + _count_usable(expression, usable)
            + _unmatched_advice(found)
        )
    coverage = pd.DataFrame(
        {"listed_size": np.diff(starts), "usable_size": sizes, "kept": kept, "reason": reasons},
        index=pd.Index(list(sets), name="set"),
    )
    membership, left_out = membership[np.flatnonzero(kept)], membership[np.flatnonzero(~kept)]
    if (membership.data == 1).all():
        membership = membership.astype(bool, copy=False)
    return Matching(coverage.index[kept], membership, coverage, left_out)


def choose_basis(restandardize: str | None, n_sets: int) -> str | None:
    """Settle ``restandardize="auto"``."""
    if restandardize == "auto":
        return "catalog" if n_sets >= _FEWEST_SETS_FOR_CATALOG else "data"
    if restandardize == "catalog" and n_sets == 1:
        raise ValueError(
            "restandardize='catalog' needs more than one set: a single set is its own catalog "
            "and always scores 0. Use restandardize='data'."
        )
    return restandardize


def basis_counts(basis: str | None, matching: Matching, usable: np.ndarray) -> np.ndarray | None:
    """Count how often each column of X is in the basis."""
    if basis == "catalog":
        return np.bincount(matching.membership.indices, minlength=len(usable))
    return None if basis is None else usable.astype(np.int64)


def _genes_and_weights(sets: GeneSets, columns: pd.Index | None) -> tuple[np.ndarray, np.ndarray]:
    """List the sets' genes, and each listing's weight.

    A gene that was read as signed gets its - or + back, and loses its sign, if X knows it only so.
    """
    genes, codes, _ = sets._listings
    known = set() if columns is None else set(as_text(columns))
    whole = {
        gene: name
        for weights in sets.weights.values()
        for gene, weight in weights.items()
        if abs(weight) == 1
        and (name := f"{gene}{'-' if weight < 0 else '+'}") in known
        and gene not in known
    }
    is_whole = np.array([gene in whole for gene in genes])
    names = np.array([whole.get(gene, gene) for gene in genes], dtype=object)
    return names, np.where(is_whole[codes], 1.0, sets._listed_weights)


def _warn_of_unmet_weights(sets: GeneSets, weights: np.ndarray | None, use_weights: bool) -> None:
    if weights is None:
        if use_weights:
            warn(
                "use_weights=True has no effect, as no set has weights or signs. Name their column "
                "with weight_column= when you read the sets, or join _UP and _DN sets with "
                "join_up_down."
            )
        return
    owners = np.repeat(np.array(list(sets), dtype=object), np.diff(sets._listings.starts))
    if not use_weights and len(weighted := pd.unique(owners[weights != 1])):
        warn(
            f"{count(len(weighted), 'set has', 'sets have')} weights, which are ignored: every "
            f"gene of a set counts alike ({examples(weighted, 3)}). To count weights and signs, "
            "pass use_weights=True."
        )


def _membership(
    columns: np.ndarray, starts: np.ndarray, n_columns: int, weights: np.ndarray | None
) -> sparse.csr_array:
    """Make sets by columns from each listing's column, or -1. Two spellings count as one gene."""
    found = columns >= 0
    found_starts = np.concatenate([[0], np.cumsum(found)])[starts]

    def summed(values: np.ndarray) -> sparse.csr_array:
        arrays = values[found], columns[found], found_starts.copy()
        table = sparse.csr_array(arrays, shape=(len(starts) - 1, n_columns))
        table.sum_duplicates()
        return table

    if weights is None:
        return summed(found)
    membership = summed(weights)
    membership.data /= summed(np.ones(len(found))).data
    return membership


def _count_usable(expression: Expression, usable: np.ndarray) -> str:
    if expression.is_list:
        return f"{expression.label.capitalize()} has {count(usable.sum(), 'usable gene')}."
    return (
        f"X has {len(usable)} feature(s), of which {usable.sum()} are usable: they vary and are "
        "measured in at least half of the samples."
    )


def _unmatched_advice(found: np.ndarray) -> str:
    if 2 * found.sum() >= len(found):
        return ""
    return (
        " Most of the sets' genes are not among them. If they go by other names, use "
        f"{TRANSLATE.format('human')}."
    )


def _find_columns(listed: np.ndarray, expression: Expression) -> np.ndarray:
    if not len(listed):
        raise ValueError("Every gene set is empty. Give sets that list genes.")
    genes = expression.genes
    # A list's genes have no order, so integers can only be their names.
    integers = not expression.is_list and all(type(gene) is int for gene in listed)
    if genes is None and looks_transposed(as_text(listed), [], expression.samples):
        raise ValueError(TRANSPOSED)
    if genes is None and not integers:
        raise ValueError(
            f"The sets name their genes ({examples(listed, 3)}), but X has no gene names. Pass a "
            "DataFrame with a column for each gene, or gene_names. If an earlier step of a "
            'Pipeline lost the names, call set_output(transform="pandas") on the Pipeline.'
        )
    if genes is None or (integers and _hold_positions(listed, genes)):
        return _as_positions(listed.astype(np.int64), expression.values.shape[1])

    columns = find_names(listed, genes.to_numpy(dtype=object), may_share=True)
    n_found = np.count_nonzero(columns >= 0)
    if n_found < LEAST_OVERLAP * min(len(listed), len(genes)):
        label = expression.label
        if expression.is_list:
            advice = explain_list_mismatch(as_text(listed), genes, "the sets", label)
        else:
            advice = advise_from_var(listed, expression.var, can_rename=True)
            advice = advice or explain_mismatch(list(listed), genes, expression.samples)
        raise ValueError(
            f"The genes hardly match: {label} has {n_found:,} of the sets' "
            f"{count(len(listed), 'gene')}. The sets list {examples(listed, 4)}; {label} has "
            f"{examples(genes, 4)}. {advice}"
        )
    return columns


def _hold_positions(listed: np.ndarray, genes: pd.Index) -> bool:
    """Tell whether sets of integers mean positions, although the columns have names."""
    if any(name.isdigit() for name in as_text(genes)):
        return False
    if listed.min() == 0:  # No Entrez ID is 0.
        return True
    if listed.max() < len(genes):
        warn(
            f"The sets hold integers ({examples(listed, 3)}) and the columns of X have other names "
            f"({examples(genes, 3)}), so the integers are taken as column positions. If they are "
            "Entrez IDs, turn them into symbols with translate_genes."
        )
        return True
    return False


def _as_positions(listed: np.ndarray, n_columns: int) -> np.ndarray:
    outside = (listed < 0) | (listed >= n_columns)
    if outside.any():
        problem = (
            f"The sets' integers are taken as column positions from 0, but X has {n_columns} "
            f"feature(s), which leaves {examples(listed[outside])} outside it."
        )
        if listed.min() != 0:
            raise ValueError(
                f"{problem} If they are Entrez IDs, give X its gene names: a DataFrame, "
                'gene_names, or set_output(transform="pandas") on the Pipeline.'
            )
        warn(f"{problem} They count as not measured.")
    return np.where(outside, -1, listed)
