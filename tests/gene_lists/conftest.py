import numpy as np
import pandas as pd
import pytest

GENES = [f"G{i:03}" for i in range(240)]


def correlated(rng, n_rows):
    """Standard normal values. The genes of each of the first six sets of 12 share a factor."""
    values = rng.normal(size=(n_rows, len(GENES)))
    factors = np.repeat(rng.normal(size=(n_rows, 6)), 12, axis=1)
    values[:, :72] = (values[:, :72] + factors) / np.sqrt(2)
    return pd.DataFrame(values, columns=GENES)


@pytest.fixture
def sets():
    disjoint = {f"set{i}": GENES[12 * i : 12 * i + 12] for i in range(10)}
    return disjoint | {"overlapping": GENES[60:90]}


@pytest.fixture
def cohort():
    return correlated(np.random.default_rng(0), 30) + 8


@pytest.fixture
def scores():
    """set7, whose genes are independent, is up."""
    z = 1.3 * correlated(np.random.default_rng(1), 1).iloc[0].rename("t")
    z.iloc[84:96] += 3
    return z
