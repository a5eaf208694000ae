"""Checks of the test that each analysis takes."""

import pandas as pd
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from .._significance import BaseSetTest, GeneSetTest
from .._significance.parameters import check_parameters


def settings_of(test: object) -> GeneSetTest:
    """Return an unfitted copy with checked parameters."""
    if not isinstance(_as_test(test), GeneSetTest):
        raise TypeError(
            "This analysis scores the genes anew from the samples, so it needs a GeneSetTest. A "
            "RankedSetTest works with tail_fdr and group_sets, and with themes."
        )
    copy = clone(test)
    check_parameters(copy)
    return copy


def tested_results(test: object) -> pd.DataFrame:
    """Return the results of a fitted test that has p-values."""
    fitted = _as_test(test)
    check_is_fitted(fitted)
    if not fitted.n_permutations_:
        raise ValueError("The test has no p-values. Fit it with n_permutations above 0.")
    return fitted.results_


def _as_test(test: object) -> BaseSetTest:
    if not isinstance(test, BaseSetTest):
        raise TypeError(f"The first argument must be a GeneSetTest, not {type(test).__name__}.")
    return test
