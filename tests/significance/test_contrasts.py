import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

from sklearn_gsa import GeneSetTest, analysis
from sklearn_gsa.exceptions import ResolutionWarning
from tests import reference
from tests.studies import fit, outcome, small_study

LIMMA = json.loads((Path(__file__).parents[1] / "fixtures" / "limma_contrasts.json").read_text())
X, SHEET, SETS = small_study(n=12)
FOUR = np.resize(["KO.drug", "KO.none", "WT.drug", "WT.none"], 12)
INTERACTION = {"KO.drug": 1, "KO.none": -1, "WT.drug": -1, "WT.none": 1}


@pytest.mark.parametrize("case", LIMMA["cases"], ids=lambda case: f"{case['contrast']}")
def test_gene_scores_equal_limmas(case):
    def scored(**settings):
        design = (LIMMA["batch"], np.array(LIMMA["age"])) if case["adjusted"] else ()
        data = {"a": range(10)}, np.array(LIMMA["X"]), LIMMA["class"], *design
        return fit(*data, contrast=case["contrast"], **settings)

    assert_allclose(scored(z_transform=False).gene_scores_, case["t"], rtol=1e-8)
    assert_allclose(scored(z_transform=False, s0=0.3).gene_scores_, case["t_with_s0"], rtol=1e-8)
    moderated = scored(gene_score="moderated_t", z_transform=False)
    assert_allclose(moderated.gene_scores_, case["moderated_t"], rtol=1e-8)
    n_differing = (stats.false_discovery_control(case["moderated_p"]) <= 0.1).sum()
    assert f"Genes that differ: {n_differing} of 30" in moderated.summary()
    z = scored(gene_score="moderated_t").gene_scores_
    assert_allclose(2 * stats.norm.sf(np.abs(z)), case["moderated_p"], rtol=1e-8)


def test_two_of_three_classes_equal_brute_force():
    """The labels of x and y are dealt anew in every way, and z's samples stay where they are."""
    labels, values = SHEET["three"].to_numpy(), X.to_numpy()
    nuisance = reference.nuisance_matrix(12, labels == "z")
    sets = [X.columns.get_indexer(genes) for genes in SETS.values()]

    def tested(in_x):
        z = reference.t_scores(values, np.isin(np.arange(12), in_x) * 1.0, nuisance)
        return reference.quantity(*reference.set_tails(z, sets, "maxmean", "data"))

    null = np.array([tested(in_x) for in_x in combinations(np.flatnonzero(labels != "z"), 4)])
    expected = (null >= tested(np.flatnonzero(labels == "x")) - 1e-9).mean(axis=0)
    test = fit(SETS, X, labels, contrast=("x", "y"))
    assert (test.exact_, test.n_permutations_) == (True, 70)
    assert_allclose(test.results_.loc[list(SETS), "p_value"], expected)
    assert (test.up_means_, test.positive_class_) == ("higher in x", "x")
    assert test.comparison_ == (
        "x (4 samples) against y (4 samples), with 1 other class (4 samples) in the model"
    )


@pytest.mark.parametrize("null_model", ["permutation", "rotation"])
@pytest.mark.parametrize(
    ("contrast", "unweighed"),
    [
        (("KO.drug", "WT.none"), [FOUR == "KO.none", FOUR == "WT.drug"]),
        (INTERACTION, [np.char.startswith(FOUR, "KO"), np.char.endswith(FOUR, "drug")]),
    ],
)
def test_other_differences_between_the_classes_change_nothing(contrast, unweighed, null_model):
    shifts = np.column_stack(unweighed) @ np.random.default_rng(0).normal(0, 5, (2, X.shape[1]))
    settings = {"contrast": contrast, "null_model": null_model}
    plain, shifted = (fit(SETS, values, FOUR, **settings) for values in (X, X + shifts))
    assert_frame_equal(shifted.results_, plain.results_, atol=1e-5)


@pytest.mark.parametrize("null_model", ["permutation", "rotation"])
def test_a_quiet_third_class_does_not_make_null_sets_significant(null_model):
    """Redrawing all samples would compare the noisy classes with the quiet one: p near 0.01."""
    X, sheet, sets = small_study(n=60, n_genes=600, n_sets=40)
    X = pd.DataFrame(np.random.default_rng(0).normal(size=X.shape), X.index, X.columns)
    X.loc[sheet["three"] == "z"] *= 0.01
    test = fit(sets, X, sheet["three"], contrast=("x", "y"), null_model=null_model)
    assert stats.kstest(test.results_["p_changed"], "uniform").pvalue > 0.001


@pytest.mark.parametrize("null_model", ["permutation", "rotation"])
def test_with_two_classes_it_is_the_plain_test(null_model):
    plain = fit(SETS, X, SHEET["group"], positive_class="a", null_model=null_model)
    contrast = fit(SETS, X, SHEET["group"], contrast=("a", "b"), null_model=null_model)
    assert_frame_equal(contrast.results_, plain.results_)
    assert contrast.comparison_ == plain.comparison_


def test_numbered_classes_are_found_as_numbers_or_as_text():
    days = np.resize([0.0, 4.0, 8.0], 12)
    as_numbers, as_text = (fit(SETS, X, days, contrast=pair) for pair in [(8, 0), ["8", "0"]])
    assert_frame_equal(as_numbers.results_, as_text.results_)


def test_an_interaction_is_worded_and_listed_without_repeats():
    test = fit(SETS, X, FOUR, contrast=INTERACTION, n_permutations=1000)
    assert test.up_means_ == "higher in KO.drug + WT.none"
    assert test.down_means_ == "higher in KO.none + WT.drug"
    assert (test.exact_, test.n_permutations_) == (True, 924)  # 12 choose 6


def test_three_against_three_of_many_cannot_reach_significance():
    with pytest.warns(ResolutionWarning, match=r"20 distinct .* below 0\.1,"):
        GeneSetTest(SETS, contrast=("KO.drug", "KO.none")).fit(X, FOUR)


def test_the_further_analyses_take_a_contrast():
    X, sheet, sets = small_study(n=30)
    test = GeneSetTest(sets, contrast=("x", "z"), studentize=True, n_permutations=200)
    halves = analysis.split_agreement(test, X, sheet["three"], random_state=0)
    expected = fit(sets, X[halves.in_train], sheet["three"][halves.in_train], contrast=("x", "z"))
    genes = halves.scores.query("method == 'genes'")
    assert_allclose(genes["train"], expected.gene_scores_[genes["name"]])
    assert len(analysis.gene_fdr(test, X, sheet["three"])) == X.shape[1]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"contrast": ("KO.drug", "ko")}, "names 'ko', which y does not have. Choose among 'KO.d"),
        ({"contrast": ("KO.drug", "KO.drug")}, "twice"),
        ({"contrast": {"KO.drug": 1, "KO.none": -2}}, "sum to -1.* Make them sum to 0"),
        ({"contrast": {"KO.drug": 0, "KO.none": 0}}, "no weight other than 0"),
        ({"contrast": {"KO.drug": "1", "KO.none": -1}}, "Give a number"),
        ({"contrast": {"KO.drug": np.nan, "KO.none": -1}}, "Give a number"),
        ({"contrast": "KO.drug - KO.none"}, "must be two classes"),
        ({"contrast": [("a", "b"), ("c", "d")]}, "compare_contrasts"),
        ({"contrast": INTERACTION, "gene_score": "f"}, "scored by t"),
        ({"contrast": INTERACTION, "positive_class": "KO.drug"}, "put that class first"),
    ],
)
def test_a_bad_contrast_is_refused(settings, words):
    with pytest.raises(ValueError, match=words):
        fit(SETS, X, FOUR, **settings)


@pytest.mark.parametrize(
    ("y", "blocks", "words"),
    [
        (outcome(SHEET, "survival"), None, "For survival, leave contrast out"),
        (SHEET["dose"], None, "For a measurement, leave contrast out"),
        (["KO.drug", *["WT.drug"] * 11], None, "only one sample in the class 'KO.drug'"),
        (FOUR, np.char.startswith(FOUR, "KO"), "cannot be told from the blocks"),
        (FOUR, np.where(FOUR == "KO.none", np.arange(12) // 4 % 2, FOUR == "WT.drug"), "No block"),
    ],
)
def test_a_design_that_cannot_test_the_contrast_is_refused(y, blocks, words):
    with pytest.raises(ValueError, match=words):
        fit(SETS, X, y, blocks, contrast=("KO.drug", "WT.drug"))
