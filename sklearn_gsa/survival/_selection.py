"""Scoring and splitting a survival outcome."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn import config_context
from sklearn.metrics import make_scorer
from sklearn.model_selection import BaseCrossValidator
from sklearn.utils import check_consistent_length

from .._inputs.expression import Expression
from .._inputs.parameters import as_seed, check_choice, check_integer
from .._inputs.survival import as_survival
from .._support.messages import count
from ._weights import as_case_weights

_PAIRS_AT_ONCE = 2**22


def concordance_index(y: Any, risk: ArrayLike, *, sample_weight: ArrayLike | None = None) -> float:
    """Return Harrell's concordance: the share of pairs in which the riskier sample fails first.

    It is 0.5 by chance and 1 at best. Pairs whose order censoring hides are left out, and pairs of
    equal risk count half. ``concordance_scorer`` is this on an estimator's ``predict``, for
    ``scoring=``.

    Parameters
    ----------
    y : structured array or DataFrame of shape (n_samples,)
        From `make_survival`, or with the columns ``time`` and ``event``.
    risk : array-like of shape (n_samples,)
        Higher for an earlier event.
    sample_weight : array-like of shape (n_samples,), optional
        A pair of samples counts as the product of their weights.

    Returns
    -------
    float

    Examples
    --------
    >>> from sklearn_gsa import make_survival
    >>> from sklearn_gsa.survival import concordance_index
    >>> concordance_index(make_survival([5, 9, 30], [1, 1, 0]), [2.0, 0.5, 0.5])
    0.8333333333333334
    """
    from lifelines.utils import concordance_index as concordance_of_times

    outcome, risks = as_survival(y), np.asarray(risk, dtype=float)
    if risks.shape != outcome.shape or not np.isfinite(risks).all():
        raise ValueError(
            f"risk must hold one finite number for each of the {count(len(outcome), 'sample')}, "
            f"but it has the shape {risks.shape} and {np.sum(~np.isfinite(risks)):,} NaN or inf."
        )
    try:
        if sample_weight is not None:
            weights = as_case_weights(sample_weight, Expression(risks[:, None], None, None))
            return _weighted_concordance(outcome, risks, weights)
        return float(concordance_of_times(outcome["time"], -risks, outcome["event"]))
    except ZeroDivisionError:
        raise ValueError(
            "The concordance is undefined: no sample with an event is outlived by another. In "
            "cross-validation, use SurvivalKFold or fewer folds."
        ) from None


def _weighted_concordance(outcome: np.ndarray, risks: np.ndarray, weights: np.ndarray) -> float:
    """Count the pairs outright, since lifelines takes no weights."""
    time, event = outcome["time"], outcome["event"]
    n_pieces = len(time) * event.sum() // _PAIRS_AT_ONCE + 1
    concordant = comparable = 0.0
    for failed in np.array_split(np.flatnonzero(event), n_pieces):
        failure_time = time[failed, None]
        outlives = (time > failure_time) | ((time == failure_time) & ~event)
        credit = (1 + np.sign(risks[failed, None] - risks)) / 2
        concordant += float(weights[failed] @ (outlives * credit) @ weights)
        comparable += float(weights[failed] @ outlives @ weights)
    return concordant / comparable


concordance_index.__module__ = "sklearn_gsa.survival"  # A pickled search names its scorer.
concordance_scorer = make_scorer(concordance_index)
with config_context(enable_metadata_routing=True):
    # A search that routes weights to the fit alone would otherwise be refused.
    concordance_scorer.set_score_request(sample_weight=False)


class SurvivalKFold(BaseCrossValidator):
    """Cross-validation folds that share out the events, and the censored samples, evenly.

    Parameters
    ----------
    n_splits : int, default=5
        The number of folds.
    n_repeats : int, default=1
        How often to split anew. More than once needs ``shuffle=True``.
    shuffle : bool, default=False
        Assign the samples at random, rather than in turn.
    random_state : int, Generator or RandomState, optional
        Fixes the shuffling.

    Examples
    --------
    >>> from sklearn_gsa import make_survival
    >>> from sklearn_gsa.survival import SurvivalKFold
    >>> y = make_survival(range(1, 10), [1, 1, 1, 0, 0, 0, 0, 0, 0])
    >>> [int(y["event"][test].sum()) for _, test in SurvivalKFold(3).split(y, y)]
    [1, 1, 1]
    """

    __module__ = "sklearn_gsa.survival"  # So that pickles name the public path.

    def __init__(
        self,
        n_splits: int = 5,
        *,
        n_repeats: int = 1,
        shuffle: bool = False,
        random_state: int | np.random.Generator | np.random.RandomState | None = None,
    ) -> None:
        check_integer("n_splits", n_splits, 2)
        check_integer("n_repeats", n_repeats, 1)
        check_choice("shuffle", shuffle, [True, False])
        if not shuffle and (n_repeats > 1 or random_state is not None):
            raise ValueError("n_repeats and random_state have no effect unless shuffle=True.")
        self.n_splits = n_splits
        self.n_repeats = n_repeats
        self.shuffle = shuffle
        self.random_state = random_state

    def split(
        self, X: Any, y: Any = None, groups: Any = None
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield the positions of the training and test samples of each fold.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : structured array or DataFrame of shape (n_samples,)
            The survival outcome.
        groups : None
            Refused. For groups use ``StratifiedGroupKFold().split(X, y["event"], groups)``.
        """
        if groups is not None:
            raise ValueError(
                "SurvivalKFold cannot keep groups together. Pass as cv "
                'list(StratifiedGroupKFold().split(X, y["event"], groups)).'
            )
        event = as_survival(y)["event"]
        check_consistent_length(X, event)
        if event.sum() < self.n_splits:
            raise ValueError(
                f"y has {count(event.sum(), 'event')}, too few for one in each of "
                f"n_splits={self.n_splits} folds. Use fewer folds."
            )
        rng = np.random.default_rng(as_seed(self.random_state)) if self.shuffle else None
        folds = np.empty(len(event), dtype=int)
        for _ in range(self.n_repeats):
            order = rng.permutation(len(event)) if rng else np.arange(len(event))
            # Dealt like cards, events first.
            folds[order[np.argsort(~event[order], kind="stable")]] = np.arange(len(event))
            folds %= self.n_splits
            for fold in range(self.n_splits):
                yield np.flatnonzero(folds != fold), np.flatnonzero(folds == fold)

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        """Return the number of folds in all repeats."""
        return self.n_splits * self.n_repeats
