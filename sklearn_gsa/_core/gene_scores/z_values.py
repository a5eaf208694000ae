"""t and F to z-values through their own distributions, in float64."""

import numpy as np
from scipy import special

# F = 0 would have z = -inf.
SMALLEST_F = 1e-9
# Below this, a tail probability is about to underflow.
_SMALLEST_TAIL = 1e-280


def t_to_z(t: np.ndarray, df: float) -> np.ndarray:
    """Return the normal quantile of t's probability, accurate however far out t is."""
    tail = special.stdtr(df, -np.abs(t))
    z = -special.ndtri(tail)
    if (far := tail < _SMALLEST_TAIL).any():
        z[far] = -special.ndtri_exp(_log_far_tail(t[far] ** 2, 1, df) - np.log(2))
    return np.copysign(z, t)


def f_to_z(f: np.ndarray, df_outcome: int, df: float) -> np.ndarray:
    """Return the normal quantile of F's probability, accurate in both tails."""
    f = np.maximum(f, SMALLEST_F)
    lower, upper = special.fdtr(df_outcome, df, f), special.fdtrc(df_outcome, df, f)
    z = np.where(lower < upper, special.ndtri(lower), -special.ndtri(upper))
    if (far := upper < _SMALLEST_TAIL).any():
        z[far] = -special.ndtri_exp(_log_far_tail(f[far], df_outcome, df))
    if (far := lower < _SMALLEST_TAIL).any():
        z[far] = special.ndtri_exp(_log_far_tail(1 / f[far], df, df_outcome))
    return z


def _log_far_tail(f: np.ndarray, df_outcome: float, df: float) -> np.ndarray:
    """Return log P(F > f) from the incomplete beta function's series, quick this far out."""
    a, b, odds = df / 2, df_outcome / 2, df / (df_outcome * f)
    term, series = np.ones_like(f), np.ones_like(f)
    for j in range(30):
        term = term * odds * (b - 1 - j) / (a + 1 + j)
        series += term
    leading = -a * np.log1p(1 / odds) - (b - 1) * np.log1p(odds)
    return leading - np.log(a) - special.betaln(a, b) + np.log(series)
