import pickle
import tracemalloc
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from scipy import stats

from sklearn_gsa import GeneSets, GeneSetTest, RankedSetTest, datasets
from sklearn_gsa.exceptions import ResolutionWarning
from tests import reference
from tests.significance.test_studentized import SETS, SHEET, X, positions, redrawn_scores
from tests.studies import fit, outcome, small_study

POOLED = {"studentize": True, "pool": True}


def pooled_shares(tested):
    """The share of all values that reach each of the first row's."""
    return np.array([(tested >= value - 1e-5 * (1 + abs(value))).mean() for value in tested[0]])


@pytest.mark.parametrize(
    ("name", "design", "settings"),
    [
        ("group", {}, {"n_permutations": 1200}),
        ("group", {}, {"statistic": "mean", "restandardize": "catalog", "alternative": "down"}),
        ("group", {"blocks": "batch"}, {"statistic": "absmean"}),
        ("group", {}, {"null_model": "rotation", "alternative": "up"}),
        ("dose", {"covariates": ["age"]}, {"restandardize": "catalog"}),
        ("three", {"blocks": "batch", "covariates": ["age"]}, {}),
        ("survival", {"blocks": "batch"}, {}),
    ],
    ids=str,
)
def test_values_equal_the_plain_version(name, design, settings):
    blocks, covariates = (
        SHEET[design[k]] if k in design else None for k in ("blocks", "covariates")
    )
    test = fit(SETS, X, outcome(SHEET, name), blocks, covariates, **POOLED, **settings)
    z = redrawn_scores(name, blocks, covariates, test.null_model, test.n_permutations)
    method, signed = (positions(SETS, X), test.statistic, test.restandardize_), name != "three"
    in_moments = np.vstack([z[:1025], -z[:1025]]) if test.null_model == "rotation" else z[:1025]
    tails = reference.studentized_tails(z, *method, in_moments, signed)
    p_outcome = pooled_shares(reference.quantity(*tails, test.alternative))
    p_random = reference.computed_random_set_p(z[0], *method, test.alternative, signed)

    results = test.results_.loc[list(SETS)]
    assert_allclose(results["p_value"], np.maximum(p_outcome, p_random), rtol=1e-3)
    assert_allclose(results["q_value"], stats.false_discovery_control(results["p_value"]))
    assert_array_equal(results["p_studentized"], results["p_value"])
    assert (results["p_fwer"] >= results["p_value"]).all()


def test_a_full_listing_equals_brute_force():
    X, _, sets = small_study(n=10, n_genes=400, n_sets=40)
    X.iloc[:5, X.columns.get_indexer(sets["set0"])] += 2
    nuisance, samples = reference.nuisance_matrix(10), np.arange(10)
    outcomes = [np.isin(samples, chosen) * 1.0 for chosen in combinations(samples, 5)]
    z = np.array([reference.t_scores(X.to_numpy(), y, nuisance) for y in outcomes])
    method = positions(sets, X), "maxmean", "catalog"
    p_outcome = pooled_shares(reference.quantity(*reference.studentized_tails(z, *method, z)))
    p_random = reference.computed_random_set_p(z[0], *method, "two-sided")
    assert 5 < (p_outcome > p_random).sum() < 35

    test = fit(sets, X, outcomes[0], n_permutations=1000, **POOLED)
    assert test.exact_
    assert_allclose(test.results_.loc[list(sets), "p_value"], np.maximum(p_outcome, p_random), 1e-3)


@pytest.fixture(scope="module")
def study():
    return datasets.make_study(n_sets=300, effect=1.5, random_state=0)


def test_only_the_leading_p_values_change(study):
    pooled, plain = (
        fit(study.gene_sets, study.X, study.y, studentize=True, pool=pool) for pool in (True, False)
    )
    assert list(pooled.results_) == list(plain.results_)
    same = ["size", "score", "direction", "studentized_score", "p_changed"]
    assert_frame_equal(pooled.results_[same].sort_index(), plain.results_[same].sort_index())
    assert pooled.results_["p_value"].min() == pytest.approx(1 / (300 * 201))
    assert plain.results_["p_value"].min() == pytest.approx(1 / 201)
    assert set(pooled.results_.query("q_value <= 0.01").index) == set(study.changed)
    assert "studentized, pooled" in pickle.loads(pickle.dumps(pooled)).summary()


def test_workers_and_the_order_of_the_sets_change_nothing(study):
    backwards = dict(reversed(list(study.gene_sets.items())))
    one = fit(study.gene_sets, study.X, study.y, n_permutations=3000, **POOLED)
    two = fit(backwards, study.X, study.y, n_permutations=3000, n_jobs=2, **POOLED)
    assert_frame_equal(one.results_, two.results_)


def test_auto_settles_the_pooled_calls(study):
    auto = fit(study.gene_sets, study.X, study.y, n_permutations="auto", **POOLED)
    fixed = fit(study.gene_sets, study.X, study.y, n_permutations=auto.n_permutations_, **POOLED)
    assert not auto.results_["too_close"].any()
    assert_array_equal(auto.results_["p_value"], fixed.results_["p_value"])


def test_memory_does_not_grow_with_the_draws(study):
    def peak(n_draws):
        tracemalloc.start()
        fit(study.gene_sets, study.X, study.y, n_permutations=n_draws, **POOLED)
        return (tracemalloc.get_traced_memory()[1], tracemalloc.stop())[0]

    peak(2000)
    # Keeping the values would take 24 MB more.
    assert peak(22_000) < peak(2000) + 2e6


def test_sets_with_weights_draw_their_random_sets(study):
    signed = GeneSets({name: dict.fromkeys(genes, -2.0) for name, genes in study.gene_sets.items()})
    weighted, plain = (
        fit(sets, study.X, study.y, use_weights=sets is signed, **POOLED).results_["p_value"]
        for sets in (signed, study.gene_sets)
    )
    # Equal weights make the same test, but for the error of drawing.
    plain = plain[weighted.index]
    assert (abs(weighted - plain) <= 4.5 * np.sqrt(plain / 200) + 1 / 201).all()
    assert_allclose(weighted[list(study.changed)], 1 / 201)


def test_too_few_arrangements_put_a_floor_under_q():
    X, _, sets = small_study(n=8, n_genes=400, n_sets=40)
    X.iloc[1::2, X.columns.get_indexer(sets["set0"])] += 5
    with pytest.warns(ResolutionWarning, match=r"no q-value can be below 0\.12.*sklearn-gsa run"):
        test = GeneSetTest(sets, **POOLED).fit(X, [0, 1] * 4, blocks=np.arange(8) // 2)
    assert test.results_["q_value"].min() == pytest.approx(2 / 16)
    assert "cannot reach significance" in test.summary()


@pytest.mark.parametrize(
    ("test", "message"),
    [
        (GeneSetTest(SETS, pool=True), "pool=True needs studentize=True"),
        (GeneSetTest(SETS, studentize=True, pool="yes"), "pool must be"),
        (RankedSetTest(SETS, statistic="gsea", pool=True), "pool=True needs a statistic"),
    ],
)
def test_what_cannot_be_pooled_is_refused(test, message):
    with pytest.raises(ValueError, match=message):
        test.fit(X, SHEET["group"])


def ranked_study(scores):
    genes = pd.Index([f"g{k}" for k in range(len(scores))])
    rng = np.random.default_rng(1)
    sets = {f"set{k}": list(rng.choice(genes, 10 + 2 * k, replace=False)) for k in range(20)}
    return pd.Series(scores, genes), sets


@pytest.mark.parametrize("statistic", ["maxmean", "mean", "absmean"])
def test_a_ranked_list_alone_gets_the_computed_p(statistic):
    scores, sets = ranked_study(np.random.default_rng(0).normal(size=3000))
    scores[sets["set10"]] += 1.5
    test = RankedSetTest(sets, statistic=statistic, n_permutations=100, pool=True).fit(scores)
    members = [scores.index.get_indexer(genes) for genes in sets.values()]
    p = reference.computed_random_set_p(scores.to_numpy(), members, statistic, "data", "two-sided")
    assert_allclose(test.results_.loc[list(sets), "p_value"], p, rtol=1e-3)
    assert p.min() < 1e-6
    assert "liberal" in test.summary()


def test_auto_has_nothing_to_settle_in_computed_p_values():
    scores, sets = ranked_study(np.random.default_rng(0).normal(size=3000))
    test = RankedSetTest(sets, n_permutations="auto", pool=True).fit(scores)
    assert (test.n_permutations_, test.results_["too_close"].sum()) == (8192, 0)


def test_a_reference_is_pooled_too():
    scores, sets = ranked_study(np.random.default_rng(0).normal(size=3000))
    scores[sets["set10"]] += 2
    cohort = pd.DataFrame(np.random.default_rng(2).normal(size=(40, 3000)), columns=scores.index)
    test = RankedSetTest(sets, cohort, n_permutations=500, pool=True, random_state=0).fit(scores)
    assert test.results_.index[0] == "set10"
    assert test.results_["p_value"].iloc[0] == pytest.approx(1 / (20 * 501))


ROUGH_SCORES = {
    "one gene far out": lambda z: np.append(z[1:], 60),
    "signs": np.sign,
    "mostly zero": lambda z: z * (np.arange(len(z)) % 50 == 0),
}


@pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")
@pytest.mark.parametrize("name", ROUGH_SCORES)
def test_scores_that_would_mislead_the_formula_are_drawn(name):
    scores, sets = ranked_study(ROUGH_SCORES[name](np.random.default_rng(0).normal(size=3000)))
    sets["set0"][0] = scores.abs().idxmax()
    test = RankedSetTest(sets, n_permutations=20_000, pool=True, random_state=0).fit(scores)
    members = [scores.index.get_indexer(genes) for genes in sets.values()]

    def random_sets(pool, size):
        return np.random.default_rng(size).choice(pool, (100_000, size))

    drawn = reference.random_set_shares(
        scores.to_numpy(), members, "maxmean", "data", random_sets, "two-sided"
    )
    is_small = drawn < 0.2
    p, drawn = test.results_.loc[list(sets), "p_value"].to_numpy()[is_small], drawn[is_small]
    assert is_small.any()
    assert (abs(p - drawn) <= 4.5 * np.sqrt(drawn * (1 / 20_000 + 1 / 100_000))).all()
    assert (p > drawn / 5).all()
