"""Small studies for the tests of GeneSetTest."""

import warnings

import numpy as np
import pandas as pd

from sklearn_gsa import GeneSetTest, make_survival
from sklearn_gsa.exceptions import ResolutionWarning


def small_study(seed=0, n=20, n_genes=60, n_sets=8):
    """Noise with a shared factor, overlapping sets, and a sheet with every kind of outcome."""
    rng = np.random.default_rng(seed)
    values = (
        rng.normal(size=(n, n_genes)) + np.outer(rng.normal(size=n), rng.normal(size=n_genes)) / 2
    )
    X = pd.DataFrame(
        values, index=[f"s{i}" for i in range(n)], columns=[f"g{j:03}" for j in range(n_genes)]
    )
    sets = {
        f"set{k}": list(rng.choice(X.columns, rng.integers(10, 18), replace=False))
        for k in range(n_sets)
    }
    sheet = pd.DataFrame(
        {
            "group": np.resize(["a", "b"], n),
            "three": np.resize(["x", "y", "z"], n),
            "dose": rng.normal(size=n),
            "time": rng.integers(1, 12, n).astype(float),
            "event": np.resize([1, 1, 0, 1, 0], n),
            "pair": np.arange(n) // 2,
            "batch": np.arange(n) * 2 // n,
            "age": rng.normal(size=n),
        },
        index=X.index,
    )
    return X, sheet, sets


def outcome(sheet, name):
    return make_survival(sheet["time"], sheet["event"]) if name == "survival" else sheet[name]


def fit(sets, X, y, blocks=None, covariates=None, **settings):
    """Fit with few permutations, which the test at hand has chosen knowingly."""
    test = GeneSetTest(sets, **{"n_permutations": 200, "random_state": 0, **settings})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResolutionWarning)
        return test.fit(X, y, blocks=blocks, covariates=covariates)
