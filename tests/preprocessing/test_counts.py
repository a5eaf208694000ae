import gzip
import json
import pickle
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.base import clone
from sklearn.utils import estimator_checks

from sklearn_gsa._inputs import chunks
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.preprocessing import CountNormalizer

EDGER = json.loads((Path(__file__).parents[1] / "fixtures" / "edger_tmm.json").read_text())["cases"]


@pytest.fixture
def counts():
    return np.array(EDGER["deep"]["counts"], dtype=float)


@pytest.mark.parametrize("case", EDGER)
def test_equals_edger(case):
    edger = EDGER[case]
    normalizer = CountNormalizer(prior_count=edger["prior_count"])
    assert_allclose(normalizer.fit_transform(edger["counts"]), edger["log_cpm"], atol=1e-8, rtol=0)
    assert_allclose(normalizer.factors_, edger["factors"], rtol=1e-9)


def test_a_new_sample_is_the_same_alone_and_in_a_batch():
    counts = pd.DataFrame(EDGER["fractional"]["counts"])
    batch = pd.concat([counts * 1.7 + 0.1, counts])
    normalizer = CountNormalizer().fit(counts[:2])
    alone = [normalizer.transform(batch[i : i + 1])[0] for i in range(len(batch))]
    assert_array_equal(normalizer.transform(batch), alone)


def test_leaves_the_counts_unchanged(counts):
    counts.flags.writeable = False
    assert not np.shares_memory(CountNormalizer().fit(counts).reference_, counts)
    assert not np.shares_memory(CountNormalizer().fit_transform(counts), counts)


def test_keeps_entrez_ids_as_names(counts):
    X = pd.DataFrame(counts[:, :3] + 1, list("abcde"), [7157, 4609, 3845])
    result = CountNormalizer().set_output(transform="pandas").fit_transform(X)
    assert list(result.columns) == ["7157", "4609", "3845"]
    assert list(result.index) == list("abcde")


@pytest.mark.parametrize(("value", "cause"), [(-1, "Negative"), (np.nan, "NaN")])
def test_names_the_sample_that_holds_no_counts(counts, value, cause):
    counts[2] = value
    with pytest.raises(ValueError, match=f"{cause}.*'c'"):
        CountNormalizer().fit(pd.DataFrame(counts, list("abcde")))


def test_an_empty_sample_is_named_and_changes_no_other(counts):
    X = pd.DataFrame(np.vstack([counts, 0 * counts[0]]), list("abcdef"))
    with pytest.warns(InputWarning, match="No read was counted in 1 sample: 'f'"):
        values = CountNormalizer().fit_transform(X)
    assert_allclose(values[:-1], EDGER["deep"]["log_cpm"], atol=1e-8)
    assert_allclose(values[-1], values.min())


@pytest.mark.parametrize("prior_count", [0, -1, "2", np.nan])
def test_refuses_a_bad_prior_count(counts, prior_count):
    with pytest.raises(ValueError, match="prior_count must be a number above 0"):
        CountNormalizer(prior_count=prior_count).fit(counts)


@estimator_checks.parametrize_with_checks([CountNormalizer()])
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_dataframe_column_names_consistency,
        estimator_checks.check_get_feature_names_out_error,
        estimator_checks.check_transformer_get_feature_names_out,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
        estimator_checks.check_set_output_transform,
        estimator_checks.check_set_output_transform_pandas,
        estimator_checks.check_global_output_transform_pandas,
        estimator_checks.check_set_output_transform_polars,
    ],
)
def test_name_and_output_checks(check):
    check("CountNormalizer", CountNormalizer())


def test_values_on_a_log_scale_warn():
    with pytest.warns(InputWarning, match="look like logarithms"):
        CountNormalizer().fit(np.random.default_rng(0).normal(7, 1, (4, 200)))


@pytest.fixture
def named(counts):
    return pd.DataFrame(counts, list("abcde")).add_prefix("g")


@pytest.mark.parametrize("case", EDGER)
@pytest.mark.parametrize("store", [sparse.csr_array, sparse.csc_matrix, sparse.coo_array])
def test_sparse_counts_in_chunks_equal_edger(monkeypatch, case, store):
    edger = EDGER[case]
    monkeypatch.setattr(chunks, "_MOST_ROWS", 2)
    normalizer = CountNormalizer(prior_count=edger["prior_count"])
    values = normalizer.fit_transform(store(np.array(edger["counts"])))
    assert_allclose(values, edger["log_cpm"], atol=1e-8, rtol=0)


@pytest.mark.filterwarnings("ignore::FutureWarning:anndata")
@pytest.mark.parametrize("backed", [None, "r"])
def test_anndata_keeps_both_kinds_of_name(named, tmp_path, backed):
    names = [pd.DataFrame(index=axis.astype(object)) for axis in named.axes]
    anndata.AnnData(sparse.csr_matrix(named.to_numpy()), *names).write_h5ad(tmp_path / "a.h5ad")
    adata = anndata.read_h5ad(tmp_path / "a.h5ad", backed=backed)
    values = clone(CountNormalizer().set_output(transform="pandas")).fit_transform(adata)
    assert_allclose(values, EDGER["deep"]["log_cpm"], atol=1e-8)
    assert (list(values.index), list(values.columns)) == (list(named.index), list(named.columns))


def test_min_count_goes_by_depth_and_keeps_a_small_groups_gene():
    X = pd.DataFrame({"common": np.full(30, 1e6), "group": 0.0, "outlier": 0.0, "faint": 9.0})
    X.loc[:2, "group"] = 11
    X.loc[:1, "outlier"] = 500
    X.loc[25:] *= 10  # Ninety reads in a library ten times as deep are as faint as nine.
    normalizer = CountNormalizer(min_count=10).set_output(transform="pandas")
    assert list(normalizer.fit_transform(X)) == ["common", "group"]
    assert list(normalizer.transform(X[-1:] + 100)) == ["common", "group"]
    assert list(normalizer.support_) == [True, True, False, False]
    with pytest.raises(ValueError, match=r"No gene has min_count=.* in 3 samples"):
        normalizer.set_params(min_count=1e9).fit(X)
    with pytest.raises(ValueError, match="min_count must be a number above 0, or None"):
        normalizer.set_params(min_count="10").fit(X)


def test_dropped_genes_have_no_part_in_the_factors(named):
    well_counted = named.loc[:, named.min() >= 50]
    values = CountNormalizer(min_count=5).fit_transform(well_counted.assign(faint=1))
    assert_array_equal(values, CountNormalizer().fit_transform(well_counted))


def test_other_columns_need_align_genes(named):
    other = named.iloc[:, ::-1].assign(extra=np.nan)
    normalizer = CountNormalizer().fit(named)
    with pytest.raises(ValueError, match="align_genes=True"):
        normalizer.transform(other)
    values = normalizer.set_params(align_genes=True).transform(other)
    assert_allclose(values, EDGER["deep"]["log_cpm"], atol=1e-8)


def test_absent_genes_get_their_training_mean_and_hardly_move_the_others(named):
    edger = pd.DataFrame(EDGER["deep"]["log_cpm"], named.index, named.columns)
    absent = named.sum().nlargest(10).index
    assert named[absent].sum().sum() > named.sum().sum() / 4
    normalizer = CountNormalizer(align_genes=True).set_output(transform="pandas").fit(named)
    with pytest.warns(InputWarning, match="X lacks 10 of the"):
        values = normalizer.transform(named.drop(columns=absent))
    assert_allclose(values[absent], [edger[absent].mean()] * 5)
    # Taking the remaining reads for the whole library would add over log2(4 / 3) = 0.4.
    assert (values - edger).drop(columns=absent).mean().abs().max() < 0.1
    with pytest.raises(ValueError, match="too few, as half are needed"):
        normalizer.transform(named.iloc[:, :10])


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_a_released_normalizer_aligns_but_cannot_fill_in():
    path = Path(__file__).parents[1] / "release" / "49bdeff" / "counts_normalizer.pkl.gz"
    normalizer = pickle.loads(gzip.decompress(path.read_bytes())).set_params(align_genes=True)
    X = pd.DataFrame([normalizer.reference_], columns=normalizer.feature_names_in_)
    assert_array_equal(normalizer.transform(X.iloc[:, ::-1]), normalizer.transform(X))
    with pytest.warns(InputWarning), pytest.raises(ValueError, match="Fit it again"):
        normalizer.transform(X.iloc[:, 1:])
