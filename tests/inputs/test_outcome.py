import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from sksurv.util import Surv

from sklearn_gsa import make_survival
from sklearn_gsa.exceptions import InputWarning
from tests.studies import fit, outcome, small_study

X, SHEET, SETS = small_study()
GROUP = SHEET["group"]


def scored(y, X=X, **settings):
    return fit(SETS, X, y, n_permutations=0, **settings)


@pytest.mark.parametrize(
    ("y", "gene_score"),
    [
        ([0.5, 2.5], "t"),
        ([True, False], "t"),
        (["x", "y", "z"], "f"),
        ([0, 1, 2], "f"),
        ([0.0, 1.0, 2.0], "f"),
        (range(10), "f"),
        (range(11), "t"),
        ([0, 0.5, 1], "t"),
        ([0] * 10 + [1] * 9 + [2], "t"),
    ],
)
def test_the_automatic_gene_score(y, gene_score):
    assert scored(np.resize(list(y), 20)).gene_score_ == gene_score


def test_categories_are_classes_and_up_is_the_last_in_sort_order():
    assert scored(pd.Categorical(np.resize([0, 0.5, 1], 20))).gene_score_ == "f"
    assert scored(pd.Categorical(GROUP, ["b", "unused", "a"])).positive_class_ == "b"


@pytest.mark.parametrize(
    "y", [list(GROUP), GROUP.to_frame(), pl.Series(GROUP.tolist()), GROUP.reset_index(drop=True)]
)
def test_every_form_of_labels(y):
    assert_allclose(scored(y).gene_scores_, scored(GROUP).gene_scores_)


@pytest.mark.parametrize(
    "y",
    [
        SHEET,
        pl.from_pandas(SHEET[["time", "event"]]),
        Surv.from_arrays(SHEET["event"] == 1, SHEET["time"], "Status", "Months"),
    ],
)
def test_every_form_of_survival(y):
    assert_allclose(scored(y).gene_scores_, scored(outcome(SHEET, "survival")).gene_scores_)


def test_the_positive_class_may_be_given_as_text():
    assert scored((GROUP == "b") * 1, positive_class="0").positive_class_ == 0


def test_labels_that_differ_in_case_or_spaces_are_one_class():
    y = GROUP.map({"a": "Normal", "b": "Tumor"}).mask(SHEET.index == "s1", "tumor ")
    with pytest.warns(InputWarning, match="1 sample: 'tumor ' read as 'Tumor'"):
        assert scored(y).comparison_ == "Tumor (10 samples) against Normal (10 samples)"


@pytest.mark.parametrize(
    ("y", "settings", "message"),
    [
        (GROUP[::-1], {}, r"different orders.*y.loc\[X.index\]"),
        (SHEET[::-1], {}, "different orders"),
        (outcome(SHEET[::-1], "survival"), {}, "different orders.*before make_survival"),
        (GROUP.rename({"s3": "other"}), {}, "partly different samples.*'s3'.*'other'"),
        (GROUP[:19], {}, "20 rows and y has 19"),
        (["a"] * 20, {}, "only one class, 'a'"),
        (["a"] * 19 + ["b"], {}, "only one sample in the class 'b'"),
        (GROUP.shift(), {}, "missing .* 1 sample: 's0'"),
        ([np.nan, *GROUP[1:]], {}, "missing"),
        (["", *GROUP[1:]], {}, "missing"),
        ([np.inf, *SHEET["dose"][1:]], {}, "infinity"),
        (["a", 1] * 10, {}, "mix text and numbers"),
        (SHEET[["time", "age"]], {}, "make_survival"),
        (SHEET.assign(event=0), {}, "no events"),
        (GROUP, {"positive_class": "B"}, "Choose one of 'a', 'b'"),
        (SHEET["dose"], {"positive_class": 1}, "two classes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_outcome_is_refused_with_its_reason(y, settings, message):
    with pytest.raises(ValueError, match=message):
        scored(y, **settings)


def test_unrelated_sample_names_pair_by_position_with_a_warning():
    with pytest.warns(InputWarning, match="paired by position"):
        scored(GROUP.rename("patient {}".format))


@pytest.mark.parametrize(
    "event",
    [
        [1, 0],
        [1.0, 0.0],
        [True, False],
        ["TRUE", "false"],
        ["Yes", "no "],
        ["Dead", "Alive"],
        ["1:DECEASED", "0:LIVING"],
    ],
)
def test_event_codes(event):
    assert list(make_survival([3, 4], event)["event"]) == [True, False]


def test_rs_event_codes_warn():
    with pytest.warns(InputWarning, match="2 is read as the event"):
        assert list(make_survival([3, 4], [2, 1])["event"]) == [True, False]


@pytest.mark.parametrize(
    ("time", "event", "message"),
    [
        ([3, 4, 5], [0, 1, 2], "Unknown event codes: 2"),
        ([1, 0], [30.5, 12], "swapped"),
        ([-1, 4], [0, 1], "0 or more"),
        (["soon", 4], [0, 1], "'soon'"),
        ([np.nan, 4], [0, 1], "time is missing"),
        ([3, 4], [None, 1], "event is missing"),
        ([3, 4], [1], "shapes"),
        (SHEET["time"], SHEET["event"][::-1], "different indexes"),
    ],
)
def test_bad_survival_data(time, event, message):
    with pytest.raises(ValueError, match=message):
        make_survival(time, event)
