"""Telling raw RNA-seq counts from expression on a log scale."""

import numpy as np

from .._support.messages import warn

# No logarithm of expression comes near this.
_LARGEST_LOG_VALUE = 100


def warn_if_counts(values: np.ndarray) -> None:
    """Warn if a samples-by-genes matrix holds only whole numbers from 0 up, some of them large."""
    # The first sample settles it for nearly every matrix that is not counts.
    if not (values.size and _are_counts(values[:1]) and _are_counts(values)):
        return
    if (largest := np.fmax.reduce(values, axis=None)) > _LARGEST_LOG_VALUE:
        warn(
            f"The values look like raw counts: whole numbers up to {largest:,.0f}. Gene scores "
            "need normalized expression on a log scale. Apply "
            "sklearn_gsa.preprocessing.CountNormalizer first, or give the command "
            "--normalize-counts."
        )


def _are_counts(values: np.ndarray) -> bool:
    return not ((values < 0) | (values > np.floor(values))).any()
