"""From a fitted model back to the names of its sets."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted


def coefficients_by_set(model: Any) -> pd.Series | pd.DataFrame:
    """Name the coefficients of a fitted Pipeline's last step, the largest first.

    Their sizes can be compared if the features were scaled before that step.

    Parameters
    ----------
    model : Pipeline, or a search such as GridSearchCV over one
        Its last step has ``coef_`` or ``feature_importances_``. Steps that select or scale
        features may follow `GeneSetTransformer`.

    Returns
    -------
    Series or DataFrame
        Indexed by set. A model with coefficients for each class, target or penalty gives a column
        for each. Of two classes, a positive coefficient favours the last in ``classes_``.

    See Also
    --------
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
    pipeline = getattr(model, "best_estimator_", model)
    if not isinstance(pipeline, Pipeline) or len(pipeline) < 2:
        raise TypeError(
            "model must be a Pipeline from GeneSetTransformer to a predictor, or a search over "
            f"one with refit=True, not {type(model).__name__}."
        )
    final = getattr(pipeline[-1], "best_estimator_", pipeline[-1])
    kind = "coef_" if hasattr(final, "coef_") else "feature_importances_"
    if not hasattr(final, kind):
        raise TypeError(
            f"{type(final).__name__} has neither coef_ nor feature_importances_. Use "
            "sklearn.inspection.permutation_importance on model[-1] and the transformed X."
        )
    names = pd.Index(pipeline[:-1].get_feature_names_out(), name="set")
    values, columns = np.atleast_2d(getattr(final, kind)).T, getattr(final, "classes_", None)
    if hasattr(final, "alphas_") and values.shape == (len(final.alphas_), len(names)):
        # scikit-survival's path is features by penalties.
        values, columns = values.T, final.alphas_
    order = np.argsort(-np.abs(values).max(axis=1), kind="stable")
    if values.shape[1] == 1:
        label = "coefficient" if kind == "coef_" else "importance"
        return pd.Series(values[:, 0], names, name=label).iloc[order]
    if columns is not None and len(columns) != values.shape[1]:
        columns = None
    return pd.DataFrame(values, names, columns).iloc[order]
