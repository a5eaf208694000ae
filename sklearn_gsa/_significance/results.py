"""From the core's arrays to `GeneSetTest.results_`."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .._core.drivers import driver_genes
from .._core.set_tests import CHANGED, STUDENTIZED
from .._core.statistics import SetIndex, Tails
from .testing import Tested

_COMPANION_COLUMNS = (
    "studentized_score",
    "p_studentized",
    "q_studentized",
    "p_changed",
    "q_changed",
)


def results_table(
    names: pd.Index,
    sets: SetIndex,
    z: np.ndarray,
    gene_names: np.ndarray,
    signed: bool,
    observed: Tails,
    tested: Tested | None,
    has_companions: bool,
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

    columns: dict[str, Any] = {
        "size": sets.sizes,
        "score": observed.score()[:, 0],
        "direction": direction,
    }
    columns |= dict.fromkeys(["p_value", "q_value", "p_fwer"], np.full(len(names), np.nan))
    columns["driver_genes"] = [driver_names[start:end] for start, end in pairwise(starts.tolist())]
    if tested is not None:
        columns |= _tested_columns(tested)
    elif has_companions:
        columns |= dict.fromkeys(_COMPANION_COLUMNS, np.nan)

    leader = observed
    if tested and tested.studentized and tested.leading == STUDENTIZED:
        leader = tested.studentized
    # Rounded, and then by name, so that the order of the input cannot decide a tie.
    strength = leader.tested("two-sided")[:, 0].round(9)
    keys = names.to_numpy(dtype=object), -strength, columns["p_fwer"], columns["p_value"]
    return pd.DataFrame(columns, index=names).take(np.lexsort(keys))


def _tested_columns(tested: Tested) -> dict[str, np.ndarray]:
    significance = tested.significance
    p, q = significance.p_values, significance.q_values
    columns = {
        "p_value": p[tested.leading],
        "q_value": q[tested.leading],
        "p_fwer": significance.p_fwer,
    }
    if significance.too_close is not None:
        columns["too_close"] = significance.too_close
    if tested.studentized is not None:
        score = tested.studentized.score()[:, 0]
        companions = score, p[STUDENTIZED], q[STUDENTIZED], p[CHANGED], q[CHANGED]
        columns |= zip(_COMPANION_COLUMNS, companions, strict=True)
    return columns
