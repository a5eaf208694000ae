import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sklearn_gsa._core.sorting import argsort_runs

# Any number, small counts, and numbers that are one and the same in float32.
NUMBERS = st.floats(allow_nan=False) | st.integers(-2, 3) | st.floats(1, 1 + 1e-9)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@given(runs=st.lists(st.lists(NUMBERS, max_size=60), min_size=1, max_size=4))
def test_each_run_is_sorted_as_numpy_sorts_it(dtype, runs):
    with np.errstate(over="ignore"):
        runs = [np.array(run, dtype) for run in runs]
    starts = np.cumsum([0, *map(len, runs)])
    orders = np.split(argsort_runs(np.concatenate(runs), starts), starts[1:-1])
    for run, order in zip(runs, orders, strict=True):
        assert sorted(order) == list(range(len(run)))
        np.testing.assert_array_equal(run[order], np.sort(run))


def test_many_values_that_float32_cannot_part():
    values = 1e9 + np.random.default_rng(0).normal(size=5000)
    order = argsort_runs(values, np.array([0, 5000]))
    np.testing.assert_array_equal(values[order], np.sort(values))
