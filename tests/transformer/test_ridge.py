import tracemalloc

import numpy as np
import pandas as pd
import pytest
from lifelines import NelsonAalenFitter
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.linear_model import Ridge

from sklearn_gsa import GeneSetTransformer
from sklearn_gsa.exceptions import InputWarning
from tests.studies import outcome, small_study
from tests.transformer.test_features import plain_scores


def plain_target(sheet, name):
    if name != "survival":
        return (sheet[name] == "b" if name == "group" else sheet[name]).to_numpy(float)
    fitter = NelsonAalenFitter(nelson_aalen_smoothing=False).fit(sheet["time"], sheet["event"])
    return sheet["event"].to_numpy() - fitter.cumulative_hazard_at_times(sheet["time"]).to_numpy()


def plain_features(X, new, sheet, name, sets):
    sizes = np.abs(plain_scores(X, sheet, name))
    train, new = (((table - X.mean()) / X.std()) * sizes for table in (X, new))
    penalty = np.diag(train @ train.T).mean()
    terms = new * Ridge(penalty).fit(train, plain_target(sheet, name)).coef_
    shares = terms / pd.Series(np.concatenate(list(sets.values()))).value_counts()
    return np.column_stack([shares[genes].sum(axis=1) for genes in sets.values()])


@pytest.mark.parametrize("name", ["group", "dose", "survival"])
@pytest.mark.parametrize("n_samples", [45, 90])  # Fewer and more than the 60 genes.
@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
def test_features_share_out_scikit_learns_ridge(small_chunks, name, n_samples, store):
    X, sheet, sets = small_study(n=n_samples)
    X = X.clip(lower=0)
    model = GeneSetTransformer(sets, method="ridge", gene_names=X.columns)
    features = model.fit(store(X), outcome(sheet, name)).transform(store(X[:9] / 2))
    assert_allclose(features, plain_features(X, X[:9] / 2, sheet, name, sets), atol=1e-10)


def test_with_several_classes_a_set_has_its_part_of_one_class_against_the_rest(study):
    X, sheet, sets = study
    model = GeneSetTransformer(sets, method="ridge").fit(X, sheet["three"])
    assert model.set_classes_.nunique() > 1
    for k, label in enumerate(model.set_classes_):
        expected = plain_features(X, X, sheet.assign(one=sheet["three"] == label), "one", sets)
        assert_allclose(model.transform(X)[:, k], expected[:, k], atol=1e-10)


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
def test_the_iteration_skips_missing_values_and_unusable_genes(store):
    X, sheet, sets = small_study(n=90)
    gaps = X.assign(flat=3.0)
    gaps.iloc[:9, 4] = np.nan
    model = GeneSetTransformer(sets, method="ridge", gene_names=gaps.columns)
    with pytest.warns(InputWarning):
        features = model.fit_transform(store(gaps), sheet["dose"])
    filled = gaps.fillna(gaps.mean()).drop(columns="flat")
    assert_allclose(features, plain_features(filled, filled, sheet, "dose", sets), atol=1e-10)


def test_many_samples_need_no_matrix_of_samples_by_samples():
    X, sheet, sets = small_study(n=4000)
    model = GeneSetTransformer(sets, method="ridge").fit(X[:99], sheet["group"][:99])  # Compiles.
    tracemalloc.start()
    model.fit(X, sheet["group"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * len(X) ** 2 / 10
