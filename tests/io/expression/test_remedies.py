"""What the messages about an expression table advise is done, and works."""

import io
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from sklearn_gsa import read_expression, read_outcome, read_ranking
from tests.io.folders import COUNTS, save_samples
from tests.io.remedies import follow, said

SMALL = {"A": {"a": 1.5, "b": 2}, "B": {"a": 3, "b": 4}}
PLAIN = "gene,a,b\nA,1.5,2\nB,3,4\n"
TWICE = "gene,a,b\nA,1.5,2\nA,0.5,1\nB,3,4\n"
NOTED = "gene,a,b,x\nA,1.5,2,1\nB,3,4,odd\n"
RESULTS = "gene,a,b,x,logFC,FDR\nA,1.5,2,1,1,1\nB,3,4,1,1,1\n"
MEASURES = "gene,a,b,a TPM,b TPM\nA,1.5,2,1,1\nB,3,4,1,1\n"
BOTH = ["a", "b"]


@pytest.mark.parametrize(
    ("content", "complaint", "remedy"),
    [
        ("gene,x,y\nid,a,b\nA,1.5,2\nB,3,4\n", "for more header", {"header_line": 2}),
        ("#1.2\n2\t1\n" + PLAIN.replace(",", "\t"), "Description", {"sample_columns": BOTH}),
        (NOTED, "not a finite", {"annotations": ["x"]}),
        (NOTED, "not a finite", {"sample_columns": BOTH}),
        ("gene,x,y\nwell,a,\n" + PLAIN, "not a finite", {"header_line": 3}),
        (",gene,a,b\n7157,A,1.5,2\n4609,B,3,4\n", "numbers in the first", {"name_column": "gene"}),
        ("sample,A,A,B\na,1.5,1.5,3\nb,2,2,4\n", "occurs twice", {"genes_in": "columns"}),
        (TWICE, "were joined by the rule 'mean'", {"duplicates": "max"}),
        (RESULTS, "Some are results", {"sample_columns": BOTH}),
        (MEASURES, "several kinds", {"sample_columns": BOTH}),
        ("gene,,x\n" + PLAIN.replace("gene", "1"), "but no name", {"header_line": 2}),
    ],
)
def test_an_argument(write, content, complaint, remedy):
    read = partial(read_expression, write(content))
    assert follow(read, complaint, **remedy).to_dict() == SMALL


LOGS = np.linspace(4.01, 12.01, 40)
UNLIKE = pd.DataFrame({"s1": LOGS, "p1": LOGS / 13}).rename(index="G{}".format).to_csv()


@pytest.mark.parametrize(
    ("content", "given", "complaint", "remedy", "samples"),
    [
        ("gene,a,End\nA,1.5,2\n", {}, "as annotation", {"annotations": []}, ["a", "End"]),
        ("gene,logFC,FDR\nA,1.5,2\n", {}, "after all", {"sample_columns": ["FDR"]}, ["FDR"]),
        ("gene,TPM,FPKM\nA,1.5,2\n", {}, "one sample", {"sample_columns": "TPM"}, ["TPM"]),
        ("gene,WT,WT\nid,1,2\nA,1.5,2\n", {}, "occurs twice", {"header_line": 2}, ["1", "2"]),
        (MEASURES, {}, "several kinds", {"sample_columns": "TPM"}, ["a TPM", "b TPM"]),
        (UNLIKE, {}, "different measures", {"sample_columns": "s"}, ["s1"]),
        (UNLIKE, {}, "different measures", {"sample_columns": ["s1"]}, ["s1"]),
        ("a,x\n1.5,7157\n2.5,4609\n", {}, "not names", {"name_column": "x"}, ["a"]),
        (PLAIN, {"sample_columns": "z"}, "No heading", {"sample_columns": "b"}, ["b"]),
        (
            "gene,TPM,a TPM\nA,1.5,2\n",
            {"sample_columns": "TPM"},
            "names no sample",
            {"sample_columns": ["TPM", "a TPM"]},
            ["TPM", "a TPM"],
        ),
        (
            "gene,a Intensity,a LFQ Intensity\nA,1.5,2\n",
            {"sample_columns": "Intensity"},
            "longer text",
            {"sample_columns": "LFQ Intensity"},
            ["a LFQ Intensity"],
        ),
        (
            PLAIN,
            {"sample_columns": "b", "genes_in": "columns"},
            "samples in columns",
            {"genes_in": "rows"},
            ["b"],
        ),
    ],
    ids=range(12),
)
def test_a_choice_of_samples(write, content, given, complaint, remedy, samples):
    read = partial(read_expression, write(content), **given)
    assert list(follow(read, complaint, **remedy).index) == samples


@pytest.mark.parametrize(
    ("content", "given", "complaint", "remedy", "value"),
    [
        ("gene\ta\nA\t1,234\nB\t2.5\n", {}, "was mistaken", {"decimal": "."}, 1234),
        ("gene,a\nA,-666\nB,1.5\n", {}, "as missing", {"missing_values": []}, -666),
        (TWICE, {"duplicates": "error"}, "Remove the", {"duplicates": "sum"}, 2),
        ("gene,a\nA|1,1.5\n", {"name_part": 3}, "past the end", {"name_part": 1}, 1.5),
        ("gene,a\nA,1.5\n", {"name_part": 3}, "past the end", {"name_part": None}, 1.5),
        (PLAIN, {"layer": "raw"}, "Leave out", {"layer": None}, 1.5),
        (PLAIN, {"chip": {"p": "A"}}, "none of the probes", {"chip": {"B": "A"}}, 3),
        (
            PLAIN,
            {"chip": {"A": "A", "B": "A"}, "duplicates": "error"},
            "several probes",
            {"duplicates": "max"},
            3,
        ),
    ],
    ids=range(8),
)
def test_a_choice_of_values(write, content, given, complaint, remedy, value):
    read = partial(read_expression, write(content), **given)
    assert follow(read, complaint, **remedy).loc["a", "A"] == value


@pytest.mark.parametrize(
    ("content", "advice", "old", "new"),
    [
        ("gene,a,\nA,1.5,2\nB,3,4\n", "Add it", "a,\n", "a,b\n"),
        ("gene,,b\nA,1.5,2\nB,3,4\n", "Name or remove it", ",,", ",a,"),
        ("gene,a,a\nA,1.5,2\nB,3,4\n", "its own name", "a,a", "a,b"),
        (PLAIN + "C,failed,1\n", "write NA", "C,failed,1", "C,NA,NA"),
        ("#1.2\n3\t2\nid\tdesc\ta\tb\nA\t\t1.5\t2\nB\t\t3\t4\n", "correct these", "3\t2", "2\t2"),
        (
            "Description\tAccession\ta\t\tb\n\n3\n\tA\t1.5\tP\t2\tP\n\tB\t3\tP\t4\tA\n",
            "correct the count",
            "\n3\n",
            "\n2\n",
        ),
    ],
    ids=range(6),
)
def test_an_edit(write, content, advice, old, new):
    with pytest.raises(ValueError, match=advice):
        read_expression(write(content))
    assert read_expression(write(content.replace(old, new)))[["A", "B"]].to_dict() == SMALL


def test_a_long_table_is_made_wide(faults, write):
    path = faults / "long-table-replicates.csv"
    with pytest.raises(ValueError, match=r"Make it wide.*replicate needs a name"):
        read_expression(path)
    table = pd.read_csv(path)
    table["cell_type"] += table.groupby(["cell_type", "gene"]).cumcount().astype(str)
    wide = table.pivot(index="gene", columns="cell_type", values="count")
    X, _ = said(read_expression, path=write(wide.to_csv()))
    assert (X.shape, list(X["QZB1"][["naive-gut0", "naive-gut1"]])) == ((6, 20), [257, 786])


def test_results_are_a_ranking(write):
    saved = "gene,log2FoldChange,lfcSE,stat\nA,1,0.5,2\nB,-1.5,0.5,-3\n"
    with pytest.raises(ValueError, match="read_ranking"):
        read_expression(path := write(saved))
    expected = pd.read_csv(io.StringIO(saved), index_col=0)["stat"]
    assert said(read_ranking, path=path)[0].to_dict() == expected.to_dict()


def test_an_empty_series_matrix_is_a_sample_sheet(faults):
    with pytest.raises(ValueError, match="this file as its sample sheet"):
        read_expression(path := faults / "series-matrix-outcome.txt")
    assert len(read_outcome(path, column="treatment")) == 4


@pytest.mark.parametrize(
    ("program", "complaint", "measure"),
    [("salmon", "'NumReads':", "TPM"), ("STAR", "both strands", "stranded_second")],
)
def test_another_measure_of_each_samples_file(tmp_path, program, complaint, measure):
    read = partial(read_expression, save_samples(tmp_path, program))
    assert_frame_equal(follow(read, complaint, sample_columns=measure), COUNTS / 2)


def test_a_strand_for_mixed_libraries(tmp_path):
    save_samples(tmp_path, "STAR", COUNTS[:2])
    read = partial(read_expression, save_samples(tmp_path, "forward STAR", COUNTS[2:]))
    X = follow(read, "not all made alike", sample_columns="stranded_first")
    assert X["A"].tolist() == [5, 10, 8]


@pytest.mark.parametrize(
    ("name", "argument", "wrong", "right", "complaint", "n_samples"),
    [
        ("", "header_line", 1, None, "fixed layout", 3),
        ("", "genes_in", "columns", "rows", "fixed layout", 3),
        ("", "sample_columns", [], None, "No sample was asked", 3),
        ("", "sample_columns", "KO", "ctl", "No heading", 2),
        ("ctl1ReadsPerGene.out.tab", "sample_columns", "TPM", None, "one sample", 1),
        ("ctl1ReadsPerGene.out.tab", "sample_columns", "TPM", "unstranded", "one sample", 1),
    ],
)
def test_what_samples_files_cannot_take(
    tmp_path, name, argument, wrong, right, complaint, n_samples
):
    read = partial(read_expression, save_samples(tmp_path, "STAR") / name, **{argument: wrong})
    assert_frame_equal(follow(read, complaint, **{argument: right}), COUNTS[:n_samples])
