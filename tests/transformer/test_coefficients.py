import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC, LinearSVC, NuSVC
from sksurv.ensemble import ComponentwiseGradientBoostingSurvivalAnalysis, RandomSurvivalForest

from sklearn_gsa import GeneSetTransformer, coefficients_by_set
from tests.studies import outcome


def fit(study, name, last):
    X, sheet, sets = study
    return make_pipeline(GeneSetTransformer(sets), last).fit(X, outcome(sheet, name))


def test_a_column_of_a_pairwise_model_is_that_pairs_model(study):
    X, sheet, sets = study
    model = fit(study, "three", SVC(kernel="linear", tol=1e-6))
    table = coefficients_by_set(model).loc[list(sets)]
    assert list(table) == ["x vs y", "x vs z", "y vs z"]
    pair = sheet["three"] != "y"
    alone = SVC(kernel="linear", tol=1e-6).fit(model[0].transform(X)[pair], sheet["three"][pair])
    assert_allclose(table["x vs z"], -alone.coef_[0], atol=1e-4)  # Alone, positive favours z.


def test_other_support_vector_models_are_labelled_by_what_they_fit(study):
    pairwise = NuSVC(nu=0.9, kernel="linear", decision_function_shape="ovo")
    assert list(coefficients_by_set(fit(study, "three", pairwise)))[-1] == "y vs z"
    assert list(coefficients_by_set(fit(study, "three", LinearSVC()))) == ["x", "y", "z"]


def test_sparse_coefficients_and_nested_pipelines_are_read(study):
    model = fit(study, "group", make_pipeline(StandardScaler(), LogisticRegression()))
    expected = model[-1][-1].coef_[0]
    model[-1][-1].sparsify()
    assert_array_equal(coefficients_by_set(model)[list(study[2])], expected)


def test_componentwise_boosting_loses_its_intercept(study):
    model = fit(study, "survival", ComponentwiseGradientBoostingSurvivalAnalysis(n_estimators=20))
    coefficients = coefficients_by_set(model)[list(study[2])]
    risk = model[0].transform(study[0]) @ coefficients + model[-1].coef_[0]
    assert_allclose(risk, model.predict(study[0]))


def test_a_survival_forest_is_sent_to_explain(study):
    with pytest.raises(TypeError, match=r"RandomSurvivalForest has neither.*explain"):
        coefficients_by_set(fit(study, "survival", RandomSurvivalForest(2)))
