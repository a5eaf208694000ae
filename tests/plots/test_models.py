import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline

from sklearn_gsa import GeneSetTransformer, explain, plots

from .helpers import AWKWARD, drawn_texts, renamed_study, row_names


def explained(study, y, last=None):
    model = make_pipeline(GeneSetTransformer(study.gene_sets), last or LogisticRegression())
    return explain(model.fit(study.X, y), study.X)


def markers(ax):
    return [line.get_xdata()[0] for line in ax.lines if line.get_marker() in "^v"]


def test_importance_shows_the_leading_sets_with_their_signs(study, ax):
    found = explained(study, study.y)
    plots.importance(found, n_sets=6, ax=ax)
    assert row_names(ax) == list(found.importance.index[:6])
    assert_allclose(markers(ax), found.set_scores[:6])
    assert "log odds of treatment" in ax.get_title()


def test_contributions_lead_from_the_baseline_to_the_output(study, ax):
    found, sample = explained(study, study.y), study.X.index[3]
    plots.contributions(found, sample, n_sets=4, ax=ax)
    largest = found.by_set.loc[sample].abs().nlargest(4).index
    assert row_names(ax) == [*largest, f"{len(study.gene_sets) - 4} others"]
    starts, widths = np.transpose([(bar.get_x(), bar.get_width()) for bar in ax.patches])
    assert_allclose(widths[:4], found.by_set.loc[sample, largest])
    assert_allclose([*starts, found.output[sample]], [found.baseline, *(starts + widths)])


def test_names_of_sets_and_classes_stay_text(ax):
    study = renamed_study(AWKWARD)
    found = explained(study, np.resize(["$x{", "$y}", "$z$"], len(study.X)))
    texts = drawn_texts(plots.importance(found, AWKWARD, ax=ax))
    assert {*AWKWARD, *found.set_scores.loc[AWKWARD].abs().idxmax(axis=1)} <= set(texts)
    ax.clear()
    plots.importance(found, AWKWARD, label="$z$", ax=ax)
    assert_allclose(markers(ax), found.set_scores.loc[AWKWARD, "$z$"])
    ax.clear()
    texts = drawn_texts(plots.contributions(found, study.X.index[0], ax=ax))
    assert f"The model's score of {found.output.iloc[0].idxmax()}" in texts


def test_mistakes_are_explained(study, fitted, ax):
    found = explained(study, study.y)
    with pytest.raises(TypeError, match=r"explain\(model, X\), not a GeneSetTest"):
        plots.importance(fitted, ax=ax)
    with pytest.raises(ValueError, match="sample must name one of"):
        plots.contributions(found, ax=ax)
    with pytest.raises(ValueError, match="Leave label out"):
        plots.contributions(found, study.X.index[0], label="control", ax=ax)
    with pytest.raises(ValueError, match="not linear"):
        plots.contributions(explained(study, study.y, GaussianNB()), study.X.index[0], ax=ax)
