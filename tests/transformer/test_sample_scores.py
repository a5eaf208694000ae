"""ssGSEA, GSVA, singscore, UCell, AUCell and PLAGE, against their peers and their formulas."""

import json
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse, stats

from sklearn_gsa import GeneSetTransformer, adapt
from sklearn_gsa._core.features import plage
from sklearn_gsa._core.features.distributions import Distributions
from sklearn_gsa.exceptions import InputWarning, ShiftWarning
from tests.studies import RANK_METHODS, untied_study

PEERS = json.loads((Path(__file__).parents[1] / "fixtures" / "sample_scores.json").read_text())
X, SETS = untied_study()
SIGNED = {name: {g: (-1) ** k for k, g in enumerate(genes)} for name, genes in SETS.items()}


def scores(method, values=X, sets=SETS, **settings):
    return GeneSetTransformer(sets, method=method, min_size=1, **settings).fit_transform(values)


def by_sample_and_set(formula, values, sets):
    inside = [values.columns.isin(genes) for genes in sets.values()]
    return np.array([[formula(row, mask) for mask in inside] for row in values.to_numpy()])


def walk(values, inside, weights):
    """The running sum from the highest value down, after each run of tied genes."""
    steps = np.where(inside, weights / weights[inside].sum(), -1 / (~inside).sum())
    return pd.Series(steps).groupby(-values).sum().cumsum().to_numpy()


def plain_singscore(row, inside):
    m = inside.sum()
    return (stats.rankdata(row, "min")[inside].mean() - (m + 1) / 2) / (len(row) - m) - 0.5


def plain_levels(train, new, phi=stats.norm.cdf):
    return phi((new.to_numpy()[:, None] - train.to_numpy()) / (train.std().to_numpy() / 4)).mean(1)


def plain_gsva(train, new, phi=stats.norm.cdf):
    def score(levels, inside):
        sums = walk(levels, inside, np.abs(stats.rankdata(levels) - len(levels) / 2))
        return max(sums.max(), 0) + min(sums.min(), 0)

    return by_sample_and_set(
        score, pd.DataFrame(plain_levels(train, new, phi), columns=X.columns), SETS
    )


@pytest.mark.parametrize("peer", ["R", "GSEApy"])
def test_ssgsea_equals_the_peers(peer):
    # They add up 2,010 steps of the walk, each rounded.
    assert_allclose(scores("ssgsea"), PEERS[peer]["ssgsea"], rtol=0, atol=1e-8)


def test_gsva_equals_the_peers_but_for_their_table_of_the_normal_distribution():
    def from_table(z):
        return stats.norm.cdf(np.trunc(z * 1000) / 1000)

    # With their table the plain version is R's, but for the odd tie that only the table makes.
    with_table = np.abs(plain_gsva(X, X, from_table) - PEERS["R"]["gsva"])
    assert np.median(with_table) < 1e-12
    assert with_table.max() < 0.5 / X.shape[1]
    # Without it, it is ours, but that the grid may swap two genes whose levels are within 1e-6.
    exact = np.abs(plain_gsva(X, X) - scores("gsva"))
    assert np.median(exact) < 1e-12
    assert exact.max() < 1 / X.shape[1]
    # The table is off by up to 4e-4, which moves a gene a few ranks, each worth 1 / G of the walk.
    for peer in ("R", "GSEApy"):
        assert_allclose(scores("gsva"), PEERS[peer]["gsva"], rtol=0, atol=4 / X.shape[1])


def test_gsva_holds_new_samples_against_the_training_distribution():
    train, new = X[:9], (X[9:] + X.mean()) / 2
    found = GeneSetTransformer(SETS, method="gsva", min_size=1).fit(train).transform(new)
    assert_allclose(found, plain_gsva(train, new), rtol=0, atol=1 / X.shape[1])


@pytest.mark.parametrize("n_samples", [2, 5, 300])
def test_the_grid_keeps_every_level_within_a_millionth(n_samples):
    rng = np.random.default_rng(0)
    columns = [rng.normal(size=300), rng.standard_cauchy(300), np.arange(300) == 0]
    train = pd.DataFrame(np.column_stack(columns)[:n_samples])
    train = (train - train.mean()) / train.std()
    new = pd.DataFrame(np.tile(np.r_[-1e9, np.linspace(-20, 20, 4099), 1e9], (3, 1)).T)
    model = GeneSetTransformer({"a": [0]}, method="gsva", min_size=1).fit(train)
    levels = Distributions(**model._tables).levels(new.to_numpy())
    assert_allclose(levels, plain_levels(train, new), rtol=0, atol=1e-6)


@pytest.mark.parametrize("most_held", [plage._MOST_HELD, 20_000])
def test_plage_equals_r_up_to_the_sign_and_rises_with_the_mean(monkeypatch, most_held):
    monkeypatch.setattr(plage, "_MOST_HELD", most_held)
    found, peer = scores("plage"), np.array(PEERS["R"]["plage"])
    # R's were written with 15 digits.
    assert_allclose(found, peer * np.sign((found * peer).sum(axis=0)), rtol=0, atol=1e-11)
    z = (X - X.mean()) / X.std()
    means = np.column_stack([z[genes].mean(axis=1) for genes in SETS.values()])
    assert ((found * means).sum(axis=0) > -1e-12).all()


def test_plage_of_two_opposed_genes_does_not_follow_their_order():
    pair = pd.DataFrame({"a": X["G0"], "b": 0.1 * X["G1"] - X["G0"]})
    sets = {"pair": ["a", "b"]}
    assert_allclose(scores("plage", pair, sets), scores("plage", pair[["b", "a"]], sets))


@pytest.mark.parametrize(
    ("case", "settings"),
    [
        ("ucell", {}),
        ("capped", {"max_rank": 300}),
        ("signed", {"sets": SIGNED, "use_weights": True}),
    ],
)
def test_ucell_equals_pyucell(case, settings):
    # pyUCell gives float32, which rounds to 6e-8, and a signed score is a difference of two.
    assert_allclose(scores("ucell", **settings), PEERS["pyUCell"][case], rtol=0, atol=1.2e-7)


@pytest.mark.parametrize(("case", "max_rank"), [("aucell", None), ("capped", 300)])
def test_aucell_equals_decoupler(case, max_rank):
    # Both divide one whole number by another.
    assert_allclose(scores("aucell", max_rank=max_rank), PEERS["decoupler"][case], rtol=1e-15)


def test_singscore_equals_its_formula_with_and_without_signs():
    assert_allclose(scores("singscore"), by_sample_and_set(plain_singscore, X, SETS), atol=1e-14)
    up, down = (
        by_sample_and_set(plain_singscore, X, {n: genes[k::2] for n, genes in SETS.items()})
        for k in (0, 1)
    )
    assert_allclose(scores("singscore", sets=SIGNED, use_weights=True), up - down, atol=1e-14)
    only_down = {name: dict.fromkeys(genes, -1) for name, genes in SETS.items()}
    assert_allclose(scores("singscore", sets=only_down, use_weights=True), -scores("singscore"))


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
@given(row=st.lists(st.integers(-1, 2), min_size=6, max_size=6), size=st.integers(1, 5))
def test_ties_share_their_ranks_whether_or_not_zeros_are_stored(store, row, size):
    row, inside, top = np.array(row, float), np.arange(6) < size, 4
    ranks, most = stats.rankdata(row), sum(max(top - k, 0) for k in range(1, size + 1))
    orders = np.array([o for o in permutations(range(6)) if (np.diff(row[list(o)]) <= 0).all()])
    areas = (np.maximum(top - np.arange(1, 7), 0) * inside[orders]).sum(axis=1)
    expected = {
        "ssgsea": np.average(ranks[inside], weights=ranks[inside] ** 0.25) - ranks[~inside].mean(),
        "singscore": plain_singscore(row, inside),
        "ucell": (top - np.minimum(7 - ranks[inside], top)).sum() / most,
        "aucell": areas.mean() / most,
    }
    for method, score in expected.items():
        found = scores(method, store(row[None]), {"a": range(size)}, max_rank=top)
        assert found.item() == pytest.approx(score, abs=1e-12)


@pytest.mark.parametrize("method", [*RANK_METHODS, "gsva", "plage"])
def test_the_order_of_genes_does_not_matter_among_many_ties(method):
    counts = pd.DataFrame(np.random.default_rng(0).poisson(2, X.shape), columns=X.columns)
    shuffled = counts.sample(frac=1, axis=1, random_state=0)
    assert_allclose(scores(method, shuffled), scores(method, counts), rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize("method", RANK_METHODS)
def test_ranks_need_no_cohort_no_logarithm_and_keep_constant_genes(method):
    cohort = X.assign(G5=0.0, **{SETS["of10"][0]: 21.0})
    model = GeneSetTransformer(SETS, method=method, min_size=1)
    together = model.fit_transform(cohort)
    assert model.excluded_genes_.empty
    assert_array_equal(model.transform(2**cohort), together)
    assert_array_equal(scores(method, 2 ** cohort[3:4]), together[3:4])
    assert_array_equal(model.set_params(max_sets=9).fit_transform(cohort, X["G0"]), together)
    with pytest.raises(ValueError, match="1 sample"):
        model.fit(cohort[:1], [1])


@pytest.mark.parametrize("method", ["maxmean", "gsva", "plage"])
def test_one_sample_is_sent_to_the_methods_that_can(method):
    with pytest.raises(ValueError, match=r"method='ssgsea' \(or singscore, ucell, aucell\)"):
        scores(method, X[:1])


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
@pytest.mark.parametrize("method", [*RANK_METHODS, "gsva"])
def test_missing_and_absent_genes_stand_at_their_training_mean(method, store):
    model = GeneSetTransformer(SETS, method=method, min_size=1, gene_names=X.columns)
    model.fit(X.to_numpy())
    gaps = SETS["high"][:3]
    expected = model.transform(X.assign(**X[gaps].mean()).to_numpy())
    with pytest.warns(InputWarning, match="Filled in 36 missing"):
        found = model.transform(store(X.assign(**dict.fromkeys(gaps, np.nan))))
    assert_allclose(found, expected, rtol=1e-9)
    model.set_params(align_genes=True, gene_names=None).fit(X)
    with pytest.warns(InputWarning, match="lacks 3 of"):
        found = model.transform(X.drop(columns=gaps).assign(other=1.0).iloc[:, ::-1])
    assert_allclose(found, expected, rtol=1e-9)


def test_a_platform_that_reorders_the_genes_warns_and_adapt_mends_it():
    model = GeneSetTransformer(SETS, method="ssgsea", min_size=1).fit(X)
    elsewhere = X + np.random.default_rng(0).normal(0, 2, X.shape[1])
    with pytest.warns(ShiftWarning):
        model.transform(elsewhere)
    twice = adapt(adapt(model, 3 * X), elsewhere)
    assert_allclose(twice.transform(elsewhere[:1]), model.transform(X[:1]))
    with pytest.raises(ValueError, match="fitted on one sample"):
        adapt(model.fit(X[:1]), elsewhere)


@pytest.mark.parametrize("method", ["ssgsea", "singscore", "gsva"])
def test_a_set_of_every_gene_has_nothing_to_stand_out_from(method):
    assert not scores(method, X.iloc[:, :20], {"all": list(X.columns[:20])}).any()


def test_ucell_warns_if_undetected_genes_would_score_and_its_advice_mends_that():
    cells = X.where(X.rank(axis=1, ascending=False) <= 300, 0)
    cells.iloc[0] = 0
    with pytest.warns(InputWarning, match="typical sample detects 300.*max_rank=165"):
        assert scores("ucell", cells)[0].all()
    assert not scores("ucell", cells, max_rank=165)[0].any()


def test_ucell_warns_of_a_set_that_can_only_score_zero():
    with pytest.warns(InputWarning, match="1 set has no gene with a positive weight"):
        found = scores("ucell", sets=SIGNED | {"down": {"G1": -1, "G2": -1}}, use_weights=True)
    assert not found[:, -1].any()


def test_singscore_gives_ties_their_lowest_rank_and_keeps_the_scale():
    # The R package expects 0.25 and 0.75 of the values 1, 2, 5, 5.
    row = pd.DataFrame([[1, 2, 5, 5], [0, 0, 3, 7]], columns=list("abcd"))
    sets = {"up": {"c": 1, "d": 1}, "both": {"c": 1, "d": 1, "a": -1}, "low": {"a": 1, "b": 1}}
    found = scores("singscore", row, sets, use_weights=True)
    assert_allclose(found, [[0.25, 0.75, -0.5], [0.5, 1, -0.75]])


def test_ucell_warns_on_a_small_panel_too():
    panel = X.iloc[:, :60]
    cells, sets = panel.where(panel.rank(axis=1) > 50, 0), {"a": panel.columns[:9]}
    with pytest.warns(InputWarning, match="X has only 60.*max_rank=10"):
        scores("ucell", cells, sets)
    assert not scores("ucell", cells * 0, sets, max_rank=10).any()
