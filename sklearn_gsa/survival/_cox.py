"""lifelines' Cox model as a scikit-learn estimator."""

from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import interp1d
from scipy.special import ndtr, ndtri
from sklearn.base import BaseEstimator
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from .._inputs.expression import Expression
from .._inputs.genes import is_constant
from .._inputs.outcome import as_outcome
from .._inputs.parameters import check_choice
from .._inputs.samples import check_pairing
from .._support.messages import count, examples, quote, warn
from .._support.saving import SavesPlainData
from ._lifelines import fit_cox
from ._selection import concordance_index
from ._weights import as_case_weights


class CoxRegression(SavesPlainData, BaseEstimator):
    """Penalized Cox regression, fitted by lifelines with Efron's ties, to end a Pipeline.

    Parameters
    ----------
    penalizer : float, default=0.1
        The strength of the penalty, as in lifelines' ``CoxPHFitter``. It acts on standardized
        features, so no scaler is needed. With many sets, try values from 0.01 to 100.
    l1_ratio : float, default=0.0
        The lasso's share of the penalty; 0 is ridge. lifelines smooths the lasso, so coefficients
        come close to 0 without reaching it.

    Attributes
    ----------
    coef_ : ndarray of shape (n_features,)
        The log hazard ratio for one unit of each feature.
    mean_ : ndarray of shape (n_features,)
        The features' training means, at which the risk is 0.
    baseline_cumulative_hazard_ : Series
        The cumulative hazard at risk 0, by time.
    unique_times_ : ndarray of shape (n_times,)
        Its times: the distinct training times.
    n_features_in_ : int
        The number of features.
    feature_names_in_ : ndarray
        Their names, where they are text.

    Examples
    --------
    >>> from sklearn_gsa import make_survival
    >>> from sklearn_gsa.survival import CoxRegression
    >>> X = [[2.0], [1.5], [0.0], [0.3], [-1.0]]
    >>> y = make_survival([3, 8, 20, 31, 40], [1, 1, 1, 1, 0])
    >>> model = CoxRegression().fit(X, y)
    >>> model.score(X, y)
    0.9
    >>> model.predict_survival(X, times=[12, 24]).shape
    (5, 2)
    >>> list(model.hazard_ratios(["size"]).loc["size"].index)
    ['hazard_ratio', 'lower', 'upper', 'p_value']
    """

    __module__ = "sklearn_gsa.survival"  # So that pickles name the public path.

    def __init__(self, penalizer: float = 0.1, *, l1_ratio: float = 0.0) -> None:
        self.penalizer = penalizer
        self.l1_ratio = l1_ratio

    def fit(self, X: Any, y: Any, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the model.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : structured array or DataFrame of shape (n_samples,)
            From `make_survival`, or with the columns ``time`` and ``event``.
        sample_weight : array-like of shape (n_samples,), optional
            Whole weights give the fit of that many copies of each row, if they add up to 50,000
            or less. Of other weights only the ratios matter, and a sample is one event in a tie.

        Returns
        -------
        self : CoxRegression
        """
        self._check_parameters()
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        rows = _named_rows(X, values)
        outcome = as_outcome(y, rows, "cox").values
        weights = as_case_weights(sample_weight, rows)
        counted = weights > 0
        values, outcome, weights = values[counted], outcome[counted], weights[counted]
        if not outcome[:, 1].any():
            raise ValueError("Every sample with an event has a sample_weight of zero.")

        varies = self._varying_features(values)
        fit = fit_cox(values[:, varies], outcome, weights, self.penalizer, self.l1_ratio)

        def with_constants(of_varying: np.ndarray, of_constants: Any) -> np.ndarray:
            every = np.full(len(varies), of_constants, dtype=float)
            every[varies] = of_varying
            return every

        self.coef_ = with_constants(fit.coefficients, 0)
        self.mean_ = with_constants(fit.mean, values[0])
        self.baseline_cumulative_hazard_ = fit.hazard
        self._scale = with_constants(fit.scale, 0)
        errors = fit.standard_errors
        self._standard_errors = None if errors is None else with_constants(errors, np.nan)
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Return each sample's risk: its log hazard ratio to the average training sample.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        check_is_fitted(self, "coef_")
        values = validate_data(self, X, dtype=np.float64, reset=False)
        # Unlike a matrix product, this gives equal rows equal risks, and so keeps their ties.
        return (np.subtract(values, self.mean_, order="C") * self.coef_).sum(axis=1)

    def predict_survival(self, X: Any, times: ArrayLike | None = None) -> pd.DataFrame:
        """Return each sample's probability of being free of the event at each time.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            After a Pipeline's other steps: ``model[-1].predict_survival(model[:-1].transform(X))``.
        times : array-like of shape (n_times,), optional
            By default the training times. The curves are steps, flat after the last event.

        Returns
        -------
        DataFrame
            Samples by times.
        """
        risk, hazard = self.predict(X), self.baseline_cumulative_hazard_
        wanted = np.ravel(hazard.index if times is None else times).astype(float)
        if np.isnan(wanted).any():
            raise ValueError("times holds a missing value (NaN). Remove it.")
        reached = np.append(0, hazard)[hazard.index.searchsorted(wanted, side="right")]
        with np.errstate(divide="ignore", over="ignore"):
            survival = np.exp(-np.exp(risk[:, None] + np.log(reached)))
        return pd.DataFrame(survival, _named_rows(X, risk).samples, pd.Index(wanted, name="time"))

    def predict_survival_function(self, X: Any, return_array: bool = False) -> np.ndarray:
        """Return each sample's survival curve in the form that scikit-survival's scorers take.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        return_array : bool, default=False
            Return the curves' values at `unique_times_` in place of functions.

        Returns
        -------
        ndarray of shape (n_samples,), or (n_samples, n_times)
            Step functions to call with times. Each has its steps in ``x`` and ``y``.
        """
        curves = self.predict_survival(X).to_numpy()
        if return_array:
            return curves
        times, functions = self.unique_times_, np.empty(len(curves), dtype=object)
        for k, curve in enumerate(curves):
            ends = 1.0, curve[-1]
            functions[k] = interp1d(times, curve, "previous", bounds_error=False, fill_value=ends)
        return functions

    def hazard_ratios(
        self, feature_names: ArrayLike | None = None, *, per: str = "unit", confidence: float = 0.95
    ) -> pd.DataFrame:
        """Return each feature's hazard ratio, with its Wald interval and p-value.

        They hold at their stated level with ``penalizer=0`` and features that were made without
        these samples' outcomes. A penalty draws the ratios towards 1 and narrows the intervals.

        Parameters
        ----------
        feature_names : array-like of str, optional
            By default the names that `fit` saw. In a Pipeline without pandas output, pass
            ``model[:-1].get_feature_names_out()``.
        per : {"unit", "sd"}, default="unit"
            The ratio for one unit of the feature, or for one training standard deviation.
        confidence : float, default=0.95
            The level of the intervals.

        Returns
        -------
        DataFrame
            By feature: ``hazard_ratio``, ``lower``, ``upper`` and ``p_value``. A constant feature
            has a ratio of 1 and NaN for the rest.
        """
        check_is_fitted(self, "coef_")
        check_choice("per", per, ["unit", "sd"])
        if not (isinstance(confidence, Real) and 0 < float(confidence) < 1):
            raise ValueError(f"confidence must lie between 0 and 1, not {quote(confidence)}.")
        if self._standard_errors is None:
            raise ValueError(
                "This model has no intervals: its sample_weight was not counts of samples, or an "
                "earlier release fitted it. Fit it again without weights, or take np.exp(coef_)."
            )
        step = self._scale if per == "sd" else 1
        margin = ndtri((1 + confidence) / 2) * self._standard_errors
        with np.errstate(over="ignore"):
            columns = {
                "hazard_ratio": np.exp(step * self.coef_),
                "lower": np.exp(step * (self.coef_ - margin)),
                "upper": np.exp(step * (self.coef_ + margin)),
                "p_value": 2 * ndtr(-np.abs(self.coef_) / self._standard_errors),
            }
        return pd.DataFrame(columns, self._feature_index(feature_names))

    @property
    def unique_times_(self) -> np.ndarray:
        """The distinct training times."""
        return self.baseline_cumulative_hazard_.index.to_numpy()

    def score(self, X: Any, y: Any, sample_weight: ArrayLike | None = None) -> float:
        """Return the `concordance_index` of the predicted risks.

        Parameters
        ----------
        X, y
            As in `fit`.
        sample_weight : array-like of shape (n_samples,), optional
            A pair of samples counts as the product of their weights.

        Returns
        -------
        float
        """
        risk = self.predict(X)
        rows = _named_rows(X, risk[:, None])
        if y is not None:
            check_pairing(y, rows, "y")
        weights = None if sample_weight is None else as_case_weights(sample_weight, rows)
        return concordance_index(y, risk, sample_weight=weights)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(({"_standard_errors": None} if "coef_" in state else {}) | state)

    def _feature_index(self, names: Any) -> pd.Index:
        if names is None:
            numbered = [f"x{k}" for k in range(self.n_features_in_)]
            names = getattr(self, "feature_names_in_", numbered)
        if np.shape(names) != (self.n_features_in_,):
            raise ValueError(
                f"feature_names has {count(np.size(names), 'name')}, but the model has "
                f"{count(self.n_features_in_, 'feature')}. Give one name a feature."
            )
        return pd.Index(names, name="feature")

    def _varying_features(self, values: np.ndarray) -> np.ndarray:
        n_features = values.shape[1]
        varies = ~is_constant(values.min(axis=0), values.max(axis=0))
        if not varies.any():
            raise ValueError("Every feature is constant, so there is nothing to fit. Check X.")
        if not varies.all():
            names = getattr(self, "feature_names_in_", np.arange(n_features))[~varies]
            warn(f"{count(len(names), 'constant feature')} got coefficient 0: {examples(names)}.")
        return varies

    def _check_parameters(self) -> None:
        if not (isinstance(self.penalizer, Real) and 0 <= float(self.penalizer) < np.inf):
            raise ValueError(f"penalizer must be a number from 0 up, not {quote(self.penalizer)}.")
        if not (isinstance(self.l1_ratio, Real) and 0 <= float(self.l1_ratio) <= 1):
            raise ValueError(f"l1_ratio must be a number from 0 to 1, not {quote(self.l1_ratio)}.")


def _named_rows(X: Any, values: np.ndarray) -> Expression:
    return Expression(values, None, X.index if isinstance(X, pd.DataFrame) else None)
