"""Fast stand-ins for `z_values`, fitted once and applied to every null draw.

Both hold for squared correlations up to `LARGEST_R2`. Beyond it float32 cannot resolve 1 - r²,
so the kernels write NaN and the caller computes those few values exactly.
"""

import numpy as np
from numpy.polynomial import chebyshev
from scipy.interpolate import CubicSpline

from ..compiled import kernel
from .z_values import SMALLEST_F, f_to_z, t_to_z

LARGEST_R2 = 0.99
_LOWEST_ROOT = (1 - LARGEST_R2) ** 0.25
_DEGREES = {np.float32: 11, np.float64: 23}
_KNOT_SPACING = 1 / 128


class CorrelationCurve:
    """z of the t that a correlation r has: r times a polynomial in the fourth root of 1 - r².

    The root moves the singularity at r = 1 so far away that a low degree is exact to rounding.
    """

    def __init__(self, df: float, dtype: type[np.floating]) -> None:
        half_width = (1 - _LOWEST_ROOT) / 2
        nodes = chebyshev.chebpts1(_DEGREES[dtype] + 1)
        unexplained = (1 + (nodes - 1) * half_width) ** 4
        r = np.sqrt(1 - unexplained)
        ratios = t_to_z(r * np.sqrt(df / unexplained), df) / r
        powers = chebyshev.cheb2poly(chebyshev.chebfit(nodes, ratios, _DEGREES[dtype]))
        # A tuple's length is known when compiling, so the polynomial is unrolled.
        self._coefficients = tuple(powers[::-1].astype(dtype))
        self._constants = (dtype(1), dtype(1 / half_width), dtype(1 - LARGEST_R2), dtype(np.nan))

    def apply(self, r: np.ndarray) -> bool:
        """Turn correlations into z in place, and tell whether any became NaN."""
        return _apply_polynomial(r.reshape(-1), self._coefficients, self._constants)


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
def _apply_polynomial(values: np.ndarray, coefficients: tuple, constants: tuple) -> bool:
    one, stretch, least_unexplained, nan = constants
    any_beyond = False  # Counting them in int64 would halve the vector width.
    for i in range(len(values)):
        r = values[i]
        unexplained = one - r * r
        x = (np.sqrt(np.sqrt(unexplained)) - one) * stretch + one
        ratio = coefficients[0]
        for k in range(1, len(coefficients)):
            ratio = ratio * x + coefficients[k]
        within = unexplained >= least_unexplained
        values[i] = r * ratio if within else nan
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
