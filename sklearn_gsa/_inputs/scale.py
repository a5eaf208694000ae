"""Telling counts and other unlogged values from expression on a log scale."""

import numpy as np

from .._support.messages import warn

# No logarithm of expression comes near this.
_LARGEST_LOG_VALUE = 50
_LARGEST_SMALL_COUNT = 100
_SAMPLES_JUDGED = 32


def telling_samples(values: np.ndarray) -> np.ndarray:
    """Pick a few rows that tell the scale as well as a thousand. They hold the largest value."""
    return values[np.argsort(-np.fmax.reduce(values, axis=1))[:_SAMPLES_JUDGED]]


def warn_of_scale(values: np.ndarray, *, will_be_logged: bool = False) -> None:
    """Warn if a matrix, samples by genes, is not on a log scale. Each gene's extremes suffice."""
    if not values.size:
        return
    largest = np.fmax.reduce(values, axis=None)
    is_counted = largest > _LARGEST_LOG_VALUE and are_counts(values)
    if is_counted and largest > _LARGEST_SMALL_COUNT:
        warn(
            f"The values look like raw counts: whole numbers up to {largest:,.0f}. Gene scores "
            "need normalized expression on a log scale. Apply "
            "sklearn_gsa.preprocessing.CountNormalizer first, or give the command "
            "--normalize-counts. If they are intensities, take logarithms instead (--log2)."
        )
    elif not (is_counted or will_be_logged) and are_unlogged(values):
        warn(
            f"The values are not on a log scale: they reach {largest:,.6g}. Gene scores need "
            "logarithms, or the largest values decide them. For counts, estimated ones too, use "
            "CountNormalizer or --normalize-counts. For TPM or intensities, use "
            "np.log2(X.clip(0) + 1) or --floor 0 --log2 --pseudocount 1."
        )


def are_counts(values: np.ndarray) -> bool:
    """Tell whether a matrix holds only whole numbers from 0 up."""
    return not ((values < 0) | (values > np.floor(values))).any()


def are_unlogged(values: np.ndarray) -> bool:
    """Tell whether a matrix has the size and the long upper tail of unlogged expression."""
    highest, lowest = np.fmax.reduce(values, axis=0), np.fmin.reduce(values, axis=0)
    is_measured = ~np.isnan(highest)
    highest, lowest = highest[is_measured], lowest[is_measured]
    is_large = highest > _LARGEST_LOG_VALUE
    is_widespread = is_large.sum() > 1 or is_large.sum() > 0.1 * len(is_large)
    if not is_widespread or np.count_nonzero(values > _LARGEST_LOG_VALUE) < 2:
        return False  # One stray gene or value is no scale.
    if lowest.min() >= 0:
        return bool(highest.max() > 2 * np.median(lowest))
    # Intensities less their background are large in many genes, where z-scores are in a few.
    # Centred values, however large, reach as far down as up.
    n_reaching_up = np.count_nonzero(is_large & (highest > -2 * lowest))
    n_far_below = np.count_nonzero(highest < -_LARGEST_LOG_VALUE)
    return bool(n_reaching_up > max(0.1 * len(is_large), 0.5 * is_large.sum(), 3 * n_far_below))
