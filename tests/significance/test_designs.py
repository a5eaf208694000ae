import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from sklearn_gsa import GeneSetTest, make_survival
from sklearn_gsa.exceptions import InputWarning, ResolutionWarning
from tests.studies import fit, outcome, small_study

X, SHEET, SETS = small_study()
SURVIVAL = outcome(SHEET, "survival")


@pytest.mark.parametrize(
    ("y", "design", "settings", "message"),
    [
        (SURVIVAL, {}, {"null_model": "rotation"}, "Cox score has no residual space"),
        (SURVIVAL, {}, {"gene_score": "t"}, "cannot score survival"),
        (SHEET["group"], {}, {"gene_score": "cox"}, "needs a survival outcome"),
        (SHEET["three"], {}, {"gene_score": "moderated_t"}, "has 3 classes"),
        (SHEET["three"], {}, {"alternative": "down"}, "needs a direction"),
        (SHEET["group"], {}, {"alternative": "down", "statistic": "absmean"}, "needs a direction"),
        (SHEET["group"], {"covariates": SHEET[["age", "group"]]}, {}, "outcome itself"),
        (SHEET["dose"], {"covariates": 3 * SHEET["dose"] + 1}, {}, "outcome itself"),
        (SURVIVAL, {"covariates": SHEET["event"]}, {}, "outcome itself"),
        (SURVIVAL, {"covariates": np.log(SHEET["time"])}, {}, "outcome itself"),
        (SHEET["group"], {"blocks": SHEET["group"]}, {}, "never varies within a block"),
        (SHEET["group"], {"blocks": np.arange(20)}, {}, "never varies within a block"),
        (SURVIVAL, {"blocks": np.arange(20)}, {}, "never varies within a block"),
        (SHEET["dose"], {"covariates": X.iloc[:, :18]}, {}, "No degrees of freedom"),
        (SHEET["dose"], {"covariates": X.iloc[:, :25]}, {}, "No degrees of freedom"),
        (SURVIVAL, {"covariates": X.iloc[:, :13]}, {}, "No degrees of freedom"),
        (SHEET["dose"], {"covariates": [*range(60, 78), 60, ">89"]}, {}, "mix text and numbers"),
        (SHEET["dose"], {"covariates": SHEET["age"].astype(str)}, {}, "numbers as text"),
        (SHEET["dose"], {"covariates": SHEET.index}, {}, "another value in every sample"),
        (SHEET["dose"], {"covariates": SHEET["age"].shift()}, {}, "'age' is missing .* 's0'"),
        (SHEET["dose"], {"blocks": SHEET["group"].shift()}, {}, "block is missing .* 's0'"),
        (SHEET["dose"], {"blocks": SHEET["batch"][::-1]}, {}, r"blocks.loc\[X.index\]"),
        (SHEET["dose"], {"covariates": SHEET[["age"]][::-1]}, {}, r"covariates.loc\[X.index\]"),
    ],
)
def test_a_senseless_design_is_refused_with_its_reason(y, design, settings, message):
    with pytest.raises(ValueError, match=message):
        fit(SETS, X, y, **design, **settings)


def test_a_gene_that_the_blocks_determine_is_left_out():
    with pytest.warns(InputWarning, match="determined by the blocks"):
        test = fit(SETS, X.assign(XIST=SHEET["pair"] % 2 * 0.3), SHEET["group"], SHEET["pair"])
    assert list(test.excluded_genes_.index) == ["XIST"]


def test_redundant_covariates_cost_no_degrees_of_freedom():
    once = fit(SETS, X, SHEET["group"], SHEET["batch"], SHEET["age"])
    again = SHEET[["age", "batch"]].assign(months=12e6 * SHEET["age"], same=5.0)
    twice = fit(SETS, X, SHEET["group"], SHEET["batch"], again)
    assert_allclose(twice.gene_scores_, once.gene_scores_, atol=1e-10)


def test_a_cox_category_without_events_is_as_good_as_absent():
    rare = (np.cumsum(1 - SHEET["event"]) <= 3) & (SHEET["event"] == 0)
    adjusted = fit(SETS, X, SURVIVAL, covariates=rare).gene_scores_
    assert_allclose(adjusted, fit(SETS, X[~rare], SURVIVAL[~rare]).gene_scores_, atol=1e-6)


def test_three_against_three_warns_and_rotation_is_the_remedy():
    X, sheet, sets = small_study(n=6, n_genes=400)
    X.loc[sheet["group"] == "b", sets["set0"]] += 4
    with pytest.warns(ResolutionWarning, match=r"20 distinct .* below 0\.1,.*'rotation'"):
        test = GeneSetTest(sets).fit(X, sheet["group"])
    assert test.results_.loc["set0", "p_value"] == 0.1
    assert "rotation" in test.warnings_[0]
    rotated = GeneSetTest(sets, null_model="rotation", random_state=0).fit(X, sheet["group"])
    assert rotated.results_.loc["set0", "q_value"] < 0.1


def test_too_few_permutations_warn():
    with pytest.warns(ResolutionWarning, match="Set n_permutations to 80 or more, or to 'auto'"):
        GeneSetTest(SETS, n_permutations=10).fit(X, SHEET["group"])


@pytest.mark.parametrize("y", ["dose", "three"])
def test_rotation_gives_a_single_gene_its_normal_theory_p_value(y):
    sets = {gene: [gene] for gene in X.columns[:10]}
    settings = {"statistic": "mean", "restandardize": None, "null_model": "rotation", "min_size": 1}
    test = fit(sets, X, SHEET[y], SHEET["batch"], SHEET["age"], n_permutations=40_000, **settings)
    z = test.gene_scores_[test.results_.index]
    expected = stats.norm.sf(z) if y == "three" else 2 * stats.norm.sf(z.abs())
    assert_allclose(test.results_["p_value"], expected, atol=4 * 0.5 / 200)


def test_randomization_compares_with_random_sets():
    settings = {"statistic": "mean", "restandardize": None, "null_model": "randomization"}
    test = fit(SETS, X, SHEET["dose"], n_permutations=20_000, keep_null=True, **settings)
    z, m = test.gene_scores_, test.results_["size"]
    assert_allclose(test.null_scores_.mean(), z.mean(), atol=0.01)
    assert_allclose(test.null_scores_.var(), z.var() / m * (1 - m / len(z)), rtol=0.05)


def test_moderated_null_values_are_the_scores_of_the_rearranged_classes():
    X, sheet, sets = small_study(n=6, n_genes=300)
    X *= np.random.default_rng(0).lognormal(sigma=0.5, size=300)
    settings = {"gene_score": "moderated_t", "keep_null": True, "statistic": "mean"}
    test = fit(sets, X, sheet["group"], **settings)
    distances = (test.null_scores_ - test.results_["score"]).abs().max(axis=1)
    assert (distances < 1e-10).sum() == 1


def test_auto_stops_once_the_calls_are_settled():
    changed = X + 3 * np.outer(SHEET["group"] == "b", X.columns.isin(SETS["set0"]))
    test = fit(
        {"set0": SETS["set0"]},
        changed,
        SHEET["dose"] + 9 * (SHEET["group"] == "b"),
        n_permutations="auto",
    )
    assert test.n_permutations_ == 8192
    assert not test.results_["too_close"].any()


def test_auto_stops_at_its_cap_and_marks_a_set_on_the_line():
    sets = {"set0": SETS["set0"]}
    p = fit(sets, X, SHEET["dose"], n_permutations=2**20).results_["p_value"].iloc[0]
    test = fit(sets, X, SHEET["dose"], n_permutations="auto", fdr=p)
    assert test.n_permutations_ == 2**20
    assert test.results_["too_close"].all()
    assert "Too close to call: 1 set" in test.summary()


def test_auto_lists_a_small_design():
    test = fit(SETS, X, SHEET["group"], SHEET["pair"], n_permutations="auto")
    assert (test.exact_, test.n_permutations_) == (True, 1024)
    assert not test.results_["too_close"].any()


@pytest.mark.parametrize("function", [np.mean, lambda z: z.sum() / len(z)])
def test_a_callable_without_restandardization_is_taken_as_it_is(function):
    ours, built_in = (
        fit(SETS, X, SHEET["dose"], statistic=statistic, restandardize=None).results_
        for statistic in (function, "mean")
    )
    pd.testing.assert_frame_equal(ours, built_in)


@pytest.mark.parametrize("n_sets", [5, 40])
def test_a_callable_is_restandardized_by_random_sets_of_its_size(n_sets):
    X, sheet, _ = small_study(n_genes=600)
    X += np.outer(sheet["dose"], np.ones(600))  # Every z is far from 0.
    sets = {f"set{k}": X.columns[k : 10 + 3 * k] for k in range(n_sets)}
    test = fit(sets, X, sheet["dose"], statistic=np.mean, restandardize="data", n_permutations=0)
    z, m = test.gene_scores_, test.results_["size"]
    means = pd.Series({name: z[sets[name]].mean() for name in m.index})
    expected = (means - z.mean()) / np.sqrt(z.var() / m * (1 - m / 600))
    # Four standard errors of a mean and a deviation from 200 random sets.
    assert_allclose(test.results_["score"], expected, atol=4 / 200**0.5, rtol=4 / 400**0.5)


@pytest.mark.parametrize(
    ("function", "message"), [(np.abs, "one number"), (lambda z: np.nan, "finite number")]
)
def test_a_callable_must_give_a_number(function, message):
    with pytest.raises(ValueError, match=message):
        fit(SETS, X, SHEET["dose"], statistic=function)


def test_a_set_of_every_gene_has_nothing_to_stand_out_from():
    results = fit({"all": X.columns}, X, SHEET["dose"]).results_.iloc[0]
    assert results["score"] == pytest.approx(0, abs=1e-12)
    assert results["p_value"] == 1
    with pytest.raises(ValueError, match="holds every usable gene"):
        fit({"all": X.columns}, X, SHEET["dose"], statistic="gsea")


def test_survival_needs_someone_to_outlive_an_event():
    with pytest.raises(ValueError, match="outlived"):
        fit(SETS, X, make_survival(np.ones(20), np.ones(20)))


def test_the_comparison_counts_a_covariates_categories():
    test = fit(SETS, X, SHEET["dose"], covariates=SHEET[["age", "three"]])
    assert test.comparison_.endswith("adjusted for age, three (3 categories)")


def test_an_exact_result_does_not_depend_on_the_order_of_the_samples():
    X, sheet, sets = small_study(n=14)
    first, second = (
        fit(sets, X.iloc[order], sheet["group"].iloc[order], n_permutations=10_000)
        for order in (np.arange(14), np.random.default_rng(0).permutation(14))
    )
    assert first.n_permutations_ == 3432
    pd.testing.assert_frame_equal(first.results_, second.results_, rtol=1e-9)
