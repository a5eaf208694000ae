"""A user's own statistic, restandardized by random sets (the paper's equation 2.15)."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from ..design import reciprocal
from .base import SetIndex, Tails

_N_RANDOM_SETS = 200
# With more distinct sizes than this, random sets are drawn at this many and interpolated.
_MOST_SIZES = 8


class CustomStatistic:
    """See `SetStatistic`.

    The same random sets serve the observed z and every null draw. The statistic is then one fixed
    function of z, so the test is exact however roughly they estimate its mean and deviation.
    """

    def __init__(
        self, function: Callable[..., Any], sets: SetIndex, signed: bool, rng: np.random.Generator
    ) -> None:
        self._function, self._signed = function, signed
        self._takes_axis = _takes_axis(function)
        self._sets = np.split(sets.members, sets.starts[1:-1])
        self._weights = None if sets.weights is None else np.split(sets.weights, sets.starts[1:-1])
        self._sizes = sets.sizes
        self.scale_free = sets.basis is not None
        self._draws: list[np.ndarray] = []
        if sets.basis is not None:
            basis, longest = np.repeat(np.arange(sets.n_genes), sets.basis), sets.sizes.max()
            self._draws = [rng.choice(basis, longest, replace=False) for _ in range(_N_RANDOM_SETS)]
        self._drawn_sizes = np.unique(sets.sizes)
        if len(self._drawn_sizes) > _MOST_SIZES:
            spaced = np.geomspace(sets.sizes.min(), sets.sizes.max(), _MOST_SIZES)
            self._drawn_sizes = np.unique(spaced.round().astype(int))

    def __call__(self, z: np.ndarray) -> Tails:
        """See `SetStatistic`."""
        columns = np.array(z.T, dtype=float, order="C")
        if self._weights is None:
            scores = self._evaluate(columns[:, genes] for genes in self._sets)
        else:
            pairs = zip(self._sets, self._weights, strict=True)
            scores = self._evaluate(columns[:, genes] * weights for genes, weights in pairs)
        if self._draws:
            means, deviations = self._of_random_sets(columns)
            scores = (scores - means) * reciprocal(deviations)
        scores = scores.astype(z.dtype)
        return Tails(scores, -scores if self._signed else None)

    def _of_random_sets(self, columns: np.ndarray) -> np.ndarray:
        """Return their means and deviations. A set with weights needs its own, which is slow."""
        patterns = self._weights or [np.ones(size) for size in self._drawn_sizes]
        moments = np.stack([self._moments(columns, weights) for weights in patterns], axis=1)
        if self._weights or len(patterns) == 1:
            return moments
        return PchipInterpolator(np.log(self._drawn_sizes), moments, axis=1)(np.log(self._sizes))

    def _moments(self, columns: np.ndarray, weights: np.ndarray) -> np.ndarray:
        random = self._evaluate(columns[:, draw[: len(weights)]] * weights for draw in self._draws)
        deviations = random.std(axis=0, ddof=1)
        deviations[deviations < 1e-12 * np.abs(random).max(axis=0)] = 0
        return np.array([random.mean(axis=0), deviations])

    def _evaluate(self, sets: Iterable[np.ndarray]) -> np.ndarray:
        """Score each set's z-values, which are columns by genes."""
        function, values, n_columns = self._function, [], 0
        for z in sets:
            values.append(function(z, axis=-1) if self._takes_axis else list(map(function, z)))
            n_columns = len(z)
        try:
            scores = np.array(values, dtype=float).reshape(len(values), n_columns)
        except (TypeError, ValueError):
            raise ValueError(
                "statistic must return one number for a set's z-values, but it returned "
                f"{values[0] if self._takes_axis else values[0][0]!r:.60}."
            ) from None
        if not np.isfinite(scores).all():
            raise ValueError(
                "statistic returned NaN, infinity or None. It must give a finite number for any "
                "z-values, such as those of a set with no positive gene."
            )
        return scores


def _takes_axis(function: Callable[..., Any]) -> bool:
    try:
        return "axis" in inspect.signature(function).parameters
    except (TypeError, ValueError):  # Some built-in functions have no signature.
        return False
