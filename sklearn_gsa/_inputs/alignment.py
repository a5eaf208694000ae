"""Finding the genes of a fitted transformer among the columns of a new ``X``."""

from typing import Any

import numpy as np
import pandas as pd

from .._support.messages import count, examples, warn
from .annotations import advise_from_var
from .expression import Expression, is_default_index
from .lazy import column_names
from .names import explain_mismatch, find_names
from .vocabulary import as_text

# Several messages keep scikit-learn's wording, on which its checks and users' filters rely.
_ALIGN_FIX = "To match the columns of another cohort by name, set align_genes=True."


def column_labels(X: Any) -> pd.Index | None:
    """Return the labels that X itself has, whatever ``gene_names`` says."""
    labels = X.var_names if hasattr(X, "var_names") else column_names(X)
    return labels if labels is None or isinstance(labels, pd.Index) else pd.Index(list(labels))


def same_labels(labels: pd.Index | None, others: pd.Index | None) -> bool:
    """Tell whether both exist and name the same genes in the same order."""
    if labels is None or others is None:
        return False
    return labels.equals(others) or as_text(labels) == as_text(others)


def pairs_by_position(
    labels: pd.Index | None, fitted: pd.Index | None, genes: pd.Index, n_columns: int, owner: str
) -> bool:
    """Tell whether X's columns can be taken as they stand. Raise if nothing else is possible.

    `labels` are X's own, `fitted` were those of X at ``fit``, and `genes` are the fitted names.
    """
    if same_labels(labels, fitted) or same_labels(labels, genes):
        return True
    unnamed = labels is None or is_default_index(labels)
    if labels is not None:
        reordered = set(as_text(labels)) == set(as_text(genes))
        if reordered or not (unnamed or is_default_index(genes)):
            return False
        if fitted is not None and not unnamed and labels.dtype.kind == genes.dtype.kind == "i":
            return False
    if n_columns != len(genes):
        raise ValueError(
            f"X has {n_columns} features, but {owner} is expecting {len(genes)} features as input. "
            "Give the columns that fit had. To match others by name, X needs gene names both in "
            "fit and here, and align_genes=True."
        )
    if not unnamed:
        warn(f"X has feature names, but {owner} was fitted without feature names")
    elif fitted is not None and not is_default_index(fitted):
        warn(f"X does not have valid feature names, but {owner} was fitted with feature names")
    return True


def refuse_columns(labels: pd.Index, fitted: pd.Index) -> ValueError:
    """Make the error for columns that differ from those at ``fit``."""
    now, before = set(as_text(labels)), set(as_text(fitted))
    lines = ["The feature names should match those that were passed during fit."]
    for title, names in (
        ("Feature names unseen at fit time:", now - before),
        ("Feature names seen at fit time, yet now missing:", before - now),
    ):
        if names:
            lines += [title, *(f"- {name}" for name in sorted(names)[:5])]
            lines += ["- ..."] * (len(names) > 5)
    if now == before:
        lines.append("Feature names must be in the same order as they were in fit.")
    return ValueError("\n".join([*lines, _ALIGN_FIX]))


def closer_spelling(genes: pd.Index, fitted: pd.Index | None, labels: pd.Index) -> pd.Index:
    """Where ``gene_names`` renamed the `fitted` columns, pick the names that `labels` use."""
    if fitted is None or is_default_index(fitted) or fitted.equals(genes):
        return genes
    return fitted if fitted.isin(labels).sum() > genes.isin(labels).sum() else genes


def align(genes: pd.Index, expression: Expression, uses: Any, set_names: pd.Index) -> np.ndarray:
    """Return the column of X for each of `genes`, or -1. `uses` is a boolean CSR, sets by genes."""
    labels = expression.gene_labels
    columns = _find_each_once(genes, labels)
    absent = columns < 0
    if not absent.any():
        return columns
    in_sets = np.bincount(uses.indices, minlength=len(genes)) > 0
    samples, var = expression.samples, expression.var
    _need_half(genes[in_sets], absent[in_sets], "the fitted sets use", labels, samples, var)
    _need_half(genes, absent, "the fitted features use", labels, samples, var)
    message = _describe_absent(genes, absent, "the features use")
    if (thin := 2 * (uses @ absent.astype(int)) > uses.sum(axis=1)).any():
        message += (
            f" Under half of the genes are left in {count(thin.sum(), 'set')}: "
            f"{examples(set_names[thin], 3)}."
        )
    warn(message)
    return columns


def align_counts(genes: pd.Index, labels: pd.Index, samples: pd.Index | None) -> np.ndarray:
    """Return the place in `labels` of each of a fitted normalizer's `genes`, or -1."""
    columns = _find_each_once(genes, labels)
    if (absent := columns < 0).any():
        _need_half(genes, absent, "the normalizer keeps", labels, samples)
        warn(_describe_absent(genes, absent, "the normalizer keeps"))
    return columns


def _find_each_once(genes: pd.Index, labels: pd.Index) -> np.ndarray:
    columns = find_names(genes.to_numpy(dtype=object), labels.to_numpy(dtype=object))
    taken = np.bincount(columns + 1)[columns + 1]
    if (shared := (columns >= 0) & (taken > 1)).any():
        raise ValueError(
            f"Several fitted genes fit one column of X: {examples(genes[shared])}. Spell X's "
            "columns as they were in fit."
        )
    return columns


def _need_half(
    genes: pd.Index,
    absent: np.ndarray,
    use: str,
    labels: pd.Index,
    samples: pd.Index | None,
    var: Any = None,
) -> None:
    n_found = np.count_nonzero(~absent)
    if 2 * n_found < len(genes):
        advice = advise_from_var(genes[absent], var, can_rename=False)
        advice = advice or explain_mismatch(list(genes), labels, samples)
        raise ValueError(
            f"Only {n_found:,} of the {count(len(genes), 'gene')} that {use} are columns of X: "
            f"too few, as half are needed. Absent are {examples(genes[absent], 4)}; X has "
            f"{examples(labels, 4)}. {advice} If the "
            "platforms differ this much, fit again on the genes that both have."
        )


def _describe_absent(genes: pd.Index, absent: np.ndarray, use: str) -> str:
    return (
        f"X lacks {absent.sum():,} of the {count(len(genes), 'gene')} that {use} "
        f"({examples(genes[absent], 3)}). Each absent gene is taken to be at its training mean."
    )
