"""What the estimators keep when they are cloned."""

from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from sklearn import get_config
from sklearn.base import BaseEstimator

Estimator = TypeVar("Estimator", bound=BaseEstimator)


def clone_sharing_genes(
    estimator: Estimator, shared: tuple[str, ...] = ("gene_sets", "gene_names")
) -> Estimator:
    """Clone all but the `shared` parameters, which never change and are slow to copy."""
    bare = object.__new__(type(estimator))  # copy.copy would pack every fitted table.
    vars(bare).update(vars(estimator) | dict.fromkeys(shared))
    twin = BaseEstimator.__sklearn_clone__(bare)
    vars(twin).update({name: getattr(estimator, name) for name in shared})
    return twin


class KeepsSampleNames:
    """For a transformer whose pandas output names the samples of an AnnData.

    scikit-learn finds no names there, and has no public way to ask which output was chosen.
    """

    def set_output(self, *, transform: str | None = None) -> Self:
        """Choose what `transform` returns: ``"default"``, ``"pandas"`` or ``"polars"``."""
        if transform is not None:
            self._output = transform
        return super().set_output(transform=transform)  # type: ignore[misc]

    def __sklearn_clone__(self) -> Self:
        return self._with_same_output(BaseEstimator.__sklearn_clone__(self))

    def _with_same_output(self, twin: Self) -> Self:
        return twin.set_output(transform=getattr(self, "_output", None))

    def _with_sample_names(self, values: np.ndarray, samples: pd.Index | None) -> Any:
        if getattr(self, "_output", get_config()["transform_output"]) == "pandas":
            return pd.DataFrame(values, index=samples, copy=False)
        return values
