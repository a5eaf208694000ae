import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sklearn_gsa import GeneSetTransformer
from sklearn_gsa.exceptions import InputWarning


def as_sparse_frame(X):
    return X.astype(pd.SparseDtype(float, 0))


def with_labels(study, labels):
    X, _, sets = study
    new = dict(zip(X.columns, labels, strict=True))
    return X.rename(columns=new), {name: [new[g] for g in genes] for name, genes in sets.items()}


@pytest.mark.parametrize(
    "labels", [[f"g{j}" for j in range(60)], range(7000, 7060), range(60), range(59, -1, -1)]
)
def test_columns_in_another_order_need_align_genes(study, labels):
    X, sets = with_labels(study, labels)
    model = GeneSetTransformer(sets).fit(X)
    with pytest.raises(ValueError, match=r"(?s)same order.*align_genes=True"):
        model.transform(X.iloc[:, ::-1])
    with pytest.raises(ValueError, match="align_genes=True"):
        model.transform(X.iloc[:, 1:])
    model.set_params(align_genes=True)
    assert_array_equal(model.transform(X.iloc[:, ::-1]), model.transform(X))


@pytest.mark.parametrize("store", [pd.DataFrame, as_sparse_frame, pl.from_pandas])
def test_align_genes_takes_any_order_and_ignores_extra_columns(study, method, store):
    X, sheet, sets = study
    model = GeneSetTransformer(sets, method=method, align_genes=True, nan_policy="raise")
    other = X.assign(extra=np.inf, more=np.nan).sample(frac=1, axis=1, random_state=0)
    expected = model.fit_transform(X, sheet["group"])
    assert_allclose(model.transform(store(other)), expected, atol=1e-12)


@pytest.mark.parametrize("store", [pd.DataFrame, as_sparse_frame])
def test_absent_genes_are_counted_and_taken_at_their_mean(study, method, store):
    X, sheet, sets = study
    model = GeneSetTransformer(sets, method=method, align_genes=True).fit(X, sheet["group"])
    absent = sets["set2"][:9]
    with pytest.warns(InputWarning, match=r"lacks 9 of the .*Under half.*'set2'") as caught:
        features = model.transform(store(X.drop(columns=absent)))
    assert len(caught) == 1
    assert_allclose(features, model.transform(X.assign(**X[absent].mean())), atol=1e-12)


def test_genes_that_no_feature_uses_may_be_absent(study):
    X, sheet, sets = study
    model = GeneSetTransformer(sets, method="weighted", max_sets=1, align_genes=True)
    expected = model.fit_transform(X, sheet["group"])
    assert_array_equal(model.transform(X[list(model.gene_sets_.genes)]), expected)


def test_too_few_genes_left_is_an_error_with_the_likely_cause(study):
    X, _, sets = study
    model = GeneSetTransformer(sets, align_genes=True).fit(X)
    with pytest.raises(ValueError, match=r"too few.*fit again"):
        model.transform(X.iloc[:, :20])
    with pytest.raises(ValueError, match="transposed: its rows"):
        model.transform(X.T)
    one_set = GeneSetTransformer({"a": sets["set0"]}, align_genes=True).fit(X)
    with pytest.raises(ValueError, match=r"Only 0 of the .* fitted sets"):
        one_set.transform(X.drop(columns=sets["set0"]))
    with pytest.raises(ValueError, match="of the 60 genes that the fitted features"):
        one_set.transform(X[sets["set0"]])


def test_alignment_matches_other_spellings_but_never_guesses(study):
    X, sets = with_labels(study, [f"ENSG{j:05}.1" for j in range(60)])
    model = GeneSetTransformer(sets, align_genes=True).fit(X)
    assert_array_equal(model.transform(X.add_suffix("7")), model.transform(X))
    twice = X.assign(**{"ENSG00000.2": X.iloc[:, 1] ** 2})
    with pytest.raises(ValueError, match="Several fitted genes fit one column"):
        model.fit(twice).transform(X)


def test_gene_names_name_an_array_or_rename_columns(study):
    X, _, sets = study
    expected = GeneSetTransformer(sets).fit_transform(X)
    model = GeneSetTransformer(sets, gene_names=list(X.columns), align_genes=True)
    for train in (X.to_numpy(), X.add_prefix("probe_")):
        assert_array_equal(model.fit(train).transform(train), expected)
        assert_array_equal(model.transform(X.iloc[:, ::-1].assign(extra=1.0)), expected)
    assert_array_equal(model.transform(train.iloc[:, ::-1]), expected)
    pipeline = make_pipeline(StandardScaler(), model).fit(X.to_numpy())
    assert list(pipeline.get_feature_names_out()) == list(sets)


def test_names_on_one_side_only_give_a_warning(study):
    X, sets = with_labels(study, range(60))
    with pytest.warns(UserWarning, match="X has feature names, but GeneSetTransformer was fitted"):
        GeneSetTransformer(sets).fit(X.to_numpy()).transform(study[0])
    with pytest.warns(UserWarning, match="X does not have valid feature names"):
        GeneSetTransformer(study[2]).fit(study[0]).transform(X.to_numpy())


def test_names_lost_in_a_pipeline_point_to_set_output(study):
    X, _, sets = study
    with pytest.raises(ValueError, match=r'set_output\(transform="pandas"\)'):
        make_pipeline(StandardScaler(), GeneSetTransformer(sets)).fit(X)


@pytest.mark.parametrize("store", [pd.DataFrame, as_sparse_frame])
def test_missing_values_are_the_training_mean(study, small_chunks, method, store):
    X, sheet, sets = study
    gaps = X.clip(lower=0)
    gaps.iloc[:9, gaps.columns.get_loc(sets["set0"][0])] = np.nan  # More than a whole chunk.
    model = GeneSetTransformer(sets, method=method)
    expected = model.fit_transform(gaps.fillna(gaps.mean()), sheet["group"])
    with pytest.warns(InputWarning, match="Filled in 9 missing values") as caught:
        assert_allclose(model.fit_transform(store(gaps), sheet["group"]), expected, atol=1e-12)
    assert len(caught) == 1
    with pytest.warns(InputWarning, match="Filled in 1 missing value "):
        assert_allclose(model.transform(store(gaps[:1])), expected[:1], atol=1e-12)


@pytest.mark.parametrize("store", [pd.DataFrame, as_sparse_frame])
@pytest.mark.parametrize(("value", "words"), [(-np.inf, "infinity"), (np.nan, r"\(NaN\)")])
def test_a_bad_value_is_named(study, small_chunks, store, value, words):
    X, _, sets = study
    bad = X.clip(lower=0)
    bad.loc["s30", "g007"] = value
    model = GeneSetTransformer(sets, nan_policy="raise", n_jobs=2)
    expected = model.fit_transform(X)
    for call in (model.fit, model.transform):
        with pytest.raises(ValueError, match=f"{words} for gene 'g007' in sample 's30'"):
            call(store(bad))
    assert_array_equal(model.transform(X), expected)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"method": "ulm"}, "method must be one of 'maxmean'"),
        ({"max_rank": 1}, "max_rank must be an integer from 2 up"),
        ({"layer": "counts"}, "names a layer of an AnnData, but X is of the type DataFrame"),
        ({"max_sets": 0}, "max_sets must be an integer from 1"),
        ({"align_genes": "yes"}, "align_genes must be"),
        ({"method": "weighted"}, "With method='weighted'.* requires y"),
        ({"max_sets": 3}, "With max_sets.* requires y"),
    ],
)
def test_bad_settings_are_refused(study, settings, words):
    with pytest.raises(ValueError, match=words):
        GeneSetTransformer(study[2], **settings).fit(study[0])


def test_data_that_cannot_be_standardized_are_refused(study):
    X, sheet, sets = study
    model = GeneSetTransformer(sets, method="weighted")
    with pytest.raises(ValueError, match="every one is constant"):
        model.fit(X * 0, sheet["group"])
    with pytest.raises(ValueError, match="too large or too small"):
        model.fit(X * 1e200, sheet["group"])
    with pytest.raises(ValueError, match="different orders"):
        model.fit(X, sheet["group"][::-1])


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
def test_raw_counts_are_noticed(study, store):
    X, _, sets = study
    with pytest.warns(InputWarning, match="CountNormalizer"):
        GeneSetTransformer(sets, gene_names=X.columns).fit(store(np.exp(X + 3).round()))


def test_sets_of_the_wrong_size_are_counted_in_one_warning(study):
    X = study[0]
    genes = list(X.columns)
    sets = {"A": genes[:3], "B": genes[3:5], "C": ["unmeasured"], "D": genes[:9]}
    words = r"3 of 4 sets: 1 with fewer .* min_size=3 \('B'\); 1 with more .*'D'.*no usable .*'C'"
    with pytest.warns(InputWarning, match=words) as caught:
        GeneSetTransformer(sets, min_size=3, max_size=8).fit_transform(X)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("n_sets", "n_small", "warns"), [(24, 1, True), (25, 12, False), (26, 13, True), (4, 0, False)]
)
def test_a_large_collection_warns_only_when_half_is_left_out(study, n_sets, n_small, warns):
    X, sheet, _ = study
    sets = {f"s{k}": X.columns[k : k + (2 if k < n_small else 10)] for k in range(n_sets)}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        GeneSetTransformer(sets, max_sets=1).fit(X, sheet["group"])
    assert [f"{n_small} of {n_sets} sets" in str(w.message) for w in caught] == [True] * warns
