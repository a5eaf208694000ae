"""Telling whether new samples are on the scale of the training samples.

All arrays of z-values here are samples by a few hundred probe genes, with NaN where there is no
value. What the training samples' main axes of variation can account for is taken out first: it is
biology or a batch that the model has seen, and moves many genes at once.
"""

from typing import NamedTuple

import numpy as np

FEWEST_SAMPLES = 5
FEWEST_GENES = 20
_MOST_AXES = 5
_WILD_Z = 5.0
_MEDIAN_OF_ABS_NORMAL = 0.6745

# A difference must be both beyond chance and large enough to matter. docs/cohorts.md has the rates
# of true and false alarms that these limits give.
_BATCH_ERRORS, _LEAST_OFFSET, _FEWEST_FOR_OFFSET = 2.5, 0.3, 3
_SPREAD_FACTOR, _FEWEST_FOR_SPREAD = 2.0, 10
_DISTANCE_DEVIATIONS, _LEAST_DISTANCE_FACTOR, _GROSS_DISTANCE_FACTOR = 4.0, 1.65, 8.0
_FLATNESS_DEVIATIONS, _LEAST_FLATNESS = 5.0, 0.3
# The sampling variance of either measure of a sample is about this over the number of genes.
_VARIANCE_A_GENE = 1.4


class Profile(NamedTuple):
    """What the training samples are like. Users' pickles hold these fields by name."""

    n_samples: int
    #: Axes by genes, and the lowest and highest training coordinate on each.
    axes: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray
    #: For each gene, from -1 to 1: how surely its mean is below or above that of most genes.
    levels: np.ndarray
    #: The training mean and standard deviation of the two `_measures`.
    usual: np.ndarray
    deviation: np.ndarray


class Shift(NamedTuple):
    """The evidence of another scale. `offset` and `spread` are None unless they are evidence."""

    #: How far the typical gene's mean has moved, in training standard deviations.
    offset: float | None
    #: The typical gene's standard deviation over that in training.
    spread: float | None
    #: The mask of the samples to name.
    far: np.ndarray


def learn_profile(z: np.ndarray, mean: np.ndarray, scale: np.ndarray, n_samples: int) -> Profile:
    """Describe `n_samples` training samples from the z-values of some of them."""
    filled = _tamed(z)
    n_axes = min(_MOST_AXES, min(z.shape) // 10)
    vectors = np.linalg.eigh(filled @ filled.T).eigenvectors[:, ::-1]
    axes = np.linalg.qr(filled.T @ vectors[:, :n_axes]).Q.T
    coordinates = filled @ axes.T
    levels = np.clip((mean - np.median(mean)) / scale, -1, 1)
    measures = _measures(z - coordinates @ axes, levels)
    measures = measures[np.isfinite(measures).all(axis=1)]
    if len(measures) < FEWEST_SAMPLES:
        return assumed_profile(z.shape[1], n_samples)
    limits = coordinates.min(axis=0), coordinates.max(axis=0)
    usual, deviation = measures.mean(axis=0), measures.std(axis=0, ddof=1)
    return Profile(n_samples, axes, *limits, levels, usual, deviation)


def assumed_profile(n_genes: int, n_samples: int = 20) -> Profile:
    """Stand in for a profile that was never learnt, with limits that few cohorts exceed."""
    no_axes = np.empty((0, n_genes)), np.empty(0), np.empty(0)
    usual = np.array([np.log(_MEDIAN_OF_ABS_NORMAL), 0])
    return Profile(n_samples, *no_axes, np.zeros(n_genes), usual, np.array([0.3, 1]))


def find_shift(z: np.ndarray, profile: Profile) -> Shift | None:
    """Return the evidence that the samples are on another scale, or None if there is too little."""
    # A gene exactly at its mean in every sample was filled in by an earlier step.
    measured = (np.abs(z) > 1e-9).any(axis=0)
    if profile.n_samples < FEWEST_SAMPLES or measured.sum() < FEWEST_GENES:
        return None
    z = z[:, measured]
    residuals = _residuals(z, profile.axes[:, measured], profile.lowest, profile.highest)
    far, grossly_far = _far_samples(residuals, profile, measured)
    if 2 * far.sum() > len(far):
        judged_together, named = np.full(len(far), True), far
    else:
        # Any cohort has a few odd samples, which must not raise an alarm in each of its folds.
        judged_together, named = ~grossly_far, grossly_far
    offset = _offset(residuals[judged_together], profile.n_samples)
    spread = _spread(z[judged_together], profile.n_samples)
    if offset is None and spread is None and not named.any():
        return None
    return Shift(offset, spread, named)


def _tamed(z: np.ndarray) -> np.ndarray:
    """Fill the gaps, and keep one wild value from setting a sample's coordinates."""
    return np.clip(np.nan_to_num(z), -_WILD_Z, _WILD_Z)


def _residuals(
    z: np.ndarray, axes: np.ndarray, lowest: np.ndarray, highest: np.ndarray
) -> np.ndarray:
    coordinates = _tamed(z) @ np.linalg.pinv(axes)
    return z - np.clip(coordinates, lowest, highest) @ axes


def _measures(residuals: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Return two columns, with NaN for a sample of too few values.

    The first is the logarithm of the typical gene's distance from its mean. The second is
    flatness: how far high genes have fallen and low genes risen, as when means do not carry over.
    """
    known = ~np.isnan(residuals)
    enough = known.sum(axis=1) >= FEWEST_GENES
    median = np.median if known.all() else np.nanmedian
    distance = np.full(len(residuals), np.nan)
    distance[enough] = median(np.abs(residuals[enough]), axis=1)
    against_levels = -np.sign(np.nan_to_num(residuals)) @ levels
    flatness = against_levels / np.maximum(known @ np.abs(levels), 1)
    return np.column_stack([np.log(np.maximum(distance, 1e-6)), flatness])


def _far_samples(
    residuals: np.ndarray, profile: Profile, measured: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the masks of the samples that are unlike the training samples, and grossly so."""
    excess = _measures(residuals, profile.levels[measured]) - profile.usual
    from_absent_genes = _VARIANCE_A_GENE * (1 / measured.sum() - 1 / len(measured))
    # A few training samples understate how much others vary, being measured by their own means.
    deviation = np.sqrt(profile.deviation**2 + from_absent_genes) * (1 + 5 / profile.n_samples)
    by_chance = deviation * [_DISTANCE_DEVIATIONS, _FLATNESS_DEVIATIONS]
    limits = np.maximum(by_chance, [np.log(_LEAST_DISTANCE_FACTOR), _LEAST_FLATNESS])
    judged = ~np.isnan(excess[:, 0])
    far = judged & (excess > limits).any(axis=1)
    return far, far & (excess[:, 0] > np.log(_GROSS_DISTANCE_FACTOR))


def _offset(residuals: np.ndarray, n_training: int) -> float | None:
    n_values = np.count_nonzero(~np.isnan(residuals), axis=0)
    n_samples = np.median(n_values)
    if n_samples < _FEWEST_FOR_OFFSET:
        return None
    offset = float(np.median(np.abs(np.nansum(residuals, axis=0) / np.maximum(n_values, 1))))
    standard_error = np.sqrt(1 / n_samples + 1 / n_training)
    limit = _MEDIAN_OF_ABS_NORMAL * max(_BATCH_ERRORS * standard_error, _LEAST_OFFSET)
    return offset if offset > limit else None


def _spread(z: np.ndarray, n_training: int) -> float | None:
    enough = np.count_nonzero(~np.isnan(z), axis=0) >= _FEWEST_FOR_SPREAD
    if n_training < _FEWEST_FOR_SPREAD or not enough.any():
        return None
    deviations = np.nanstd(z[:, enough], axis=0, ddof=1)
    # In single cells most genes are 0 throughout a small batch, which says nothing of the scale.
    deviations = deviations[deviations > 1e-9]
    if len(deviations) < FEWEST_GENES:
        return None
    spread = float(np.median(deviations))
    return None if 1 / _SPREAD_FACTOR < spread < _SPREAD_FACTOR else spread
