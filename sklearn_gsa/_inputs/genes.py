"""Which genes are usable, and what to do about missing values."""

import numpy as np
import pandas as pd

from .._support.messages import count, examples, warn
from .expression import Expression

NAN_POLICIES = ("impute", "raise")
INFINITY_FIX = "It often comes from the logarithm of 0: use log2(x + 1), or set it to NaN."
NAN_FIX = "Fill it in, or set nan_policy='impute' to use the gene's training mean."

# A range this small beside the values is rounding, as in 0.1 + 0.2 against 0.3.
_ROUNDING = 4 * np.finfo(float).eps


def exclusion_reasons(
    lowest: np.ndarray, highest: np.ndarray, n_measured: np.ndarray, n_samples: int
) -> np.ndarray:
    """Say why each gene is not usable; the empty string for one that is."""
    reasons = np.full(len(lowest), "", dtype=object)
    reasons[~(highest - lowest > _ROUNDING * np.maximum(-lowest, highest))] = "constant"
    reasons[2 * n_measured < n_samples] = "measured in under half of the samples"
    return reasons


def refuse_extremes(genes: pd.Index, ranges: np.ndarray, usable: np.ndarray) -> None:
    """Raise if the squares of a usable gene's values would overflow or vanish."""
    if (extreme := usable & ~((ranges > 1e-140) & (ranges < 1e140))).any():
        raise ValueError(
            f"The values of {examples(genes[extreme])} are too large or too small to square. "
            "Rescale them, or take logarithms."
        )


def report_exclusions(genes: pd.Index, reasons: np.ndarray) -> pd.Series:
    """Warn of the genes that are left out, and list them with their reasons."""
    left_out = reasons != ""
    excluded = pd.Series(reasons[left_out], index=genes[left_out], name="reason", dtype=object)
    if left_out.any():
        groups = [
            f"{len(group):,} {reason} ({examples(group.index, 3)})"
            for reason, group in excluded.groupby(excluded.to_numpy())
        ]
        warn(f"Left out {count(len(excluded), 'gene')}: {'; '.join(groups)}. See excluded_genes_.")
    return excluded.rename_axis("gene")


def warn_of_imputation(genes: pd.Index, n_missing: np.ndarray) -> None:
    """Warn that each gene's `n_missing` values were replaced by its mean."""
    if n_missing.any():
        warn(
            f"Filled in {count(int(n_missing.sum()), 'missing value')} (NaN) in "
            f"{count(np.count_nonzero(n_missing), 'gene')} ({examples(genes[n_missing > 0], 3)}) "
            "with the gene's training mean. Set nan_policy='raise' to refuse them."
        )


def screen_genes(expression: Expression, nan_policy: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the dense matrix with missing values filled in, and `exclusion_reasons`."""
    values = expression.dense()
    n_samples, n_genes = values.shape
    lowest, highest = values.min(axis=0), values.max(axis=0)
    n_missing = np.zeros(n_genes, dtype=int)
    if not (np.isfinite(lowest) & np.isfinite(highest)).all():
        if (infinite := np.isinf(values)).any():
            row, column = np.argwhere(infinite)[0]
            raise expression.refuse_cell(row, column, "infinity", INFINITY_FIX)
        missing = np.isnan(values)
        if nan_policy == "raise":
            row, column = np.argwhere(missing)[0]
            raise expression.refuse_cell(row, column, "a missing value (NaN)", NAN_FIX)
        n_missing = missing.sum(axis=0)
        lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
        means = np.nansum(values, axis=0) / np.maximum(n_samples - n_missing, 1)
        values = np.where(missing, means, values)
    reasons = exclusion_reasons(lowest, highest, n_samples - n_missing, n_samples)
    refuse_extremes(expression.gene_labels, highest - lowest, reasons == "")
    warn_of_imputation(expression.gene_labels, n_missing * (reasons == ""))
    return values, reasons
