"""lifelines' Cox model as a scikit-learn estimator."""

import warnings
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from .._inputs.expression import Expression
from .._inputs.genes import exclusion_reasons
from .._inputs.outcome import as_outcome
from .._inputs.samples import check_pairing
from .._support.messages import count, examples, quote, warn
from ._selection import concordance_index


class CoxRegression(BaseEstimator):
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
            Positive case weights, as lifelines' ``weights_col``.

        Returns
        -------
        self : CoxRegression
        """
        self._check_parameters()
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        rows = _named_rows(X, values)
        time, event = as_outcome(y, rows, "cox").values.T
        outcome = pd.DataFrame({"time": time, "event": event})
        outcome["weight"] = _case_weights(sample_weight, rows)

        varies = self._varying_features(values)
        mean, scale = values.mean(axis=0), values[:, varies].std(axis=0, ddof=1)
        standardized = (values - mean)[:, varies] / scale
        coefficients, hazard = _fit_lifelines(standardized, outcome, self.penalizer, self.l1_ratio)
        self.coef_ = np.zeros(len(mean))
        self.coef_[varies] = coefficients / scale
        self.mean_, self.baseline_cumulative_hazard_ = mean, hazard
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

    def score(self, X: Any, y: Any, sample_weight: None = None) -> float:
        """Return the `concordance_index` of the predicted risks.

        Parameters
        ----------
        X, y
            As in `fit`.
        sample_weight : None
            Refused. It is here because a Pipeline that routes metadata always passes it.

        Returns
        -------
        float
        """
        if sample_weight is not None:
            raise ValueError(
                "The concordance takes no sample_weight. To weigh only the fit in a search, pass "
                "scoring=concordance_scorer."
            )
        risk = self.predict(X)
        if y is not None:
            check_pairing(y, _named_rows(X, risk[:, None]), "y")
        return concordance_index(y, risk)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

    def _varying_features(self, values: np.ndarray) -> np.ndarray:
        n_samples, n_features = values.shape
        ranges = values.min(axis=0), values.max(axis=0)
        varies = exclusion_reasons(*ranges, np.full(n_features, n_samples), n_samples) == ""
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


def _case_weights(sample_weight: Any, rows: Expression) -> np.ndarray | float:
    if sample_weight is None:
        return 1.0
    weights = np.asarray(sample_weight, dtype=float)
    if weights.ndim != 1 or not (np.isfinite(weights) & (weights > 0)).all():
        raise ValueError(
            "sample_weight must hold one positive number a sample. Remove samples of weight zero."
        )
    check_pairing(sample_weight, rows, "sample_weight")
    return weights


def _fit_lifelines(
    features: np.ndarray, outcome: pd.DataFrame, penalizer: Any, l1_ratio: float
) -> tuple[np.ndarray, pd.Series]:
    """Return the coefficients of standardized features, and the baseline cumulative hazard."""
    from lifelines import CoxPHFitter
    from lifelines.exceptions import ConvergenceError, StatisticalWarning

    axes, penalty = None, penalizer
    if penalizer == 0 and np.linalg.matrix_rank(features) < features.shape[1]:
        raise ValueError(
            "The features are collinear, or more than the samples, so they have no unpenalized "
            "fit. Raise penalizer above 0."
        )
    if penalizer > 0 and l1_ratio == 0 and features.shape[1] >= len(features):
        # Ridge gives the same fit on principal components, and lifelines' time is cubic in them.
        vectors, lengths, axes = np.linalg.svd(features, full_matrices=False)
        real = lengths > 1e-8 * lengths[0]
        root_df = np.sqrt(len(features) - 1)
        spread = lengths[real] / root_df
        features, axes = vectors[:, real] * root_df, axes[real].T / spread
        penalty = penalizer / spread**2

    table = pd.concat([pd.DataFrame(features).add_prefix("x"), outcome], axis=1)
    fitter = CoxPHFitter(penalizer=penalty, l1_ratio=l1_ratio)
    try:
        with warnings.catch_warnings():
            # That weights bias the standard errors, which are not kept.
            warnings.simplefilter("ignore", StatisticalWarning)
            fitter.fit(table, "time", "event", weights_col="weight")
    except ConvergenceError as error:
        raise ValueError(
            f"The Cox model did not converge with penalizer={penalizer}: the features are too "
            "many or too alike for the events. Raise penalizer, or lower max_sets."
        ) from error
    coefficients = fitter.params_.to_numpy()
    hazard = fitter.baseline_cumulative_hazard_.iloc[:, 0].rename("hazard").rename_axis("time")
    return coefficients if axes is None else axes @ coefficients, hazard
