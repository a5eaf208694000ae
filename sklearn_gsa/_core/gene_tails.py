"""False discovery rates of single genes, from the null scores of all genes pooled."""

import numpy as np

from .nulls import BATCH, TIE, Null
from .p_values import p_values, smallest_from_here_on
from .workers import Workers

_TASK = 8 * BATCH


def gene_false_discovery_rates(
    null: Null, z: np.ndarray, signed: bool, n_draws: int, n_jobs: int | None
) -> np.ndarray:
    """Return each gene's rate within its tail. Unsigned scores have only the upper tail."""
    n_draws = null.n_listed or n_draws
    slack = TIE[null.dtype] * (np.abs(z) + np.median(np.abs(z)))
    edges = np.array([z - slack, z + slack], dtype=null.dtype)
    tasks = ((first, min(first + _TASK, n_draws), edges) for first in range(0, n_draws, _TASK))
    n_above, n_below = np.sum(list(Workers(null, n_jobs).map(_count_beyond, tasks)), axis=0)

    rates = np.empty(len(z))
    upper = (z >= 0) | (not signed)
    for in_tail, outwards, n_beyond in ((upper, z, n_above), (~upper, -z, n_below)):
        genes = np.flatnonzero(in_tail)[np.argsort(-outwards[in_tail])]
        expected = p_values(n_beyond[genes], n_draws, null.n_listed is not None)
        rates[genes] = smallest_from_here_on(expected / np.arange(1, len(genes) + 1))
    return rates


def _count_beyond(null: Null, first: int, end: int, edges: np.ndarray) -> np.ndarray:
    """Count the null scores at or above each lower edge, and at or below each upper edge."""
    counts = np.zeros(edges.shape, dtype=np.int64)
    for start in range(first, end, BATCH):
        pooled = np.sort(null.batch(start // BATCH)[:, : end - start], axis=None)
        counts[0] += len(pooled) - np.searchsorted(pooled, edges[0], side="left")
        counts[1] += np.searchsorted(pooled, edges[1], side="right")
    return counts
