"""Work and memory grow with a file's size, in every layout, whether it is read or refused."""

from functools import partial

import pytest

from sklearn_gsa import read_gene_sets
from tests.io.growth import n_calls, peak_bytes
from tests.io.samples import text
from tests.io.sets.test_annotations import gaf_row


def genes(n, start=0):
    return [f"GENE{i % 500}" for i in range(start, start + n)]


def go(i):
    return f"GO:{i % 50:07}"


LAYOUTS = {
    "tall gmt": lambda n: [[f"set_{i}", "na", *genes(5 + i % 9, i)] for i in range(n)],
    "wide gmt": lambda n: [[f"set_{i}", "na", *genes(n + i)] for i in range(4)],
    "wide gmx": lambda n: [[f"set_{i}" for i in range(n)], ["na"] * n, genes(n), genes(n, 1)],
    "tall table": lambda n: [["set", "gene"], *([f"set_{i % 9}", f"G{i}"] for i in range(n))],
    "wide table": lambda n: [
        ["set", "gene", *genes(n)],
        *(["s", f"G{i}", *genes(n)] for i in range(3)),
    ],
    "wide numbers": lambda n: [["gene", *genes(n)], *([f"G{i}", *["1.5"] * n] for i in range(3))],
    "headerless": lambda n: [[f"G{i // 3}", "PFC"[i % 3], go(i), "a b"] for i in range(n)],
    "gaf": lambda n: [gaf_row(f"g{i // 5}", go(i)) for i in range(n)],
    "long lists": lambda n: [[f"g{i}", ",".join(map(go, range(n)))] for i in range(3)],
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_ten_times_the_file_takes_about_ten_times_as_much(write, layout):
    small, large = (partial(read_gene_sets, write(text(layout(n)), str(n))) for n in (60, 600))
    assert n_calls(large) < 12 * n_calls(small)
    assert peak_bytes(large) < 12 * peak_bytes(small)


def test_a_gene_is_kept_once_however_many_sets_list_it(write):
    path = write(text([[f"set_{i}", "na", *genes(400, i)] for i in range(300)]))
    # The text twice, and two references to each gene, in a list and in the result.
    assert peak_bytes(partial(read_gene_sets, path)) < 2 * path.stat().st_size + 16 * 400 * 300
