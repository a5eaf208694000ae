import json
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.utils import estimator_checks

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


def test_anndata_is_refused_with_the_fix(counts):
    with pytest.raises(TypeError, match="to_df"):
        CountNormalizer().fit(anndata.AnnData(counts))
