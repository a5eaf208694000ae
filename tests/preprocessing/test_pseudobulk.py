from contextlib import closing

import anndata
import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from sklearn_gsa import GeneSetTest, analysis
from sklearn_gsa._inputs import chunks
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.preprocessing import CountNormalizer, pseudobulk

BY = ["type", "donor"]
SETS = {f"set{k}": [f"g{j}" for j in range(15 * k, 15 * k + 15)] for k in range(8)}


@pytest.fixture
def cells():
    """Twelve donors, of whom six are ill. That raises set0, in T cells alone."""
    rng = np.random.default_rng(0)
    donors = rng.integers(12, size=900)
    obs = pd.DataFrame(
        {
            "type": pd.Categorical(rng.choice(["T", "B"], 900), ["T", "B", "unseen"]),
            "donor": donors,
            "ill": donors % 2 == 1,
            "depth": rng.random(900),
        },
        pd.Index([f"c{i}" for i in range(900)], dtype=object),
    )
    rates = np.full((900, 300), 0.15)
    rates[obs["ill"] & (obs["type"] == "T"), :15] *= 3
    counts = sparse.csr_matrix(rng.poisson(rates).astype(np.float32))
    var = pd.DataFrame(index=pd.Index([f"g{j}" for j in range(300)], dtype=object))
    return anndata.AnnData(counts.log1p(), obs, var, layers={"counts": counts})


def test_sums_and_sheet_equal_pandas_in_every_storage(cells, monkeypatch, tmp_path):
    monkeypatch.setattr(chunks, "_CELLS_IN_CHUNK", 300 * 70)
    frame = cells.to_df("counts").astype(float)
    groups = frame.groupby([cells.obs[key] for key in BY], observed=True)
    expected = groups.sum().set_axis([f"{t}.{d}" for t in "TB" for d in range(12)])

    counts, samples = pseudobulk(cells, BY, layer="counts")
    pd.testing.assert_frame_equal(counts, expected)
    assert list(samples) == ["type", "donor", "n_cells", "ill"]
    assert samples["n_cells"].tolist() == groups.size().tolist()
    assert samples["ill"].tolist() == [False, True] * 12
    assert list(samples["type"].cat.categories) == ["T", "B"]

    cells.X = cells.layers["counts"]
    cells.write_h5ad(tmp_path / "cells.h5ad")
    backed = anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    with closing(backed.file):
        pd.testing.assert_frame_equal(pseudobulk(backed, BY)[0], expected)
    for X in (frame, cells.X.tocsc(), da.from_array(frame.to_numpy(), chunks=200)):
        np.testing.assert_array_equal(pseudobulk(X, cells.obs[BY])[0], expected)


def test_it_leads_to_a_test_for_each_cell_type_where_cells_get_a_warning(cells):
    test = GeneSetTest(SETS, layer="counts", n_permutations=0)
    with pytest.warns(InputWarning, match="900 rows of X look like single cells: 8.% of the genes"):
        test.fit(cells, cells.obs["ill"])

    counts, samples = pseudobulk(cells, BY, layer="counts")
    X = CountNormalizer().set_output(transform="pandas").fit_transform(counts)
    table = analysis.compare_groups(GeneSetTest(SETS), X, samples["ill"], by=samples["type"])
    assert table.loc["T"].index[0] == "set0"
    assert table.loc[("T", "set0"), "q_value"] < 0.05 < table.loc[("B", "set0"), "q_value"]


def test_barcodes_give_scaled_cells_away():
    rng = np.random.default_rng(0)
    names = ["".join(letters) + "-1" for letters in rng.choice(list("ACGT"), (40, 16))]
    X = pd.DataFrame(rng.normal(size=(40, 120)), names).add_prefix("g")
    with pytest.warns(InputWarning, match="names are barcodes.*pseudobulk"):
        GeneSetTest(SETS, n_permutations=0).fit(X, np.arange(40) % 2)


def test_bulk_counts_with_half_of_the_genes_undetected_are_not_cells():
    rng = np.random.default_rng(0)
    X = np.log1p(rng.poisson(np.tile([0.05, 200], 150), (200, 300)))
    test = GeneSetTest({"a": range(20)}, n_permutations=0).fit(X, np.arange(200) % 2)
    assert test.warnings_ == []


def test_small_samples_are_counted_as_they_are_left_out(cells):
    sizes = cells.obs["donor"].value_counts()
    with pytest.warns(InputWarning, match=f"Left out {(sizes < 75).sum()} of 12 samples"):
        counts, samples = pseudobulk(cells, "donor", layer="counts", min_cells=75)
    assert set(samples["donor"]) == set(sizes.index[sizes >= 75])
    assert counts.index.equals(samples.index)


def test_logarithms_get_a_warning(cells):
    with pytest.warns(InputWarning, match="not whole numbers.*layer='counts'"):
        pseudobulk(cells, BY)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda c: pseudobulk(c, ["type", "patient"]), "no column 'patient'. Its columns are"),
        (lambda c: pseudobulk(c, BY, layer="raw"), "no layer 'raw'. Its layers are 'counts'"),
        (lambda c: pseudobulk(c.X, "donor"), "only for an AnnData"),
        (lambda c: pseudobulk(c, "depth"), "No sample has min_cells=10"),
        (lambda c: pseudobulk(-c.X, c.obs["donor"]), "cannot be counts"),
        (lambda c: pseudobulk(c, c.obs["donor"].replace(3, np.nan)), "cells have no value in by"),
        (lambda c: pseudobulk(c, c.obs[BY][::-1]), "different orders"),
        (lambda c: pseudobulk(c, {"a": ["x.y", "x"] * 450, "b": ["z", "y.z"] * 450}), "'x.y.z'"),
    ],
)
def test_refusals(cells, call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call(cells)
