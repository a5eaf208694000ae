"""From the core's arrays to `GeneSetTest.results_`."""

from itertools import pairwise

import numpy as np
import pandas as pd

from .._core.drivers import driver_genes
from .._core.resampling import Significance
from .._core.statistics import SetIndex, Tails


def results_table(
    names: pd.Index,
    sets: SetIndex,
    z: np.ndarray,
    gene_names: np.ndarray,
    signed: bool,
    observed: Tails,
    significance: Significance | None,
) -> pd.DataFrame:
    """Name the results and sort them. `signed` is False where a low z is no evidence."""
    if observed.down is None:
        direction = np.full(len(names), "any")
        sides = np.full(len(names), 0 if signed else 1)
    else:
        sides = np.where(observed.up >= observed.down, 1, -1)[:, 0]
        direction = np.where(sides > 0, "up", "down")
    starts, drivers = driver_genes(z, sets, sides)
    driver_names = gene_names[drivers].tolist()

    untested = np.full(len(names), np.nan)
    p_value, q_value, p_fwer = (untested,) * 3 if significance is None else significance[:3]
    columns = {
        "size": sets.sizes,
        "score": observed.score()[:, 0],
        "direction": direction,
        "p_value": p_value,
        "q_value": q_value,
        "p_fwer": p_fwer,
        "driver_genes": [driver_names[start:end] for start, end in pairwise(starts.tolist())],
    }
    if significance and significance.too_close is not None:
        columns["too_close"] = significance.too_close
    # Rounded, and then by name, so that the order of the input cannot decide a tie.
    strength = observed.tested("two-sided")[:, 0].round(9)
    order = np.lexsort((names.to_numpy(dtype=object), -strength, p_fwer, p_value))
    return pd.DataFrame(columns, index=names).take(order)
