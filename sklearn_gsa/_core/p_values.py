"""From counts of null values to p-values, q-values, and calls that more draws would not change."""

import numpy as np
from scipy import special
from scipy.stats import false_discovery_control


def p_values(n_extreme: np.ndarray, n_draws: int, exact: bool) -> np.ndarray:
    """Count the observed value as one of the draws, unless a full listing holds it already."""
    return n_extreme / n_draws if exact else (n_extreme + 1) / (n_draws + 1)


def q_values(p: np.ndarray) -> np.ndarray:
    """Return Benjamini and Hochberg's adjusted p-values, along the last axis."""
    return np.reshape(false_discovery_control(p, axis=-1), np.shape(p))


def too_close(
    n_extreme: np.ndarray, n_draws: int, fdr: float, risk: float, floor: np.ndarray | float = 0.0
) -> np.ndarray:
    """Mark the sets whose call at `fdr` endless draws could still change (Gandy and Hahn 2014).

    Clopper-Pearson intervals hold every set's p-value, but for a chance of `risk`. A set is settled
    if it gets the same call when all p-values are at their lower ends and at their upper ends.
    No p-value counts as less than its `floor`.
    """
    tail = risk / (2 * len(n_extreme))
    n_less = n_draws - n_extreme
    lower = special.betaincinv(np.maximum(n_extreme, 1), n_less + 1, tail) * (n_extreme > 0)
    upper = np.where(n_less, special.betaincinv(n_extreme + 1, np.maximum(n_less, 1), 1 - tail), 1)
    lower, upper = np.maximum([lower, upper], floor)
    return (q_values(lower) <= fdr) & (q_values(upper) > fdr)


def smallest_from_here_on(rates: np.ndarray) -> np.ndarray:
    """Give each cutoff, strictest first, the least false discovery rate of any that includes it."""
    return np.minimum.accumulate(np.minimum(rates, 1)[::-1])[::-1]
