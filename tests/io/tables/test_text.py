"""What holds for every file: the way that it was saved changes nothing."""

import gzip
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

from sklearn_gsa import read_expression, read_gene_sets, read_outcome
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.io._tables.numbers import NumberFormat
from sklearn_gsa.io._tables.rows import split_lines
from sklearn_gsa.io._tables.table import find_table
from tests.io.samples import EXPRESSION, ROWS, SAVED, text, workbook

every_way = pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
SETS = {"set one": ("NA", "7157", "nan"), "B": ("MYC",), "C": ("MYC", "KRAS")}


@every_way
def test_table(write, save):
    assert_frame_equal(read_expression(write(save(ROWS))), EXPRESSION)


@every_way
def test_gct(write, save):
    rows = [["#1.2"], ["3", "3"], *([row[0], "about", *row[1:]] for row in ROWS)]
    assert_frame_equal(read_expression(write(save(rows))), EXPRESSION)


@every_way
def test_gmt(write, save):
    rows = [[name, "na", *genes] for name, genes in SETS.items()]
    assert read_gene_sets(write(save(rows))) == SETS


@every_way
def test_gmx(write, save):
    rows = [list(SETS), ["na"] * 3, ["NA", "MYC", "MYC"], ["7157", "", "KRAS"], ["nan"]]
    assert read_gene_sets(write(save(rows))) == SETS


@every_way
def test_long_table(write, save):
    rows = [["set", "gene"], *([name, gene] for name in SETS for gene in SETS[name])]
    assert read_gene_sets(write(save(rows))) == SETS


@every_way
def test_sample_sheet(write, save):
    rows = [["sample", "dose"], ["007", "0.5"], ["NA", "2"], ["s3", "1234.5"]]
    assert read_outcome(write(save(rows))).to_dict() == {"007": 0.5, "NA": 2, "s3": 1234.5}


@every_way
def test_cls(write, save):
    rows = [["3", "2", "1"], ["#", "WT", "MUT"], ["WT", "MUT", "WT"]]
    assert list(read_outcome(write(save(rows)))) == ["WT", "MUT", "WT"]


@pytest.mark.parametrize(
    "saved",
    [
        '"","007","s2"\n"NA",1.5,2\n"7157",NA,4\n',
        '"";"007";"s2"\n"NA";1,5;2\n"7157";NA;4\n',
        '"007" "s2"\n"NA" 1.5 2\n"7157" NA 4\n',
        "007\ts2\nNA\t1.5\t2\n7157\tNA\t4\n",
        "#gene\t007\ts2\nNA\t1.5\t2\n7157\tNA\t4\n",
    ],
    ids=["write.csv", "write.csv2", "write.table", "write.table with tabs", "hashed header"],
)
def test_as_r_saves_it(write, saved):
    X = read_expression(write(saved))
    assert X.fillna(-9).to_dict("index") == {
        "007": {"NA": 1.5, "7157": -9},
        "s2": {"NA": 2, "7157": 4},
    }


def test_western_code_page_is_read_with_a_warning(write):
    with pytest.warns(InputWarning, match="cp1252.*'Müller'.*encoding="):
        X = read_expression(write("gene,Müller\nTP53,1.5\n".encode("cp1252")))
    assert list(X.index) == ["Müller"]


@pytest.mark.parametrize(("name", "encoding"), [("опухоль", "cp1251"), ("肿瘤", "gbk")])
def test_other_code_pages_must_be_named(write, name, encoding):
    path = write(f"sample,group\ns1,a\ns2,{name}\n".encode(encoding))
    with pytest.raises(ValueError, match=r"input\.dat, line 3: .*encoding="):
        read_outcome(path)
    assert read_outcome(path, encoding=encoding)["s2"] == name


def test_accents_have_one_spelling(write):
    assert list(read_expression(write("gene,e\u0301\nA,1.5\n")).index) == ["\xe9"]


def test_quoted_separators_and_line_breaks(write):
    path = write('sample,note,group\ns1,"one,\n""two""","a, b"\ns2,,c\n')
    assert list(read_outcome(path, column="group")) == ["a, b", "c"]
    assert read_outcome(path, column="note")["s1"] == 'one, "two"'


def test_stray_quotes_swallow_no_rows(write):
    sets = read_gene_sets(write('A\t"opened\tMYC\nB\tclosed"\tKRAS\n'))
    assert sets == {"A": ("MYC",), "B": ("KRAS",)}


@pytest.mark.parametrize(
    ("separator", "cell", "thousands"), [("\t", "1,234", ","), (";", "1.234", ".")]
)
def test_a_mark_that_may_group_thousands_must_be_named(write, separator, cell, thousands):
    path = write(text([["gene", "a"], ["A", "-12"], ["B", "12"], ["C", cell]], separator))
    with pytest.raises(ValueError, match=r"line 4: .*decimal="):
        read_expression(path)
    assert read_expression(path, decimal=thousands).loc["a", "C"] == 1.234
    assert read_expression(path, decimal=".,".replace(thousands, "")).loc["a", "C"] == 1234


@pytest.mark.filterwarnings("ignore:The values are not on a log scale")
def test_numbers_as_a_spreadsheet_shows_them(write):
    X = read_expression(write("gene;a;b;c\nA;1.234,5;\u22122,5;1\xa0234,5\n"))
    assert list(X["A"]) == [1234.5, -2.5, 1234.5]


@pytest.mark.parametrize("reader", [read_expression, read_gene_sets, read_outcome])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"# nothing\n", "only comments"),
        (b"a,b\nc\x00,d\n", "line 2: .*NUL"),
        (b'a,b\n"c,d\ne,f\n', "line 2: .*never closed"),
        (gzip.compress(b"a,b\nc,d\n", mtime=0)[:-9], "gzip file is damaged"),
        (b"PK\x03\x04 and no more", "workbook is damaged"),
        (b"\xd0\xcf\x11\xe0", "old .* Excel"),
        (b"<!DOCTYPE html>", "web page"),
    ],
)
def test_unreadable_files_are_named_with_the_cause(write, reader, content, cause):
    with pytest.raises(ValueError, match=rf"input\.dat.*{cause}"):
        reader(write(content))


def test_several_sheets_need_a_choice(write):
    path = write(workbook(raw=[["gene", "x"], ["A", 0.5]], final=ROWS))
    with pytest.raises(ValueError, match=r"'raw', 'final'.*sheet="):
        read_expression(path)
    assert_frame_equal(read_expression(path, sheet="final"), EXPRESSION)
    with pytest.warns(InputWarning, match="left out 1 other: 'notes'"):
        X = read_expression(write(workbook(notes=[["Read me"]], final=ROWS)))
    assert_frame_equal(X, EXPRESSION)


@pytest.mark.parametrize(
    ("module", "extra", "content"),
    [
        ("openpyxl", "excel", workbook(data=ROWS)),
        ("pyarrow.parquet", "parquet", b"PAR1\x15"),
        ("anndata", "anndata", b"\x89HDF\r\n\x1a\n"),
    ],
    ids=["xlsx", "parquet", "h5ad"],
)
def test_a_missing_library_names_its_extra(write, monkeypatch, module, extra, content):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"sklearn-gsa\[{extra}\]"):
        read_expression(write(content))


def noise(size):
    return np.random.default_rng(0).bytes(size)


BINARY = {
    "noise": noise(5000),
    "jpeg": b"\xff\xd8\xff\xe0\x00\x10JFIF\x00\x01\x01" + noise(300),
    "bam": gzip.compress(b"BAM\x01" + noise(5000)),
    "like UTF-16": np.arange(1000, dtype="<i2").tobytes(),
    "marked as UTF-16": b"\xff\xfe" + noise(5000),
    "under a long text": b"key=value\n" * 5000 + noise(5000),
    "floats": np.linspace(0, 1, 100).tobytes(),
}


@pytest.mark.parametrize("encoding", [None, "cp1252"])
@pytest.mark.parametrize("kind", [*BINARY, "picture"])
def test_binary_files_are_called_not_text(write, faults, kind, encoding):
    path = write(BINARY[kind]) if kind in BINARY else faults / "picture.csv"
    for reader in (read_expression, read_gene_sets, read_outcome):
        with pytest.raises(ValueError, match="not text") as caught:
            reader(path, encoding=encoding)
        assert "encoding=" not in str(caught.value)


@pytest.mark.parametrize("decimal", ".,")
def test_signed_nan_stays_on_the_fast_path(decimal):
    cells = f"-nan\t1{decimal}5\t -nan\t-NaN\t-nan(ind)"
    values = NumberFormat((), "\t", decimal).parse_plain(cells, exact=True)
    assert_array_equal(values, [np.nan, 1.5, np.nan, np.nan, np.nan])


@pytest.mark.parametrize(("separator", "n_small"), [("\t", 1), (",", 1), ("\t", 21_000)])
def test_points_between_thousands_are_doubted_however_rare(write, separator, n_small):
    rows = [["gene", "a", "b"], *([f"G{i}", "17", "0"] for i in range(n_small))]
    rows.insert(2, ["LARGE", "2.410", "5"])
    with pytest.warns(InputWarning, match="like 2.410.*decimal=','"):
        read_expression(write(text(rows, separator)))


@pytest.mark.parametrize("other", ["0", "0.125", "1.25", "3.000"])
def test_three_decimals_alone_raise_no_doubt(write, other):
    assert read_expression(write(f"gene,a\nA,2.410\nB,{other}\n")).loc["a", "A"] == 2.41


def test_many_columns_in_one_pass():
    table = find_table(split_lines(["id\ta\tb", "x\t 1\t2", "y\t3", "z\t5\t6"]).rows)
    assert table.columns([2, 0]) == [["2", "", "6"], ["x", "y", "z"]]
    assert table.preview().columns() == [["x", "y", "z"], ["1", "3", "5"], ["2", "", "6"]]
