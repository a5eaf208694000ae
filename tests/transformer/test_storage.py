import tracemalloc
import warnings
from contextlib import closing

import anndata
import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from sklearn_gsa import GeneSetTest, GeneSetTransformer, read_expression
from sklearn_gsa._inputs import chunks
from sklearn_gsa.analysis import compare_groups
from tests.studies import RANK_METHODS, outcome


@pytest.fixture
def zeros_study(study):
    """Mostly zeros, with an empty sample, and a gene whose 0 would be a million deviations out."""
    X, sheet, sets = study
    X = X.clip(lower=0)
    X.iloc[4] = 0
    X[sets["set0"][0]] = 1e6 + sheet["age"]
    return X, sheet, sets


def as_anndata(values, genes):
    rows = pd.Index([f"s{i}" for i in range(values.shape[0])], dtype=object)
    columns = pd.Index(genes, dtype=object)
    return anndata.AnnData(values, pd.DataFrame(index=rows), pd.DataFrame(index=columns))


def on_disk(path, values, genes):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # AnnData's own, about its settings.
        as_anndata(values, genes).write_h5ad(path)
    return anndata.read_h5ad(path, backed="r")


@pytest.mark.parametrize("name", ["three", "survival"])
@pytest.mark.parametrize("store", [sparse.csr_matrix, sparse.csc_array, sparse.coo_array, np.array])
def test_chunks_give_the_features_of_the_whole(zeros_study, request, method, store, name):
    X, sheet, sets = zeros_study
    model = GeneSetTransformer(sets, method=method, gene_names=X.columns)
    new = X.assign(**{sets["set0"][0]: 0.0})[:3]
    expected = model.fit_transform(X, outcome(sheet, name)), model.transform(new)
    request.getfixturevalue("small_chunks")
    assert_allclose(model.fit_transform(store(X), outcome(sheet, name)), expected[0], atol=1e-8)
    assert_allclose(model.transform(store(new)), expected[1], atol=1e-8)


@pytest.mark.parametrize(
    ("method", "name"),
    [("weighted", "survival")]
    + [(method, "group") for method in ["weighted", "gsva", "plage", *RANK_METHODS]],
)
@pytest.mark.parametrize("store", [np.array, sparse.csr_matrix, sparse.csc_matrix])
def test_anndata_dask_and_workers_change_no_digit(
    zeros_study, small_chunks, tmp_path, store, method, name
):
    X, sheet, sets = zeros_study
    values, y = store(X.to_numpy(np.float32)), outcome(sheet, name)
    model = GeneSetTransformer(sets, method=method, gene_names=X.columns)
    expected = model.fit_transform(values, y)
    assert_array_equal(model.set_params(n_jobs=2).fit_transform(values, y), expected)
    lazy = da.from_array(values, chunks=(20, 45), asarray=False)
    assert_array_equal(model.fit_transform(lazy, y), expected)
    backed = on_disk(tmp_path / "cells.h5ad", values, X.columns)
    with closing(backed.file):
        for cells in (as_anndata(values, X.columns), as_anndata(lazy, X.columns), backed):
            assert_array_equal(model.set_params(gene_names=None).fit_transform(cells, y), expected)
        assert_array_equal(model.transform(backed[5:30]), expected[5:30])
        assert list(model.set_output(transform="pandas").transform(backed).index) == list(X.index)


def test_a_layer_stands_in_for_x_in_both_estimators_and_in_files(study, tmp_path):
    X, sheet, sets = study
    cells, y = as_anndata(np.zeros(X.shape), X.columns), sheet["group"]
    cells.layers["logged"] = sparse.csr_matrix(X)
    model = GeneSetTransformer(sets, layer="logged").fit(cells)
    assert_allclose(model.transform(cells[:3]), GeneSetTransformer(sets).fit_transform(X)[:3])
    tests = GeneSetTest(sets, n_permutations=0), GeneSetTest(sets, n_permutations=0, layer="logged")
    pd.testing.assert_frame_equal(tests[0].fit(X, y).results_, tests[1].fit(cells, y).results_)
    halves = np.arange(len(X)) < 24
    pd.testing.assert_frame_equal(
        compare_groups(tests[0], X, y, halves), compare_groups(tests[1], cells, y, halves)
    )

    cells.X = None
    cells.write_h5ad(tmp_path / "cells.h5ad")
    assert_array_equal(read_expression(tmp_path / "cells.h5ad", layer="logged"), X)
    with pytest.raises(ValueError, match=r"no matrix X\. Choose one of 'logged' with layer="):
        read_expression(tmp_path / "cells.h5ad")
    with pytest.raises(ValueError, match="Choose a layer with layer="):
        GeneSetTransformer(sets).fit(cells)
    X.T.to_csv(tmp_path / "x.csv")
    with pytest.raises(ValueError, match="Only an h5ad file has layers"):
        read_expression(tmp_path / "x.csv", layer="logged")


def test_sparse_integers_are_numbers_like_any_other(zeros_study, small_chunks):
    X, _, sets = zeros_study
    levels = (X.to_numpy().clip(max=4) * 20).astype(np.uint8)
    model = GeneSetTransformer(sets, gene_names=X.columns)
    levels[0] = 0
    expected = model.fit_transform(levels / 7)
    assert_allclose(model.fit_transform(sparse.csr_array(levels)), expected, atol=1e-10)


@pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.ShiftWarning")
def test_a_sample_above_every_mean_has_no_negative_part(zeros_study):
    X, _, sets = zeros_study
    model = GeneSetTransformer(sets, gene_names=X.columns).fit(X.to_numpy())
    high = model.mean_ + np.abs(np.random.default_rng(0).normal(size=(50, 60)))
    assert_allclose(model.transform(sparse.csr_array(high)), model.transform(high), atol=1e-12)


def test_repeated_and_unsorted_entries_are_summed_and_left_as_they_are(zeros_study):
    X, _, sets = zeros_study
    halves = sparse.csr_array(np.hstack([X, X]) / 2)
    repeated = sparse.csr_array((halves.data, halves.indices % 60, halves.indptr), shape=X.shape)
    before = repeated.data.copy(), repeated.indices.copy()
    model = GeneSetTransformer(sets, gene_names=X.columns)
    assert_allclose(model.fit_transform(repeated), model.fit_transform(X), atol=1e-8)
    assert_array_equal((repeated.data, repeated.indices), before)


@pytest.mark.parametrize(
    ("lazy", "words"),
    [
        (da.ones((1, 60)), "1 sample"),
        (da.ones(60), "two dimensions"),
        (da.ones((9, 60))[da.ones(9) > 0], "compute_chunk_sizes"),
        (da.ones((9, 60), dtype=complex), "real numbers"),
    ],
)
def test_unusable_dask_arrays_are_refused(study, lazy, words):
    with pytest.raises(ValueError, match=words):
        GeneSetTransformer(study[2], gene_names=study[0].columns).fit(lazy)


@pytest.mark.parametrize("store", [sparse.csr_matrix, sparse.csc_matrix])
def test_a_backed_matrix_is_never_loaded_whole(monkeypatch, tmp_path, store):
    monkeypatch.setattr(chunks, "_CELLS_IN_CHUNK", 100_000)
    monkeypatch.setattr(chunks, "_STORED_IN_PANEL", 100_000)
    values = store(np.random.default_rng(0).normal(size=(4000, 1000)).clip(min=0.5) - 0.5)
    genes = [f"g{j}" for j in range(1000)]
    model = GeneSetTransformer({"a": genes[:50]})
    backed = on_disk(tmp_path / "cells.h5ad", values, genes)
    with closing(backed.file):
        model.fit_transform(as_anndata(values[:100], genes))  # Compiles.
        tracemalloc.start()
        model.transform(backed)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < (values.data.nbytes + values.indices.nbytes) / 2
