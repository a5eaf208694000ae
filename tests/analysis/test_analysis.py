from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

from sklearn_gsa import GeneSetTest, analysis
from tests.studies import fit, outcome, small_study

X, SHEET, SETS = small_study()


def test_gene_fdr_equals_a_brute_force_count():
    X, sheet, sets = small_study(n=8)
    X.loc[sheet["group"] == "b", X.columns[:8]] += 3
    table = analysis.gene_fdr(GeneSetTest(sets, z_transform=False), X, sheet["group"])

    def t(chosen):
        inside = np.isin(np.arange(8), chosen)
        return stats.ttest_ind(X[inside], X[~inside]).statistic

    observed, null = t([1, 3, 5, 7]), np.array([t(c) for c in combinations(range(8), 4)])

    def rate(cutoff):
        side, size = np.sign(cutoff), abs(cutoff) - 1e-9
        return min(1, (side * null >= size).sum() / len(null) / (side * observed >= size).sum())

    expected = [min(rate(c) for c in observed if 0 < c / score <= 1) for score in observed]
    assert_allclose(table.loc[X.columns, "score"], observed)
    assert_allclose(table.loc[X.columns, "fdr"], expected)
    assert table["fdr"].is_monotonic_increasing


def test_gene_fdr_of_f_counts_only_large_values():
    table = analysis.gene_fdr(GeneSetTest(SETS, n_permutations=300), X, SHEET["three"])
    assert table.sort_values("score")["fdr"].is_monotonic_decreasing
    assert table["fdr"].nunique() > 1


def test_tail_fdr_is_benjamini_hochberg_on_one_sided_p_values():
    test = fit(SETS, X, SHEET["dose"])
    table = analysis.tail_fdr(test)
    for direction in ("up", "down"):
        inside = table["direction"] == direction
        expected = stats.false_discovery_control(np.where(inside, table["p_value"] / 2, 1))
        assert_allclose(table.loc[inside, "fdr"], expected[inside])


def test_collections_share_their_permutations_even_without_a_seed():
    test = GeneSetTest(SETS, n_permutations=500, keep_null=True)
    collections = {"all": SETS, "one": {"set3": SETS["set3"]}}
    tests = analysis.compare_collections(test, collections, X, SHEET["dose"])
    assert_allclose(tests["all"].null_scores_["set3"], tests["one"].null_scores_["set3"], atol=1e-5)
    assert not hasattr(test, "results_")


@pytest.mark.parametrize("y", ["group", "three", "dose", "survival"])
def test_split_agreement_scores_each_half_on_its_own(y):
    values = outcome(SHEET, y)
    split = analysis.split_agreement(GeneSetTest(SETS), X, values, random_state=0)
    assert split.in_train.sum() == 10
    scores = split.scores.set_index(["method", "name"])
    for half, samples in (("train", split.in_train), ("test", ~split.in_train)):
        alone = fit(SETS, X[samples], values[samples], statistic="gsea", n_permutations=0)
        assert_allclose(scores.loc["genes", half][X.columns], alone.gene_scores_)
        assert_allclose(scores.loc["gsea", half][alone.results_.index], alone.results_["score"])


def test_split_agreement_rates():
    split = analysis.split_agreement(GeneSetTest(SETS), X, SHEET["group"], random_state=1)
    genes = split.scores.query("method == 'genes'")
    assert split.correlation["genes"] == pytest.approx(stats.pearsonr(genes.train, genes.test)[0])
    assert SHEET["group"][split.in_train].value_counts().tolist() == [5, 5]
    for row in split.rates.query("method == 'genes'").itertuples():
        called, true = genes["train"].abs() > row.cutoff, genes["test"].abs() > row.cutoff
        assert row.false_positive_rate == pytest.approx(called[~true].mean())
        assert row.false_negative_rate == pytest.approx((~called)[true].mean())


def test_split_agreement_keeps_pairs_whole():
    split = analysis.split_agreement(GeneSetTest(SETS), X, SHEET["group"], blocks=SHEET["pair"])
    assert (split.in_train[::2] == split.in_train[1::2]).all()


def test_groups_follow_the_shared_drivers_whatever_the_order_of_the_sets():
    X, sheet, _ = small_study(n=30, n_genes=400)
    shift = np.repeat([4, -4, 0], [12, 12, 376])
    X += np.outer(sheet["group"] == "b", shift)
    spans = {
        "up": (0, 12),
        "up too": (1, 12),
        "down": (12, 24),
        "down too": (12, 23),
        "no": (50, 70),
    }
    sets = {name: X.columns[slice(*span)] for name, span in spans.items()}
    groups, again = (
        analysis.group_sets(fit(order, X, sheet["group"], n_permutations=2000), fdr=0.01)
        for order in (sets, dict(reversed(sets.items())))
    )
    assert_frame_equal(groups, again)
    members = {frozenset(group.index) for _, group in groups.groupby("group")}
    assert members == {frozenset({"up", "up too"}), frozenset({"down", "down too"})}


def test_no_significant_set_gives_no_groups():
    groups = analysis.group_sets(fit(SETS, X, SHEET["dose"]), fdr=1e-6)
    assert isinstance(groups, pd.DataFrame)
    assert (groups.shape, list(groups.columns)) == ((0, 2), ["group", "overlap"])


def test_mistakes_are_named():
    with pytest.raises(TypeError, match="must be a GeneSetTest"):
        analysis.gene_fdr(SETS, X, SHEET["dose"])
    with pytest.raises(ValueError, match="no p-values"):
        analysis.tail_fdr(fit(SETS, X, SHEET["dose"], n_permutations=0))
    with pytest.raises(ValueError, match="null draws of the outcome"):
        analysis.gene_fdr(GeneSetTest(SETS, null_model="randomization"), X, SHEET["dose"])
