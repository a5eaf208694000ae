"""Two ways to steady a gene's standard error by borrowing from the other genes."""

import numpy as np
from scipy import optimize, special


def variance_prior(variances: np.ndarray, df: int) -> tuple[float, float]:
    """Return the prior's degrees of freedom and variance, by Smyth's (2004) moments of log s²."""
    if len(variances) < 2:
        return 0.0, 0.0
    # The floor is limma's. Without it one variance of 0 would decide the moments.
    variances = np.maximum(variances, 1e-5 * np.median(variances))
    logs = np.log(variances) - special.digamma(df / 2) + np.log(df / 2)
    excess = logs.var(ddof=1) - special.polygamma(1, df / 2)
    if excess <= 0:
        return np.inf, float(variances.mean())
    # 1/x < trigamma(x) < 1/x + 1/x² brackets the root.
    half = optimize.brentq(
        lambda x: special.polygamma(1, x) - excess, 0.5 / excess, 2 / excess + 2, xtol=1e-14
    )
    return 2 * half, float(np.exp(logs.mean() + special.digamma(half) - np.log(half)))


def sam_s0(effects: np.ndarray, errors: np.ndarray) -> float:
    """Pick s0 as SAM does (Tusher et al. 2001).

    It is the percentile of the standard errors (0, 5, ..., 100) that makes the spread of the
    scores most alike across 100 groups of genes with similar standard errors.
    """
    n_groups = int(np.clip(len(errors) // 5, 1, 100))
    groups = np.array_split(np.argsort(errors, kind="stable"), n_groups)
    candidates = np.append(0.0, np.percentile(errors, np.arange(5, 101, 5)))
    denominators = errors + candidates[:, None]
    scores = np.divide(effects, denominators, out=0 * denominators, where=denominators > 0)
    spreads = np.array([_median_deviation(scores[:, group]) for group in groups])
    variation = spreads.std(axis=0) / np.maximum(spreads.mean(axis=0), np.finfo(float).tiny)
    return float(candidates[np.argmin(variation)])


def _median_deviation(rows: np.ndarray) -> np.ndarray:
    return np.median(np.abs(rows - np.median(rows, axis=1, keepdims=True)), axis=1)
