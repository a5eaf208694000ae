"""What the messages about bytes, cells and headers advise is done, and works."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from functools import partial

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from sklearn_gsa import read_expression
from sklearn_gsa.io._tables import h5ad
from tests.io.folders import COUNTS, save_h5
from tests.io.remedies import follow, said
from tests.io.samples import EXPRESSION, ROWS, text, workbook

ONE = [["gene", "a"], ["A", "1.5"]]
TABLE = text(ROWS).encode()


@pytest.mark.parametrize(
    ("content", "complaint", "remedy", "expected"),
    [
        ("gene\ta\nA\t1,234\n", "may mark", {"decimal": ","}, {"a": 1.234}),
        ("gene\ta\nA\t1,234\n", "may mark", {"decimal": "."}, {"a": 1234}),
        ("gene,a,b\nA,2.410,87\n", "marks the thousands", {"decimal": ","}, {"a": 2410, "b": 87}),
        ("gene,a,b\nA,2.410,87\n", "marks the thousands", {"decimal": "."}, {"a": 2.41, "b": 87}),
        ("TP53,10\nA,1.5\n", "no header", {"header_line": 1}, {"10": 1.5}),
        ("gene,да\nA,1.5\n".encode("cp1251"), "Western", {"encoding": "cp1251"}, {"да": 1.5}),
        ("gene,肿瘤\nA,1.5\n".encode("gbk"), "not valid", {"encoding": "gbk"}, {"肿瘤": 1.5}),
        (workbook(x=ROWS, y=ONE), "several sheets", {"sheet": "y"}, {"a": 1.5}),
        (workbook(x=[["Read me"]], y=ONE), "Read the sheet", {"sheet": "y"}, {"a": 1.5}),
    ],
    ids=range(9),
)
def test_an_argument(write, content, complaint, remedy, expected):
    X = follow(partial(read_expression, write(content)), complaint, **remedy)
    assert X["A"].to_dict() == expected


@pytest.mark.parametrize(
    ("content", "complaint", "name", "wrong", "right"),
    [
        ("\n" + text(ONE), "is blank", "header_line", 1, 2),
        (text(ONE), "is unknown", "encoding", "windows", "cp1252"),
        (workbook(x=ROWS, y=ONE), "no sheet", "sheet", "z", "y"),
    ],
    ids=range(3),
)
def test_a_corrected_argument(write, content, complaint, name, wrong, right):
    read = partial(read_expression, write(content), **{name: wrong})
    assert follow(read, complaint, **{name: right}).loc["a", "A"] == 1.5


def zipped():
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("x", TABLE)
    return saved.getvalue()


def tarred():
    with tarfile.open(fileobj=(saved := io.BytesIO()), mode="w:gz") as archive:
        (member := tarfile.TarInfo("x")).size = len(TABLE)
        archive.addfile(member, io.BytesIO(TABLE))
    return saved.getvalue()


def untarred(data):
    with tarfile.open(fileobj=io.BytesIO(data)) as archive:
        return archive.extractfile("x").read()


@pytest.mark.parametrize(
    ("content", "advice", "edit"),
    [
        (bz2.compress(TABLE), "Unpack it", bz2.decompress),
        (lzma.compress(TABLE), "Unpack it", lzma.decompress),
        (gzip.compress(gzip.compress(TABLE)), "Unpack it", gzip.decompress),
        (zipped(), "Unpack it", lambda data: zipfile.ZipFile(io.BytesIO(data)).read("x")),
        (tarred(), "Unpack it", untarred),
        (text(ROWS, ",").replace("nan", '"nan'), "remove it", lambda t: t.replace('"', "")),
        (text(ROWS[1:]), "Add a row of column names", lambda t: text(ROWS[:1]) + t),
        (text(ROWS) + "short\t1\n", "remove the row", lambda t: t.removesuffix("short\t1\n")),
    ],
    ids=range(8),
)
def test_an_edit(write, content, advice, edit):
    with pytest.raises(ValueError, match=advice):
        read_expression(write(content))
    assert_frame_equal(said(read_expression, path=write(edit(content)))[0], EXPRESSION)


def test_quotes_around_a_separator(write):
    saved = "gene,a\nA,1.5\nB,2\nARG5,6,3\n"
    with pytest.raises(ValueError, match="but the header has"):  # No row becomes the header.
        read_expression(write(saved))
    saved += "C,4\nD,5\nE,6\n"
    with pytest.raises(ValueError, match="Put quotes"):
        read_expression(write(saved))
    assert read_expression(write(saved.replace("ARG5,6", '"ARG5,6"'))).loc["a", "ARG5,6"] == 3


@pytest.mark.filterwarnings("ignore:The .future.infer_string. option")  # anndata on pandas 3.1
def test_a_layer_or_a_genome(tmp_path, monkeypatch):
    monkeypatch.setattr(h5ad, "_try_hdf5_apart", lambda *_: None)  # It takes a process each time.
    names = {"genes": ["1", "2", "3"], "gene_names": list(COUNTS)}
    read = partial(read_expression, save_h5(tmp_path / "x.h5", ["hg19", "mm10"], names))
    assert_frame_equal(follow(read, "'hg19', 'mm10'", layer="mm10"), COUNTS)
    with pytest.raises(ValueError, match="Leave out sample_columns="):
        read(layer="mm10", sample_columns="ctl")

    cells = pytest.importorskip("anndata").AnnData(shape=(2, 2), layers={"raw": np.eye(2)})
    cells.write_h5ad(tmp_path / "x.h5ad")
    X = follow(partial(read_expression, tmp_path / "x.h5ad"), "no matrix X", layer="raw")
    assert X.to_numpy().tolist() == [[1, 0], [0, 1]]
