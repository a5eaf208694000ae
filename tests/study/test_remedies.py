"""What is advised when a study's files are read against each other is done, and works."""

import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sklearn_gsa._study.genes import read_values
from sklearn_gsa._study.options import Columns, Preparation, Reading
from sklearn_gsa._study.preparation import prepared
from sklearn_gsa._study.samples import read_samples
from sklearn_gsa._study.sources import Downloads
from tests.io.remedies import follow, said

MEASURED = pd.Index(["p1-a", "p1-b", "p2-a"])


@pytest.fixture(autouse=True)
def _here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("saved", "complaint", "remedy", "genes"),
    [
        ("id,symbol,s\nE1,A,1.5\n", "Took the genes", {"name_column": "id"}, ["E1"]),
        ("id,a\nE1|A,1.5\n", "Took part 2", {"name_part": 1}, ["E1"]),
        ("id,a\nE1|A,1.5\n", "Took part 2", {"name_part": 0}, ["E1|A"]),
    ],
)
def test_overruling_the_sets(saved, complaint, remedy, genes):
    def read(**options):
        return read_values("x", Reading(**options), ["A", "B"])

    Path("x").write_text(saved)
    assert list(follow(read, complaint, **remedy)) == genes


def outcome(sheet, measured=MEASURED, reading=None, **columns):
    return read_samples(sheet, Columns(**columns), reading or Reading(), measured, None).y


@pytest.mark.parametrize("remedy", [{"column": "t"}, {"time": "t", "event": "e"}])
def test_naming_a_tables_outcome(remedy):
    sheet = pd.DataFrame({"t": [5, 6, 7], "e": [1, 0, 1]}, MEASURED)
    y = follow(partial(outcome, sheet), "Say which", **remedy)
    assert list(pd.DataFrame(y).iloc[:, 0]) == [5, 6, 7]


def test_a_name_that_fits_several():
    Path("sheet").write_text("patient,tube,group\np1,b,x\np2,c,y\n")
    read = partial(outcome, "sheet", column="group")
    with pytest.raises(ValueError, match=r"fits several.*--sample-column,.*--sample-columns"):
        read()
    assert read_quietly(read, measured=MEASURED[[0, 2]]) == {"p1-a": "x", "p2-a": "y"}
    assert read_quietly(read, reading=Reading(sample_column="tube")) == {"p1-b": "x"}


def read_quietly(read, **arguments):
    return said(read, **arguments)[0].to_dict()


def test_a_table_with_its_genes_in_rows():
    X = pd.DataFrame(1.0, ["MYC", "TP53"], MEASURED)
    sheet = pd.Series(list("xyx"), MEASURED)
    with pytest.raises(ValueError, match=r"pass expression\.T"):
        outcome(sheet, X.index)
    assert list(outcome(sheet, X.T.index)) == list("xyx")


@pytest.mark.parametrize(
    ("lowest", "remedy", "logged"),
    [(0, {"pseudocount": 1}, [0, 2]), (-1, {"floor": 1}, [0, np.log2(3)])],
)
def test_values_without_a_logarithm(lowest, remedy, logged):
    X = pd.DataFrame([[lowest, 3]])
    with pytest.raises(ValueError, match=f"--{next(iter(remedy))} 1"):
        prepared(X, Preparation(log2=True))
    assert list(prepared(X, Preparation(log2=True, **remedy)).iloc[0]) == logged


def test_a_lower_min_count_keeps_the_gene():
    def read(min_count=10):
        counts = pd.DataFrame({"A": [900, 800], "B": [500, 600], "C": [3, 4]})
        return prepared(counts, Preparation(normalize_counts=True, min_count=min_count))

    assert list(follow(read, "barely expressed", min_count=1)) == ["A", "B", "C"]


def test_a_file_saved_by_hand_serves_offline(data_dir, tmp_path, monkeypatch):
    fetch = partial(Downloads(offline=True).name_tables, ["human"])
    monkeypatch.setenv("SKLEARN_GSA_DATA", str(data_dir))
    (real,) = fetch()
    monkeypatch.setenv("SKLEARN_GSA_DATA", str(tmp_path))
    with pytest.raises(FileNotFoundError, match="offline=True") as caught:
        fetch()
    named = str(caught.value).rpartition(" as ")[2]
    shutil.copy(real, named)
    assert fetch() == [named]
