"""Adapting ranks where many genes are undetected, as in single cells.

Such genes tie at the *floor*, a sample's lowest value. Moving each gene by its own mean and
deviation would put them in an order that is all noise, and that no training sample had.
"""

import numpy as np
from scipy.stats import rankdata

# With fewer genes in the tie, breaking it moves no mean rank far.
_LEAST_UNDETECTED_SHARE = 0.01
_LEAST_SPORADIC_SHARE = 0.05
_ERRORS_BY_CHANCE = 2.0


def find_floor(rows: np.ndarray, method: str) -> float:
    """Return the lowest value if a typical row has many genes tied at its own, and else NaN."""
    lowest = np.fmin.reduce(rows, axis=1, keepdims=True)
    n_tied = np.median(np.count_nonzero(rows == lowest, axis=1))
    # singscore gives a tie its lowest rank, so breaking even a small one raises every score.
    least_share = 0 if method == "singscore" else _LEAST_UNDETECTED_SHARE
    are_many = n_tied > max(least_share * rows.shape[1], 1)
    return float(np.nanmin(lowest)) if are_many else np.nan


def lies_on_floor(mean: np.ndarray, scale: np.ndarray, floor: float) -> bool:
    """Tell from the genes' means and deviations alone whether samples had this floor."""
    heights = mean - floor
    return bool(heights.min() > -1e-9 and np.mean(scale >= heights) > _LEAST_SPORADIC_SHARE)


def learn_lines(
    training: np.ndarray,
    reference: np.ndarray,
    floors: tuple[float, float],
    n_references: int,
) -> np.ndarray:
    """Return the slope and intercept that take each gene's detected values to the training scale.

    `training` and `reference` hold the genes' means and deviations, and `floors` one for each.
    Those are noisy here, so a gene gets the line of most genes unless its mean is off beyond
    chance. Then, if it is usually detected, it gets its training mean and deviation. Those of a
    sporadic gene mostly tell how often it was seen, so only its height is corrected.
    """
    (mean, scale), (new_mean, new_scale) = training, reference
    height, new_height = mean - floors[0], new_mean - floors[1]
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = _detected_level(height, scale) / _detected_level(new_height, new_scale)
        is_known = np.isfinite(ratios) & (ratios > 0)
        usual = np.median(ratios[is_known]) if is_known.any() else 1.0
        error = np.fmax(scale, usual * new_scale) * np.sqrt(2 / n_references)
        is_off = is_known & (np.abs(usual * new_height - height) > _ERRORS_BY_CHANCE * error)
        is_steady = is_off & (scale < height) & (new_scale < new_height) & (new_scale > 0)
        slopes = np.select([is_steady, is_off], [scale / new_scale, ratios], usual)
    intercepts = np.where(is_steady, mean - slopes * new_mean, floors[0] - slopes * floors[1])
    return np.array([slopes, intercepts])


def reorder_detected(values: np.ndarray, lines: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Hand each row's own values out anew, in the order that its genes have on the training scale.

    So it keeps all its ties, those of small counts too. NaN takes the place of the training `mean`.
    """
    slopes, intercepts = lines
    is_missing = np.isnan(values)
    moved = np.where(is_missing, mean, values * slopes + intercepts)
    moved[values == np.fmin.reduce(values, axis=1, keepdims=True)] = -np.inf
    levels = (rankdata(moved, axis=1) - 0.5) / values.shape[1]
    places = levels * np.count_nonzero(~is_missing, axis=1, keepdims=True)
    return np.take_along_axis(np.sort(values, axis=1), places.astype(np.intp), axis=1)


def _detected_level(height: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """Return the mean height, with each sample weighted by its own, so that zeros do not count."""
    return height + scale**2 / height
