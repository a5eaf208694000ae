import numpy as np
import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_series_equal

from sklearn_gsa import RankedSetTest
from sklearn_gsa.exceptions import InputWarning


def fit(sets, scores, cohort=None, **settings):
    return RankedSetTest(sets, cohort, n_permutations=0, **settings).fit(scores)


@pytest.mark.parametrize(
    "form",
    [
        pd.Series.to_dict,
        pd.Series.to_frame,
        pd.Series.reset_index,
        lambda z: z.astype("Float64"),
        lambda z: pl.DataFrame({"gene": list(z.index), "t": z.to_numpy()}),
    ],
)
def test_every_form_gives_the_same_scores(sets, scores, form):
    found = fit(sets, form(scores)).gene_scores_
    assert_series_equal(found, scores, check_names=False)


def test_entrez_ids_are_names_and_never_positions(scores):
    scores.index = np.arange(240, 0, -1)
    score = fit({"first": range(1, 13)}, scores, statistic="mean").results_["score"].iloc[0]
    assert score == pytest.approx((scores.iloc[-12:].mean() - scores.mean()) / scores.std())


@pytest.mark.parametrize(
    ("rule", "expected"), [("mean", -1), ("median", 1), ("strongest", -6), ("first", 1)]
)
def test_repeated_genes_are_joined_and_counted(sets, scores, rule, expected):
    repeats = pd.Series([1, -6, 2], ["new"] * 3)
    with pytest.warns(InputWarning, match=f"1 gene more than once, with 3 scores.*'{rule}'"):
        test = fit(sets, pd.concat([scores, repeats]), duplicates=rule)
    assert test.gene_scores_["new"] == expected


def test_missing_scores_and_names_are_left_out_and_counted(sets, scores):
    scores.iloc[:2] = np.nan
    scores.index = [*scores.index[:-1], None]
    with pytest.warns(InputWarning) as caught:
        test = fit(sets, scores)
    assert [str(warning.message) for warning in caught] == test.warnings_
    assert "Left out 1 score without a gene name" in test.warnings_[0]
    assert "Left out 2 genes: 2 without a score" in test.warnings_[1]
    assert "too few reads" in test.warnings_[1]
    assert list(test.excluded_genes_.index) == ["G000", "G001"]
    assert test.results_.loc["set0", "size"] == 10


def test_infinite_scores_take_the_largest_size(sets, scores):
    largest = scores.iloc[2:].abs().max()
    scores.iloc[:2] = np.inf, -np.inf
    with pytest.warns(InputWarning, match="2 infinite scores.*rank by the test statistic"):
        assert list(fit(sets, scores).gene_scores_[:2]) == [largest, -largest]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda z: z.mask(z.index >= "G180", 0),
            "60 of 240 genes are in large ties.*leave them out",
        ),
        (lambda z: z.abs().mask(z.index == "G000", -1e-9), "Only 1 of the 240 scores is below 0"),
        (lambda z: z.round(), "Many scores are tied.*unrounded"),
        (lambda z: z[z.abs() > 1], r"cut down to its significant genes: 0 of its.*whole table"),
    ],
)
def test_a_misleading_ranking_gets_a_warning(sets, scores, change, message):
    with pytest.warns(InputWarning, match=message):
        fit(sets, change(scores), min_size=3)


def test_two_decimals_are_no_ties(sets, scores):
    assert fit(sets, scores.round(2)).warnings_ == []


@pytest.mark.parametrize(
    ("change", "evidence"),
    [
        (lambda z: z / 5, "their spread is 0.[23]"),
        (lambda z: z.rank() - 120.5, "their spread is 89"),
        (lambda z: z.rename("log2FoldChange"), "called 'log2FoldChange'"),
    ],
)
def test_only_a_reference_needs_the_scale_of_z(sets, scores, cohort, change, evidence):
    assert fit(sets, change(scores)).warnings_ == []
    with pytest.warns(InputWarning, match=f"scale of z.*{evidence}.*signed test statistic"):
        fit(sets, change(scores), cohort)


def test_genes_that_the_reference_cannot_serve_are_left_out(sets, scores, cohort):
    cohort["G001"] = 8.0
    with pytest.warns(InputWarning, match="1 constant in the reference.*1 not in the reference"):
        test = fit(sets, scores, cohort.drop(columns="G000"))
    assert list(test.excluded_genes_.index) == ["G000", "G001"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda X: X[:6], "only 6 samples"),
        (lambda X: (2**X).round(), "The reference: The values look like raw counts"),
        (lambda X: X.mask(X.iloc[0, 0] == X), "The reference: Filled in 1 missing value"),
    ],
)
def test_a_doubtful_reference_gets_a_warning(sets, scores, cohort, change, message):
    with pytest.warns(InputWarning, match=message):
        assert fit(sets, scores, change(cohort)).results_["score"].notna().all()


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        (lambda X: X.T, ValueError, "the reference .X. has 0 of.*transposed"),
        (lambda X: X[:2], ValueError, "2 samples, too few"),
        (lambda X: X.to_numpy(), TypeError, "named genes"),
        (lambda X: "cohort.tsv", TypeError, "read_expression"),
        (lambda X: X.assign(group="a"), ValueError, "The reference.*the text 'a'"),
    ],
)
def test_a_wrong_reference_is_refused(sets, scores, cohort, change, error, message):
    with pytest.raises(error, match=message):
        fit(sets, scores, change(cohort))


@pytest.mark.parametrize(
    ("change", "settings", "message"),
    [
        (lambda z: z.abs(), {}, "None of the 240 scores is below 0.*signed=False"),
        (lambda z: z.rank(pct=True), {}, "That is so for p-values"),
        (lambda z: z, {"signed": False}, "negative ones.*absmean"),
        (lambda z: pd.concat([z, z]), {"duplicates": "error"}, "240 genes more than once"),
        (lambda z: z * 0, {}, "no ranking"),
        (lambda z: z * np.nan, {}, "No gene has a finite score"),
        (lambda z: z * 1e30, {}, "too large"),
        (lambda z: z > 0, {}, "must be numbers.*overrepresentation"),
        (lambda z: z.astype(object).mask(z.index == "G005", "n.s."), {}, "'G005' has 'n.s.'"),
        (lambda z: z.reset_index(drop=True).sort_values(), {}, "row numbers"),
        (lambda z: pd.DataFrame({"logFC": z, "t": z}), {}, "2 columns.*signed test statistic"),
        (
            lambda z: z.add_prefix("ENSG00").rename(lambda n: n.replace("0G", "")),
            {},
            "Ensembl IDs in the ranked list",
        ),
        (lambda z: z, {"min_size": 100}, "The ranked list has 240 usable genes"),
        (lambda z: z, {"restandardize": None}, "restandardize must be one of"),
        (lambda z: z, {"duplicates": "sum"}, "duplicates must be one of"),
    ],
)
def test_wrong_scores_and_settings_are_refused(sets, scores, change, settings, message):
    with pytest.raises(ValueError, match=message):
        fit(sets, change(scores), **settings)


@pytest.mark.parametrize(
    ("given", "message"), [("a.rnk", "read_ranking"), (["A", "B"], "overrepresentation")]
)
def test_other_kinds_of_input_are_sent_to_their_tool(sets, given, message):
    with pytest.raises(TypeError, match=message):
        fit(sets, given)
