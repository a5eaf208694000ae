import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from sklearn_gsa import GeneSetTest, GeneSetTransformer
from sklearn_gsa.exceptions import InputWarning
from tests import reference
from tests.studies import RANK_METHODS, Z_METHODS, outcome, small_study


def plain_features(method, train, new, sets, basis, gene_scores):
    members = [train.columns.get_indexer(genes) for genes in sets.values()]
    z = ((new - train.mean()) / train.std(ddof=1)).to_numpy()
    if method == "weighted":
        return np.column_stack([(z * gene_scores)[:, genes].mean(axis=1) for genes in members])
    if method == "directional":
        up, down = reference.set_tails(gene_scores, members, "maxmean", basis)
        sides = zip(members, np.where(up >= down, 1, -1), strict=True)
        return np.column_stack([(z * (gene_scores * s > 0))[:, g].mean(axis=1) for g, s in sides])
    tails = (reference.set_tails(sample, members, method, basis) for sample in z)
    return np.array([reference.signed_scores(*pair) for pair in tails])


def plain_scores(X, sheet, name):
    X, n = X.to_numpy(), len(X)
    if name == "survival":
        time, event = sheet["time"].to_numpy(), sheet["event"].to_numpy()
        return reference.cox_scores(X, time, event, np.zeros(n), np.empty((n, 0)))
    y = sheet[name] == "b" if name == "group" else sheet[name]
    return reference.t_scores(X, y.to_numpy(float), np.ones((n, 1)))


@pytest.mark.parametrize("name", ["group", "dose", "survival"])
@pytest.mark.parametrize("basis", ["catalog", "data", None])
@pytest.mark.parametrize("method", ["maxmean", "mean", "absmean", "directional", "weighted"])
def test_features_follow_their_definitions(study, method, basis, name):
    (X, sheet, sets), new = study, small_study(seed=1)[0]
    model = GeneSetTransformer(sets, method=method, restandardize=basis)
    expected = plain_features(method, X, new, sets, basis, plain_scores(X, sheet, name))
    assert_allclose(model.fit(X, outcome(sheet, name)).transform(new), expected, atol=1e-10)


@pytest.mark.parametrize("method", ["directional", "weighted"])
def test_with_several_classes_a_set_takes_its_best_class_against_the_rest(study, method):
    X, sheet, sets = study
    model = GeneSetTransformer(sets, method=method).fit(X, sheet["three"])
    members = [X.columns.get_indexer(genes) for genes in sets.values()]
    strengths, features = {}, {}
    for label in "xyz":
        scores = plain_scores(X, sheet.assign(one=sheet["three"] == label), "one")
        strengths[label] = np.maximum(*reference.set_tails(scores, members, "maxmean", "data"))
        features[label] = plain_features(method, X, X, sets, "data", scores)
    best = pd.DataFrame(strengths, index=list(sets)).idxmax(axis=1)
    assert best.nunique() > 1
    assert model.set_classes_.to_dict() == best.to_dict()
    expected = np.column_stack([features[label][:, k] for k, label in enumerate(best)])
    assert_allclose(model.transform(X), expected, atol=1e-10)


def test_f_of_two_classes_gives_the_features_of_t(study):
    X, sheet, sets = study
    by_t, by_f = (
        GeneSetTransformer(sets, method="directional", gene_score=score).fit(X, sheet["group"])
        for score in "tf"
    )
    assert_allclose(by_f.transform(X), by_t.transform(X))
    assert set(by_f.set_classes_) == {"b"}


@pytest.mark.parametrize(
    ("name", "gene_score"),
    [("group", "t"), ("group", "moderated_t"), ("dose", "t"), ("three", "f"), ("survival", "cox")],
)
def test_training_scores_and_tables_equal_those_of_the_test(study, small_chunks, name, gene_score):
    X, sheet, sets = study
    X = (X * np.linspace(1, 4, 60)).assign(g000=1.0, g001=sheet["group"] == "a").astype(float)
    X.iloc[3, 5] = X.iloc[:30, 6] = np.nan
    sets, y = sets | {"tiny": ["g010", "absent"]}, outcome(sheet, name)
    with pytest.warns(InputWarning):
        test = GeneSetTest(sets, gene_score=gene_score, n_permutations=0).fit(X, y)
    with pytest.warns(InputWarning) as caught:
        model = GeneSetTransformer(sets, gene_score=gene_score, method="weighted").fit(X, y)
    of_genes = {str(warning.message) for warning in caught if "1 of 9 sets" not in str(warning)}
    assert of_genes == set(test.warnings_)
    pd.testing.assert_series_equal(model.gene_scores_, test.gene_scores_, rtol=1e-8)
    pd.testing.assert_series_equal(model.excluded_genes_, test.excluded_genes_)
    pd.testing.assert_frame_equal(model.coverage_, test.coverage_)
    assert_allclose(model.set_scores_, test.results_["score"][model.set_scores_.index], rtol=1e-8)
    assert {k: set(v) for k, v in model.gene_sets_.items()} == {
        k: set(v) for k, v in test.gene_sets_.items()
    }


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
@given(rows=st.lists(st.integers(0, 44), min_size=1, max_size=80))
def test_a_row_is_the_same_alone_and_in_any_batch(study, method, store, rows):
    X, sheet, sets = study
    values = X.clip(lower=0).to_numpy()
    model = GeneSetTransformer(sets, method=method, gene_names=X.columns).fit(values, sheet["dose"])
    batch = model.transform(store(values[rows]))
    assert_array_equal(batch, model.transform(store(values))[rows])
    assert_array_equal(batch[-1:], model.transform(store(values[rows[-1:]])))


@given(seed=st.integers(0, 1000))
def test_order_scale_and_offset_of_genes_and_order_of_sets_do_not_matter(study, method, seed):
    (X, sheet, sets), rng = study, np.random.default_rng(seed)
    expected = GeneSetTransformer(sets, method=method).fit_transform(X, sheet["group"])
    changed = (X + rng.normal(0, 1000, 60)) * 10.0 ** rng.uniform(-6, 6, 60)
    if method in RANK_METHODS:  # These mind the scale of a gene, and not that of a sample.
        changed = np.exp(X.mul(rng.uniform(0.1, 10, len(X)), axis=0))
    backwards = GeneSetTransformer(dict(reversed(sets.items())), method=method)
    features = backwards.fit_transform(changed.iloc[:, rng.permutation(60)], sheet["group"])
    assert_allclose(features[:, ::-1], expected, atol=1e-9)


@pytest.mark.parametrize("basis", ["catalog", "data"])
@pytest.mark.parametrize("name", ["group", "three", "dose", "survival"])
def test_max_sets_keeps_the_strongest_sets_and_their_values(study, method, basis, name):
    X, sheet, sets = study
    y, settings = outcome(sheet, name), {"method": method, "restandardize": basis}
    every = GeneSetTransformer(sets, **settings).set_output(transform="pandas").fit_transform(X, y)
    model = GeneSetTransformer(sets, max_sets=3, **settings).set_output(transform="pandas")
    best = GeneSetTest(sets, restandardize=basis, n_permutations=0).fit(X, y).results_.index[:3]
    pd.testing.assert_frame_equal(model.fit_transform(X, y), every[sorted(best)], check_exact=True)
    assert list(model.gene_sets_) == list(model.set_scores_.index) == sorted(best)
    assert set(model.coverage_["reason"].drop(best)) == {"not among the best max_sets=3"}
    assert model.coverage_["kept"].sum() == 3
    assert model.set_params(max_sets=100).fit_transform(X, y).shape[1] == len(sets)


@pytest.mark.parametrize("y", [None, "text", [1, 2], np.full((45, 7), np.nan)])
def test_unsupervised_methods_ignore_y(study, y):
    X, sheet, sets = study
    model = GeneSetTransformer(sets, method="weighted").fit(X, sheet["three"])
    features = model.set_params(method="maxmean").fit_transform(X, y)
    assert_array_equal(features, GeneSetTransformer(sets).fit(X).transform(X))
    assert not any(hasattr(model, name) for name in ("gene_scores_", "set_classes_"))


@pytest.mark.parametrize("method", ["directional", "weighted", "ridge"])
def test_gene_weights_rebuild_a_supervised_feature(study, method):
    X, sheet, sets = study
    model = GeneSetTransformer(sets, method=method, max_sets=4).fit(X, sheet["group"])
    z = (X - X.mean()) / X.std()
    for name, feature in zip(model.get_feature_names_out(), model.transform(X).T, strict=True):
        weights = model.gene_weights(name)
        assert weights.all()
        assert weights.abs().is_monotonic_decreasing
        assert set(weights.index) <= set(sets[name])
        assert_allclose(z[weights.index] @ weights, feature)
    with pytest.raises(KeyError, match="max_sets=4"):
        model.gene_weights(model.coverage_["kept"].idxmin())
    with pytest.raises(KeyError, match="no set has this name"):
        model.gene_weights("other")


@pytest.mark.parametrize("method", Z_METHODS)
def test_a_sample_at_the_training_mean_scores_zero(study, method):
    X, sheet, sets = study
    model = GeneSetTransformer(sets, method=method).fit(X, sheet["group"])
    assert not model.transform(pd.DataFrame([model.mean_], columns=X.columns)).any()
