"""A file for each sample, and 10x's cells."""

import pytest
from pandas.testing import assert_frame_equal

from sklearn_gsa import read_expression
from tests.io.folders import COUNTS, HTSEQ_END, PROGRAMS, save, save_cells, save_h5, save_samples
from tests.io.remedies import said

KINDS = ["Gene Expression", "Antibody Capture", "Gene Expression"]


def read(path, **arguments):
    X, messages = said(read_expression, path=path, **arguments)
    return X, "\n".join(messages)


def assert_refused(path, cause, **arguments):
    X, messages = read(path, **arguments)
    assert X is None
    assert cause in messages


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_folder_is_a_study(tmp_path, program):
    X, messages = said(read_expression, path=save_samples(tmp_path, program))
    assert_frame_equal(X, COUNTS)
    assert ["Read 3 samples" in message for message in messages] == [True]


@pytest.mark.parametrize("program", ["HTSeq with names", "reverse STAR", "GDC", "kallisto", "RSEM"])
def test_one_file_is_a_sample_named_after_it(tmp_path, program):
    save_samples(tmp_path, program)
    assert_frame_equal(read(tmp_path / PROGRAMS[program][0].format("drug.1"))[0], COUNTS[2:])


def test_the_lone_htseq_file(faults):
    X, _ = read(faults / "lone-htseq-sample.counts")
    assert (X["QZB1"].to_dict(), X.columns[-1]) == ({"lone-htseq-sample": 149}, "QZN13")


def test_a_table_that_ends_like_htseqs_keeps_its_header(write):
    X, _ = read(write("ours,a,b,3\nA,1,2,4\n__no_feature,9,9,9\n"))
    assert X.to_dict() == {"A": {"a": 1, "b": 2, "3": 4}}


@pytest.mark.parametrize("header", ["NumReads,TPM,Name", "Name,TPM,NumReads,TPM,NumReads"])
def test_a_programs_columns_moved_or_pasted_are_not_its_file(write, header):
    cells = ",".join("A" if heading == "Name" else "1.5" for heading in header.split(","))
    assert_refused(write(f"{header}\n{cells}\n"), "sample_columns=")


def test_libraries_of_several_kinds(tmp_path):
    save_samples(tmp_path, "STAR", COUNTS[:2])
    X, messages = read(save_samples(tmp_path, "forward STAR", COUNTS[2:]))
    assert "'drug.1' fits 'stranded_first'" in messages
    assert X["A"].tolist() == [10, 20, 7]


def test_files_of_genes_go_before_those_of_transcripts(tmp_path):
    save_samples(tmp_path, "salmon", COUNTS.add_prefix("T"), "{}/quant.sf")
    save_samples(tmp_path, "salmon", COUNTS[:2], "{}/quant.genes.sf")
    assert_refused(tmp_path, "none beside 'drug.1/quant.sf'")
    save_samples(tmp_path, "salmon", COUNTS, "{}/quant.genes.sf")
    assert_frame_equal(read(tmp_path)[0], COUNTS)


def test_genes_in_another_order(tmp_path):
    save_samples(tmp_path, "StringTie")
    save_samples(tmp_path, "StringTie", COUNTS[1:][["C", "A", "B"]])
    assert_frame_equal(read(tmp_path)[0], COUNTS)


def test_featurecounts_files_of_several_samples(tmp_path):
    header = "Geneid\tChr\tStart\tEnd\tStrand\tLength\t{}\t{}\nA\t1\t5\t9\t+\t5\t{}\t{}\n"
    save(tmp_path / "run1.txt", header.format("a", "b", 1, 2))
    save(tmp_path / "run2.txt", header.format("c", "d", 3, 4))
    assert read(tmp_path)[0]["A"].to_dict() == {"a": 1, "b": 2, "c": 3, "d": 4}


def test_strays_are_named_but_for_a_samples_own_logs(tmp_path):
    save_samples(tmp_path, "kallisto")
    for name in (".DS_Store", "ctl1/run_info.json", "failed/log.txt", "sheet.csv"):
        save(tmp_path / name, "sample,age\nctl1,5\n")
    (tmp_path / "reads.bam").write_bytes(b"\x1f\x8b" + bytes(100))
    X, messages = read(tmp_path)
    assert_frame_equal(X, COUNTS)
    assert "like the others: 'failed', 'reads.bam', 'sheet.csv'." in messages


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("x.counts", "A\t1\nB\t1\nD\t1\n" + HTSEQ_END, "Only one of them has 'C', 'D'"),
        ("x.counts", "A\t1\nB\t1\nC\t1\nC\t2\n" + HTSEQ_END, "'ctl1' has 3, and 'x' has 4"),
        ("x.counts", "A\t1\nB\t1\n", "'x.counts' lacks HTSeq's last lines"),
        ("x.counts", "A\t1\nB\t1\nC\tlots\n" + HTSEQ_END, "x.counts, line 3: The gene 'C'"),
        ("x.counts", HTSEQ_END, "x.counts: It lists no genes"),
        ("x.tab", "N_unmapped\t1\t1\t1\nA\t1\t1\t1\n", "HTSeq ('ctl1.counts'), STAR ('x.tab')"),
        ("ctl1.counts.gz", "A\t1\n" + HTSEQ_END, "both packed and unpacked"),
    ],
)
def test_a_file_that_does_not_fit_until_it_is_taken_out(tmp_path, name, content, cause):
    path = save(save_samples(tmp_path, "HTSeq") / name, content)
    assert_refused(tmp_path, cause)
    path.unlink()
    assert_frame_equal(read(tmp_path)[0], COUNTS)


def test_a_folder_without_samples(tmp_path):
    assert_refused(tmp_path, "It holds no files")
    path = save(tmp_path / "all.csv", COUNTS.T.to_csv())
    assert_refused(tmp_path, "It holds 'all.csv'. If one file has all the samples, give that")
    assert_frame_equal(read_expression(path), COUNTS)


@pytest.mark.parametrize("name", ["{}", "{}.gz", "GSM1_liver_{}.gz", "filtered/hg19/{}"])
def test_10x_folders(tmp_path, name):
    save_cells(tmp_path, name=name, features="genes")
    assert_frame_equal(read_expression(tmp_path), COUNTS)
    save_cells(tmp_path / "3", name=name, kinds=KINDS)
    X, messages = read(tmp_path / "3", name_column="gene_id")
    assert_frame_equal(X, COUNTS[["A", "C"]].rename(columns={"A": "ID0", "C": "ID2"}))
    assert "Left out 1 feature of other kinds than 'Gene Expression': 'Antibody" in messages


def test_one_of_several_10x_matrices(tmp_path):
    save_cells(tmp_path, COUNTS[:2], "GSM1_{}")
    save_cells(tmp_path, COUNTS[1:], "GSM11_{}")
    assert_refused(tmp_path, "'GSM11_matrix.mtx', 'GSM1_matrix.mtx'. Give the path of one")
    assert_frame_equal(read_expression(tmp_path / "GSM11_matrix.mtx"), COUNTS[1:])
    barcodes = (tmp_path / "GSM11_barcodes.tsv").rename(tmp_path / "elsewhere")
    assert_refused(tmp_path / "GSM11_matrix.mtx", "barcodes.tsv is not beside it")
    barcodes.rename(tmp_path / "GSM11_barcodes.tsv")
    (tmp_path / "GSM11_features.tsv").unlink()  # GEO often has one for the whole series.
    assert_frame_equal(read_expression(tmp_path / "GSM11_matrix.mtx"), COUNTS[1:])


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("matrix.mtx", "3 3 4\n", "", "damaged or cut short"),
        ("matrix.mtx", "3 3 4\n", "9 3 4\n", "damaged or cut short"),
        ("matrix.mtx", "3 3 7\n", "3 3 7000000000\n", "declares 7,000,000,000 entries"),
        ("matrix.mtx", "3 3 4\n", "3 3 4\0\n", "NUL"),
        ("matrix.mtx", "integer", "pattern", "no counts"),
        ("barcodes.tsv", "ctl1\n", "", "barcodes.tsv 2 cells"),
        ("features.tsv", "Gene Expression", "Peaks", "None of its features"),
    ],
)
def test_faulty_10x_folders(tmp_path, name, old, new, cause):
    path = save_cells(tmp_path, kinds=KINDS) / name
    path.write_text(path.read_text().replace(old, new))
    assert_refused(tmp_path, cause)


def test_a_count_with_an_exponent_and_no_line_end(tmp_path):
    path = save_cells(tmp_path) / "matrix.mtx"
    path.write_text(path.read_text().replace("3 3 4\n", "3 3 1e+05 "))
    assert read(tmp_path)[0].loc["drug.1", "C"] == 100_000


def test_cells_too_many_to_be_made_dense(tmp_path):
    save(tmp_path / "matrix.mtx", "%%MatrixMarket matrix coordinate integer general\n9000 9000 0\n")
    for name in ("genes.tsv", "barcodes.tsv"):
        save(tmp_path / name, "A\n" * 9000)
    assert_refused(tmp_path, "9,000 cells by 9,000 genes are past the limit")


def test_10x_h5(tmp_path):
    features = {"id": ["1", "2", "3"], "name": list(COUNTS), "feature_type": KINDS}
    features = {f"features/{key}": texts for key, texts in features.items()}
    X, messages = read(save_h5(tmp_path / "x.h5", ["matrix"], features))
    assert_frame_equal(X, COUNTS[["A", "C"]])
    assert "'Antibody Capture', such as 'B'" in messages
