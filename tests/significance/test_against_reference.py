"""The batched, compiled path against the plain float64 version."""

from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from sklearn_gsa._core.arrangements import Arrangements
from tests import reference
from tests.studies import fit, outcome, small_study

STATISTICS = ["maxmean", "mean", "absmean", "gsea", "gsea_abs"]


@pytest.fixture
def drawn(monkeypatch):
    """The permutations that a fit draws."""
    orders, draw = [], Arrangements.draw

    def recording(self, rng, n_draws):
        batch = draw(self, rng, n_draws)
        orders.extend(batch)
        return batch

    monkeypatch.setattr(Arrangements, "draw", recording)
    return orders


def with_hard_genes(X, sheet):
    """Add ties, nearly constant genes, and genes that fit an outcome perfectly or nearly so."""
    X, rng = X.copy(), np.random.default_rng(1)
    X.iloc[:, :12] = np.round(X.iloc[:, :12] * 1.5)
    X.iloc[:, 12] = X.iloc[:, 11]
    X.iloc[:, 13] = 1e6 + 1e-6 * X.iloc[:, 13]
    X.iloc[:, 14] = 1.0 * (np.arange(len(X)) == 3)
    X.iloc[:, 15] = 3.7 * (sheet["group"] == "b")
    X.iloc[:, 16] = (sheet["group"] == "a") + 1e-3 * rng.normal(size=len(X))
    X.iloc[:, 17] = 2.0 * (sheet["three"] == "y")
    return X


def reference_z(X, sheet, y, blocks, covariates, order, **settings):
    """Gene scores when sample i takes the outcome of sample order[i]."""
    X, n = X.to_numpy(float), len(X)
    nuisance = reference.nuisance_matrix(n, blocks, covariates)
    if y == "survival":
        others = np.empty((n, 0)) if covariates is None else covariates.to_numpy()
        strata = np.zeros(n) if blocks is None else blocks.to_numpy()
        time, event = sheet["time"].to_numpy()[order], sheet["event"].to_numpy()[order]
        genes = reference.residual(X - X[0], nuisance)
        return reference.cox_scores(genes, time, event, strata, others[order], **settings)
    values = sheet[[y]] if y == "dose" else pd.get_dummies(sheet[y], drop_first=True)
    shuffled = reference.residual(values.to_numpy(float), nuisance)[order]
    if y == "three":
        return reference.f_scores(X, shuffled, nuisance, **settings)
    return reference.t_scores(X, shuffled[:, 0], nuisance, **settings)


def reference_tails(z, X, sets, y, statistic, basis):
    members = [X.columns.get_indexer(genes) for genes in sets.values()]
    if y != "three":
        return reference.set_tails(z, members, statistic, basis)
    statistic = {"absmean": "mean", "gsea_abs": "gsea"}.get(statistic, statistic)
    return reference.set_tails(z, members, statistic, basis)[0], None


def build(y, design, n=20):
    X, sheet, sets = small_study(n=n)
    blocks = sheet[design[0]] if design[0] else None
    covariates = sheet[["age"]] if design[1] else None
    return with_hard_genes(X.astype(float), sheet).astype(float), sheet, sets, blocks, covariates


CASES = [
    *((y, (None, False), s, "catalog", {}) for y in ("group", "three") for s in STATISTICS),
    *((y, ("batch", True), "maxmean", "data", {}) for y in ("group", "dose", "three", "survival")),
    ("survival", (None, False), "maxmean", "catalog", {}),
    ("survival", ("batch", False), "gsea", None, {"s0": 0.5}),
    ("group", (None, True), "mean", None, {"s0": 0.2}),
    ("group", ("pair", False), "maxmean", None, {}),
    ("group", (None, False), "maxmean", "data", {"z_transform": False}),
    ("dose", (None, True), "absmean", "data", {"z_transform": False, "s0": 0.1}),
    ("three", (None, False), "mean", "data", {"z_transform": False}),
]


@pytest.mark.parametrize(("y", "design", "statistic", "basis", "settings"), CASES, ids=str)
def test_scores_null_values_and_p_values(drawn, y, design, statistic, basis, settings):
    X, sheet, sets, blocks, covariates = build(y, design)
    test = fit(
        sets,
        X,
        outcome(sheet, y),
        blocks,
        covariates,
        statistic=statistic,
        restandardize=basis,
        n_permutations=150,
        keep_null=True,
        **settings,
    )
    results = test.results_.loc[list(sets)]
    observed, *null = (
        reference_tails(
            reference_z(X, sheet, y, blocks, covariates, order, **settings),
            X,
            sets,
            y,
            statistic,
            basis,
        )
        for order in [np.arange(len(X)), *drawn[:150]]
    )
    assert_allclose(results["score"], reference.signed_scores(*observed), rtol=1e-8, atol=1e-9)

    expected = np.array([reference.signed_scores(*tails) for tails in null])
    assert_allclose(test.null_scores_[list(sets)], expected, rtol=0, atol=1e-5)

    values = np.array([reference.quantity(*tails) for tails in null])
    bar = reference.quantity(*observed)
    assert_allclose(results["p_value"], (1 + (values >= bar - 1e-9).sum(axis=0)) / 151)
    assert_allclose(results["q_value"], stats.false_discovery_control(results["p_value"]))

    together = np.vstack([bar, values])
    common = (together - together.mean(axis=0)) / together.std(axis=0)
    n_family = (common[1:].max(axis=1)[:, None] >= common[0] - 1e-9).sum(axis=0)
    assert_allclose(results["p_fwer"], (1 + n_family) / 151)


def every_order(blocks, n):
    groups = (
        [np.arange(n)] if blocks is None else [np.flatnonzero(blocks == b) for b in set(blocks)]
    )
    for parts in product(*map(permutations, groups)):
        order = np.empty(n, dtype=int)
        order[np.concatenate(groups)] = np.concatenate(parts)
        yield order


@pytest.mark.parametrize(
    ("y", "design", "n", "statistic", "alternative", "n_distinct"),
    [
        *(("group", (None, False), 6, s, "two-sided", 20) for s in STATISTICS),
        ("group", (None, False), 6, "maxmean", "up", 20),
        ("group", (None, False), 5, "maxmean", "down", 10),
        ("group", ("pair", False), 16, "maxmean", "two-sided", 256),
        ("group", ("batch", False), 8, "mean", "up", 36),
        ("group", ("batch", True), 8, "maxmean", "two-sided", 576),
        ("dose", (None, False), 5, "maxmean", "two-sided", 120),
        ("three", (None, False), 6, "maxmean", "two-sided", 90),
        ("survival", ("batch", False), 8, "maxmean", "two-sided", 576),
    ],
    ids=str,
)
def test_exact_p_values_equal_a_brute_force_count(y, design, n, statistic, alternative, n_distinct):
    X, sheet, sets, blocks, covariates = build(y, design, n)
    sheet["time"] += np.arange(n) / 100
    settings = {"statistic": statistic, "alternative": alternative, "n_permutations": 1000}
    test = fit(sets, X, outcome(sheet, y), blocks, covariates, **settings)
    assert test.exact_
    assert test.n_permutations_ == n_distinct

    def value(order):
        z = reference_z(X, sheet, y, blocks, covariates, order)
        return reference.quantity(*reference_tails(z, X, sets, y, statistic, "data"), alternative)

    values = np.array([value(order) for order in every_order(blocks, n)])
    observed = value(np.arange(n))
    largest = stats.zscore(values).max(axis=1, keepdims=True)
    family = (largest >= (observed - values.mean(axis=0)) / values.std(axis=0) - 1e-9).mean(axis=0)
    assert_allclose(test.results_.loc[list(sets), "p_fwer"], family)
    expected = (values >= observed - 1e-9).mean(axis=0)
    assert_array_equal(test.results_.loc[list(sets), "p_value"].round(12), expected.round(12))


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize("z_transform", [True, False])
@pytest.mark.filterwarnings("ignore:The values are not on a log scale")
def test_a_draw_of_the_observed_labels_or_their_mirror_always_counts(drawn, statistic, z_transform):
    X, sheet, sets, _, _ = build("group", (None, False), n=8)
    X.loc[sheet["group"] == "b", sets["set0"]] += 50
    settings = {"statistic": statistic, "z_transform": z_transform, "n_permutations": 69}
    is_b = (sheet["group"] == "b").to_numpy()
    n_seen = 0
    for seed in range(3):
        drawn.clear()
        test = fit(sets, X, sheet["group"], random_state=seed, **settings)
        n_ties = sum(len(set(is_b[order] == is_b)) == 1 for order in drawn[:69])
        assert not test.exact_
        assert (test.results_["p_value"] * 70 >= 1 + n_ties - 1e-9).all()
        n_seen += n_ties
    assert n_seen


def test_driver_genes_are_the_strongest_that_make_up_four_fifths():
    X, sheet, sets = small_study()
    for statistic in ("maxmean", "absmean"):
        test = fit(sets, X, sheet["dose"], statistic=statistic, n_permutations=0)
        for name, row in test.results_.iterrows():
            z = test.gene_scores_[sets[name]]
            side = {"up": z, "down": -z, "any": z.abs()}[row["direction"]]
            side = side[side > 0].sort_values(ascending=False)
            n_needed = np.argmax(side.cumsum().to_numpy() >= 0.8 * side.sum()) + 1
            assert row["driver_genes"] == list(side.index[:n_needed])
