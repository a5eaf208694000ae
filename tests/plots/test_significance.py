import numpy as np
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import GeneSetTest, analysis, plots

from .helpers import drawn_texts


def legend_texts(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_null_and_observed_histograms(fitted, ax):
    plots.null_scores(fitted, ax=ax)
    for bars, values in zip(
        ax.patches, [fitted.null_scores_, fitted.results_["score"]], strict=True
    ):
        density, edges, _ = bars.get_data()
        below = [(values.to_numpy() < edge).mean() for edge in edges[1:-1]]
        assert_allclose(np.cumsum(density * np.diff(edges))[:-1], below, atol=1e-3)
    assert legend_texts(ax) == ["1,000 permutations", "Observed"]


def test_one_set_against_its_own_null(fitted, ax):
    name = fitted.results_.index[-1]
    plots.null_scores(fitted, name, ax=ax)
    assert ax.lines[0].get_xdata()[0] == fitted.results_.loc[name, "score"]
    density, edges, _ = ax.patches[0].get_data()
    assert edges[0] == pytest.approx(fitted.null_scores_[name].min(), abs=0.05)
    assert density @ np.diff(edges) == pytest.approx(1)


def test_plots_of_the_null_say_what_the_fit_lacks(study, ax):
    test = GeneSetTest(study.gene_sets, n_permutations=0).fit(study.X, study.y)
    with pytest.raises(ValueError, match="keep_null=True"):
        plots.null_scores(test, ax=ax)
    with pytest.raises(ValueError, match="n_permutations above 0"):
        plots.fdr_curves(test, ax=ax)


def test_fdr_curve_for_each_tail(fitted, ax):
    plots.fdr_curves(fitted, ax=ax)
    rates = analysis.tail_fdr(fitted)
    for line, tail in zip(ax.lines, ["up", "down"], strict=False):
        assert_allclose(line.get_ydata(), rates.loc[rates["direction"] == tail, "fdr"])
    assert legend_texts(ax) == ["higher in treatment", "higher in control", "FDR 0.1"]


def test_fdr_curves_across_collections_differ_by_more_than_colour(study, ax):
    collections = {"_all $x{$": study.gene_sets, "some": study.gene_sets.filter(min_size=25)}
    test = GeneSetTest(study.gene_sets, n_permutations=1000, random_state=0)
    tests = analysis.compare_collections(test, collections, study.X, study.y)
    texts = drawn_texts(plots.fdr_curves(tests, direction="down", ax=ax))
    assert {*collections, "Sets: higher in control"} <= set(texts)
    assert ax.lines[0].get_linestyle() != ax.lines[1].get_linestyle()
    for line, one in zip(ax.lines, tests.values(), strict=False):
        assert len(line.get_xdata()) == (one.results_["direction"] == "down").sum()
    with pytest.raises(ValueError, match="direction must be"):
        plots.fdr_curves(tests, direction="left", ax=ax)


def test_gene_fdr(study, fitted, ax):
    rates = analysis.gene_fdr(fitted, study.X, study.y)
    plots.gene_fdr(fitted, rates, ax=ax)
    drawn = np.vstack([line.get_xydata() for line in ax.lines[:2]])
    assert_allclose(drawn, rates.sort_values("score")[["score", "fdr"]])
    assert ax.get_title().startswith(f"{(rates['fdr'] <= 0.1).sum()} of 1,000")


def test_agreement(study, fitted, ax):
    halves = analysis.split_agreement(fitted, study.X, study.y, random_state=0)
    plots.agreement_rates(halves, ax=ax)
    assert [text.split()[0] for text in legend_texts(ax)[:3]] == ["genes", "maxmean", "gsea"]
    rates = halves.rates.query("method == 'gsea'").sort_values("cutoff")
    assert_allclose(ax.lines[2].get_xydata(), rates[["false_positive_rate", "false_negative_rate"]])

    ax.clear()
    train, test = plots.agreement_scores(halves, ax=ax).collections[0].get_offsets().T
    assert_allclose(train, halves.scores.query("method == 'maxmean'")["train"])
    assert f"r = {np.corrcoef(train, test)[0, 1]:.2f}" in ax.get_title()
    assert "higher in treatment" in ax.get_title()
    with pytest.raises(ValueError, match="'genes', 'maxmean', 'gsea', not 'mean'"):
        plots.agreement_scores(halves, "mean", ax=ax)
    with pytest.raises(TypeError, match="split_agreement"):
        plots.agreement_rates(fitted, ax=ax)
