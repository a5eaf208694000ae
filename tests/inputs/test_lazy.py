"""Lazy tables give what the loaded ones give."""

import anndata
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import sparse

from sklearn_gsa import GeneSetTest, GeneSetTransformer
from sklearn_gsa.preprocessing import CountNormalizer, DropColumns, pseudobulk

COUNTS = pd.DataFrame(np.random.default_rng(0).poisson(9, (24, 30))).add_prefix("g")
SETS = {"a": COUNTS.columns[:10], "b": COUNTS.columns[10:25]}
DONORS = np.repeat(["ann", "bob"], 12)


@pytest.mark.parametrize("step", [GeneSetTransformer(SETS), CountNormalizer(), DropColumns(["g0"])])
def test_a_polars_lazy_frame_is_transformed(step):
    lazy = pl.from_pandas(COUNTS).lazy()
    assert_allclose(step.fit(lazy).transform(lazy), step.fit_transform(COUNTS))


def test_a_lazy_frame_is_tested_with_a_lazy_design():
    test, age = GeneSetTest(SETS, random_state=0), pd.DataFrame({"age": np.arange(24) % 5})
    expected = test.fit(COUNTS, DONORS, covariates=age).results_
    X, y, covariates = (pl.LazyFrame(table) for table in (COUNTS, {"donor": DONORS}, age))
    assert_frame_equal(test.fit(X, y, covariates=covariates).results_, expected)


@pytest.fixture
def cells():
    obs = pd.DataFrame({"donor": DONORS}).rename(index=str)
    var = pd.DataFrame({"symbol": COUNTS.columns}).rename(index=str)
    layers = {"counts": sparse.csr_matrix(COUNTS)}
    return anndata.AnnData(np.log1p(COUNTS.to_numpy()), obs, var, layers=layers)


def test_a_lazy_anndata_is_summed_and_scored(cells, tmp_path):
    pytest.importorskip("xarray")
    if not hasattr(anndata.experimental, "read_lazy"):
        pytest.skip("AnnData has read_lazy from 0.12")
    cells.write_h5ad(tmp_path / "cells.h5ad")
    lazy = anndata.experimental.read_lazy(tmp_path / "cells.h5ad")
    for by in ("donor", lazy.obs[["donor"]]):
        counts, samples = pseudobulk(lazy, by, layer="counts")
        assert_allclose(counts, COUNTS.groupby(DONORS).sum())
        assert list(samples.index) == ["ann", "bob"]
    with pytest.raises(ValueError, match=r'gene_names=X.var\["symbol"\]'):
        GeneSetTransformer(SETS).fit(lazy)
    found = GeneSetTransformer(SETS, gene_names=lazy.var["symbol"]).fit_transform(lazy)
    assert_allclose(found, GeneSetTransformer(SETS).fit_transform(np.log1p(COUNTS)))


def test_the_normalizer_reads_a_layer(cells):
    found = CountNormalizer(layer="counts").fit(cells).transform(cells)
    assert_allclose(found, CountNormalizer().fit_transform(COUNTS))
    with pytest.raises(ValueError, match=r"no layer 'raw'. Its layers are 'counts'"):
        CountNormalizer(layer="raw").fit(cells)
