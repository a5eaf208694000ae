import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from sklearn_gsa import GeneSetTransformer, plots
from sklearn_gsa.datasets import make_study

from .helpers import row_names


def fit(study):
    transformer = GeneSetTransformer(study.gene_sets).set_output(transform="pandas")
    return transformer, transformer.fit_transform(study.X)


def test_heatmap_groups_samples_by_class(study, ax):
    transformer, scores = fit(study)
    y = study.y.sample(frac=1, random_state=0)
    plots.heatmap(transformer, study.X.loc[y.index], y, study.changed, ax=ax)
    order = [*y.index[y == "control"], *y.index[y == "treatment"]]
    assert_allclose(ax.images[0].get_array(), scores.loc[order, study.changed].T)
    assert [label.get_text() for label in ax.get_xticklabels()] == ["control", "treatment"]
    assert ax.images[0].norm(0) == 0.5


def test_heatmap_without_an_outcome_shows_the_most_varied_sets(study, ax):
    transformer, scores = fit(study)
    plots.heatmap(transformer, study.X[:12], n_sets=3, ax=ax)
    assert row_names(ax) == list(scores[:12].var().nlargest(3).index)
    assert [label.get_text() for label in ax.get_xticklabels()] == list(study.X.index[:12])


@pytest.mark.parametrize("outcome", ["numeric", "survival"])
def test_heatmap_orders_samples_by_number_or_time(ax, outcome):
    study = make_study(outcome=outcome, random_state=0)
    transformer, scores = fit(study)
    plots.heatmap(transformer, study.X, study.y, "SET_01", ax=ax)
    key = study.y if outcome == "numeric" else study.y["time"] + 1000 * ~study.y["event"]
    assert_allclose(ax.images[0].get_array()[0], scores["SET_01"].to_numpy()[np.argsort(key)])


def test_kaplan_meier_equals_scipy(ax):
    study = make_study(outcome="survival", random_state=0)
    transformer, scores = fit(study)
    name = study.changed[0]
    plots.kaplan_meier(transformer, study.X, study.y, name, ax=ax)
    high = (scores[name] > scores[name].median()).to_numpy()
    groups = [
        stats.CensoredData.right_censored(y["time"], ~y["event"])
        for y in (study.y[~high], study.y[high])
    ]
    curves, labels = ax.get_legend_handles_labels()
    for curve, group in zip(curves, groups, strict=True):
        assert_allclose(curve.get_ydata(), stats.ecdf(group).sf.evaluate(curve.get_xdata()))
    assert labels[1] == f"High score (40 samples, {study.y['event'][high].sum()} events)"
    shown = float(ax.get_title().split("p = ")[1].split(",")[0])
    assert shown == pytest.approx(stats.logrank(*groups).pvalue, rel=0.05)


def test_kaplan_meier_counts_the_samples_at_risk_under_each_tick(ax):
    study = make_study(outcome="survival", random_state=0)
    transformer, scores = fit(study)
    plots.kaplan_meier(transformer, study.X, study.y, "SET_01", ax=ax)
    ax.figure.draw_without_rendering()
    high = (scores["SET_01"] > scores["SET_01"].median()).to_numpy()
    expected = [
        (tick, str(sum(time >= tick for time in study.y["time"][group])))
        for group in (~high, high)
        for tick in ax.get_xticks()
    ]
    assert [(t.xy[0], t.get_text()) for t in ax.texts if t.get_text().isdigit()] == expected
    for box in (text.get_window_extent() for text in ax.texts):
        assert 0 <= box.y0 < box.y1 < ax.xaxis.label.get_window_extent().y0
        assert box.x0 >= 0


def test_mistakes_are_explained(study, fitted, ax):
    transformer, _ = fit(study)
    survival = make_study(outcome="survival", random_state=0).y
    with pytest.raises(TypeError, match="GeneSetTransformer, not a GeneSetTest"):
        plots.heatmap(fitted, study.X, ax=ax)
    with pytest.raises(ValueError, match="different orders"):
        plots.heatmap(transformer, study.X, study.y[::-1], ax=ax)
    with pytest.raises(ValueError, match="not a survival outcome"):
        plots.kaplan_meier(transformer, study.X, study.y, "SET_01", ax=ax)
    with pytest.raises(ValueError, match="too few distinct values for 3 groups"):
        plots.kaplan_meier(transformer, study.X[:2], survival[:2], "SET_01", n_groups=3, ax=ax)
