import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from sklearn_gsa._core.counting import Bars, count_extremes
from sklearn_gsa._core.saddlepoint import MeanTail

EVENLY = (np.arange(20_000) + 0.5) / 20_000


@pytest.mark.parametrize("size", [10, 50, 400])
def test_means_of_exponential_values_have_the_gamma_tail(size):
    tail = MeanTail(stats.expon.ppf(EVENLY), np.ones(len(EVENLY)))
    chances = np.array([0.99, 0.7, 0.5, 0.3, 0.05, 1e-3])
    means, sizes = stats.gamma(size, scale=1 / size).isf(chances), np.full(len(chances), size)
    assert_allclose(tail.approximate(means, sizes), chances, rtol=0.03)
    assert (tail.upper_bound(means, sizes) >= chances).all()


def test_weights_count_as_repeats():
    values, weights = stats.norm.ppf(EVENLY[::100]), np.arange(200) % 5 + 1
    means, sizes = np.linspace(-1, 1.5, 7), np.full(7, 12)
    repeated = MeanTail(np.repeat(values, weights), np.ones(weights.sum()))
    assert_allclose(
        MeanTail(values, weights).approximate(means, sizes), repeated.approximate(means, sizes)
    )


def test_the_tail_falls_from_one_to_nothing():
    values = np.maximum(stats.norm.ppf(EVENLY), 0)
    means = np.linspace(-1, values.max() + 1, 2000)
    formula, sizes = MeanTail(values, np.ones(len(values))), np.full(2000, 10)
    tail = formula.approximate(means, sizes)
    assert tail[0] == pytest.approx(1)
    assert tail[-1] < 1e-40
    assert (np.diff(tail[formula.is_accurate(means, sizes)]) <= 0).all()


def test_one_value_far_beyond_a_large_basis_gets_only_a_bound():
    tail = MeanTail(np.array([0, 1, 1e9]), np.array([500_000, 500_000, 1]))
    means, sizes = np.array([1e8]), np.array([10])
    assert not tail.is_accurate(means, sizes)
    assert 1e-5 < tail.upper_bound(means, sizes) < 1e-3  # One of ten genes is that one.


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("spread", [0, 1e-4, 1, 100])
def test_pooled_counts_equal_a_plain_count(spread, dtype):
    rng = np.random.default_rng(0)
    bars = (rng.normal(size=(1, 200)).round(2) * spread).astype(dtype)
    batches = [(rng.normal(size=(1, 200, n)).round(2) * spread).astype(dtype) for n in (128, 5)]
    ones = np.ones(200, dtype)
    tally = count_extremes(batches, Bars(bars, 0, ones, ones, pooled=True))
    values = np.concatenate(batches, axis=2).ravel()
    assert tally.n_pooled.tolist() == [(values >= bar).sum() for bar in bars[0]]


def test_the_log_chance_goes_on_where_the_chance_underflows():
    values = stats.norm.ppf(EVENLY)
    means, sizes = np.array([0.3, 1.0, 2.0]), np.array([50, 50, 500])
    log_chances = MeanTail(values, np.ones(len(values))).log_chance(means, sizes)
    assert_allclose(log_chances, stats.norm.logsf(means * np.sqrt(sizes)), rtol=0.01)
