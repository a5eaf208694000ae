import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import GeneSetTest, plots
from sklearn_gsa.datasets import make_study

from .helpers import drawn_texts


def test_every_gene_is_drawn_in_its_row_and_drivers_stand_out(study, fitted, ax):
    plots.gene_scores(fitted, study.changed, ax=ax)
    for row, name in enumerate(study.changed):
        others, drivers = (c.get_offsets() for c in ax.collections[2 * row : 2 * row + 2])
        named = fitted.results_.loc[name, "driver_genes"]
        assert_allclose(drivers[:, 0], np.sort(fitted.gene_scores_[named]))
        assert len(others) + len(drivers) == len(study.gene_sets[name])
        assert (np.abs(np.r_[others[:, 1], drivers[:, 1]] - row) < 0.5).all()
        assert ax.texts[row].get_text() == named[0]


@pytest.mark.parametrize(
    ("rates", "cutoffs", "words"),
    [([0.01, 0.1, 0.5, 0.2], [-3], "Dashed"), ([0.2] * 4, [], "No single gene")],
)
def test_cutoffs_of_single_genes(fitted, ax, rates, cutoffs, words):
    table = pd.DataFrame({"score": [-4.0, -3.0, 1.0, 5.0], "fdr": rates})
    plots.gene_scores(fitted, gene_fdr=table, ax=ax)
    assert [line.get_xdata()[0] for line in ax.lines if line.get_linestyle() == "--"] == cutoffs
    assert words in ax.get_title()


@pytest.mark.parametrize("statistic", ["gsea", "gsea_abs"])
@pytest.mark.parametrize("outcome", ["class", "multiclass"])
def test_running_sum_peaks_at_the_gsea_score(ax, statistic, outcome):
    study = make_study(outcome=outcome, random_state=0)
    test = GeneSetTest(study.gene_sets, statistic=statistic, n_permutations=0)
    for name, score in test.fit(study.X, study.y).results_["score"].iloc[::13].items():
        ax.clear()
        walk, peak = (line.get_ydata() for line in plots.running_sum(test, name, ax=ax).lines[:2])
        assert peak[1] == pytest.approx(score, abs=1e-6)
        assert walk[-1] == pytest.approx(0, abs=1e-9)
        assert len(ax.collections[0].get_segments()) == len(study.gene_sets[name])


def test_running_sum_starts_with_the_genes_that_are_up(fitted, ax):
    texts = drawn_texts(plots.running_sum(fitted, ax=ax))
    assert fitted.results_.index[0] in texts
    assert any(text.startswith("← higher in treatment") for text in texts)
