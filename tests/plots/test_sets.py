import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.exceptions import NotFittedError

from sklearn_gsa import GeneSetTest, plots

from .helpers import drawn_texts, row_names


def test_top_sets_shows_scores_sizes_and_calls(fitted, ax):
    assert plots.top_sets(fitted, n_sets=6, ax=ax) is ax
    results = fitted.results_.head(6)
    markers = [line for line in ax.lines if line.get_marker() != "None"]
    assert row_names(ax) == list(results.index)
    assert_allclose([marker.get_xdata()[0] for marker in markers], results["score"])
    assert [marker.get_marker() == "^" for marker in markers] == list(results["score"] > 0)
    filled = [marker.get_markerfacecolor() != "white" for marker in markers]
    assert filled == list(results["q_value"] <= 0.1) == [True] * 4 + [False] * 2
    cells = [text.get_text() for text in ax.texts]
    assert cells[:7] == ["Genes", *map(str, results["size"])]
    assert_allclose(np.array(cells[8:], dtype=float), results["q_value"], rtol=0.05)
    assert "4 of 40 sets significant" in ax.get_title()


@pytest.mark.parametrize(("up", "down"), [("treatment", "control"), ("control", "treatment")])
def test_axis_says_what_up_means(study, ax, up, down):
    test = GeneSetTest(study.gene_sets, positive_class=up, n_permutations=0).fit(study.X, study.y)
    ends = plots.top_sets(test, ax=ax).get_xlabel().splitlines()[1]
    assert ends.startswith(f"← higher in {down}")
    assert ends.endswith(f"higher in {up} →")
    assert "q" not in drawn_texts(ax)


@pytest.mark.parametrize("statistic", ["absmean", np.std])
def test_statistic_without_a_direction_claims_none(study, ax, statistic):
    test = GeneSetTest(study.gene_sets, statistic=statistic, n_permutations=0)
    assert "→" not in plots.top_sets(test.fit(study.X, study.y), ax=ax).get_xlabel()


def test_no_significant_set_is_said(study, ax):
    test = GeneSetTest(study.gene_sets, n_permutations=1000, random_state=0)
    plots.top_sets(test.fit(study.X, np.arange(80) % 2), ax=ax)
    assert ax.get_title() == "None of 40 sets significant at FDR 0.1"
    assert len(row_names(ax)) == 15


def test_overlap_is_a_share_of_the_smaller_set_and_puts_similar_sets_together(study, ax):
    genes = study.X.columns
    sets = {"a": genes[:10], "far": genes[100:120], "b": genes[5:25], "near far": genes[102:122]}
    test = GeneSetTest(sets, n_permutations=0).fit(study.X, study.y)
    plots.overlap(test, ax=ax)
    row = {label.rsplit(" [", 1)[0]: place for place, label in enumerate(row_names(ax))}
    cells = ax.images[0].get_array()
    assert (cells[row["a"], row["b"]], cells[row["far"], row["near far"]]) == (50, 90)
    assert cells[row["a"], row["far"]] == 0
    assert abs(row["a"] - row["b"]) == abs(row["far"] - row["near far"]) == 1


def test_overlap_of_drivers(study, ax):
    genes = list(study.gene_sets[study.changed[0]])
    strongest = GeneSetTest(study.gene_sets, n_permutations=0).fit(study.X, study.y).gene_scores_
    ranked = list(strongest[genes].sort_values().index)
    sets = {"whole": ranked, "weakest": ranked[:4]}
    test = GeneSetTest(sets, min_size=1, n_permutations=0).fit(study.X, study.y)
    assert plots.overlap(test, ax=ax).images[0].get_array()[0, 1] == 100
    assert plots.overlap(test, drivers=True, ax=ax).images[1].get_array()[0, 1] == 0


def test_mistakes_are_explained(study, fitted, ax):
    with pytest.raises(NotFittedError):
        plots.top_sets(GeneSetTest(study.gene_sets), ax=ax)
    with pytest.raises(TypeError, match="fitted GeneSetTest or RankedSetTest, not a DataFrame"):
        plots.top_sets(fitted.results_, ax=ax)
    with pytest.raises(ValueError, match=r"no set 'SET_1'.*'SET_"):
        plots.top_sets(fitted, "SET_1", ax=ax)
    with pytest.raises(TypeError, match="use n_sets"):
        plots.top_sets(fitted, 5, ax=ax)
    with pytest.raises(ValueError, match="n_sets must be"):
        plots.top_sets(fitted, n_sets=0, ax=ax)
    sets = study.gene_sets | {"tiny": study.X.columns[:2]}
    with pytest.raises(ValueError, match=r"'tiny' was left out.*min_size"):
        plots.top_sets(GeneSetTest(sets, n_permutations=0).fit(study.X, study.y), "tiny", ax=ax)


def test_empty_choice_of_sets_draws_a_note(fitted, ax):
    significant = fitted.results_.query("q_value < 0").index
    for plot in (plots.top_sets, plots.gene_scores, plots.overlap):
        assert "No set to show" in drawn_texts(plot(fitted, significant, ax=ax))
        ax.clear()
