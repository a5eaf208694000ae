import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats
from sklearn.base import clone

from sklearn_gsa import GeneSetTest, RankedSetTest, analysis, plots, write_report
from tests import reference
from tests.gene_lists.conftest import GENES, correlated
from tests.support.test_saving import through_skops

pytestmark = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.ResolutionWarning")
N_DRAWS, N_PLAIN = 2048, 1000


def fit(sets, scores, cohort=None, **settings):
    settings = {"n_permutations": N_DRAWS, "random_state": 0} | settings
    return RankedSetTest(sets, cohort, **settings).fit(scores)


def positions(sets):
    return [pd.Index(GENES).get_indexer(genes) for genes in sets.values()]


def redrawn(cohort, n_draws):
    """Regress each gene on the package's own random outcomes with seed 0, one at a time."""
    nuisance, z = reference.nuisance_matrix(len(cohort)), []
    for batch in range(n_draws // 128):
        rng = np.random.default_rng(np.random.SeedSequence(0, spawn_key=(batch,)))
        outcomes = rng.standard_normal((len(cohort), 128)).T
        z += [reference.t_scores(cohort.to_numpy(), y, nuisance) for y in outcomes]
    return np.array(z)


def shares_reaching(z, draws, sets, statistic, basis, alternative="two-sided"):
    def tested(row):
        return reference.quantity(*reference.set_tails(row, sets, statistic, basis), alternative)

    observed = tested(z)
    return np.mean([tested(row) >= observed - 1e-9 for row in draws], axis=0)


def shuffles(z):
    return np.random.default_rng(2).permuted(np.tile(z, (N_PLAIN, 1)), axis=1)


def sampling_error(share, n_ours):
    """Two estimates of a share may be 4.5 errors apart."""
    return 4.5 * np.sqrt(share * (1 - share) * (1 / n_ours + 1 / N_PLAIN)) + 5 / min(
        n_ours, N_PLAIN
    )


@pytest.mark.parametrize(
    ("statistic", "basis", "alternative"),
    [
        ("maxmean", "data", "two-sided"),
        ("mean", "catalog", "down"),
        ("absmean", "data", "two-sided"),
        ("gsea", "data", "up"),
    ],
)
def test_without_a_reference_it_is_row_randomization(sets, scores, statistic, basis, alternative):
    test = fit(sets, scores, statistic=statistic, restandardize=basis, alternative=alternative)
    results, z, members = test.results_.loc[list(sets)], scores.to_numpy(), positions(sets)
    expected = reference.signed_scores(*reference.set_tails(z, members, statistic, basis))
    assert_allclose(results["score"], expected, atol=1e-9)
    p = shares_reaching(z, shuffles(z), members, statistic, basis, alternative)
    assert (np.abs(results["p_value"] - p) <= sampling_error(p, N_DRAWS)).all()
    assert_allclose(results["q_value"], stats.false_discovery_control(results["p_value"]))
    assert "p_studentized" not in results


@pytest.mark.parametrize("statistic", ["maxmean", "mean", "absmean"])
def test_with_a_reference_a_mean_gets_the_studentized_test(sets, scores, cohort, statistic):
    results = fit(sets, scores, cohort, statistic=statistic, n_permutations=512).results_
    results, z, members = results.loc[list(sets)], scores.to_numpy(), positions(sets)
    rows = np.vstack([z, redrawn(cohort, 512)])
    up, down = reference.studentized_tails(rows, members, statistic, "data", np.r_[rows, -rows])
    assert_allclose(results["studentized_score"], reference.signed_scores(up, down)[0], atol=1e-4)

    tested = reference.quantity(up, down)
    by_draws = (tested >= tested[0] - 1e-9).mean(axis=0)
    by_sets = shares_reaching(z, shuffles(z), members, statistic, "data")
    assert_is_the_larger(results["p_value"], by_draws, by_sets, 512)
    assert results["p_value"].equals(results["p_studentized"])
    assert (results["p_fwer"] >= results["p_value"]).all()


def assert_is_the_larger(p, by_draws, by_sets, n_draws):
    error = sampling_error(by_sets, n_draws)
    assert (p >= np.maximum(by_draws, by_sets - error) - 1e-12).all()
    assert (p <= np.maximum(by_draws, by_sets + error) + 1e-12).all()


def test_with_a_reference_the_running_sum_must_beat_draws_and_random_sets(sets, scores, cohort):
    # In this reference the last set's genes move against each other, so random sets decide for it.
    cohort[GENES[108:114]] = 16 - cohort[GENES[114:120]].to_numpy()
    results = fit(sets, scores, cohort, statistic="gsea", n_permutations=512).results_
    z, members = scores.to_numpy(), positions(sets)
    by_draws = shares_reaching(z, np.vstack([z, redrawn(cohort, 512)]), members, "gsea", None)
    by_sets = shares_reaching(z, shuffles(z), members, "gsea", None)
    assert (by_draws > by_sets + 0.1).any()
    assert (by_sets > by_draws + 0.1).any()
    assert_is_the_larger(results.loc[list(sets), "p_value"], by_draws, by_sets, 512)


def test_a_reference_keeps_the_level_of_correlated_sets(sets, cohort):
    rows = correlated(np.random.default_rng(3), 60)
    levels = []
    for given in (None, cohort):
        fits = [fit(sets, z, given, n_permutations=255).results_ for _, z in rows.iterrows()]
        p = [results.loc[[f"set{i}" for i in range(6)], "p_value"] for results in fits]
        levels.append(np.mean(np.array(p) <= 0.05))
    assert levels[0] > 0.25
    assert levels[1] <= 0.05 + 3 * np.sqrt(0.05 * 0.95 / 360)


@pytest.mark.parametrize("statistic", ["maxmean", "gsea", np.median])
@pytest.mark.parametrize("has_reference", [False, True])
def test_neither_order_nor_workers_matter(sets, scores, cohort, statistic, has_reference):
    settings = {"statistic": statistic, "n_permutations": 300}
    cohorts = (cohort, cohort.iloc[:, ::-1]) if has_reference else (None, None)
    first = fit(sets, scores, cohorts[0], **settings)
    second = fit(sets, scores.sort_values(), cohorts[1], n_jobs=2, **settings)
    assert_frame_equal(first.results_, second.results_, check_exact=True)
    assert first.results_.loc["set7", "p_value"] < 0.02


@pytest.mark.parametrize("statistic", ["maxmean", "gsea"])
def test_auto_settles_the_calls_with_a_reference(sets, scores, cohort, statistic):
    test = fit(sets, scores, cohort, statistic=statistic, n_permutations="auto")
    assert not test.results_["too_close"].any()
    assert test.results_.loc["set7", "q_value"] <= 0.1


@pytest.mark.parametrize("has_reference", [False, True])
def test_signs_of_a_set_count_with_use_weights(sets, scores, cohort, has_reference):
    scores.iloc[84:90] *= -1
    signs = dict(zip(sets["set7"], [-1.0] * 6 + [1.0] * 6, strict=True))
    test = fit(sets | {"set7": signs}, scores, cohort if has_reference else None, use_weights=True)
    weighted = [dict.fromkeys(members, 1.0) for members in positions(sets)]
    weighted[7] = dict(zip(weighted[7], signs.values(), strict=True))
    expected = reference.weighted_scores(scores.to_numpy(), weighted, "maxmean", "data")
    assert_allclose(test.results_.loc[list(sets), "score"], expected, atol=1e-9)
    assert test.results_.loc["set7", "p_value"] < 0.002


def test_unsigned_scores_are_compared_with_the_sizes_of_the_draws(sets, scores, cohort):
    unsigned = fit(sets, scores.abs(), cohort, signed=False)
    absmean = fit(sets, scores, cohort, statistic="absmean")
    assert_frame_equal(unsigned.results_, absmean.results_, atol=1e-4)
    assert unsigned.up_means_ is None


def test_the_summary_and_the_report_say_when_it_is_liberal(sets, scores, cohort, tmp_path):
    for given, is_liberal in ((None, True), (cohort, False)):
        test = fit(sets, scores, given, keep_null=True)
        write_report(test, tmp_path / "report.html")
        for text in (test.summary(), (tmp_path / "report.html").read_text(encoding="utf-8")):
            assert ("is liberal" in text and "reference=" in text) == is_liberal
            assert ("reference draws" in text) != is_liberal
            assert "studentize=True" not in text


def test_plots_and_analyses_work_or_ask_for_the_samples(sets, scores, cohort):
    test = fit(sets, scores, keep_null=True)
    for name in ("gene_scores", "overlap", "running_sum", "null_scores", "fdr_curves", "top_sets"):
        ax = getattr(plots, name)(test, ax=Figure().add_subplot())
    assert "liberal" in ax.get_title()
    assert "set7" in analysis.group_sets(test).index
    assert analysis.tail_fdr(test).loc["set7", "fdr"] < 0.01

    y = [0, 1] * 15
    for call in (
        lambda: analysis.gene_fdr(test, cohort, y),
        lambda: analysis.split_agreement(test, cohort, y),
        lambda: analysis.compare_collections(test, {"a": sets}, cohort, y),
        lambda: analysis.compare_groups(test, cohort, y, by=y),
        lambda: analysis.compare_contrasts(test, cohort, y, {"a": (1, 0)}),
    ):
        with pytest.raises(TypeError, match="from the samples, so it needs a GeneSetTest"):
            call()


def test_the_columns_are_those_of_the_test_with_samples(sets, scores, cohort):
    with_samples = GeneSetTest(sets, n_permutations=0, studentize=True).fit(cohort, [0, 1] * 15)
    assert list(fit(sets, scores, cohort).results_) == list(with_samples.results_)
    assert fit(sets, scores, n_permutations=0).results_["p_value"].isna().all()


def test_it_is_saved_and_cloned(sets, scores, cohort):
    test = fit(sets, scores, cohort)
    assert b"sklearn_gsa._" not in pickle.dumps(test)
    for loaded in (pickle.loads(pickle.dumps(test)), through_skops(test)):
        assert loaded.summary() == test.summary()
        assert_frame_equal(loaded.fit(scores).results_, test.results_)
    twin = clone(test)
    assert twin.reference is cohort
    assert not hasattr(twin, "results_")
