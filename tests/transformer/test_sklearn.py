import io
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import accuracy_score, make_scorer
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks, estimator_html_repr

from sklearn_gsa import GeneSets, GeneSetTransformer, coefficients_by_set
from tests.studies import outcome

POSITIONS = {"first": [0], "two": [0, 1], "three": [0, 1, 2]}
CHECKED = [
    GeneSetTransformer(POSITIONS, min_size=1),
    GeneSetTransformer(POSITIONS, min_size=1, method="weighted", max_sets=2, nan_policy="raise"),
    GeneSetTransformer(POSITIONS, min_size=1, method="ridge"),
    GeneSetTransformer(POSITIONS, min_size=1, method="ucell"),
]


# Some checks have two columns, or NaN.
@pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")
@pytest.mark.parametrize(
    "options", [{}, {"max_sets": 2, "nan_policy": "raise"}], ids=["", "with y"]
)
def test_estimator_checks(method, options):
    estimator = GeneSetTransformer(POSITIONS, min_size=1, method=method, **options)
    results = estimator_checks.check_estimator(estimator, on_skip=None)
    assert {r["check_name"] for r in results if r["status"] != "passed"} <= {
        "check_array_api_input"
    }


@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
@pytest.mark.parametrize("estimator", CHECKED)
@pytest.mark.parametrize(
    "check",
    [
        "check_dataframe_column_names_consistency",
        "check_get_feature_names_out_error",
        "check_transformer_get_feature_names_out",
        "check_transformer_get_feature_names_out_pandas",
        "check_set_output_transform",
        "check_set_output_transform_pandas",
        "check_set_output_transform_polars",
        "check_global_output_transform_pandas",
        "check_global_set_output_transform_polars",
    ],
)
def test_checks_of_feature_names_and_set_output(estimator, check):
    getattr(estimator_checks, check)("GeneSetTransformer", clone(estimator))


def test_set_output_survives_cloning_and_names_rows_and_columns(study):
    X, _, sets = study
    values = GeneSetTransformer(sets).fit_transform(X)
    frame = clone(GeneSetTransformer(sets).set_output(transform="pandas")).fit_transform(X)
    pd.testing.assert_frame_equal(frame, pd.DataFrame(values, X.index, list(sets)))
    polars = clone(GeneSetTransformer(sets).set_output(transform="polars"))
    assert polars.fit_transform(pl.from_pandas(X)).equals(pl.DataFrame(values, list(sets)))


@pytest.mark.parametrize("name", ["three", "survival"])
def test_a_pickle_holds_only_public_classes_of_ours(study, method, name):
    X, sheet, sets = study
    model = GeneSetTransformer(GeneSets(sets), method=method, max_sets=5)
    expected, loaded = model.fit_transform(X, outcome(sheet, name)), set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            loaded.add(name if module.startswith("sklearn_gsa") else module.partition(".")[0])
            return super().find_class(module, name)

    assert_array_equal(Recorder(io.BytesIO(pickle.dumps(model))).load().transform(X), expected)
    libraries = {"builtins", "numpy", "pandas", "pyarrow", "scipy"}
    assert loaded - libraries == {"GeneSetTransformer", "GeneSets"}


@pytest.mark.parametrize("kind", [dict, GeneSets])
def test_5000_sets_are_not_copied_or_printed(kind):
    sets = kind({f"set{k}": [f"g{k + j}" for j in range(20)] for k in range(5000)})
    model = GeneSetTransformer(sets, max_sets=10)
    twin = clone(make_pipeline(model, LogisticRegression()))[0]
    assert twin is not model
    assert twin.gene_sets is sets
    assert twin.max_sets == 10
    assert len(repr(model)) < 2000
    assert len(estimator_html_repr(model)) < len(estimator_html_repr(StandardScaler())) + 20_000


def test_metadata_reaches_the_splitter_and_the_last_step(study):
    X, sheet, sets = study
    y, weights = sheet["group"], np.linspace(0.1, 5, len(X))
    features = GeneSetTransformer(sets, method="weighted")
    with sklearn.config_context(enable_metadata_routing=True):
        last = LogisticRegression().set_fit_request(sample_weight=True)
        scorer = make_scorer(accuracy_score).set_score_request(sample_weight=False)
        search = GridSearchCV(make_pipeline(features, last), {}, scoring=scorer, cv=GroupKFold(3))
        search.fit(X, y, sample_weight=weights, groups=sheet["pair"])
    expected = LogisticRegression().fit(features.fit_transform(X, y), y, sample_weight=weights)
    assert_array_equal(search.best_estimator_[-1].coef_, expected.coef_)


def planted(y, seed=0):
    """Twenty sets of ten genes. Set k marks class k, with half its genes up and half down."""
    values = np.random.default_rng(seed).normal(size=(len(y), 200))
    for k in np.unique(y):
        values[y == k, 10 * k : 10 * k + 10] += np.resize([1.2, -1.2], 10)
    X = pd.DataFrame(values).add_prefix("g")
    return X, GeneSets({f"set{k}": X.columns[10 * k : 10 * k + 10] for k in range(20)})


def classifier(sets, **settings):
    return make_pipeline(
        GeneSetTransformer(sets, **settings), StandardScaler(), LogisticRegression()
    )


def test_nested_search_over_method_max_sets_and_collections():
    y = np.arange(60) % 2
    X, sets = planted(y)
    unrelated = sets.filter(names=list(sets)[2:])
    grid = {
        "genesettransformer__gene_sets": [unrelated, sets, dict(unrelated)],
        "genesettransformer__method": ["mean", "weighted"],
        "genesettransformer__max_sets": [2, None],
    }
    search = GridSearchCV(classifier(unrelated), grid, cv=2, scoring="roc_auc", error_score="raise")
    chosen = search.fit(X, y).best_estimator_[0]
    assert (chosen.gene_sets, chosen.method) == (sets, "weighted")
    assert set(coefficients_by_set(search).index[:2]) == {"set0", "set1"}
    assert cross_val_score(search, X, y, cv=2, scoring="roc_auc").mean() > 0.9


@pytest.mark.parametrize("method", ["directional", "weighted", "ridge"])
def test_several_classes_are_told_apart_by_sets_that_move_both_ways(method):
    y = np.arange(120) % 4
    X, sets = planted(y)
    model = classifier(sets, method=method, max_sets=4)
    assert cross_val_score(model, X, y).mean() > 0.75  # Chance is 0.25.
    assert model.fit(X, y)[0].set_classes_.to_dict() == {f"set{k}": k for k in range(4)}
    assert coefficients_by_set(model).abs().idxmax().to_dict() == {k: f"set{k}" for k in range(4)}


@pytest.mark.parametrize("method", ["directional", "weighted"])
def test_on_pure_noise_the_cross_validated_auc_is_near_a_half(method):
    y, honest, leaked = np.arange(60) % 2, [], []
    sets = GeneSets({f"set{k}": range(20 * k, 20 * k + 20) for k in range(50)})
    model = classifier(sets, method=method, max_sets=10)
    for X in np.random.default_rng(0).normal(size=(12, 60, 1000)):
        honest += list(cross_val_score(model, X, y, cv=3, scoring="roc_auc"))
        features = model[0].fit_transform(X, y)
        leaked += list(cross_val_score(model[1:], features, y, cv=3, scoring="roc_auc"))
    assert np.mean(honest) == pytest.approx(0.5, abs=0.08)  # Three standard errors.
    assert np.mean(leaked) > 0.9


def test_coefficients_follow_the_sets_through_selection(study):
    X, sheet, sets = study
    steps = GeneSetTransformer(sets), SelectKBest(k=3)
    model = make_pipeline(*steps, LogisticRegression()).fit(X, sheet["group"])
    names = np.array(list(sets))[model[1].get_support()]
    coefficients = coefficients_by_set(model)
    assert coefficients.to_dict() == dict(zip(names, model[-1].coef_[0], strict=True))
    assert coefficients.abs().is_monotonic_decreasing
    forest = make_pipeline(*steps, RandomForestClassifier(5)).fit(X, sheet["group"])
    assert_array_equal(coefficients_by_set(forest)[names], forest[-1].feature_importances_)
    with pytest.raises(TypeError, match="permutation_importance"):
        coefficients_by_set(make_pipeline(*steps, KNeighborsClassifier()).fit(X, sheet["group"]))
    with pytest.raises(TypeError, match="must be a Pipeline"):
        coefficients_by_set(model[-1])
