import numpy as np
from scipy import stats

from sklearn_gsa._core.p_values import p_values, too_close
from sklearn_gsa._core.resampling import AUTO_LOOKS


def test_only_a_set_near_the_cutoff_is_too_close():
    # With four sets at FDR 0.1, the second smallest p-value passes up to 0.05.
    counts = np.array([0, 500, 3000, 10_000])
    assert list(too_close(counts, 10_000, 0.1, 0.01)) == [False, True, False, False]


def test_stopping_early_keeps_null_p_values_uniform_and_calls_right():
    """One set, where stopping depends most on the set's own count. Its true p is uniform."""
    rng = np.random.default_rng(0)
    truth = (np.arange(2000) + 0.5) / 2000
    reported, wrong = [], 0
    for p in truth:
        n_extreme, n_draws = np.zeros(1, int), 0
        for look in AUTO_LOOKS:
            n_extreme, n_draws = n_extreme + rng.binomial(look - n_draws, p), look
            if not too_close(n_extreme, look, 0.1, 0.01 / len(AUTO_LOOKS))[0]:
                wrong += (p_values(n_extreme, look, False)[0] <= 0.1) != (p <= 0.1)
                break
        reported.append(p_values(n_extreme, n_draws, False)[0])
    assert wrong == 0
    assert stats.kstest(reported, "uniform").statistic < 0.005
