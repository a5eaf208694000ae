from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from scipy import stats

from sklearn_gsa import GeneSetTest, datasets
from sklearn_gsa._core.arrangements import Arrangements
from tests import reference
from tests.studies import fit, outcome, small_study

X, SHEET, SETS = small_study()
# Effects on many genes, so that the study's scores spread more than those of the draws.
X += np.outer(SHEET["group"] == "b", np.random.default_rng(1).normal(size=X.shape[1]))
N_RANDOM = 20_000


def positions(sets, X):
    return [X.columns.get_indexer(genes) for genes in sets.values()]


def many_random_sets(pool, size):
    keys = np.random.default_rng(size).random((N_RANDOM, len(pool)))
    return pool[np.argsort(keys, axis=1)[:, :size]]


def assert_is_the_larger(p, p_outcome, p_random, n_random):
    """p_outcome is exact. p_random, and ours, are estimates, and may be 4.5 errors apart."""
    error = 4.5 * np.sqrt(p_random * (1 - p_random) * (1 / n_random + 1 / N_RANDOM)) + 2 / n_random
    assert (p >= np.maximum(p_outcome, p_random - error) - 1e-12).all()
    assert (p <= np.maximum(p_outcome, p_random + error) + 1e-12).all()


def redrawn_scores(name, blocks, covariates, null_model, n_draws):
    """Score the observed outcome and the package's own draws with seed 0, one at a time."""
    n, values = len(X), X.to_numpy()
    nuisance = reference.nuisance_matrix(n, blocks, covariates)
    strata = np.zeros(n, int) if blocks is None else blocks.to_numpy()
    if name == "survival":
        time, event = SHEET["time"].to_numpy(), SHEET["event"].to_numpy()

        def score(order):
            return reference.cox_scores(values, time[order], event[order], strata, np.empty((n, 0)))

    else:
        y = SHEET[[name]] if name == "dose" else pd.get_dummies(SHEET[name], drop_first=True)
        y = reference.residual(y.to_numpy(float), nuisance)

        def score(order, y=y):
            if name == "three":
                return reference.f_scores(values, y[order], nuisance)
            return reference.t_scores(values, y[order, 0], nuisance)

    z = [score(np.arange(n))]
    for batch in range(-(-n_draws // 128)):
        rng = np.random.default_rng(np.random.SeedSequence(0, spawn_key=(batch,)))
        if null_model == "rotation":
            directions = rng.standard_normal((y.shape[1], n, 128)).T
            z += [score(np.arange(n), direction) for direction in directions]
        else:
            z += map(score, Arrangements(np.arange(n), strata).draw(rng, 128))
    return np.array(z[: n_draws + 1])


@pytest.mark.parametrize(
    ("name", "design", "settings"),
    [
        ("group", {}, {"n_permutations": 1200}),
        ("group", {}, {"statistic": "mean", "restandardize": "catalog", "alternative": "down"}),
        ("group", {"blocks": "batch"}, {"statistic": "absmean"}),
        ("group", {}, {"null_model": "rotation", "alternative": "up"}),
        ("dose", {"covariates": ["age"]}, {"restandardize": "catalog"}),
        ("three", {"blocks": "batch", "covariates": ["age"]}, {}),
        ("three", {}, {"null_model": "rotation", "statistic": "absmean"}),
        ("survival", {"blocks": "batch"}, {}),
    ],
    ids=str,
)
def test_values_equal_the_plain_version(name, design, settings):
    blocks, covariates = (
        SHEET[design[k]] if k in design else None for k in ("blocks", "covariates")
    )
    test = fit(SETS, X, outcome(SHEET, name), blocks, covariates, **settings)
    results, sets, n_draws = test.results_.loc[list(SETS)], positions(SETS, X), test.n_permutations
    z = redrawn_scores(name, blocks, covariates, test.null_model, n_draws)
    method, signed = (sets, test.statistic, test.restandardize_), name != "three"

    mirrored = test.null_model == "rotation" and signed
    in_moments = np.vstack([z[:1025], -z[:1025]]) if mirrored else z[:1025]
    tails = reference.studentized_tails(z, *method, in_moments, signed)
    # The draws are in float32.
    assert_allclose(results["studentized_score"], reference.signed_scores(*tails)[0], atol=1e-5)
    tested = reference.quantity(*tails, test.alternative)
    p_outcome = (tested >= tested[0] - 1e-5).mean(axis=0)
    p_random = reference.random_set_shares(
        z[0], *method, many_random_sets, test.alternative, signed
    )
    assert_is_the_larger(results["p_studentized"], p_outcome, p_random, n_draws)
    assert_allclose(
        results["q_studentized"], stats.false_discovery_control(results["p_studentized"])
    )


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("statistic", ["maxmean", "mean", "absmean"])
def test_a_full_listing_equals_brute_force(statistic, paired):
    """Eleven pairs have 2,048 arrangements, more than the draws that are held at first."""
    n = 22 if paired else 10
    X, sheet, sets = small_study(seed=3, n=n)
    X += np.outer(np.arange(n) % 2, np.random.default_rng(1).normal(size=60) / 2)
    blocks = sheet["pair"] if paired else None
    if paired:
        labels = [np.column_stack([f, 1 - np.array(f)]).ravel() for f in product([0, 1], repeat=11)]
    else:
        labels = [np.isin(np.arange(n), chosen) for chosen in combinations(range(n), 5)]
    nuisance = reference.nuisance_matrix(n, blocks)
    outcomes = np.array([np.arange(n) % 2, *labels], float)
    z = np.array([reference.t_scores(X.to_numpy(), y, nuisance) for y in outcomes])
    method = positions(sets, X), statistic, "data"

    settings = {"statistic": statistic, "n_permutations": 5000, "studentize": True}
    test = fit(sets, X, sheet["group"], blocks, **settings)
    assert (test.exact_, test.n_permutations_) == (True, len(labels))
    results = test.results_.loc[list(sets)]
    tails = reference.studentized_tails(z, *method, z[1:])
    assert_allclose(results["studentized_score"], reference.signed_scores(*tails)[0], rtol=1e-9)
    tested = reference.quantity(*tails)
    p_outcome = (tested[1:] >= tested[0] - 1e-9).mean(axis=0)
    p_random = reference.random_set_shares(z[0], *method, many_random_sets, "two-sided")
    assert_is_the_larger(results["p_studentized"], p_outcome, p_random, 10_000)
    assert np.isclose(results["p_studentized"], p_outcome, rtol=1e-12).any()
    p_family = (tested[1:].max(axis=1, keepdims=True) >= tested[0] - 1e-9).mean(axis=0)
    assert (results["p_fwer"] >= np.maximum(p_family, results["p_value"]) - 1e-12).all()
    assert np.isclose(results["p_fwer"], p_family, rtol=1e-12).any()
    other_seed = fit(sets, X, sheet["group"], blocks, random_state=1, n_jobs=2, **settings)
    assert_frame_equal(other_seed.results_, test.results_, check_exact=True)


@pytest.mark.parametrize("statistic", ["maxmean", "mean", "absmean"])
@pytest.mark.parametrize("name", ["group", "three", "survival"])
def test_changed_is_the_test_without_restandardization(name, statistic):
    both = fit(SETS, X, outcome(SHEET, name), statistic=statistic).results_
    plain = fit(SETS, X, outcome(SHEET, name), statistic=statistic, restandardize=None).results_
    assert_array_equal(
        both.loc[plain.index, ["p_changed", "q_changed"]], plain[["p_value", "q_value"]]
    )
    assert "p_changed" not in plain


def test_studentize_changes_only_which_test_leads():
    paper, studentized = (
        fit(SETS, X, SHEET["group"], studentize=s).results_ for s in (False, True)
    )
    leading = ["p_value", "q_value", "p_fwer"]
    assert_frame_equal(
        studentized.drop(columns=leading), paper.loc[studentized.index].drop(columns=leading)
    )
    assert_array_equal(studentized[leading[:2]], studentized[["p_studentized", "q_studentized"]])
    assert studentized["p_value"].is_monotonic_increasing
    assert not studentized["p_value"].equals(paper.loc[studentized.index, "p_value"])


@pytest.fixture(scope="module")
def busy_study():
    """Correlated sets, four of which change, and half of all genes changing at random."""
    study = datasets.make_study(n_genes=2000, effect=1.5, correlation=0.3, random_state=0)
    rng = np.random.default_rng(0)
    effects = 1.5 * rng.normal(size=2000) * (rng.random(2000) < 0.5)
    study.X += np.outer(study.y == study.y.iloc[0], effects)
    return study


def test_it_finds_sets_that_the_papers_test_misses(busy_study):
    results = fit(busy_study.gene_sets, busy_study.X, busy_study.y, n_permutations=5000).results_
    found = results.loc[list(busy_study.changed), ["q_value", "q_studentized"]] <= 0.1
    assert found["q_studentized"].sum() > found["q_value"].sum()


def test_auto_settles_the_studentized_calls_whatever_the_workers(busy_study):
    arguments = busy_study.gene_sets, busy_study.X, busy_study.y
    auto = fit(*arguments, studentize=True, n_permutations="auto")
    assert not auto.results_["too_close"].any()
    with parallel_config(backend="threading"):
        fixed = fit(*arguments, studentize=True, n_permutations=auto.n_permutations_, n_jobs=2)
    assert_frame_equal(auto.results_.drop(columns="too_close"), fixed.results_, check_exact=True)
    assert list(auto.results_).index("too_close") == 7


def test_a_set_that_is_the_whole_basis_does_not_stand_out():
    results = fit({**SETS, "all": list(X)}, X, SHEET["group"], studentize=True).results_
    assert results.loc["all", "p_value"] == 1
    assert abs(results.loc["all", "studentized_score"]) < 0.1


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"statistic": "gsea"}, "'gsea' is not. Use statistic='maxmean'"),
        ({"statistic": np.median}, "a function is not"),
        ({"restandardize": None}, "restandardize=None .* Leave out"),
        ({"null_model": "randomization"}, "Use 'permutation' or 'rotation'"),
    ],
)
def test_what_has_no_studentized_form_is_refused(settings, words):
    with pytest.raises(ValueError, match=words):
        GeneSetTest(SETS, studentize=True, **settings).fit(X, SHEET["group"])
    assert "p_studentized" not in fit(SETS, X, SHEET["group"], **settings).results_
