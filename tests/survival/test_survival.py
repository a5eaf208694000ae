import pickle

import numpy as np
import pandas as pd
import pytest
import sklearn
from lifelines import CoxPHFitter
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sksurv.linear_model import CoxnetSurvivalAnalysis, CoxPHSurvivalAnalysis
from sksurv.metrics import (
    as_integrated_brier_score_scorer,
    concordance_index_censored,
    integrated_brier_score,
)

from sklearn_gsa import GeneSets, GeneSetTransformer, coefficients_by_set, make_survival
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.survival import CoxRegression, SurvivalKFold, concordance_index, concordance_scorer

SETS = GeneSets({f"set{k}": [f"g{j}" for j in range(10 * k, 10 * k + 10)] for k in range(6)})


@pytest.fixture
def cohort():
    """The genes of set0 share a factor that raises the hazard. Times have ties."""
    rng = np.random.default_rng(0)
    factor, values = rng.normal(size=48), rng.normal(size=(48, 60))
    values[:, :10] += factor[:, None]
    time = np.ceil(rng.exponential(30 * np.exp(-2 * factor)))
    X = pd.DataFrame(values * np.linspace(1, 9, 60) + 5).add_prefix("g")
    return X, make_survival(time, rng.random(48) < 0.7)


@pytest.mark.parametrize(
    ("n_features", "penalizer", "l1_ratio"), [(3, 0, 0), (3, 0.1, 0.5), (60, 0.5, 0)]
)
def test_equals_lifelines(cohort, n_features, penalizer, l1_ratio):
    X, y = cohort[0].iloc[:, :n_features], cohort[1]
    model = CoxRegression(penalizer, l1_ratio=l1_ratio).fit(X, y)
    table = X.assign(time=y["time"], event=y["event"])
    peer = CoxPHFitter(penalizer=penalizer, l1_ratio=l1_ratio).fit(table, "time", "event")
    assert_allclose(model.coef_, peer.params_, atol=1e-6)
    assert_allclose(model.predict(X), peer.predict_log_partial_hazard(X), atol=1e-5)
    assert_allclose(model.predict_survival(X), peer.predict_survival_function(X).T, atol=1e-5)
    assert model.score(X, table) == pytest.approx(peer.concordance_index_)


def test_survival_curves_are_steps(cohort):
    X, y = cohort[0].iloc[:, :3], cohort[1]
    model = CoxRegression().fit(X, y)
    curves, asked = model.predict_survival(X), model.predict_survival(X, [0.5, 1.5, 1e9])
    assert_array_equal(asked.T, [np.ones(len(X)), curves[1.0], curves.iloc[:, -1]])


def test_weights_and_routing(cohort):
    X, y = cohort
    weights = np.linspace(0.5, 3, len(X))
    with sklearn.config_context(enable_metadata_routing=True):
        last = CoxRegression().set_fit_request(sample_weight=True)
        model = make_pipeline(GeneSetTransformer(SETS), last).fit(X, y, sample_weight=weights)
        assert model.score(X, y) == concordance_scorer(model, X, y)
        search = GridSearchCV(model, {}, scoring=concordance_scorer, cv=SurvivalKFold(2))
        assert search.fit(X, y, sample_weight=weights).best_score_ > 0.7
    expected = CoxRegression().fit(model[0].transform(X), y, weights)
    assert_array_equal(last.coef_, expected.coef_)


@pytest.mark.parametrize(("n_features", "l1_ratio"), [(3, 0), (3, 0.5), (60, 0)])
def test_whole_weights_are_repeated_rows(cohort, n_features, l1_ratio):
    X, y = cohort[0].iloc[:, :n_features], cohort[1]
    weights = np.resize([2, 0, 1, 3, 2], len(X))
    rows = np.repeat(np.arange(len(X)), weights)
    model = CoxRegression(0.5, l1_ratio=l1_ratio).fit(X, y, weights)
    table = X.assign(time=y["time"], event=y["event"]).iloc[rows].reset_index(drop=True)
    peer = CoxPHFitter(penalizer=0.5, l1_ratio=l1_ratio).fit(table, "time", "event")
    assert_allclose(model.coef_, peer.params_, atol=1e-6)
    assert_allclose(model.predict_survival(X), peer.predict_survival_function(X).T, atol=1e-5)
    assert model.score(X, y, weights) == pytest.approx(peer.concordance_index_)
    ratios = peer.summary[["exp(coef)", "exp(coef) lower 95%", "exp(coef) upper 95%", "p"]]
    assert_allclose(model.hazard_ratios(), ratios, rtol=1e-4)


@pytest.mark.parametrize("n_features", [3, 60])
def test_other_weights_maximize_the_weighted_penalized_likelihood(cohort, n_features):
    X = cohort[0].to_numpy()[:, :n_features]
    time, event = cohort[1]["time"] + np.linspace(0, 0.5, 48), cohort[1]["event"]  # No ties.
    weights = np.exp(X[:, 0] - 5) * 7
    model = CoxRegression(0.5).fit(X, make_survival(time, event), weights)
    shares = weights / weights.sum()
    centred = X - shares @ X
    at_risk = (time >= time[:, None]) * shares * np.exp(centred @ model.coef_)
    gradient = (shares * event) @ (centred - at_risk @ centred / at_risk.sum(axis=1)[:, None])
    variance = shares @ centred**2 * 48 / 47
    # lifelines stops at a gain of 1e-9 in the likelihood, which leaves about its root in the slope.
    assert_allclose(gradient, 0.5 * variance * model.coef_, atol=1e-4)
    steps = (shares * event / at_risk.sum(axis=1))[np.argsort(time)]
    assert_allclose(model.baseline_cumulative_hazard_, steps.cumsum(), rtol=1e-9)
    with pytest.raises(ValueError, match="no intervals"):
        model.hazard_ratios()


def test_a_weighted_search_scores_with_the_weights(cohort):
    X, y, weights = cohort[0].iloc[:, :3], cohort[1], np.linspace(0.5, 3, 48)
    train, test = np.arange(0, 48, 2), np.arange(1, 48, 2)
    with sklearn.config_context(enable_metadata_routing=True):
        model = CoxRegression().set_fit_request(sample_weight=True)
        search = GridSearchCV(model.set_score_request(sample_weight=True), {}, cv=[(train, test)])
        search.fit(X, y, sample_weight=weights)
    risk = model.fit(X.iloc[train], y[train], weights[train]).predict(X)
    time, event = y["time"], y["event"]
    pairs = [(i, j) for i in test for j in test if event[i] and (time[i], 0) < (time[j], ~event[j])]
    right, counts = zip(
        *((risk[i] > risk[j], weights[i] * weights[j]) for i, j in pairs), strict=True
    )
    assert search.best_score_ == pytest.approx(np.average(right, weights=counts))


def test_hazard_ratios_follow_the_unit_the_level_and_the_names(cohort):
    X, y = cohort[0].iloc[:, :3], cohort[1]
    table = (X / X.std()).assign(time=y["time"], event=y["event"])
    peer = CoxPHFitter(alpha=0.2).fit(table, "time", "event")
    model = CoxRegression(0).fit(X.to_numpy(), y)
    ratios = model.hazard_ratios(list("abc"), per="sd", confidence=0.8)
    assert_allclose(ratios[["lower", "upper"]], np.exp(peer.confidence_intervals_), rtol=1e-6)
    assert list(ratios.index) == list("abc")
    for settings in ({"confidence": 95}, {"per": "SD"}, {"feature_names": ["a"]}):
        with pytest.raises(ValueError, match=next(iter(settings))):
            model.hazard_ratios(**settings)


def test_scikit_survivals_brier_scorer_takes_a_pipeline(cohort):
    X, y = cohort
    times = np.quantile(y["time"], [0.21, 0.5, 0.7]) + 0.5
    model = make_pipeline(GeneSetTransformer(SETS), CoxRegression())
    scorer = as_integrated_brier_score_scorer(model, times).fit(X, y)
    features = model.fit(X, y)[0].transform(X)
    curves = model[-1].predict_survival(features, times)
    assert scorer.score(X, y) == pytest.approx(-integrated_brier_score(y, y, curves, times))
    first = model[-1].predict_survival_function(features)[0]
    values = model[-1].predict_survival_function(features, return_array=True)[0]
    assert_array_equal(first([0, *model[-1].unique_times_, 1e9]), [1, *values, values[-1]])


def test_a_pickle_needs_no_lifelines(cohort):
    X, y = cohort
    model = CoxRegression(1.0).fit(X, y)
    assert b"lifelines" not in pickle.dumps(model)
    assert_array_equal(pickle.loads(pickle.dumps(model)).predict(X), model.predict(X))


def test_a_constant_feature_is_reported_and_changes_nothing(cohort):
    X, y = cohort[0].iloc[:, :3], cohort[1]
    with pytest.warns(InputWarning, match="1 constant feature .*'time'"):
        model = CoxRegression().fit(X.assign(time=0.1), y)
    assert_allclose(model.coef_, [*CoxRegression().fit(X, y).coef_, 0])


def test_bad_input_is_explained(cohort):
    X, y = cohort
    table = pd.DataFrame(y)
    for model, arguments, words in [
        (CoxRegression(-1), (X, y), "penalizer must be"),
        (CoxRegression(l1_ratio=2), (X, y), "l1_ratio must be"),
        (CoxRegression(0), (X, y), "Raise penalizer"),
        (CoxRegression(), (X, y["time"]), "make_survival"),
        (CoxRegression(), (X, table.assign(event=0)), "no events"),
        (CoxRegression(), (X, table[::-1]), "different orders"),
        (CoxRegression(), (X * 0, y), "Every feature is constant"),
        (CoxRegression(), (X, y, np.zeros(len(y))), "positive number"),
    ]:
        with pytest.raises(ValueError, match=words):
            model.fit(*arguments)


def test_concordance_equals_scikit_survivals(cohort):
    X, y = cohort
    risk = X["g0"].round()
    expected = concordance_index_censored(y["event"], y["time"], risk)[0]
    assert concordance_index(y, risk) == pytest.approx(expected)
    with pytest.raises(ValueError, match="undefined"):
        concordance_index(make_survival([1, 2], [0, 1]), [1, 2])
    with pytest.raises(ValueError, match="one finite number"):
        concordance_index(y, risk * np.nan)


@pytest.mark.parametrize("n_events", [4, 9, 22, 23])
def test_folds_share_out_the_events(n_events):
    y = make_survival(np.arange(23), np.random.default_rng(0).permutation(23) < n_events)
    cv = SurvivalKFold(4, n_repeats=2, shuffle=True, random_state=0)
    folds = list(cv.split(y, y))
    tests = [list(test) for _, test in folds]
    assert len(folds) == cv.get_n_splits() == 8
    assert all(sorted([*train, *test]) == list(range(23)) for train, test in folds)
    assert sorted(np.concatenate(tests[:4])) == list(range(23))
    assert np.ptp([y["event"][test].sum() for test in tests]) <= 1
    assert np.ptp([len(test) for test in tests]) <= 1
    assert tests[:4] != tests[4:]
    assert tests == [list(test) for _, test in cv.split(y, pd.DataFrame(y))]


def test_folds_refuse_what_they_cannot_do():
    y = make_survival(range(6), [1, 1, 0, 0, 0, 0])
    with pytest.raises(ValueError, match="2 events, too few"):
        next(SurvivalKFold(3).split(y, y))
    with pytest.raises(ValueError, match="StratifiedGroupKFold"):
        next(SurvivalKFold(2).split(y, y, groups=range(6)))
    with pytest.raises(ValueError, match="shuffle=True"):
        SurvivalKFold(n_repeats=2)


def test_nested_search_over_method_max_sets_and_collections(cohort):
    X, y = cohort
    grid = {
        "genesettransformer__gene_sets": [SETS.filter(pattern="[1-5]"), SETS],
        "genesettransformer__method": ["absmean", "directional"],
        "genesettransformer__max_sets": [1, 3],
    }
    model = make_pipeline(GeneSetTransformer(SETS), CoxRegression())
    search = GridSearchCV(model, grid, cv=SurvivalKFold(2), error_score="raise")
    chosen = search.fit(X, pd.DataFrame(y)).best_estimator_[0]
    assert (chosen.gene_sets, chosen.method) == (SETS, "directional")
    assert coefficients_by_set(search).idxmax() == "set0"
    assert cross_val_score(search, X, y, cv=SurvivalKFold(2)).mean() > 0.7


@pytest.mark.parametrize("last", [CoxPHSurvivalAnalysis(alpha=1), CoxnetSurvivalAnalysis()])
def test_scikit_survivals_models_follow_the_transformer(cohort, last):
    X, y = cohort
    model = make_pipeline(GeneSetTransformer(SETS, method="weighted", max_sets=2), last)
    scores = cross_val_score(model, X, y, cv=SurvivalKFold(3), scoring=concordance_scorer)
    assert_allclose(scores, cross_val_score(model, X, y, cv=SurvivalKFold(3)))
    assert scores.mean() > 0.7
    assert_array_equal(coefficients_by_set(model.fit(X, y)).loc["set0"], last.coef_[0])
