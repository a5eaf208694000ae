"""Ten times the rows or the columns take at most about ten times the work and the memory."""

import pytest

from sklearn_gsa.io._tables import h5ad
from tests.io.growth import n_calls, peak_bytes
from tests.io.shapes import FORMS, SHAPES, counts

pytestmark = pytest.mark.filterwarnings("ignore:The .future.infer_string. option")


@pytest.mark.parametrize("shape", SHAPES)
def test_growth(tmp_path_factory, monkeypatch, shape):
    monkeypatch.setattr(h5ad, "_try_hdf5_apart", lambda *_: None)  # It takes a process each time.
    n = 4 if shape == "STAR, many samples" else 20
    small, large = (SHAPES[shape](tmp_path_factory.mktemp("x"), size) for size in (n, 10 * n))
    n_calls(small)  # Imports and caches.
    assert n_calls(large) < 11 * n_calls(small)
    assert peak_bytes(large) < 11 * peak_bytes(small)


def test_memory_for_each_further_value(tmp_path_factory, monkeypatch):
    monkeypatch.setattr("sklearn_gsa.io._expression.matrix._BLOCK_CELLS", 1000)
    monkeypatch.setattr("sklearn_gsa.io._expression.matrix._CELLS_JUDGED", 100)
    monkeypatch.setattr("sklearn_gsa.io._tables.table._CELLS_IN_A_PREVIEW", 100)
    monkeypatch.setattr("sklearn_gsa.io._tables.source._CHUNK_BYTES", 1000)
    reads = [FORMS["text"](tmp_path_factory.mktemp("x"), counts(200, n)) for n in (100, 200)]
    n_calls(reads[0])  # Imports and caches.
    small, large = map(peak_bytes, reads)
    text_bytes, value_bytes, name_bytes = 4, 8, 500
    assert large - small < 100 * (200 * (text_bytes + value_bytes) + name_bytes)
