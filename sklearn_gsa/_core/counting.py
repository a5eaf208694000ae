"""Counting the null draws that reach each set's observed value, for several tests at once."""

from collections.abc import Iterable, Sequence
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


def count_extremes(batches: Iterable[Sequence[np.ndarray]], bars: Bars) -> Tally:
    """Count in batches that hold sets by draws for each test."""
    n_extreme, maxima = np.zeros(bars.least.shape, dtype=np.int64), []
    for tested in batches:
        for values, least, counts in zip(tested, bars.least, n_extreme, strict=True):
            count_reaching(values, np.arange(len(least)), least, counts)
        maxima.append(_column_maxima(tested[bars.leading], bars.center, bars.inverse_scale))
    largest = np.sort(np.concatenate(maxima))
    family_bars = (bars.least[bars.leading] - bars.center) * bars.inverse_scale
    return Tally(len(largest), n_extreme, len(largest) - np.searchsorted(largest, family_bars))


@kernel
def count_reaching(
    values: np.ndarray, row_of_set: np.ndarray, least: np.ndarray, n_extreme: np.ndarray
) -> None:
    """Add to each set's count the values in its row that are at least its bar."""
    for s in range(len(least)):
        row, bar, reached = values[row_of_set[s]], least[s], 0
        for draw in range(len(row)):
            reached += row[draw] >= bar
        n_extreme[s] += reached


@kernel
def _column_maxima(values: np.ndarray, center: np.ndarray, inverse_scale: np.ndarray) -> np.ndarray:
    maxima = np.empty(values.shape[1], values.dtype)
    for draw in range(len(maxima)):
        maxima[draw] = -np.inf
    for s in range(len(values)):
        row, shift, stretch = values[s], center[s], inverse_scale[s]
        for draw in range(len(row)):
            maxima[draw] = max(maxima[draw], (row[draw] - shift) * stretch)
    return maxima
