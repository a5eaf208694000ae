import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.studies import fit


def test_auto_s0_is_the_percentile_that_evens_the_spread_of_the_scores():
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(8, 2000)), np.repeat([0, 1], 4)
    effects = X[4:].mean(0) - X[:4].mean(0)
    errors = effects / stats.ttest_ind(X[4:], X[:4]).statistic

    def variation(s0):
        spreads = pd.Series(effects / (errors + s0)).groupby(pd.qcut(errors, 100, labels=False))
        return stats.variation(spreads.agg(stats.median_abs_deviation))

    expected = min([0, *np.percentile(errors, range(5, 101, 5))], key=variation)
    test = fit({"a": range(20)}, X, y, s0="auto", z_transform=False, n_permutations=0)
    assert expected > 0
    assert test.s0_ == pytest.approx(expected)
    assert test.gene_scores_.to_numpy() == pytest.approx(effects / (errors + expected))
