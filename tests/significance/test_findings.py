import numpy as np
import pytest
from scipy import stats

from sklearn_gsa import datasets
from tests.studies import fit, outcome, small_study

X, SHEET, SETS = small_study(n=40, n_genes=300)
X.loc[SHEET["group"] == "b"] += np.random.default_rng(0).normal(size=300)
X.loc[SHEET["group"] == "b", SETS["set0"]] += 2


@pytest.mark.parametrize("studentize", [False, True])
def test_the_summary_answers_four_questions(studentize):
    paper = fit(SETS, X, SHEET["group"], n_permutations=1000).results_
    summary = fit(SETS, X, SHEET["group"], n_permutations=1000, studentize=studentize).summary()
    n_called = (paper[["q_changed", "q_value", "q_studentized"]] <= 0.1).sum().tolist()
    assert f"Sets that change at all: {n_called[0]} of 8" in summary
    assert f"by the paper's test: {n_called[1]} of 8" in summary
    assert f"by the studentized test: {n_called[2]} of 8" in summary
    assert f", by the {'studentized' if studentize else 'paper'}" in summary.split("Genes that")[0]
    assert "Choose before you see the results" in " ".join(summary.split())


@pytest.mark.parametrize("settings", [{}, {"s0": 1.0, "z_transform": False}, {"statistic": "gsea"}])
@pytest.mark.parametrize("name", ["group", "three"])
def test_the_genes_that_differ_are_those_of_scipy(name, settings):
    values = X + np.outer(SHEET["three"] == "x", np.arange(300) % 3)
    p = stats.f_oneway(*(rows for _, rows in values.groupby(SHEET[name]))).pvalue
    expected = (stats.false_discovery_control(p) <= 0.1).sum()
    assert (
        f"Genes that differ: {expected} of 300"
        in fit(SETS, values, SHEET[name], **settings).summary()
    )


def test_no_gene_differs_by_survival_in_noise():
    assert "Genes that differ: 0 of 300" in fit(SETS, X, outcome(SHEET, "survival")).summary()


@pytest.mark.parametrize(
    ("n", "paired", "settings", "words"),
    [
        (8, True, {}, "cannot reach significance: with 16 arrangements"),
        (6, False, {"studentize": True}, "cannot reach significance: with 20 arrangements"),
        (
            8,
            False,
            {},
            "can hardly reach significance: with 70 arrangements of the samples, 3 sets",
        ),
        (40, False, {"n_permutations": 5}, "Too few draws to reach significance"),
    ],
)
def test_the_headline_says_when_nothing_could_be_significant(n, paired, settings, words):
    blocks = SHEET["pair"][:n] if paired else None
    summary = fit(SETS, X[:n], SHEET["group"][:n], blocks, **settings).summary()
    assert words in summary
    assert "by the paper's test: cannot tell" in summary
    assert "Significant at" not in summary


def test_four_pairs_can_reach_significance_by_rotation():
    test = fit(SETS, X[:8], SHEET["group"][:8], SHEET["pair"][:8], null_model="rotation")
    assert "Significant at FDR 0.1" in test.summary()


def test_a_class_that_may_mean_unknown_gets_a_warning():
    with pytest.warns(UserWarning, match="'Not Reported' may mean that the class is not known"):
        fit(SETS, X, SHEET["three"].replace("z", "Not Reported"))


def test_a_studentized_score_against_its_direction_is_explained():
    study = datasets.make_study(random_state=0)
    test = fit(study.gene_sets, study.X, study.y, studentize=True)
    results = test.results_
    assert ((results["studentized_score"] < 0) == (results["direction"] == "up")).any()
    assert "can have the other sign" in " ".join(test.summary(top=40).split())
    assert "can have the other sign" not in " ".join(test.summary(top=1).split())
