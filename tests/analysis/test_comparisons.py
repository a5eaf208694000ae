import anndata
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import sparse

from sklearn_gsa import GeneSetTest
from sklearn_gsa.analysis import compare_contrasts, compare_groups
from sklearn_gsa.exceptions import InputWarning, ResolutionWarning
from tests.studies import fit, outcome, small_study

X, SHEET, SETS = small_study(n=48)
TISSUE = pd.Series(np.repeat(["lung", "liver"], 24), X.index)
TEST = GeneSetTest(SETS, n_permutations=200, random_state=0)


def test_each_contrast_equals_its_own_fit():
    contrasts = {"y vs x": ("y", "x"), "x + y vs z": {"x": 1, "y": 1, "z": -2}}
    design = {"blocks": SHEET["batch"], "covariates": SHEET[["age"]]}
    table = compare_contrasts(TEST, X, SHEET["three"], contrasts, **design)
    assert table.index.names == ["contrast", "set"]
    assert list(table.index.unique("contrast")) == list(contrasts)
    for name, contrast in contrasts.items():
        alone = fit(SETS, X, SHEET["three"], contrast=contrast, **design)
        assert_frame_equal(table.loc[name], alone.results_)
    listed = compare_contrasts(TEST, X, SHEET["three"], contrasts.values(), **design)
    assert_frame_equal(listed, table)
    assert not hasattr(TEST, "results_")


@pytest.mark.parametrize("name", ["group", "survival"])
def test_each_group_equals_its_own_fit(name):
    design = {"blocks": SHEET["batch"], "covariates": SHEET[["age"]]}
    table = compare_groups(TEST, X, outcome(SHEET, name), by=TISSUE, **design)
    assert table.index.names == ["group", "set"]
    for tissue, rows in SHEET.groupby(TISSUE):
        alone = fit(SETS, X.loc[rows.index], outcome(rows, name), rows["batch"], rows[["age"]])
        assert_frame_equal(table.loc[tissue], alone.results_)


def test_every_form_of_input_gives_one_table():
    expected = compare_groups(TEST, X, SHEET["group"], TISSUE)
    named = GeneSetTest(SETS, n_permutations=200, random_state=0, gene_names=X.columns)
    cells = anndata.AnnData(X.to_numpy())
    cells.obs_names, cells.var_names = X.index, X.columns
    for test, values in [(named, X.to_numpy()), (named, sparse.csc_matrix(X)), (TEST, cells)]:
        table = compare_groups(test, values, list(SHEET["group"]), TISSUE.to_numpy())
        assert_frame_equal(table, expected)


def test_groups_keep_the_order_of_their_categories():
    ordered = pd.Categorical(TISSUE, ["lung", "skin", "liver"])
    assert list(compare_groups(TEST, X, SHEET["group"], ordered).index.unique(0)) == [
        "lung",
        "liver",
    ]


def test_a_group_that_cannot_be_tested_is_named():
    y = SHEET["group"].mask(TISSUE == "lung", "a")
    with pytest.warns(InputWarning, match="Left out the group 'lung'.* only one class"):
        assert list(compare_groups(TEST, X, y, TISSUE).index.unique(0)) == ["liver"]
    with pytest.raises(ValueError, match=r"No group can be tested. In 'a': y has only one class"):
        compare_groups(TEST, X, SHEET["group"], SHEET["group"])


def test_warnings_name_their_group():
    with pytest.warns(InputWarning, match="^In the group 'lung': Left out 1 gene"):
        compare_groups(TEST, X.assign(g000=X["g000"] * (TISSUE == "liver")), SHEET["group"], TISSUE)


def test_groups_that_compare_other_classes_get_a_warning():
    y = SHEET["group"].mask((TISSUE == "lung") & (SHEET["group"] == "a"), "c")
    with pytest.warns(InputWarning, match="do not compare the same classes"):
        compare_groups(TEST, X, y, TISSUE)


@pytest.mark.parametrize(
    ("y", "by", "words"),
    [
        (SHEET["group"][::-1], TISSUE, "different orders"),
        (SHEET["group"], TISSUE[1:], "by has 47"),
        (SHEET["group"], TISSUE.mask(X.index == "s3"), "missing .* 's3'"),
        (SHEET["group"], SHEET["age"], "only one sample. Give by as labels"),
        (SHEET["group"], "tissue", r"Pass table\['tissue'\]"),
    ],
)
def test_bad_groups_are_refused(y, by, words):
    with pytest.raises((ValueError, TypeError), match=words):
        compare_groups(TEST, X, y, by)


@pytest.mark.parametrize("contrasts", [("x", "y"), {"x": 1, "y": -1}, [], "x", [("x", "y")] * 2])
def test_bad_contrasts_are_refused(contrasts):
    with pytest.raises(ValueError, match=r"whole contrasts|same name"):
        compare_contrasts(TEST, X, SHEET["three"], contrasts)


def test_each_cause_is_told_once_with_its_groups_and_its_category():
    by = pd.Series(np.repeat(list("ABCDEF"), 8), X.index)
    y = pd.Series(["a", "b"] * 24, X.index).mask(by > "D", "a")
    values = X.copy()
    values.loc[by == "A", X.columns[:3]] = 0
    values.loc[by == "C", X.columns[:1]] = 0
    with pytest.warns(UserWarning, match="Likewise") as caught:
        compare_groups(TEST, values, y, by, blocks=np.arange(48) // 2)
    assert [one.category for one in caught] == [InputWarning, ResolutionWarning, InputWarning]
    assert {one.filename for one in caught} == {__file__}
    constant, coarse, untested = (str(one.message) for one in caught)
    assert constant.startswith("In the group 'A': Left out 3 genes")
    assert constant.endswith("Likewise in 1 more group: 'C' (1 gene: 1 constant).")
    assert coarse.endswith("Likewise in 3 more groups: 'B', 'C', 'D'.")
    assert untested.startswith("Left out the group 'E'")
    assert untested.endswith("Likewise in 1 more group: 'F'.")


def test_contrasts_share_a_warning():
    with pytest.warns(InputWarning, match="^In the contrast 'y vs x'.*: 'z vs x'.$") as caught:
        compare_contrasts(TEST, X.assign(g000=0), SHEET["three"], [("y", "x"), ("z", "x")])
    assert len(caught) == 1
