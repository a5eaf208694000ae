import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import GeneSetTest, analysis, plots
from sklearn_gsa.exceptions import ResolutionWarning

from .helpers import AWKWARD, drawn_texts, renamed_study, row_names


@pytest.fixture(scope="module", params=[False, True])
def table(request):
    study = renamed_study(AWKWARD, effect=2)
    test = GeneSetTest(
        study.gene_sets, n_permutations=1000, studentize=request.param, random_state=0
    )
    table = analysis.compare_groups(test, study.X, study.y, ["$a{$", "b"] * 40)
    return table.assign(expected=table["studentized_score" if request.param else "score"])


def test_each_dot_shows_its_score_and_its_call(table, ax):
    plots.dot_plot(table, AWKWARD, ax=ax)
    dots, groups = ax.collections[0], table.index.unique("group")
    shown = table.loc[[(groups[int(x)], AWKWARD[int(y)]) for x, y in dots.get_offsets()]]
    assert len(shown) == 2 * len(AWKWARD)
    assert_allclose(dots.get_array(), shown["expected"])
    assert list(np.greater(dots.get_linewidths(), 1)) == list(shown["q_value"] <= 0.1)
    assert (np.diff(dots.get_sizes()[np.argsort(shown["q_value"].to_numpy())]) <= 0).all()
    assert {*AWKWARD, "$a{$"} <= set(drawn_texts(ax))


def test_the_comparisons_take_turns_and_an_untested_set_is_crossed(table, ax):
    first = table.loc["$a{$"].index[0]
    table = table.drop(("b", first))
    plots.dot_plot(table, n_sets=2, ax=ax)
    names = [name.replace(r"\$", "$") for name in row_names(ax)]
    assert set(names) == {first, table.loc["b"].index[0]}
    assert ax.lines[0].get_xydata().tolist() == [[1, names.index(first)]]


def test_a_saved_table_is_drawn(table, ax, tmp_path):
    table.to_csv(tmp_path / "table.csv")
    plots.dot_plot(pd.read_csv(tmp_path / "table.csv", index_col=[0, 1]), fdr=0.05, ax=ax)
    assert "q ≤ 0.05" in ax.get_title()


def test_mistakes_are_named(table, ax):
    with pytest.raises(TypeError, match="For one test, use top_sets"):
        plots.dot_plot(table.loc["b"], ax=ax)
    with pytest.raises(ValueError, match="no p-values"):
        plots.dot_plot(table.assign(q_value=np.nan), ax=ax)
    with pytest.raises(ValueError, match="There is no set 'other'"):
        plots.dot_plot(table, "other", ax=ax)


def test_a_group_that_is_too_small_is_starred(ax):
    study = renamed_study(["a"])
    by = np.where(np.isin(np.arange(80), [0, 1, 2, 77, 78, 79]), "few", "many")
    with pytest.warns(ResolutionWarning, match="^In the group 'few'"):
        table = analysis.compare_groups(GeneSetTest(study.gene_sets), study.X, study.y, by)
    plots.dot_plot(table, ax=ax)
    assert [label.get_text() for label in ax.get_xticklabels()] == ["few *", "many"]
    assert "Too few samples" in ax.get_title()
