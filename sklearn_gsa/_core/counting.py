"""Counting the null draws that reach each set's observed value, for several tests at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .compiled import kernel


class Bars(NamedTuple):
    """What the null values must reach, tests by sets, and the test whose family is counted too.

    `center` and `inverse_scale` put that test's values on a scale common to all sets.
    """

    least: np.ndarray
    leading: int
    center: np.ndarray
    inverse_scale: np.ndarray


@dataclass
class Tally:
    """The draws in which each set reached its bar, and those in which the largest of all did."""

    n_draws: int
    #: Tests by sets.
    n_extreme: np.ndarray
    n_family: np.ndarray

    def add(self, other: "Tally") -> None:
        """Take in further draws."""
        self.n_draws += other.n_draws
        self.n_extreme += other.n_extreme
        self.n_family += other.n_family


def count_extremes(batches: Iterable[np.ndarray], bars: Bars) -> Tally:
    """Count in batches of tests by sets by draws."""
    n_extreme, maxima = np.zeros(bars.least.shape, dtype=np.int64), []
    for tested in batches:
        maxima.append(np.full(tested.shape[2], -np.inf, dtype=tested.dtype))
        _count_batch(tested, *bars, n_extreme, maxima[-1])
    largest = np.sort(np.concatenate(maxima))
    family_bars = (bars.least[bars.leading] - bars.center) * bars.inverse_scale
    return Tally(len(largest), n_extreme, len(largest) - np.searchsorted(largest, family_bars))


@kernel
def _count_batch(
    tested: np.ndarray,
    least: np.ndarray,
    leading: int,
    center: np.ndarray,
    inverse_scale: np.ndarray,
    n_extreme: np.ndarray,
    maxima: np.ndarray,
) -> None:
    for s in range(tested.shape[1]):
        for test in range(len(tested)):
            bar, reached = least[test, s], 0
            for draw in range(len(maxima)):
                reached += tested[test, s, draw] >= bar
            n_extreme[test, s] += reached
        shift, stretch = center[s], inverse_scale[s]
        for draw in range(len(maxima)):
            maxima[draw] = max(maxima[draw], (tested[leading, s, draw] - shift) * stretch)
