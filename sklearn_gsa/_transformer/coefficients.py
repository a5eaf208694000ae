"""From a fitted model back to the names of its sets."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted

from .composites import steps_of


def coefficients_by_set(model: Any) -> pd.Series | pd.DataFrame:
    """Name the coefficients of a fitted Pipeline's last step, the largest first.

    Their sizes can be compared if the features were scaled before that step. Supervised features
    are near copies of each other, so a large coefficient does not mark the set that matters most:
    `explain` finds that.

    Parameters
    ----------
    model : Pipeline, or a search such as GridSearchCV over one
        Its last step has ``coef_`` or ``feature_importances_``. Steps that select or scale
        features may follow `GeneSetTransformer`.

    Returns
    -------
    Series or DataFrame
        Indexed by set. A model with coefficients for each class, target or penalty gives a column
        for each. Of two classes, a positive coefficient favours the last in ``classes_``. An SVC
        of more classes gives a column ``"a vs b"`` for each pair, where positive favours ``a``.

    See Also
    --------
    explain : The sets that any model responds to.
    GeneSetTransformer.gene_weights : From a set to its genes.

    Examples
    --------
    >>> from sklearn.linear_model import LogisticRegression
    >>> from sklearn.pipeline import make_pipeline
    >>> from sklearn_gsa import GeneSetTransformer, coefficients_by_set, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> features = GeneSetTransformer(study.gene_sets, method="weighted")
    >>> model = make_pipeline(features, LogisticRegression()).fit(study.X, study.y)
    >>> coefficients_by_set(model).index[0] == next(iter(study.gene_sets))
    True
    """
    check_is_fitted(model)
    steps = steps_of(model)
    if len(steps) < 2:
        raise TypeError(
            "model must be a Pipeline from GeneSetTransformer to a predictor, or a search over "
            f"one with refit=True, not {type(model).__name__}."
        )
    *transformers, final = steps
    kind, values = _coefficients_or_importances(final)
    chain = Pipeline([(f"step{k}", step) for k, step in enumerate(transformers)])
    names = pd.Index(chain.get_feature_names_out(), name="set")
    table = _by_feature(final, values, names)
    table = table.iloc[np.argsort(-table.abs().to_numpy().max(axis=1), kind="stable")]
    return table.iloc[:, 0].rename(kind) if table.shape[1] == 1 else table


def output_labels(predictor: Any, n_outputs: int, *, by_pair: bool) -> pd.Index:
    """Name a predictor's outputs by class or by pair of classes, or failing that by number."""
    classes = getattr(predictor, "classes_", None)
    if not isinstance(classes, np.ndarray) or n_outputs == 1:
        return pd.RangeIndex(n_outputs)
    labels = [f"{a} vs {b}" for a, b in combinations(classes, 2)] if by_pair else classes
    return pd.Index(labels) if len(labels) == n_outputs else pd.RangeIndex(n_outputs)


def _coefficients_or_importances(final: Any) -> tuple[str, np.ndarray]:
    for kind, attribute in (("coefficient", "coef_"), ("importance", "feature_importances_")):
        try:
            values = getattr(final, attribute)
        except (AttributeError, NotImplementedError):  # scikit-survival's forests raise the latter.
            continue
        return kind, values.toarray() if sparse.issparse(values) else np.asarray(values)
    raise TypeError(
        f"{type(final).__name__} has neither coef_ nor feature_importances_. Use "
        "explain(model, X).importance, or sklearn.inspection.permutation_importance on model[-1] "
        "and the transformed X."
    )


def _by_feature(final: Any, values: np.ndarray, names: pd.Index) -> pd.DataFrame:
    """Give `values` a row for each feature, whichever way the predictor lays them out."""
    if any(kind.__module__.startswith("sksurv.") for kind in type(final).__mro__):
        if values.ndim == 2:  # A path of penalties.
            return pd.DataFrame(values, names, final.alphas_)
        if len(values) == len(names) + 1:  # Componentwise boosting puts its intercept first.
            values = values[1:]
    values = np.atleast_2d(values).T
    if len(values) != len(names):
        raise TypeError(
            f"{type(final).__name__} has {len(values):,} coefficients for {len(names):,} features, "
            "so they cannot be named. Use explain(model, X)."
        )
    # libsvm fits each pair of classes, whatever decision_function_shape says.
    by_pair = hasattr(final, "decision_function_shape")
    return pd.DataFrame(values, names, output_labels(final, values.shape[1], by_pair=by_pair))
