from itertools import combinations

import numpy as np
import pytest
from scipy import sparse

from sklearn_gsa._core.random_sets import RANDOM_SET_BATCH, RandomSets
from sklearn_gsa._core.statistics import MeanStatistic, SetIndex
from tests import reference

Z = np.random.default_rng(0).normal(size=9)
SETS = [np.array(members) for members in ([0, 1], [2, 3, 4], [0, 4, 5, 6, 7, 8], [1, 5, 8])]
N_DRAWS = 100_000


def random_sets(statistic, basis, sides):
    membership = sparse.csr_array([np.isin(range(9), members) for members in SETS])
    weights = membership.sum(axis=0) if basis == "catalog" else np.ones(9, int)
    return RandomSets(MeanStatistic(statistic, SetIndex.of(membership, weights)), Z, sides, 0)


@pytest.mark.parametrize("basis", ["data", "catalog"])
@pytest.mark.parametrize(
    ("statistic", "alternative", "sides"),
    [("maxmean", "two-sided", [0, 1]), ("mean", "down", [1, 1]), ("absmean", "up", [0, 0])],
)
def test_shares_approach_those_of_every_possible_set(statistic, alternative, sides, basis):
    def every_set(pool, size):
        return np.array(list(combinations(pool, size)))

    exact = reference.random_set_shares(Z, SETS, statistic, basis, every_set, alternative)
    shares = random_sets(statistic, basis, sides).count(0, N_DRAWS) / N_DRAWS
    assert (np.abs(shares - exact) <= 4.5 * np.sqrt(exact * (1 - exact) / N_DRAWS)).all()


def test_the_counts_do_not_depend_on_how_the_draws_are_shared_out():
    drawn, cut = random_sets("maxmean", "data", [0, 1]), 2 * RANDOM_SET_BATCH
    assert list(drawn.count(0, cut) + drawn.count(cut, 5000)) == list(drawn.count(0, 5000))
