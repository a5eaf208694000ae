from collections import Counter
from itertools import permutations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from sklearn_gsa._core.arrangements import Arrangements


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 1)), min_size=2, max_size=6))
def test_the_listing_has_each_distinct_arrangement_once(samples):
    labels, blocks = np.transpose(samples)
    blocks = np.unique(blocks, return_inverse=True)[1]
    orders = map(list, permutations(range(len(labels))))
    expected = {tuple(labels[order]) for order in orders if (blocks[order] == blocks).all()}
    arrangements = Arrangements(labels, blocks)
    listed = labels[arrangements.listed(np.arange(arrangements.count))]
    assert sorted(map(tuple, listed)) == sorted(expected)


def test_draws_stay_in_their_blocks_and_are_equally_likely():
    blocks = np.array([0, 1, 0, 1, 0])
    orders = Arrangements(np.arange(5), blocks).draw(np.random.default_rng(0), 12_000)
    assert (blocks[orders] == blocks).all()
    counts = Counter(map(tuple, orders))
    assert len(counts) == 12
    assert stats.chisquare(list(counts.values())).pvalue > 0.001
