import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

from sklearn_gsa._core.gene_scores.z_curves import CorrelationCurve, FCurve
from sklearn_gsa._core.gene_scores.z_values import f_to_z, t_to_z

DEGREES_OF_FREEDOM = [1, 2, 4, 7.3, 35, 36, 48, 498, 20_000]


def z_by_integration(distribution, x):
    """Integrate the density relative to its value at x, which cannot underflow."""
    at_x = distribution.logpdf(x)
    area, _ = integrate.quad(
        lambda u: np.exp(distribution.logpdf(x * np.exp(u)) - at_x + u),
        0,
        30,
        points=[1e-4, 1e-3, 1e-2, 0.1, 1],
        epsabs=0,
        epsrel=1e-10,
        limit=200,
    )
    return -special.ndtri_exp(at_x + np.log(x * area))


@pytest.mark.parametrize(("t", "df"), [(9, 48), (1e8, 48), (200, 498), (1e9, 498), (45, 20_000)])
def test_t_far_in_both_tails(t, df):
    expected = z_by_integration(stats.t(df), t)
    assert_allclose(t_to_z(np.array([t, -t], float), df), [expected, -expected], rtol=1e-10)


@pytest.mark.parametrize(("f", "k", "df"), [(60, 2, 47), (1e16, 3, 46), (1e4, 9, 490)])
def test_f_far_in_the_upper_tail(f, k, df):
    assert_allclose(f_to_z(np.array([f], float), k, df), z_by_integration(stats.f(k, df), f), 1e-10)


@pytest.mark.parametrize("k", [2, 100])
def test_f_of_zero_is_finite(k):
    assert -np.inf < f_to_z(np.zeros(1), k, 200)[0] < -5


@pytest.mark.parametrize("df", DEGREES_OF_FREEDOM)
@pytest.mark.parametrize(("dtype", "error"), [(np.float32, 2e-6), (np.float64, 1e-11)])
def test_correlation_curve_error(df, dtype, error):
    curve = CorrelationCurve(df, dtype)
    assert curve.largest_r2 == 0.99 or stats.beta.sf(curve.largest_r2, 0.5, df / 2) < 1e-6
    r = (np.linspace(-0.9999, 0.9999, 4000) * np.sqrt(curve.largest_r2)).astype(dtype)
    exact = r.astype(float)
    expected = t_to_z(exact * np.sqrt(df / (1 - exact**2)), df)
    assert not curve.apply(r)
    assert_allclose(r, expected, rtol=error, atol=1e-12)  # SciPy's own error near 0 is 1e-13.


def test_correlation_curve_marks_what_it_cannot_resolve():
    r = np.array([0.5, 0.996, -1, 1.0000001], np.float32)
    assert CorrelationCurve(10, np.float32).apply(r)
    assert list(np.isnan(r)) == [False, True, True, True]


@pytest.mark.parametrize("df", DEGREES_OF_FREEDOM)
@pytest.mark.parametrize("k", [2, 9])
@pytest.mark.parametrize(("dtype", "error"), [(np.float32, 2e-6), (np.float64, 1e-10)])
def test_f_curve_error(df, k, dtype, error):
    root_f = np.sqrt(np.append(0, np.geomspace(1e-10, 99 * df / k, 4000))).astype(dtype)
    expected = f_to_z(root_f.astype(float) ** 2, k, df)
    FCurve(k, df, dtype).apply(root_f)
    assert_allclose(root_f, expected, rtol=error, atol=error)
