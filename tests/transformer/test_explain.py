import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.compose import ColumnTransformer
from sklearn.decomposition import PCA
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import MinMaxScaler, PolynomialFeatures, StandardScaler
from sklearn.svm import SVC

from sklearn_gsa import GeneSetTest, GeneSetTransformer, datasets, explain
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.survival import CoxRegression
from tests.studies import (
    RANK_METHODS,
    Z_METHODS,
    beside_clinical,
    outcome,
    two_platforms,
    with_clinical,
)


def assert_adds_up(found, output):
    assert_allclose(found.baseline + found.by_set.sum(axis=1), output, atol=1e-9)


@pytest.mark.parametrize("basis", ["data", None])
@pytest.mark.parametrize("method", Z_METHODS)
def test_contributions_are_coefficient_times_feature_and_split_among_genes(study, method, basis):
    X, sheet, sets = study
    features = GeneSetTransformer(sets, method=method, restandardize=basis)
    model = make_pipeline(features, LogisticRegression()).fit(X, sheet["group"])
    found = explain(model, X)
    assert_allclose(found.by_set, features.transform(X) * model[-1].coef_, atol=1e-12)
    assert found.baseline == pytest.approx(model[-1].intercept_[0])
    assert (found.output_name, list(found.by_set)) == ("log odds of b", list(sets))
    assert set(found.by_gene("set3")) == set(sets["set3"])
    assert_allclose(found.by_gene("set3").sum(axis=1), found.by_set["set3"], atol=1e-12)
    assert_allclose(found.by_gene().sum(axis=1), found.by_set.sum(axis=1), atol=1e-12)
    pd.testing.assert_frame_equal(explain(model, X[4:5]).by_set, found.by_set[4:5])


@pytest.mark.parametrize("method", [*RANK_METHODS, "gsva"])
def test_ranks_split_among_sets_but_not_among_genes(study, method):
    X, sheet, sets = study
    model = make_pipeline(GeneSetTransformer(sets, method=method), StandardScaler(), Ridge())
    found = explain(model.fit(X, sheet["dose"]), X)
    assert_allclose(found.baseline + found.by_set.sum(axis=1), model.predict(X))
    if method in RANK_METHODS:  # Measured from the average sample, which does not score 0.
        assert_allclose(found.by_set.mean(), 0, atol=1e-9)
    with pytest.raises(ValueError, match="cannot be split among them"):
        found.by_gene()


def test_a_genes_term_is_its_z_times_its_weight_and_zero_if_absent(study):
    X, sheet, sets = study
    features = GeneSetTransformer(sets, method="ridge", align_genes=True)
    model = make_pipeline(features, Ridge()).fit(X, sheet["dose"])
    weights = features.gene_weights("set2") * model[-1].coef_[2]
    expected = ((X - X.mean()) / X.std())[weights.index] * weights
    expected.iloc[:, 0] = 0.0
    with pytest.warns(InputWarning, match="lacks 1 of") as caught:
        terms = explain(model, X.drop(columns=weights.index[0])).by_gene("set2")
    assert len(caught) == 1
    assert_allclose(terms[weights.index], expected, atol=1e-12)


@pytest.mark.parametrize("output", ["default", "pandas"])
@pytest.mark.parametrize(
    ("name", "steps"),
    [
        ("group", [MinMaxScaler(), SelectKBest(k=3), SVC(kernel="linear")]),
        ("dose", [StandardScaler(), PCA(3), "passthrough", GridSearchCV(Ridge(), {}, cv=2)]),
        ("survival", [CoxRegression()]),
    ],
)
def test_any_linear_chain_adds_up(study, name, steps, output):
    X, sheet, sets = study
    model = make_pipeline(GeneSetTransformer(sets), *steps).set_output(transform=output)
    model.fit(X, outcome(sheet, name))
    assert_adds_up(explain(model, X), getattr(model, "decision_function", model.predict)(X))


def test_several_classes_have_a_table_each(study):
    X, sheet, sets = study
    features = GeneSetTransformer(sets, method="ridge", gene_names=X.columns)
    model = make_pipeline(features, LogisticRegression()).fit(X.to_numpy(), sheet["three"])
    found = explain(model, sparse.csr_array(X))
    for label, output in zip("xyz", model.decision_function(X.to_numpy()).T, strict=True):
        assert_allclose(found.baseline[label] + found.by_set[label].sum(axis=1), output)
        assert_allclose(found.baseline[label] + found.by_gene(label=label).sum(axis=1), output)
    assert_allclose(found.importance, found.set_scores[list("xyz")].abs().max(axis=1))
    with pytest.raises(ValueError, match="Set label to one of 'x', 'y', 'z'"):
        found.by_gene()
    pairs = make_pipeline(features, SVC(kernel="linear", decision_function_shape="ovo"))
    found = explain(pairs.fit(X, sheet["three"]), X)
    assert list(found.baseline.index) == ["x vs y", "x vs z", "y vs z"]


@pytest.mark.parametrize(
    "steps",
    [
        [RandomForestClassifier(5, random_state=0)],
        [SVC()],
        [PolynomialFeatures(), LogisticRegression()],
    ],
)
def test_importance_is_the_tests_score_against_any_models_output(study, steps):
    X, sheet, sets = study
    model = make_pipeline(GeneSetTransformer(sets), *steps).fit(X, sheet["group"])
    found = explain(model, X)
    test = GeneSetTest(sets, gene_score="t", restandardize="data", n_permutations=0)
    expected = test.fit(X, found.output).results_["score"]
    assert_allclose(found.set_scores[expected.index], expected, rtol=1e-8)
    assert found.importance.is_monotonic_decreasing
    assert found.by_set is found.baseline is None
    assert explain(model, X[:1]).by_set is None
    with pytest.raises(ValueError, match="not linear"):
        found.by_gene()


def test_clinical_columns_have_their_own_contributions():
    cohorts = two_platforms()
    X = with_clinical(cohorts.train)
    model = beside_clinical(cohorts.sets, LogisticRegression()).fit(X, cohorts.y)
    found = explain(model, X)
    assert_adds_up(found, model.decision_function(X))
    assert list(found.by_set) == [*cohorts.sets, "age", "site_south"]
    assert found.importance.index[0] in ("set0", "set1", "set2")

    sets = make_pipeline(GeneSetTransformer(cohorts.sets), PCA(2))
    parts = [("sets", sets, list(cohorts.train)), ("other", "passthrough", ["age"])]
    model = make_pipeline(ColumnTransformer(parts), StandardScaler(), LogisticRegression())
    found = explain(model.fit(X, cohorts.y), X)
    assert_adds_up(found, model.decision_function(X))
    age = (X["age"] - X["age"].mean()) / X["age"].std(ddof=0)
    assert_allclose(found.by_set["age"], age * model[-1].coef_[0, -1], atol=1e-9)


def test_two_transformers_of_the_same_sets_are_told_apart(study):
    X, sheet, sets = study
    both = make_union(GeneSetTransformer(sets), GeneSetTransformer(sets, method="absmean"))
    model = make_pipeline(both, Ridge()).fit(X, sheet["dose"])
    found, name = explain(model, X), "genesettransformer-2__set1"
    assert_adds_up(found, model.predict(X))
    assert_allclose(found.by_gene(name).sum(axis=1), found.by_set[name], atol=1e-12)


def test_mistakes_are_explained(study):
    X, sheet, sets = study
    model = make_pipeline(GeneSetTransformer(sets), Ridge()).fit(X, sheet["dose"])
    with pytest.raises(TypeError, match="ends in a predictor"):
        explain(model[0], X)
    with pytest.raises(ValueError, match="needs 5 or more"):
        _ = explain(model, X[:4]).importance
    with pytest.raises(KeyError, match="not one of the model's sets"):
        explain(model, X).by_gene("other")


@pytest.mark.parametrize("method", ["maxmean", "ridge"])
def test_the_receptor_model_responds_to_oestrogen(data_dir, method):
    breast = datasets.fetch_breast_cancer(data_home=data_dir)
    features = GeneSetTransformer(breast.gene_sets, method=method)
    model = make_pipeline(features, StandardScaler(), LogisticRegression())
    scores = explain(model.fit(breast.X, breast.clinical["er_level"] > 0), breast.X).set_scores
    assert np.all(scores.index[:2].str.contains("ESTROGEN_RESPONSE") & (scores[:2] > 0))
