"""The samples of a GEO series matrix are a sample sheet."""

import gzip

import pytest

from sklearn_gsa import read_outcome

SERIES = (
    '!Series_summary\t"A 5" dish, in words"\n'
    '!Sample_title\t"one"\t"two"\t"three"\n'
    '!Sample_geo_accession\t"GSM1"\t"GSM2"\t"GSM3"\n'
    '!Sample_characteristics_ch1\t"sample id: x"\t"Age: 48"\t"time: 12:30; dose: 2"\n'
    '!Sample_characteristics_ch1\t"age: 61"\t"dose: 1"\t"smoker"\n'
    '!Sample_characteristics_ch1\t"dose: 0"\t"dose: 9"\t""\n'
    '!Sample_characteristics_ch2\t"dose: none"\t"dose: none"\t"dose: some"\n'
    '!series_matrix_table_begin\n"ID_REF"\t"GSM1"\t"GSM2"\t"GSM3"\n"A"\t1\t2\t3\n'
    "!series_matrix_table_end\n"
)


def test_a_matrix_without_values(faults):
    y = read_outcome(faults / "series-matrix-outcome.txt", column="treatment")
    assert y.to_dict() == {f"GSM99900{i}": label for i, label in enumerate(["drug", "none"] * 2)}


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ("age", [61, 48, "-"]),
        ("dose", [0, 1, 2]),
        ("dose 2", ["-", 9, "-"]),
        ("dose (ch2)", ["none", "none", "some"]),
        ("characteristics", ["-", "-", "smoker"]),
        ("title", ["one", "two", "three"]),
    ],
)
def test_characteristics_in_different_lines(write, column, expected):
    y = read_outcome(write(gzip.compress(SERIES.encode())), column=column)
    assert list(y.index) == ["GSM1", "GSM2", "GSM3"]
    assert [value if value == value else "-" for value in y] == expected


def test_the_columns_are_listed_and_the_names_can_be_chosen(write):
    with pytest.raises(ValueError, match=r"column=.*'sample id', 'Age', 'time', 'dose'"):
        read_outcome(write(SERIES))
    assert read_outcome(write(SERIES), column="dose", sample_column="title")["three"] == 2


def test_a_line_that_is_cut_short(write):
    with pytest.raises(ValueError, match=r"line 5: .*cut short"):
        read_outcome(write(SERIES[: SERIES.index('\t"smoker')]), column="age")


def test_a_sheet_that_was_made_from_a_series_matrix(write):
    path = write("!Sample_geo_accession,!Sample_title\nGSM1,one\nGSM2,two\n")
    assert read_outcome(path, header_line=1).to_dict() == {"GSM1": "one", "GSM2": "two"}
