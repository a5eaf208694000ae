import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline

from sklearn_gsa import GeneSetTransformer, explain
from sklearn_gsa.exceptions import InputWarning
from tests import reference
from tests.studies import Z_METHODS


@pytest.fixture
def weighted(study):
    X, sheet, sets = study
    rng = np.random.default_rng(0)
    sets = {name: {g: rng.normal(0.5, 2) for g in genes} for name, genes in sets.items()}
    sets["set1"][next(iter(sets["set1"]))] = 0.0
    return X.clip(lower=0), sheet, sets


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
@pytest.mark.parametrize("basis", ["catalog", "data", None])
@pytest.mark.parametrize("method", ["maxmean", "mean", "absmean"])
def test_features_equal_the_plain_version(weighted, method, basis, store):
    X, _, sets = weighted
    places = [{X.columns.get_loc(g): w for g, w in genes.items()} for genes in sets.values()]
    z = ((X - X.mean()) / X.std()).to_numpy()
    expected = [reference.weighted_scores(row, places, method, basis) for row in z]
    settings = {"method": method, "restandardize": basis, "gene_names": X.columns}
    found = GeneSetTransformer(sets, use_weights=True, **settings).fit_transform(store(X))
    assert_allclose(found, expected, atol=1e-10)


@pytest.mark.parametrize("method", Z_METHODS)
def test_a_sign_is_the_same_as_turning_the_gene_over(study, method):
    X, sheet, sets = study
    signs = pd.Series(np.random.default_rng(0).choice([1, -1], 60), X.columns)
    signed = {name: signs[genes].to_dict() for name, genes in sets.items()}
    settings, y = {"method": method, "restandardize": None, "max_sets": 5}, sheet["group"]
    expected = GeneSetTransformer(sets, **settings).fit_transform(X * signs, y)
    found = GeneSetTransformer(signed, use_weights=True, **settings).fit_transform(X, y)
    assert_allclose(found, expected, atol=1e-10)


def test_plage_takes_the_component_of_the_weighted_genes(weighted):
    X, _, sets = weighted
    found = GeneSetTransformer(sets, method="plage", use_weights=True).fit_transform(X)
    for feature, genes in zip(found.T, sets.values(), strict=True):
        values = ((X - X.mean()) / X.std())[list(genes)] * list(genes.values())
        first = np.linalg.svd(values)[0][:, 0]
        assert_allclose(feature, first * np.sign(first @ values.mean(axis=1)), atol=1e-10)


def test_ridge_shares_a_gene_among_its_sets_by_the_sizes_of_its_weights(study):
    X, sheet, _ = study
    sets = {"a": dict.fromkeys(X.columns[:20], 1), "b": dict.fromkeys(X.columns[:20], -3)}
    model = GeneSetTransformer(sets, method="ridge", use_weights=True)
    whole = GeneSetTransformer({"a": list(sets["a"])}, method="ridge").fit_transform(
        X, sheet["dose"]
    )
    assert_allclose(model.fit_transform(X, sheet["dose"]), whole * [0.25, 0.75])


@pytest.mark.parametrize("method", Z_METHODS)
def test_weights_survive_selection_pickling_and_explaining(weighted, method):
    X, sheet, sets = weighted
    features = GeneSetTransformer(sets, method=method, use_weights=True, max_sets=4)
    model = make_pipeline(features, Ridge()).fit(X, sheet["dose"])
    loaded = pickle.loads(pickle.dumps(model))
    assert_array_equal(loaded.predict(X), model.predict(X))
    assert all(genes == sets[name] for name, genes in loaded[0].gene_sets_.weights.items())
    assert len(loaded[0].gene_sets_.weights) == 4
    found = explain(model, X)
    for name in found.by_set:
        assert_allclose(found.by_gene(name).sum(axis=1), found.by_set[name], atol=1e-10)


@pytest.mark.parametrize("method", ["singscore", "ucell"])
def test_a_method_that_uses_only_signs_says_so(weighted, method):
    X, _, sets = weighted
    signs = {name: {g: np.sign(w) for g, w in genes.items() if w} for name, genes in sets.items()}
    model = GeneSetTransformer(signs, method=method, use_weights=True)
    expected = model.fit_transform(X)
    with pytest.warns(InputWarning, match="uses only the signs"):
        assert_array_equal(model.set_params(gene_sets=sets).fit_transform(X), expected)


@pytest.mark.parametrize("method", ["ssgsea", "gsva", "aucell"])
def test_a_method_that_uses_neither_names_those_that_do(weighted, method):
    X, _, sets = weighted
    with pytest.raises(ValueError, match=r"neither weights nor signs.*\('singscore', 'ucell'\)"):
        GeneSetTransformer(sets, method=method, use_weights=True).fit(X)
