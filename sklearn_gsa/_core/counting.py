"""Counting the null draws that reach each set's observed value, for several tests at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .compiled import kernel

# A pooled value finds its place among the bars through a table with this many cells for each bar.
_CELLS_FOR_EACH_BAR = 8
# The table spans no more than this, in units of T. Null values seldom lie beyond it.
_TABLE_SPAN = 10.0


class Bars(NamedTuple):
    """What the null values must reach, tests by sets, and the test whose family is counted too.

    `center` and `inverse_scale` put that test's values on a scale common to all sets.
    """

    least: np.ndarray
    leading: int
    center: np.ndarray
    inverse_scale: np.ndarray
    #: Whether that test's bars are also met by the values of all other sets.
    pooled: bool = False


@dataclass
class Tally:
    """The draws in which each set reached its bar, and those in which the largest of all did."""

    n_draws: int
    #: Tests by sets.
    n_extreme: np.ndarray
    n_family: np.ndarray
    #: With pooled bars, the values of all sets together that reached each set's.
    n_pooled: np.ndarray

    def add(self, other: "Tally") -> None:
        """Take in further draws."""
        self.n_draws += other.n_draws
        self.n_extreme += other.n_extreme
        self.n_family += other.n_family
        self.n_pooled += other.n_pooled


def count_extremes(batches: Iterable[np.ndarray], bars: Bars) -> Tally:
    """Count in batches of tests by sets by draws."""
    n_extreme, maxima = np.zeros(bars.least.shape, dtype=np.int64), []
    least, leading, center, inverse_scale, pooled = bars
    pool = _Pool(least[leading]) if pooled else None
    for tested in batches:
        maxima.append(np.full(tested.shape[2], -np.inf, dtype=tested.dtype))
        _count_batch(tested, least, leading, center, inverse_scale, n_extreme, maxima[-1])
        if pool is not None:
            pool.add(tested[leading])
    largest = np.sort(np.concatenate(maxima))
    n_family = len(largest) - np.searchsorted(largest, (least[leading] - center) * inverse_scale)
    n_pooled = np.zeros_like(n_family) if pool is None else pool.n_reaching()
    return Tally(len(largest), n_extreme, n_family, n_pooled)


class _Pool:
    """A histogram of values, with the sorted bars as its edges. A binary search would be slow."""

    def __init__(self, bars: np.ndarray) -> None:
        edges, self._edge_of_bar = np.unique(bars, return_inverse=True)
        n_cells, number = _CELLS_FOR_EACH_BAR * len(edges), bars.dtype.type
        span = np.clip(edges[-1] - edges[0], 1, _TABLE_SPAN)
        self._table = edges[0], number(n_cells / span), number(0), number(n_cells)
        cells = np.empty(len(edges), np.uint32)
        _find_cells(edges, self._table, cells)
        in_cell = np.bincount(cells, minlength=n_cells + 1)
        self._edges_before_cell = (np.cumsum(in_cell) - in_cell).astype(np.uint32)
        self._edges = np.append(edges, np.full(2, np.nan, number))  # No value passes these.
        self._counts = np.zeros(len(self._edges), dtype=np.int64)

    def add(self, values: np.ndarray) -> None:
        _count_places(values, self._table, self._edges_before_cell, self._edges, self._counts)

    def n_reaching(self) -> np.ndarray:
        return (self._counts.sum() - np.cumsum(self._counts))[self._edge_of_bar]


@kernel
def _find_cells(values: np.ndarray, table: tuple, cells: np.ndarray) -> None:
    lowest, cells_a_unit, first, last = table
    for k in range(len(values)):
        cells[k] = np.int32(min(max((values[k] - lowest) * cells_a_unit, first), last))


@kernel
def _count_places(
    values: np.ndarray,
    table: tuple,
    edges_before: np.ndarray,
    edges: np.ndarray,
    counts: np.ndarray,
) -> None:
    cells, one = np.empty(values.shape[1], np.uint32), np.uint64(1)
    places = np.empty_like(cells)
    for s in range(len(values)):
        _find_cells(values[s], table, cells)
        # Few cells hold more than two edges, and steps without a branch are far quicker.
        for draw in range(len(cells)):
            place = np.uint64(edges_before[cells[draw]])
            first, second = edges[place] <= values[s, draw], edges[place + one] <= values[s, draw]
            places[draw] = place + np.uint64(first) + np.uint64(second)
        for draw in range(len(cells)):
            place = np.uint64(places[draw])
            while edges[place] <= values[s, draw]:
                place += one
            counts[place] += 1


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
