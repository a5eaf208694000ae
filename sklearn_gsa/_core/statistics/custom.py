"""A user's own statistic, restandardized by random sets (the paper's equation 2.15)."""

import inspect
from collections.abc import Callable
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
        self._sizes = sets.sizes
        self.scale_free = sets.weights is not None
        self._random_sets: dict[int, list[np.ndarray]] = {}
        if sets.weights is not None:
            sizes = np.unique(sets.sizes)
            if len(sizes) > _MOST_SIZES:
                sizes = np.unique(
                    np.geomspace(sizes[0], sizes[-1], _MOST_SIZES).round().astype(int)
                )
            basis = np.repeat(np.arange(sets.n_genes), sets.weights)
            draws = [rng.choice(basis, sizes[-1], replace=False) for _ in range(_N_RANDOM_SETS)]
            self._random_sets = {size: [draw[:size] for draw in draws] for size in sizes}

    def __call__(self, z: np.ndarray) -> Tails:
        """See `SetStatistic`."""
        columns = np.array(z.T, dtype=float, order="C")
        scores = self._evaluate(columns, self._sets)
        if self._random_sets:
            random = np.array(
                [self._evaluate(columns, sets) for sets in self._random_sets.values()]
            )
            deviations = random.std(axis=1, ddof=1)
            deviations[deviations < 1e-12 * np.abs(random).max(axis=1)] = 0
            scores -= self._for_each_set(random.mean(axis=1))
            scores *= reciprocal(self._for_each_set(deviations))
        scores = scores.astype(z.dtype)
        return Tails(scores, -scores if self._signed else None)

    def _for_each_set(self, by_size: np.ndarray) -> np.ndarray:
        if len(by_size) == 1:
            return by_size
        return PchipInterpolator(np.log(list(self._random_sets)), by_size)(np.log(self._sizes))

    def _evaluate(self, columns: np.ndarray, sets: list[np.ndarray]) -> np.ndarray:
        function = self._function
        if self._takes_axis:
            values = [function(columns[:, genes], axis=-1) for genes in sets]
        else:
            values = [[function(z) for z in columns[:, genes]] for genes in sets]
        try:
            scores = np.array(values, dtype=float).reshape(len(sets), len(columns))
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
