"""Having lifelines fit the Cox model that we mean, with weights and with many features."""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

# Whole weights that add up to more than this are no counts of patients, and too slow to repeat.
_MOST_REPEATED_ROWS = 50_000


class CoxFit(NamedTuple):
    """A fit in the features' own units. `standard_errors` is None if the weights are no counts."""

    mean: np.ndarray
    scale: np.ndarray
    coefficients: np.ndarray
    standard_errors: np.ndarray | None
    #: The cumulative hazard at `mean`, by time.
    hazard: pd.Series


class _Axes(NamedTuple):
    """The columns to fit on, and the orthonormal axes (features by columns) that they lie on."""

    columns: np.ndarray
    axes: np.ndarray | None


def fit_cox(
    values: np.ndarray, outcome: np.ndarray, weights: np.ndarray, penalizer: float, l1_ratio: float
) -> CoxFit:
    """Fit features that vary. `outcome` has the columns time and event; weights are above 0."""
    are_counts = not (weights % 1).any() and weights.sum() <= max(_MOST_REPEATED_ROWS, len(weights))
    if are_counts:
        # Repeated rows are tied events to Efron's method, which a weight in lifelines is not.
        rows = np.repeat(np.arange(len(weights)), weights.astype(int))
        row_weights = np.ones(len(rows))
    else:
        # lifelines scales the penalty by the number of rows, so the weights must add up to that.
        rows, row_weights = np.arange(len(weights)), weights / weights.mean()
    mean = np.average(values, axis=0, weights=weights)
    variance = np.average((values - mean) ** 2, axis=0, weights=weights)
    scale = np.sqrt(variance * len(rows) / (len(rows) - 1))
    columns, axes = _reduce((values - mean) / scale, penalizer, l1_ratio)

    coefficients, covariance, hazard = _run_lifelines(
        columns[rows], outcome[rows], row_weights, penalizer, l1_ratio
    )
    variances = np.diag(covariance)
    if axes is not None:
        # Along the axes that the samples do not span, only the penalty holds a coefficient.
        unspanned = (1 - (axes**2).sum(axis=1)) / (len(rows) * penalizer)
        coefficients = axes @ coefficients
        variances = (axes @ covariance * axes).sum(axis=1) + unspanned
    standard_errors = np.sqrt(variances) / scale if are_counts else None
    return CoxFit(mean, scale, coefficients / scale, standard_errors, hazard)


def _reduce(features: np.ndarray, penalizer: float, l1_ratio: float) -> _Axes:
    if penalizer == 0 and np.linalg.matrix_rank(features) < features.shape[1]:
        raise ValueError(
            "The features are collinear, or more than the samples, so they have no unpenalized "
            "fit. Raise penalizer above 0."
        )
    if l1_ratio > 0 or features.shape[1] < len(features):
        return _Axes(features, None)
    # Ridge gives the same fit on principal components, and lifelines' time is cubic in them.
    vectors, lengths, axes = np.linalg.svd(features, full_matrices=False)
    real = lengths > 1e-8 * lengths[0]
    return _Axes(vectors[:, real] * lengths[real], axes[real].T)


def _run_lifelines(
    columns: np.ndarray, outcome: np.ndarray, weights: np.ndarray, penalizer: float, l1_ratio: float
) -> tuple[np.ndarray, np.ndarray, pd.Series]:
    """Penalize the columns' own coefficients. Return them, their covariance and the hazard at 0."""
    from lifelines import CoxPHFitter
    from lifelines.exceptions import ConvergenceError, StatisticalWarning

    # lifelines penalizes the coefficients of columns that it has standardized without weights.
    # This undoes that: exactly for ridge or the lasso, and in total for a mix of the two.
    spread = columns.std(axis=0, ddof=1)
    penalties = penalizer * (l1_ratio / spread + (1 - l1_ratio) / spread**2)
    fitter = CoxPHFitter(penalizer=penalties, l1_ratio=l1_ratio)
    table = pd.DataFrame(columns / spread).add_prefix("x")
    table = pd.concat([table, pd.DataFrame(outcome, columns=["time", "event"])], axis=1)
    try:
        with warnings.catch_warnings():
            # That weights bias the standard errors, which are then not kept.
            warnings.simplefilter("ignore", StatisticalWarning)
            fitter.fit(table.assign(weight=weights), "time", "event", weights_col="weight")
    except ConvergenceError as error:
        raise ValueError(
            f"The Cox model did not converge with penalizer={penalizer}: the features are too "
            "many or too alike for the events. Raise penalizer, or lower max_sets."
        ) from error
    coefficients = fitter.params_.to_numpy() / spread
    covariance = fitter.variance_matrix_.to_numpy() / np.outer(spread, spread)
    at_plain_mean = fitter.baseline_cumulative_hazard_.iloc[:, 0]
    hazard = at_plain_mean * np.exp(-columns.mean(axis=0) @ coefficients)
    return coefficients, covariance, hazard.rename("hazard").rename_axis("time")
