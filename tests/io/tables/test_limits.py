import gzip
import io
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest

from sklearn_gsa import read_expression, read_gene_sets, read_outcome
from sklearn_gsa.io._tables import h5ad, limits
from tests.io.samples import ROWS, text, workbook


@pytest.mark.parametrize("reader", [read_expression, read_gene_sets, read_outcome])
@pytest.mark.parametrize("unit", [b"0", b"TP53\t1.5\t2.5\t3.\n"])
def test_a_gzip_of_gigabytes_is_refused_in_little_memory(write, reader, unit):
    path = write(gzip.compress(unit * (2**20 // len(unit))) * 4096)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="unpacks to more than the limit"):
            reader(path)
        assert tracemalloc.get_traced_memory()[1] < 16 * 2**20
    finally:
        tracemalloc.stop()


def test_a_workbook_that_unpacks_too_far(write):
    saved = io.BytesIO(workbook(data=ROWS))
    with zipfile.ZipFile(saved, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", bytes(2**25))
    with pytest.raises(ValueError, match="unpacks to more than the limit"):
        read_expression(write(saved.getvalue()))


def test_a_shape_that_a_small_file_declares_is_not_allocated(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(tmp_path / "x.h5ad", "w") as file:
        file.create_dataset("X", (30_000, 30_000), np.float64, chunks=(10, 10))
        file.create_group("obs")
        file.create_group("var")
    with pytest.raises(ValueError, match="more than the limit"):
        read_expression(tmp_path / "x.h5ad")


def test_damage_that_sends_hdf5_into_a_loop(write, monkeypatch):
    h5py = pytest.importorskip("h5py")
    with h5py.File(saved := io.BytesIO(), "w") as file:
        file["X"] = [[1.0]]
        for axis in ("obs", "var"):
            file.create_group(axis).attrs["_index"] = "names"
    content = bytearray(saved.getvalue())
    first_text = content.index(b"GCOL") + 16
    content[first_text : first_text + 16] = bytes(16)  # An entry of no length in the heap of texts.
    monkeypatch.setattr(h5ad, "_TRIAL_SECONDS", 1)
    with pytest.raises(ValueError, match=r"h5ad file .* damaged"):
        read_expression(write(bytes(content)))


@pytest.mark.parametrize(
    ("limit", "content", "unit"),
    [
        ("MAX_BYTES", text(ROWS), "GiB"),
        ("MAX_LINE_BYTES", "gene,a,b", "MiB"),
        ("MAX_LINES", text(ROWS), "lines"),
        ("MAX_COLUMNS", text(ROWS), "columns"),
        ("MAX_CELLS", "gene,a,b\nA,1,2\nB,1,2\n", "cells"),
        ("MAX_CELLS", pd.DataFrame(ROWS, columns=ROWS[0]).to_parquet(), "cells"),
    ],
    ids=range(6),
)
def test_each_limit_is_named(write, monkeypatch, limit, content, unit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(ValueError, match=f"the limit of .* {unit}"):
        read_expression(write(content))
