"""Small studies for the tests of both estimators."""

import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
from sklearn.compose import make_column_transformer
from sklearn.pipeline import FeatureUnion, make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

from sklearn_gsa import GeneSetTest, GeneSetTransformer, make_survival
from sklearn_gsa.exceptions import ResolutionWarning
from sklearn_gsa.preprocessing import DropColumns

RANK_METHODS = ["ssgsea", "singscore", "ucell", "aucell"]
Z_METHODS = ["maxmean", "mean", "absmean", "directional", "weighted", "ridge", "plage"]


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


def two_platforms():
    """Three cohorts with one outcome. `other` is `same` after `move`, as on another platform."""
    rng = np.random.default_rng(0)
    y, genes = np.arange(60) % 2, [f"g{j}" for j in range(300)]
    means = rng.normal(8, 1, 300) + np.outer(y, np.arange(300) < 60) * 1.5
    train, same = (
        pd.DataFrame(means + rng.normal(size=means.shape), columns=genes).rename(index="s{}".format)
        for _ in range(2)
    )
    unit, zero = rng.uniform(0.5, 2, 300), rng.normal(-8, 3, 300)

    def move(X):
        return X * unit + zero

    sets = {f"set{k}": genes[20 * k : 20 * k + 20] for k in range(15)}
    return SimpleNamespace(train=train, same=same, other=move(same), y=y, sets=sets, move=move)


def with_clinical(X):
    return X.assign(
        age=np.linspace(30, 80, len(X)), site=np.resize(["north"] * 2 + ["south"], len(X))
    )


def beside_clinical(sets, last):
    """The recipe for clinical columns in docs/prediction.md."""
    features = GeneSetTransformer(sets, method="ridge", align_genes=True)
    clinical = make_column_transformer(
        (StandardScaler(), ["age"]),
        (OneHotEncoder(drop="first"), ["site"]),
        verbose_feature_names_out=False,
    )
    genes = make_pipeline(DropColumns(["age", "site"]), features)
    return make_pipeline(
        FeatureUnion([("sets", genes), ("clinical", clinical)]), StandardScaler(), last
    )


def outcome(sheet, name):
    return make_survival(sheet["time"], sheet["event"]) if name == "survival" else sheet[name]


def fit(sets, X, y, blocks=None, covariates=None, **settings):
    """Fit with few permutations, which the test at hand has chosen knowingly."""
    test = GeneSetTest(sets, **{"n_permutations": 200, "random_state": 0, **settings})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResolutionWarning)
        return test.fit(X, y, blocks=blocks, covariates=covariates)


def untied_study():
    """The 12 samples by 2,010 genes, and the sets, that fixtures/sample_scores.json is for."""
    rng = np.random.RandomState(0)  # Its stream is frozen, unlike a Generator's.
    n_samples, n_genes = 12, 2010
    shared = np.outer(rng.normal(size=n_samples), rng.normal(size=n_genes))
    noise = rng.normal(size=(n_samples, n_genes)) * rng.uniform(0.3, 1.5, n_genes)
    genes = np.array([f"G{k}" for k in range(n_genes)])
    X = pd.DataFrame(rng.normal(20, 2, n_genes) + 0.5 * shared + noise, columns=genes)
    sets = {f"of{size}": rng.choice(genes, size, False).tolist() for size in (2, 10, 40, 150, 280)}
    sets["high"] = X.mean().nlargest(60).index[::2].tolist()
    return X.rename(index="s{}".format), sets
