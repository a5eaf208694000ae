import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.compose import ColumnTransformer, make_column_selector
from sklearn.ensemble import VotingClassifier
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from sklearn_gsa import GeneSetTransformer, adapt, coefficients_by_set, explain
from sklearn_gsa.exceptions import InputWarning, ShiftWarning
from sklearn_gsa.preprocessing import CountNormalizer
from tests.studies import beside_clinical, two_platforms, with_clinical


@pytest.fixture(scope="module")
def cohorts():
    return two_platforms()


def classifier(*steps):
    return make_pipeline(*steps, StandardScaler(), LogisticRegression())


def test_it_undoes_any_change_of_each_genes_zero_and_unit(cohorts, method):
    model = GeneSetTransformer(cohorts.sets, method=method).fit(cohorts.train, cohorts.y)
    expected = model.transform(cohorts.same)
    adapted = adapt(model, cohorts.move(cohorts.train).iloc[:, ::-1])
    assert_allclose(adapted.transform(cohorts.other), expected, atol=1e-10)
    assert_array_equal(adapted.transform(cohorts.other[3:4]), adapted.transform(cohorts.other)[3:4])
    assert_array_equal(model.transform(cohorts.same), expected)
    assert not model.align_genes
    with pytest.warns(ShiftWarning):
        adapted.transform(cohorts.same)


def test_genes_that_the_reference_cannot_standardize_stay_average(cohorts):
    model = GeneSetTransformer(cohorts.sets, method="weighted").fit(cohorts.train, cohorts.y)
    reference = cohorts.other[:15].iloc[:, 10:].assign(g10=1.0, unknown=np.inf)
    with pytest.warns(InputWarning) as caught:
        adapted = adapt(model, reference)
    assert [str(w.message)[:14] for w in caught] == ["X lacks 10 of ", "1 of the 300 g"]
    z = ((cohorts.other - cohorts.other[:15].mean()) / cohorts.other[:15].std()).iloc[:, 11:]
    expected = [z.mul(model.gene_weights(name)).sum(axis=1) for name in cohorts.sets]
    for new in (cohorts.other, cohorts.other.iloc[:, 10:]):  # With no more warnings.
        assert_allclose(adapted.transform(new).T, expected, atol=1e-10)
    assert_allclose(adapt(adapted, cohorts.train).scale_, model.scale_)


def test_a_search_is_adapted_whole_and_pickles(cohorts):
    grid, folds = {"genesettransformer__max_sets": [3, None]}, KFold(2).split(cohorts.train)
    model = classifier(GeneSetTransformer(cohorts.sets, method="ridge"))
    search = GridSearchCV(model, grid, cv=folds).fit(cohorts.train, cohorts.y)
    with pytest.warns(ShiftWarning):
        assert search.score(cohorts.other, cohorts.y) < 0.7
    adapted = adapt(search, cohorts.other[:16])
    assert adapted.best_params_ == search.best_params_
    assert pickle.loads(pickle.dumps(adapted.best_estimator_)).score(cohorts.other, cohorts.y) > 0.9


def as_counts(X):
    return (2**X).round()


@pytest.mark.parametrize("in_columns", [False, True])
def test_it_works_through_a_count_normalizer_with_genes_missing(cohorts, in_columns):
    genes = make_pipeline(CountNormalizer(min_count=5), GeneSetTransformer(cohorts.sets))
    if in_columns:
        genes = ColumnTransformer([("sets", genes, list(cohorts.train))])
    model = (
        classifier(genes).set_output(transform="pandas").fit(as_counts(cohorts.train), cohorts.y)
    )
    new = as_counts(cohorts.same + np.resize([2, -1, 0], 300)).iloc[:, :19:-1]
    with pytest.warns(InputWarning):
        adapted = adapt(model, new[:16])
    assert adapted.score(new, cohorts.y) > 0.9
    assert_allclose(adapted.predict_proba(new[:1]), adapted.predict_proba(new)[:1])
    assert set(coefficients_by_set(adapted).index) == set(coefficients_by_set(model).index)


COLUMNS = {
    "names": lambda X: list(X.filter(regex="^g")),
    "positions": lambda X: list(range(300)),
    "slice": lambda X: slice("g0", "g299"),
    "mask": lambda X: X.columns.str.startswith("g"),
    "selector": lambda X: make_column_selector("^g"),
    "remainder": None,
}


@pytest.mark.parametrize("choice", COLUMNS)
def test_it_works_through_a_column_transformer_with_genes_missing(cohorts, choice):
    X, sets = with_clinical(cohorts.train), GeneSetTransformer(cohorts.sets, method="weighted")
    if choice == "remainder":
        step = ColumnTransformer(
            [("a", "passthrough", ["age"]), ("b", "drop", ["site"])], remainder=sets
        )
    else:
        parts = [("sets", sets, COLUMNS[choice](X)), ("b", "drop", ["site"])]
        step = ColumnTransformer(parts, remainder="passthrough", transformer_weights={"sets": 2})
    model = classifier(step).fit(X, cohorts.y)
    new = with_clinical(cohorts.move(cohorts.train)).iloc[:, :19:-1]
    with pytest.warns(InputWarning, match="lacks 20") as caught:
        adapted = adapt(model, new)
    assert len(caught) == 1
    expected = model.decision_function(X.assign(**X.iloc[:, :20].mean()))
    assert_allclose(adapted.decision_function(new), expected, atol=1e-9)
    assert_allclose(explain(adapted, new[:1]).output, expected[:1], atol=1e-9)
    assert coefficients_by_set(adapted).equals(coefficients_by_set(model))
    with pytest.warns(InputWarning, match="Left out 1 of 15 sets"):  # Nothing is left frozen.
        clone(adapted).fit(new.drop(columns="site"), cohorts.y)
    with pytest.raises(ValueError, match="lacks the columns 'age'"):
        adapt(model, X.drop(columns="age"))


def test_the_recipe_for_clinical_columns_aligns_adapts_and_names(cohorts):
    X = with_clinical(cohorts.train)
    model = beside_clinical(cohorts.sets, LogisticRegression()).fit(X, cohorts.y)
    expected = model.decision_function(X.assign(**X.iloc[:, :20].mean()))
    with pytest.warns(InputWarning, match="lacks 20"):
        assert_allclose(model.decision_function(X.iloc[:, :19:-1]), expected)
    new = with_clinical(cohorts.move(cohorts.train)).iloc[:, :19:-1]
    with pytest.warns(InputWarning, match="lacks 20"):
        adapted = adapt(model, new)
    assert_allclose(adapted.decision_function(new), expected, atol=1e-9)
    transformer = adapted[0]["sets"][-1]
    assert "sets__set0" in coefficients_by_set(adapted)
    assert transformer.gene_weights("sets__set0").equals(transformer.gene_weights("set0"))


def test_mistakes_are_explained(cohorts):
    model = classifier(GeneSetTransformer(cohorts.sets))
    with pytest.raises(NotFittedError):
        adapt(model, cohorts.other)
    model.fit(cohorts.train, cohorts.y)
    for reference, words in [
        (cohorts.other[:7], "at least 8 reference samples.* has 7"),
        (cohorts.other.iloc[:, :100], "too few, as half are needed"),
        (cohorts.other.T, "transposed"),
        (cohorts.other * (np.arange(300) < 100), "Under half are left"),
        (pd.concat([cohorts.other[:1]] * 9), "No gene is usable"),
    ]:
        with pytest.raises(ValueError, match=words):
            adapt(model, reference)
    for other in (model[1:], CalibratedClassifierCV(model, cv=2).fit(cohorts.train, cohorts.y)):
        with pytest.raises(TypeError, match="found no GeneSetTransformer"):
            adapt(other, cohorts.other)


FROZEN = {
    "alone": FrozenEstimator,
    "in a union": lambda part: make_union(clone(part), FrozenEstimator(part)),
    "in columns": lambda part: ColumnTransformer(
        [("a", FrozenEstimator(part), make_column_selector("^g"))]
    ),
    "nested": lambda part: make_union(
        clone(part), FrozenEstimator(make_pipeline(make_union(FrozenEstimator(part))))
    ),
}


@pytest.mark.parametrize("place", FROZEN)
def test_a_frozen_transformer_is_adapted_in_the_copy(cohorts, place):
    part = GeneSetTransformer(cohorts.sets).fit(cohorts.train)
    model = classifier(FROZEN[place](part)).fit(cohorts.train, cohorts.y)
    expected = model.decision_function(cohorts.same)
    adapted = adapt(model, cohorts.move(cohorts.train))
    assert_allclose(adapted.decision_function(cohorts.other), expected, atol=1e-9)
    assert_array_equal(model.decision_function(cohorts.same), expected)


def test_a_transformer_that_cannot_be_reached_is_refused(cohorts):
    part = GeneSetTransformer(cohorts.sets).fit(cohorts.train)
    hidden = make_union(clone(part), FunctionTransformer(part.transform)).fit(cohorts.train)
    with pytest.raises(TypeError, match=r"cannot reach .* inside a FunctionTransformer"):
        adapt(hidden, cohorts.other)


@pytest.mark.parametrize("labels", [["ill", "well"], ["a", "b", "c"], [1, 2, 3]])
def test_hard_votes_are_explained_as_calls_of_each_class(cohorts, labels):
    y = np.resize(labels, len(cohorts.train))
    voting = VotingClassifier([("a", LogisticRegression()), ("b", LogisticRegression(C=0.1))])
    model = make_pipeline(GeneSetTransformer(cohorts.sets), voting).fit(cohorts.train, y)
    calls = pd.get_dummies(model.predict(cohorts.train))
    found = explain(model, cohorts.train)
    assert_array_equal(found.output, calls["well"] if "well" in labels else calls)
    assert set(found.importance.index) == set(cohorts.sets)
