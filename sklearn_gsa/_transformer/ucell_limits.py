"""Warnings for the two cases in which UCell's scores would mislead."""

from typing import Any

import numpy as np
import pandas as pd

from .._core.statistics import SetIndex
from .._inputs.chunks import Cells, take_cells
from .._support.messages import count, examples, warn

_ROWS_JUDGED = 128
# A smaller table is a panel or a trial, for which the usual cap was never meant.
_FEWEST_GENES = 500


def warn_of_undetected_genes(values: Any, used: np.ndarray, cap: int) -> None:
    """Warn if most of a typical cell's genes are undetected, and yet rank above the cap."""
    if not _FEWEST_GENES <= len(used) < 2 * cap:
        return
    rows = np.arange(0, values.shape[0], max(values.shape[0] // _ROWS_JUDGED, 1))
    detected = np.count_nonzero(take_cells(values, Cells(rows, used)), axis=1)
    typical = int(np.median(detected))
    position_of_zeros = (typical + 1 + len(used)) / 2
    if 2 * typical < len(used) and position_of_zeros < cap:
        advised = max(int(np.quantile(detected, 0.05)), 2)
        warn(
            f"UCell looks at each sample's top {cap:,} genes, but X has only {len(used):,}, and a "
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
