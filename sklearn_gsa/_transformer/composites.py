"""Finding the way through fitted Pipelines, searches, ColumnTransformers and FeatureUnions."""

import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.compose import ColumnTransformer
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import FeatureUnion, Pipeline
from sklearn.utils.validation import check_is_fitted

from .._support.messages import examples
from .estimator import GeneSetTransformer

#: The steps that put several transformers side by side.
SIDE_BY_SIDE = ColumnTransformer | FeatureUnion


class Branch(NamedTuple):
    """One fitted part of a `SIDE_BY_SIDE` step.

    `columns` are names where the step was fitted with names, and else positions. They are a single
    one for a transformer that takes a vector, and None for all of X.
    """

    name: str
    transformer: Any
    columns: Any

    def select(self, X: Any) -> Any:
        """Return the part of X that the branch is given."""
        if self.columns is None:
            return X
        wanted = np.ravel(self.columns)
        if wanted.dtype.kind in "iu":
            return X.iloc[:, self.columns] if isinstance(X, pd.DataFrame) else X[:, self.columns]
        if absent := sorted(set(wanted.tolist()) - set(getattr(X, "columns", wanted))):
            raise ValueError(
                f"X lacks the columns {examples(absent)}, which the step {self.name!r} needs. Only "
                "genes may be absent."
            )
        return X[self.columns]


def wrapped_attribute(model: Any) -> str | None:
    """Name the attribute in which a search, or a wrapper like one, has the fitted model."""
    if isinstance(model, FrozenEstimator):  # First, as it shows its model's attributes as its own.
        return "estimator"
    if hasattr(model, "best_estimator_"):
        return "best_estimator_"
    # An ensemble's estimator_ is only a pattern, and a selector's is not what it passes on.
    is_wrapper = not hasattr(model, "estimators_") and not hasattr(model, "get_support")
    return "estimator_" if is_wrapper and hasattr(model, "estimator_") else None


def steps_of(model: Any) -> list[Any]:
    """List the fitted steps in order, with searches and Pipelines opened."""
    if model is None or isinstance(model, str):  # "passthrough" or "drop"
        return []
    if attribute := wrapped_attribute(model):
        return steps_of(getattr(model, attribute))
    if isinstance(model, Pipeline):
        return [inner for _, step in model.steps for inner in steps_of(step)]
    return [model]


def branches_of(step: Any) -> list[Branch]:
    """List the parts of a `SIDE_BY_SIDE` step that give any output, in its order."""
    if isinstance(step, FeatureUnion):
        branches = [Branch(name, part, None) for name, part in step.transformer_list]
    else:
        branches = [
            Branch(name, part, _resolve(step, columns))
            for name, part, columns in step.transformers_
        ]
    return [branch for branch in branches if branch.transformer != "drop" and branch.columns != []]


def leaves_of(model: Any) -> Iterator[Any]:
    """Yield the steps at any depth, with the `SIDE_BY_SIDE` ones opened too."""
    for step in steps_of(model):
        if isinstance(step, SIDE_BY_SIDE):
            for branch in branches_of(step):
                yield from leaves_of(branch.transformer)
        else:
            yield step


def holds_sets(model: Any) -> bool:
    """Tell whether a `GeneSetTransformer` is among the steps, at any depth."""
    return any(isinstance(step, GeneSetTransformer) for step in leaves_of(model))


def check_model(model: Any, function: str) -> None:
    """Raise unless `model` is fitted and has a `GeneSetTransformer` where it can be reached."""
    if hasattr(model, "fit"):
        check_is_fitted(model)
    if not holds_sets(model):
        raise TypeError(
            f"{function} found no GeneSetTransformer in this {type(model).__name__}. It looks "
            "inside a Pipeline, ColumnTransformer, FeatureUnion, and a search with refit=True. "
            "Make an ensemble or a calibrator the Pipeline's last step, not its wrapper."
        )


def _resolve(step: ColumnTransformer, columns: Any) -> Any:
    """Turn any way to choose columns (names, positions, a mask, a slice) into that of `Branch`."""
    names = getattr(step, "feature_names_in_", np.arange(step.n_features_in_))
    labels = pd.Series(names, index=names)
    with warnings.catch_warnings():
        # scikit-learn 1.6 says that the remainder's positions will become names. Both are read.
        warnings.simplefilter("ignore", FutureWarning)
        key = columns if np.ndim(columns) == 0 else list(columns)
    ends = [key.start, key.stop] if isinstance(key, slice) else np.ravel(key)
    by_name = any(isinstance(end, str) for end in ends)
    chosen = labels.loc[key] if by_name else labels.iloc[key]
    return chosen.tolist() if isinstance(chosen, pd.Series) else np.asarray(chosen).item()
