"""Studies whose expression is a folder."""

import hashlib
import json

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from sklearn_gsa import run_study
from sklearn_gsa._study.sources import describe_source
from sklearn_gsa.cli import main
from tests.io.folders import save_cells, save_samples
from tests.run.conftest import SETS, as_counts, save_inputs, simulate

X, SHEET = simulate({"set0": lambda s: s["group"] == "drug"}, group=["control", "drug"] * 3)
COUNTS = as_counts(X)


def test_a_folder_gives_the_results_of_its_table(here):
    found = run_study(save_samples(here / "raw", "STAR", COUNTS), SHEET, SETS)
    assert_frame_equal(found.table, run_study(COUNTS, SHEET, SETS).table)


def test_the_record_has_each_files_checksum(here, monkeypatch):
    monkeypatch.setattr("sklearn_gsa.cli._test.write_report", lambda _, path, **__: path.touch())
    save_inputs(COUNTS, SHEET)
    save_samples(here / "raw", "HTSeq", COUNTS)
    line = "test raw --outcome sheet.csv --sets sets.gmt --normalize-counts --jobs 1 --out out"
    assert main(line.split()) == 0
    record = json.loads((here / "out/run.json").read_text())["inputs"][0]
    files = sorted((here / "raw").iterdir())
    sums = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}
    listing = "".join(f"{checksum}  {name}\n" for name, checksum in sums.items())
    assert record["files"] == sums
    assert record["sha256"] == hashlib.sha256(listing.encode()).hexdigest()


@pytest.mark.parametrize("given", ["", "matrix.mtx"])
def test_the_record_of_10xs_files(here, given):
    record = describe_source("expression", save_cells(here) / given)
    assert set(record["files"]) == {"matrix.mtx", "features.tsv", "barcodes.tsv"}


def test_10xs_cells_are_summed_with_a_symbol_that_repeats(here):
    cells = SHEET.loc[SHEET.index.repeat(30)].reset_index(names="donor").rename(index="c{}".format)
    counts = np.random.default_rng(0).poisson(COUNTS.loc[cells["donor"], :"G99"] / 500)
    counts = pd.DataFrame(counts, cells.index, COUNTS.columns[:100])
    save_cells(here / "cells", pd.concat([counts, counts[["G0"]] * 0], axis=1))
    sets = {name: SETS[name] for name in list(SETS)[:5]}
    found, expected = (
        run_study(expression, cells, sets, compare="group", subjects="donor").table
        for expression in (here / "cells", counts)
    )
    assert_frame_equal(found, expected)
