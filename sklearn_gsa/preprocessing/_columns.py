"""Keeping clinical columns away from the steps that take genes."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._inputs.lazy import column_names, in_memory
from .._support.messages import examples
from .._support.saving import SavesPlainData


class DropColumns(SavesPlainData, TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Remove the named columns from a table, and pass on all others, whichever they are.

    A ColumnTransformer insists on the columns that it was fitted with. This step does not, so a
    later step with ``align_genes=True`` can take a cohort that has other genes.

    Parameters
    ----------
    columns : list of str
        The columns that are not genes. `fit` needs all of them to be there.

    Attributes
    ----------
    feature_names_in_ : ndarray
        The columns of the training table.

    Examples
    --------
    >>> import pandas as pd
    >>> from sklearn_gsa.preprocessing import DropColumns
    >>> genes_only = DropColumns(["age"]).fit(pd.DataFrame({"age": [61], "TP53": [7.2]}))
    >>> genes_only.transform(pd.DataFrame({"MYC": [9.1], "age": [48]}))
       MYC
    0  9.1
    """

    __module__ = "sklearn_gsa.preprocessing"  # So that pickles name the public path.

    def __init__(self, columns: Any) -> None:
        self.columns = columns

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check that X has the columns.

        Parameters
        ----------
        X : DataFrame of shape (n_samples, n_columns)
        y : None
            Ignored.

        Returns
        -------
        DropColumns
        """
        names = _column_names(X)
        if unknown := self._dropped().difference(names):
            raise ValueError(
                f"X has no columns {examples(sorted(unknown, key=str))}. Check the spelling."
            )
        self.feature_names_in_ = np.array(names, dtype=object)
        return self

    def transform(self, X: Any) -> Any:
        """Return the other columns.

        Parameters
        ----------
        X : DataFrame of shape (n_samples, n_columns)

        Returns
        -------
        DataFrame
        """
        check_is_fitted(self)
        return in_memory(X)[self._others(_column_names(X))]

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return the names of the columns that are passed on.

        Parameters
        ----------
        input_features : array-like of str, optional
            By default the columns of the training table.

        Returns
        -------
        ndarray
        """
        check_is_fitted(self)
        names = self.feature_names_in_ if input_features is None else input_features
        return np.array(self._others(names), dtype=object)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Do nothing: the output is always a table of X's kind."""
        return self

    def _dropped(self) -> set:
        return {self.columns} if isinstance(self.columns, str) else set(self.columns)

    def _others(self, names: Any) -> list:
        dropped = self._dropped()
        return [name for name in names if name not in dropped]


def _column_names(X: Any) -> list:
    if (names := column_names(X)) is None:
        raise TypeError(f"DropColumns needs a DataFrame, not {type(X).__name__}.")
    return list(names)
