"""Matching a collection of gene sets to the columns of ``X``, for both estimators."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from .._gene_sets import GeneSets
from .._support.messages import count, examples, warn
from .._support.weights import uneven
from .expression import Expression
from .names import (
    LEAST_OVERLAP,
    TRANSLATE,
    TRANSPOSED,
    as_text,
    explain_mismatch,
    find_names,
    looks_transposed,
)

# With fewer sets the catalog is little more than the set being scored.
_FEWEST_SETS_FOR_CATALOG = 25


@dataclass(frozen=True)
class Matching:
    """The kept sets: `membership` has a row for each name, and a 1 in its usable columns of X."""

    names: pd.Index
    membership: sparse.csr_array
    coverage: pd.DataFrame


def match_sets(
    sets: GeneSets, expression: Expression, usable: np.ndarray, min_size: int, max_size: int | None
) -> Matching:
    """Find each set's genes among the `usable` columns, and keep the sets of the right size."""
    genes, codes, starts = sets._listings
    if sets.weights and expression.genes is not None:
        genes = _with_signs_that_are_names(sets, expression.genes)
    columns = _find_columns(genes, expression)
    if weighted := uneven(sets.weights):
        warn(
            f"{count(len(weighted), 'set has', 'sets have')} weights, which are ignored: every "
            f"gene of a set counts alike ({examples(weighted, 3)}). If they have signs, split "
            "each set into its positive and its negative genes."
        )
    columns = np.where((columns >= 0) & usable[columns], columns, -1)[codes]
    found = columns >= 0
    found_starts = np.concatenate([[0], np.cumsum(found)])[starts]
    membership = sparse.csr_array(
        (np.ones(found_starts[-1], dtype=bool), columns[found], found_starts),
        shape=(len(sets), len(usable)),
    )
    membership.sum_duplicates()  # Two spellings of a gene count once.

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
            f"min_size={min_size} and max_size={max_size}. Widen those limits. X has "
            f"{len(usable)} feature(s), of which {usable.sum()} are usable: they vary and are "
            "measured in at least half of the samples." + _unmatched_advice(found)
        )
    coverage = pd.DataFrame(
        {"listed_size": np.diff(starts), "usable_size": sizes, "kept": kept, "reason": reasons},
        index=pd.Index(list(sets), name="set"),
    )
    return Matching(coverage.index[kept], membership[np.flatnonzero(kept)], coverage)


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


def basis_weights(basis: str | None, matching: Matching, usable: np.ndarray) -> np.ndarray | None:
    """Count how often each column of X is in the basis."""
    if basis == "catalog":
        return np.bincount(matching.membership.indices, minlength=len(usable))
    return None if basis is None else usable.astype(np.int64)


def _with_signs_that_are_names(sets: GeneSets, columns: pd.Index) -> np.ndarray:
    """List the sets' genes. One read as signed gets its - or + back if X knows it only so."""
    genes = sets._listings.genes
    known = set(as_text(columns))
    whole = {
        gene: name
        for weights in sets.weights.values()
        for gene, weight in weights.items()
        if abs(weight) == 1
        and (name := f"{gene}{'-' if weight < 0 else '+'}") in known
        and gene not in known
    }
    return np.array([whole.get(gene, gene) for gene in genes], dtype=object)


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
    integers = all(type(gene) is int for gene in listed)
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

    columns = find_names(listed, genes.to_numpy(dtype=object))
    n_found = np.count_nonzero(columns >= 0)
    if n_found < LEAST_OVERLAP * min(len(listed), len(genes)):
        raise ValueError(
            f"The genes hardly match: X has {n_found:,} of the sets' {count(len(listed), 'gene')}. "
            f"The sets list {examples(listed, 4)}; X has {examples(genes, 4)}. "
            + explain_mismatch(list(listed), genes, expression.samples)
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
