"""Warnings for the cases in which scores of ranks would mislead."""

from typing import Any

import numpy as np
import pandas as pd

from .._core.moments import Moments
from .._core.statistics import SetIndex
from .._inputs.chunks import Cells, take_cells
from .._support.messages import count, examples, warn

_ROWS_JUDGED = 128
_FEWEST_GENES_TO_JUDGE = 20
# In standard errors. Chance brings a gene's mean this near to 0 in under 1% of genes.
_EXACT = 0.01


def typical_rows(values: Any, columns: np.ndarray) -> np.ndarray:
    """Read a few rows from all over X, with NaN for a column of -1."""
    rows = np.arange(0, values.shape[0], max(values.shape[0] // _ROWS_JUDGED, 1))
    return take_cells(values, Cells(rows, columns))


def warn_of_scaled_genes(moments: Moments) -> None:
    """Warn if each gene has been centred or standardized across the samples."""
    varying = moments.highest > moments.lowest
    if np.count_nonzero(varying) < _FEWEST_GENES_TO_JUDGE:
        return
    n, mean, squares = moments.n_measured[varying], moments.mean[varying], moments.squares[varying]
    deviation, tolerance = np.sqrt(squares / (n - 1)), _EXACT / np.sqrt(n)
    is_centred = np.abs(mean) < tolerance * deviation
    from_one = np.minimum(np.abs(deviation - 1), np.abs(np.sqrt(squares / n) - 1))
    are_exact = max(is_centred.mean(), (from_one < tolerance).mean()) > 0.25
    if are_exact or _are_scaled_cells(moments.lowest[varying], moments.highest[varying]):
        warn(
            "Each gene of X seems to be centred or scaled across the samples, so its rank within "
            "a sample means little: a rare gene can outrank an abundant one. Give counts or "
            "normalized values from before the scaling. In an AnnData, name their layer, as in "
            "layer='counts', or take them from its raw. For scaled values, use method='mean'."
        )


def _are_scaled_cells(lowest: np.ndarray, highest: np.ndarray) -> bool:
    """Tell whether each gene has its own floor just below 0, which outlasts clips and subsets."""
    floors = lowest[(lowest < 0) & (highest > -3 * lowest)]
    if 2 * len(floors) <= len(lowest):
        return False
    # In log counts per million, all genes share one.
    return bool(2 * np.unique(floors, return_counts=True)[1].max() < len(floors))


def warn_of_undetected_genes(rows: np.ndarray, cap: int) -> None:
    """Warn if most of a typical cell's genes are undetected, and yet rank above the cap."""
    n_genes = rows.shape[1]
    detected = np.count_nonzero(rows, axis=1)
    typical = int(np.median(detected))
    position_of_zeros = (typical + 1 + n_genes) / 2
    if n_genes >= _FEWEST_GENES_TO_JUDGE and 2 * typical < n_genes and position_of_zeros < cap:
        advised = max(int(np.quantile(detected, 0.05)), 2)
        warn(
            f"UCell looks at each sample's top {cap:,} genes, but X has only {n_genes:,}, and a "
            f"typical sample detects {typical:,}. So undetected genes add to the scores, and even "
            "an empty cell scores above 0. Give all measured genes, or lower the cap to what "
            f"nearly every sample detects, as in max_rank={advised}."
        )


def warn_of_down_sets(sets: SetIndex, names: pd.Index) -> None:
    """Warn of sets without an up gene, which can only score 0."""
    if sets.weights is None:
        return
    n_up = np.bincount(sets.owners, sets.weights > 0, len(names))
    if len(lacking := names[n_up == 0]):
        warn(
            f"{count(len(lacking), 'set has', 'sets have')} no gene with a positive weight "
            f"({examples(lacking, 3)}). UCell's scores stop at 0, so these are 0 in every sample. "
            "Use method='singscore', or leave out their signs."
        )
