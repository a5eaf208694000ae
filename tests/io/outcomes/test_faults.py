"""Outcomes that are easy to misread: a file in tests/faults, and others of its kind."""

import pandas as pd
import pytest

from sklearn_gsa import make_survival, read_outcome
from sklearn_gsa.exceptions import InputWarning


@pytest.mark.parametrize("as_parquet", [False, True])
def test_filtered_row_numbers_are_not_samples(faults, write, as_parquet):
    path = faults / "row-numbers-sheet.csv"
    if as_parquet:
        path = write(pd.read_csv(path, index_col=0).to_parquet())
    assert read_outcome(path).to_dict() == {"A": "x", "C": "x", "D": "y"}


def test_numbers_stay_the_names_beside_patients_that_repeat(write):
    with pytest.warns(InputWarning, match="Took it for the sample names"):
        y = read_outcome(write(",patient,group\n101,p,x\n102,p,y\n"), column="group")
    assert y.to_dict() == {"101": "x", "102": "y"}


def test_row_numbers_before_names_without_a_known_heading(write):
    with pytest.warns(InputWarning, match="'tube' for the sample names.*sample_column="):
        y = read_outcome(write(",tube,group\n3,A,x\n0,C,y\n"), column="group")
    assert y.to_dict() == {"A": "x", "C": "y"}


@pytest.mark.parametrize("name", ["gdc-missing-dashes.tsv", "bracketed-missing.txt"])
def test_the_portals_words_for_missing(faults, name):
    y = read_outcome(faults / name)
    assert (y.nunique(), list(y.isna())) == (2, [False, False, True] * 2)


def test_dashes_are_missing_unless_they_are_a_genotype(write):
    assert read_outcome(write("id,g\na,--\nb,x\nc,[null]\nd,[Completed]\n")).count() == 1
    assert list(read_outcome(write("id,g\na,--\nb,++\n"))) == ["--", "++"]


def test_a_column_of_censoring(faults):
    def events(**settings):
        path = faults / "censored-column.csv"
        return list(read_outcome(path, time="months", event="censored", **settings)["event"])

    with pytest.warns(InputWarning, match="yes means no event.*invert_event=True"):
        assert events() == [True, False, True, False]
    assert events(invert_event=False) == [True, False, True, False]
    assert events(invert_event=True) == [False, True, False, True]
    with pytest.warns(InputWarning, match="'is_alive'.*yes means no event"):
        make_survival([1, 2], pd.Series([0, 1], name="is_alive"))
    assert make_survival([1], pd.Series(["dead"], name="censoring"))["event"].all()


@pytest.mark.parametrize(
    "settings",
    [{"column": "Tumour Kind"}, {"column": "SUBTYPE"}, {"column": "Tumour Kind", "header_line": 1}],
)
def test_either_of_cbioportals_headings(faults, settings):
    y = read_outcome(faults / "cbioportal-display-heading.txt", **settings)
    assert y.to_dict() == {"p1": "round", "p2": "flat", "p3": "round", "p4": "flat"}


@pytest.mark.parametrize(
    "header",
    [
        "bcr_patient_barcode\tgroup\nbcr_patient_barcode\tkind\nCDE_ID:1\tCDE_ID:2\n",
        "#Case\tgroup\n#STRING\tSTRING\nCASE\tKIND\n",
        "#SampleID\tgroup\n#q2:types\tcategorical\n",
    ],
)
def test_other_rows_of_header(write, header):
    y = read_outcome(write(header + "a\tx\nb\ty\n"), column="group")
    assert y.to_dict() == {"a": "x", "b": "y"}


def test_cbioportals_event_codes(faults):
    y = read_outcome(faults / "cbioportal-event-codes.txt", time="MONTHS", event="STATUS")
    assert list(y["event"]) == [False, True, False, True]


def test_a_case_on_several_rows(faults):
    path = faults / "gdc-repeated-rows.tsv"
    with pytest.warns(InputWarning, match="3 rows .* only repeat a sample"):
        y = read_outcome(path, column="vital_status")
    assert y.to_dict() == {"c1": "Alive", "c2": "Dead", "c3": "Alive"}
    with pytest.raises(ValueError, match="'c1' twice, with 'drug' and 'rays' in 'treatment_type'"):
        read_outcome(path, column="treatment_type")


def test_class_names_that_are_numbers(faults):
    path = faults / "numbered-names.cls"
    with pytest.warns(InputWarning, match="two ways.*taken as written.*cls_convention="):
        assert list(read_outcome(path)) == list("0011")
    for convention in ("gsea", "genepattern"):
        assert list(read_outcome(path, cls_convention=convention)) == list("1100")


def test_plain_row_numbers_before_the_only_other_column(write):
    with pytest.warns(InputWarning, match="'tube' for the sample names"):
        y = read_outcome(write(",tube,group\n0,A,x\n1,C,y\n"), column="group")
    assert y.to_dict() == {"A": "x", "C": "y"}


def test_row_numbers_before_numbered_samples_are_doubted(write):
    with pytest.warns(InputWarning, match="row numbers or sample names.*sample_column="):
        read_outcome(write(",mouse,group\n3,103,x\n0,100,y\n"), column="group")


def test_cdiscs_heading_for_censoring_gets_the_warning():
    with pytest.warns(InputWarning, match="yes means no event"):
        make_survival([1, 2], pd.Series([0, 1], name="CNSR"))
