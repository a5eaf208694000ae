"""What is a name and what is a value, in each kind of object."""

import anndata
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal
from scipy import sparse

from sklearn_gsa import GeneSets, translate_genes

pytestmark = pytest.mark.filterwarnings("ignore:(Translated the|Left out 1 entry|Took the scores)")

# Row numbers and small scores are valid IDs here.
NAMES = pd.DataFrame(
    {
        "ensembl_gene_id": [f"ENSG0{i}" for i in range(6)],
        "entrez_id": [9001, 9002, 9003, 1, 2, 3],
        "symbol": ["QA1", "QB2", "QC3", "ONE1", "TWO2", "THREE3"],
    }
)
IDS, ENSEMBL, SYMBOLS = [9001, 9002, 9003], ["ENSG00", "ENSG01", "ENSG02"], ["QA1", "QB2", "QC3"]
GAPPED = [9001, 9002, None, 9003]


@pytest.mark.parametrize(
    "genes",
    [
        *(form(IDS) for form in (list, tuple, set, np.array, np.float32, pd.Index, pl.Series)),
        *(pd.Series(GAPPED, dtype=kind) for kind in (float, "Int64", object, "category")),
        pd.Series(GAPPED).dropna(),
        pd.Series(IDS, [1, 2, 3]),
        pd.Series(IDS, ["0", "1", "2"]),
        pd.Series(IDS, [2, 3, 5], float, name="ENTREZID"),
        pd.Series(IDS, ["ONE1", "TWO2", "THREE3"], name="entrez_id"),
        pd.Series(ENSEMBL, ["ONE1", "TWO2", "THREE3"]),
        pl.Series(GAPPED),
        dict.fromkeys(IDS).keys(),
    ],
    ids=lambda genes: type(genes).__name__,
)
def test_lists(genes):
    assert translate_genes(genes, NAMES) == SYMBOLS


@pytest.mark.parametrize("dtype", [int, float, "Int64", "Float64", "uint8", object])
@pytest.mark.parametrize("index", [ENSEMBL, pd.Index(IDS, name="entrez")])
def test_whole_scores(index, dtype):
    found = translate_genes(pd.Series([3, 2, 1], index, dtype), NAMES)
    assert found.to_dict() == {"QA1": 3, "QB2": 2, "QC3": 1}


@pytest.mark.parametrize("values", [[3, 2, -1], [2, 1, 0], [2.5, 2, 1], [True, False, True]])
def test_what_no_id_could_be_is_a_score(values):
    for scores in (pd.Series(values, IDS), dict(zip(IDS, values, strict=True))):
        assert list(translate_genes(scores, NAMES).items()) == [*zip(SYMBOLS, values, strict=True)]


def test_a_mappings_keys_are_always_its_genes():
    assert translate_genes({1: 9001, 2: 3}, NAMES).to_dict() == {"ONE1": 9001, "TWO2": 3}


@pytest.mark.parametrize(
    "unclear",
    [
        pd.Series([2.5, 1.5, 0.5]),
        pd.Series([3, 2, -1], [2, 3, 7]),
        pd.Series([3, 2, 1], IDS),
        pd.Series([3, 2, 1], name="score"),
        pd.Series(IDS, [2, 3, 7], float),
        pd.Series([True, False, True]),
        pd.DataFrame(np.ones((2, 4))),
        [1.0, 2.0, 2.5],
    ],
)
def test_numbers_are_not_translated_because_they_could_be_ids(unclear):
    with pytest.raises(ValueError, match=r"row numbers|Cannot tell|positions|no gene's name"):
        translate_genes(unclear, NAMES)


def test_a_mapping_may_name_positions():
    assert list(translate_genes(pd.DataFrame([[1, 2]]), {0: "QA1", 1: "QB2"})) == ["QA1", "QB2"]


@pytest.mark.parametrize("form", [pd.DataFrame, pl.DataFrame, pl.LazyFrame])
@pytest.mark.parametrize("genes", [ENSEMBL, IDS])
def test_a_long_table_of_sets_keeps_its_weights(form, genes):
    net = form({"source": ["P", "P", "R"], "target": genes, "weight": [2.5, -1.0, 3.0]})
    assert translate_genes(net, NAMES) == GeneSets({"P": {"QA1": 2.5, "QB2": -1}, "R": {"QC3": 3}})


def test_other_forms_of_sets():
    table = pd.DataFrame({"kind": ["P", "P", "P"], "marker": ENSEMBL})
    for sets in (table, pd.Series({"P": ENSEMBL})):
        assert translate_genes(sets, NAMES) == {"P": tuple(SYMBOLS)}


def test_polars_stays_polars():
    names = pl.DataFrame({"id": ENSEMBL, "symbol": ["QA1", "QA1", "QC3"]})
    found = translate_genes(pl.DataFrame([[1, 2, 3]], ENSEMBL, orient="row"), names)
    assert found.to_dict(as_series=False) == {"QA1": [3], "QC3": [3]}


COUNTS = np.array([[200, 0, 5, 100], [0, 7, 0, 0], [0, 0, 1, 250]], dtype=np.uint8)
JOINING = {"a": "QA1", "b": "QB2", "d": "QA1"}


def cells(form):
    return anndata.AnnData(
        form(COUNTS),
        obs=pd.DataFrame({"kind": [1, 2, 1]}, pd.Index(["x", "y", "z"], dtype=object)),
        var=pd.DataFrame({"length": [1, 2, 3, 4]}, pd.Index([*"abcd"], dtype=object)),
        layers={"logged": form(np.float32(COUNTS / 64))},
        obsm={"map": np.eye(3)},
        varm={"loading": np.arange(4.0)[:, None]},
        uns={"note": ["kept"]},
    )


def dense(values):
    return values.toarray() if sparse.issparse(values) else values


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix, sparse.csc_matrix, sparse.csr_array])
def test_an_anndata(form):
    given = cells(form)
    given.raw = given
    found = translate_genes(given, JOINING)
    assert type(found.X) is type(found.layers["logged"]) is type(given.X)
    assert_array_equal(dense(found.X), [[300, 0], [0, 7], [250, 0]])
    assert_array_equal(dense(found.layers["logged"]) * 64, [[150, 0], [0, 7], [125, 0]])
    assert found.var["length"].to_dict() == {"QA1": 1, "QB2": 2}
    assert_array_equal(found.varm["loading"], [[0], [1]])
    assert_array_equal(found.obsm["map"], np.eye(3))
    assert_frame_equal(found.obs, given.obs)
    assert (found.uns, found.raw.shape) == ({"note": ["kept"]}, (3, 4))
    assert list(given.var_names) == [*"abcd"]
    assert_array_equal(dense(given.X), COUNTS)


@pytest.mark.parametrize(
    ("rule", "joined"),
    [("mean", [150, 0, 125]), ("max", [200, 0, 250]), ("highest_mean", [100, 0, 250])],
)
def test_other_rules_in_a_view_of_an_anndata(rule, joined):
    found = translate_genes(cells(sparse.csr_matrix)[:, [0, 1, 3]], JOINING, duplicates=rule)
    assert_array_equal(found.X.toarray()[:, 0], joined)


@pytest.mark.filterwarnings("ignore:The .future.infer_string. option")  # anndata on pandas 3.1
def test_an_anndata_on_disk(tmp_path):
    cells(sparse.csr_matrix).write_h5ad(tmp_path / "cells.h5ad")
    backed = anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    assert_array_equal(translate_genes(backed, JOINING).X.toarray()[:, 0], [300, 0, 250])
    assert backed.file.is_open
    backed.file.close()
