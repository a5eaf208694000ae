import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from joblib import parallel_config
from pandas.testing import assert_frame_equal

from tests.studies import fit, outcome, small_study

seeds = st.integers(0, 2**32 - 1)
statistics = st.sampled_from(["maxmean", "mean", "absmean", "gsea", "gsea_abs", np.median])
bases = st.sampled_from(["catalog", "data", None])
designs = st.sampled_from(
    [
        ("group", {}),
        ("group", {"gene_score": "t", "null_model": "rotation"}),
        ("group", {"null_model": "randomization"}),
        ("dose", {}),
        ("three", {}),
        ("survival", {}),
    ]
)


def assert_same(first, second):
    assert_frame_equal(first.results_, second.results_, rtol=1e-9, atol=1e-9)


def prepare(seed, design, statistic, basis):
    X, sheet, sets = small_study(seed)
    settings = {"statistic": statistic, "restandardize": basis, **design[1]}
    return X, outcome(sheet, design[0]), sets, settings, np.random.default_rng(seed)


@given(seeds, designs, statistics, bases)
def test_the_order_of_genes_and_sets_does_not_matter(seed, design, statistic, basis):
    X, y, sets, settings, rng = prepare(seed, design, statistic, basis)
    expected = fit(sets, X, y, **settings)
    assert_same(fit(sets, X[rng.permutation(X.columns)], y, **settings), expected)
    shuffled = {name: rng.permutation(sets[name]) for name in rng.permutation(list(sets))}
    assert_same(fit(shuffled, X, y, **settings), expected)


@given(seeds, designs, statistics, bases)
def test_a_genes_scale_and_offset_do_not_matter(seed, design, statistic, basis):
    X, y, sets, settings, rng = prepare(seed, design, statistic, basis)
    moved = (X + rng.uniform(-1e3, 1e3, X.shape[1])) * 10 ** rng.uniform(-6, 6, X.shape[1])
    assert_same(fit(sets, moved, y, **settings), fit(sets, X, y, **settings))


@given(seeds, designs, statistics, st.sampled_from([2, 3, -1]))
def test_n_jobs_does_not_matter(seed, design, statistic, n_jobs):
    X, y, sets, settings, _ = prepare(seed, design, statistic, "data")
    settings.update(n_permutations=300 if callable(statistic) else 1500, keep_null=True)
    alone, together = (fit(sets, X, y, n_jobs=n, **settings) for n in (1, n_jobs))
    assert_frame_equal(alone.results_, together.results_, check_exact=True)
    assert_frame_equal(alone.null_scores_, together.null_scores_, check_exact=True)


def test_processes_give_what_threads_give():
    X, sheet, sets = small_study()
    with parallel_config(backend="loky"):
        apart = fit(sets, X, sheet["group"], n_jobs=2, n_permutations=2000)
    alone = fit(sets, X, sheet["group"], n_permutations=2000)
    assert_frame_equal(apart.results_, alone.results_, check_exact=True)


@given(
    seeds,
    st.sampled_from(["maxmean", "mean", "gsea", "absmean"]),
    bases,
    st.sampled_from([8, 21]),
    st.sampled_from(["permutation", "rotation"]),
)
def test_swapping_the_classes_flips_only_the_signs(seed, statistic, basis, n, null_model):
    X, sheet, sets = small_study(seed, n)
    settings = {"statistic": statistic, "restandardize": basis, "null_model": null_model}
    a, b = (fit(sets, X, sheet["group"], positive_class=c, **settings) for c in "ab")
    expected = b.results_.copy()
    if statistic != "absmean":
        expected[expected.filter(like="score").columns] *= -1
        expected["direction"] = expected["direction"].map({"up": "down", "down": "up"})
    assert_frame_equal(a.results_, expected, rtol=1e-12)
    assert (a.gene_scores_ == -b.gene_scores_).all()


def test_a_longer_run_starts_with_the_draws_of_a_shorter_one():
    X, sheet, sets = small_study()
    short, long = (fit(sets, X, sheet["dose"], n_permutations=n, keep_null=True) for n in (99, 300))
    assert_frame_equal(short.null_scores_[list(sets)], long.null_scores_[list(sets)].iloc[:99])


@pytest.mark.parametrize("y", ["group", "three", "survival"])
@pytest.mark.filterwarnings("ignore:Filled in")
def test_the_callers_arrays_are_not_written_to(y):
    X, sheet, _ = small_study()
    X.iloc[0, 0] = np.nan
    arrays = [
        np.array(values)
        for values in (X, outcome(sheet, y), sheet["batch"], sheet[["age", "dose"]])
    ]
    for array in arrays:
        array.flags.writeable = False
    assert isinstance(fit({"a": range(12)}, *arrays).results_, pd.DataFrame)
    assert np.isnan(arrays[0][0, 0])
