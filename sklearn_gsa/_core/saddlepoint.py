"""The chance that the mean of random genes reaches a value, by the saddlepoint approximation.

With K the cumulant function of one gene's value, solve K'(t) = x. For m genes the tail is
1 - Φ(r + log(u / r) / r), with r = sign(t) √(2m (t x - K(t))) and u = t √(m K''(t)). Both r and u
are √m times a function of x alone, so one grid of t serves sets of every size.

The formula takes the sum of m genes, weighted by exp(t x), to be nearly normal. One gene far beyond
the rest, or many equal scores, can put it out by orders of magnitude, so `is_accurate` checks that.
"""

import numpy as np
from scipy import special
from scipy.interpolate import CubicHermiteSpline, CubicSpline

# In units of 1 over the values' deviation. The steps widen away from 0, and 0 itself, where the
# formula is 0 / 0, is passed over.
_TILTS = 0.3 * np.sinh(np.linspace(-7.5, 7.5, 96))
# For values that reach further than this, the steps shrink, or the first would jump to the end.
_FARTHEST = 30
# A tilt that leaves less than this share of the variance has reached the end of the values.
_LEAST_VARIANCE = 1e-7
# Numbers that underflow are slow to compute with.
_LEAST_EXPONENT = -200
# The limits of `is_accurate`: for the series' next term, and for the share of genes that tie.
_MOST_NEXT_TERM, _MOST_TIED = 0.3, 0.1


class MeanTail:
    """For genes that are drawn from `values` in proportion to `weights`. The values must vary."""

    def __init__(self, values: np.ndarray, weights: np.ndarray) -> None:
        values, places = np.unique(values, return_inverse=True)
        shares = np.bincount(places, weights) / weights.sum()
        self._center = shares @ values
        self._scale = np.sqrt(shares @ (values - self._center) ** 2)
        # The lowest value is maxmean's 0, which half of the genes share without harm.
        self._has_ties = shares[1:].max() > _MOST_TIED
        cumulants = _cumulants(self._standardize(values), shares)
        tilts, log_total, mean, variance, skewness, kurtosis = cumulants

        root = np.sign(tilts) * np.sqrt(2 * (tilts * mean - log_total))
        self._tilts, self._log_totals, self._means = tilts, log_total, mean
        next_terms = np.maximum(5 * skewness**2 / 24, np.abs(kurtosis) / 8)
        # Once an outlier has taken over, the term is small again, but the formula no better.
        self._next_terms = np.maximum.accumulate(np.where(tilts > 0, next_terms, 0))
        self._root = CubicHermiteSpline(mean, root, tilts / root)
        self._correction = CubicSpline(root, np.log(tilts * np.sqrt(variance) / root) / root)

    def approximate(self, means: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Return the chance that `sizes` genes have a mean of `means` or more."""
        x = self._standardize(means)
        tail = special.ndtr(-self._deviate(x, sizes))
        # The correction runs away at either end of the values, where Chernoff's bound is tight.
        beyond = self._chernoff(x, sizes)
        return np.where(x > 0, np.minimum(tail, beyond), np.maximum(tail, 1 - beyond))

    def log_chance(self, means: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Return the log of that chance where it is accurate, and else of its `upper_bound`."""
        x = np.maximum(self._standardize(means), 0)
        bound = -sizes * self._rate(x)
        tail = np.minimum(special.log_ndtr(-self._deviate(x, sizes)), bound)
        return np.where(self.is_accurate(means, sizes) & (x > 0), tail, bound)

    def is_accurate(self, means: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Tell where `approximate` can be trusted."""
        # Below the basis mean the chance is large, and only the values' own shape matters.
        _, above = self._neighbours(np.maximum(self._standardize(means), 0))
        return (self._next_terms[above] <= _MOST_NEXT_TERM * sizes) & (not self._has_ties)

    def upper_bound(self, means: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Return a bound on that chance, which holds however the values are spread."""
        return self._chernoff(np.maximum(self._standardize(means), 0), sizes)

    def _chernoff(self, x: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Bound the chance of a mean beyond x, on the side away from 0."""
        return np.exp(-sizes * self._rate(x))

    def _rate(self, x: np.ndarray) -> np.ndarray:
        places = self._neighbours(x)
        rates = self._tilts[places] * x - self._log_totals[places]
        return rates.max(axis=0, initial=0)

    def _deviate(self, x: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        root = self._root(np.clip(x, self._means[0], self._means[-1]))
        return np.sqrt(sizes) * root + self._correction(root) / np.sqrt(sizes)

    def _neighbours(self, x: np.ndarray) -> np.ndarray:
        above = np.searchsorted(self._means, x)
        return np.clip([above - 1, above], 0, len(self._means) - 1)

    def _standardize(self, values: np.ndarray) -> np.ndarray:
        return (values - self._center) / self._scale


def _cumulants(values: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Return t, K, K', K'', the skewness and the kurtosis in rows. The values must be sorted."""
    rows = []
    for tilt in _TILTS * min(1, _FARTHEST / np.abs(values).max()):
        # Measured from the end that the tilt favours, nothing overflows.
        end = values[-1] if tilt > 0 else values[0]
        tilted = shares * np.exp(np.maximum(tilt * (values - end), _LEAST_EXPONENT))
        total = tilted.sum()
        mean = tilted @ values / total
        deviations = values - mean
        squares = tilted * deviations**2 / total
        variance = squares.sum()
        if variance > _LEAST_VARIANCE:
            skewness = squares @ deviations / variance**1.5
            kurtosis = squares @ deviations**2 / variance**2 - 3
            rows.append((tilt, np.log(total) + tilt * end, mean, variance, skewness, kurtosis))
    return np.transpose(rows)
