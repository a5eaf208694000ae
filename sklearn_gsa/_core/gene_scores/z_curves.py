"""Fast stand-ins for `z_values`, fitted once and applied to every null draw.

Each holds up to some squared correlation, at most `LARGEST_R2`, beyond which float32 cannot resolve
1 - r². There the kernels write NaN, and the caller computes those few values exactly.
"""

import numpy as np
from numpy.polynomial import chebyshev
from scipy.interpolate import CubicSpline

from ..compiled import kernel
from .z_values import SMALLEST_F, f_to_z, t_to_z

LARGEST_R2 = 0.99
# From here on, fewer than one null correlation in a million has r² above a half.
_MANY_DF = 36
# The number of terms that makes the polynomial exact to rounding, by whether df is that many.
_N_TERMS = {np.float32: {True: 8, False: 12}, np.float64: {True: 16, False: 24}}
_KNOT_SPACING = 1 / 128


class CorrelationCurve:
    """z of the t that a correlation r has: r times a polynomial in 1 - r².

    With few degrees of freedom, r² often nears the singularity at 1. The polynomial is then in the
    fourth root of 1 - r², which moves the singularity away and costs twice the time.
    """

    def __init__(self, df: float, dtype: type[np.floating]) -> None:
        many_df = bool(df >= _MANY_DF)
        self.largest_r2, power = (0.5, 1) if many_df else (LARGEST_R2, 4)
        half_width = (1 - (1 - self.largest_r2) ** (1 / power)) / 2
        nodes = chebyshev.chebpts1(_N_TERMS[dtype][many_df])
        unexplained = (1 + (nodes - 1) * half_width) ** power
        r = np.sqrt(1 - unexplained)
        ratios = t_to_z(r * np.sqrt(df / unexplained), df) / r
        powers = chebyshev.cheb2poly(chebyshev.chebfit(nodes, ratios, len(nodes) - 1))
        # A tuple's length is known when compiling, so the polynomial is unrolled.
        self._coefficients = tuple(powers[::-1].astype(dtype))
        self._constants = tuple(map(dtype, (1, 1 / half_width, 1 - self.largest_r2, np.nan)))
        self._takes_root = not many_df

    def apply(self, r: np.ndarray) -> bool:
        """Turn correlations into z in place, and tell whether any became NaN."""
        values = r.reshape(-1)
        return _apply_polynomial(values, self._takes_root, self._coefficients, self._constants)


class FCurve:
    """z of F: a cubic spline in the logarithm of F's square root."""

    def __init__(self, df_outcome: int, df: float, dtype: type[np.floating]) -> None:
        largest_f = df * LARGEST_R2 / (1 - LARGEST_R2) / df_outcome
        self._start = np.log(SMALLEST_F) / 2
        knots = np.arange(self._start, np.log(largest_f) / 2 + 0.1, _KNOT_SPACING)
        spline = CubicSpline(np.arange(len(knots)), f_to_z(np.exp(2 * knots), df_outcome, df))
        self._pieces = np.ascontiguousarray(spline.c.T, dtype=dtype)

    def apply(self, root_f: np.ndarray) -> None:
        """Turn square roots of F into z in place. NaN stays NaN."""
        logs = np.log(np.maximum(root_f, SMALLEST_F**0.5, out=root_f), out=root_f)
        _apply_spline(logs.reshape(-1), self._start, self._pieces)


@kernel
def _apply_polynomial(
    values: np.ndarray, takes_root: bool, coefficients: tuple, constants: tuple
) -> bool:
    one, stretch, least_unexplained, nan = constants
    any_beyond = False  # Counting them in int64 would halve the vector width.
    for i in range(len(values)):
        r = values[i]
        unexplained = one - r * r
        x = ((np.sqrt(np.sqrt(unexplained)) if takes_root else unexplained) - one) * stretch + one
        # Odd and even powers apart, so that neither chain of steps waits for the other.
        odd, even = coefficients[0], coefficients[1]
        for k in range(2, len(coefficients), 2):
            odd = odd * (x * x) + coefficients[k]
            even = even * (x * x) + coefficients[k + 1]
        within = unexplained >= least_unexplained
        values[i] = r * (odd * x + even) if within else nan
        any_beyond |= not within
    return any_beyond


@kernel
def _apply_spline(values: np.ndarray, start: float, pieces: np.ndarray) -> None:
    for i in range(len(values)):
        position = (values[i] - start) / _KNOT_SPACING
        if position < len(pieces):  # False for NaN.
            k = np.uint32(max(position, 0.0))
            x = position - k
            values[i] = ((pieces[k, 0] * x + pieces[k, 1]) * x + pieces[k, 2]) * x + pieces[k, 3]
