import numpy as np
from scipy import stats

from sklearn_gsa._core.nulls import QuickRandomization


def test_quick_randomization_deals_every_score_once_and_makes_random_sets():
    scores = np.arange(300.0)
    null = QuickRandomization(scores, 0)
    draws = np.hstack([null.batch(number) for number in range(16)])
    assert (np.sort(draws, axis=0) == scores[:, None]).all()
    # The sum of 30 scores drawn without replacement is close to normal.
    deviation = np.sqrt(30 * scores.var() * 270 / 299)
    sums = draws[:30].sum(axis=0)
    assert stats.kstest((sums - 30 * scores.mean()) / deviation, "norm").pvalue > 0.001
