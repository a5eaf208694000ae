"""Each gene's training distribution, smoothed by a normal kernel and kept on a grid.

The level of z is the mean over the training values z_i of Phi((z - z_i) / h), with h = 1 / 4.
Summing that for every value would cost the square of the number of samples, and keep the samples in
the model. So each z_i is spread over the nearest nodes of a grid, the grid is smoothed once, and
levels are read between its nodes. Both steps use the polynomial through 8 nodes, which keeps a
level within 1e-6 of the sum.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtr

from ..compiled import kernel
from .base import ZValues

_NODES_IN_BANDWIDTH = 4
_NODES_IN_DEVIATION = 4 * _NODES_IN_BANDWIDTH
_N_NEAREST = 8
# Six bandwidths from its centre, the kernel is within 1e-9 of 0 or 1.
_REACH = 6 * _NODES_IN_BANDWIDTH
_MARGIN = _REACH + _N_NEAREST
# The constant factors of Lagrange's polynomials for evenly spaced nodes.
_FACTORS = tuple(
    1 / math.prod(node - other for other in range(_N_NEAREST) if other != node)
    for node in range(_N_NEAREST)
)


class Distributions(NamedTuple):
    """Gene g has the levels ``nodes[starts[g]:starts[g + 1]]``, from its `first_node` steps up."""

    first_node: np.ndarray
    starts: np.ndarray
    nodes: np.ndarray

    @classmethod
    def learn(cls, z: ZValues) -> Self:
        """Make a grid for each gene that spans its training values."""
        lowest, highest = np.floor(z.extremes() * _NODES_IN_DEVIATION).astype(np.int64)
        first_node = lowest - _MARGIN
        starts = np.append(0, np.cumsum(highest + _MARGIN + 1 - first_node))
        nodes = np.zeros(starts[-1])
        for block in z.sample_blocks():
            _spread(block, first_node, starts, nodes)
        rises = np.diff(ndtr(np.arange(-_REACH - 1, _REACH + 1) / _NODES_IN_BANDWIDTH))
        _smooth(nodes, starts, rises / rises.sum() / z.n_samples)
        return cls(first_node, starts, nodes)

    def levels(self, z: np.ndarray) -> np.ndarray:
        """Turn z-values, samples by genes, into levels from 0 to 1."""
        levels = np.empty_like(z)
        _read(z, self.first_node, self.starts, self.nodes, levels)
        return levels


@kernel
def _nearest_nodes(place: float, shares: np.ndarray) -> int:
    """Return the first of the nodes around a place on the grid, and fill in each one's share."""
    first = int(place) - (_N_NEAREST // 2 - 1)
    offset, from_below, from_above = place - first, 1.0, 1.0
    for node in range(_N_NEAREST):
        shares[node] = from_below * _FACTORS[node]
        from_below *= offset - node
    for node in range(_N_NEAREST - 1, -1, -1):
        shares[node] *= from_above
        from_above *= offset - node
    return first


@kernel
def _spread(z: np.ndarray, first_node: np.ndarray, starts: np.ndarray, nodes: np.ndarray) -> None:
    shares = np.empty(_N_NEAREST)
    for gene in range(z.shape[1]):
        for sample in range(len(z)):
            place = z[sample, gene] * _NODES_IN_DEVIATION - first_node[gene]
            first = np.uint64(starts[gene] + _nearest_nodes(place, shares))
            for node in range(_N_NEAREST):
                nodes[first + np.uint64(node)] += shares[node]


@kernel
def _smooth(nodes: np.ndarray, starts: np.ndarray, rises: np.ndarray) -> None:
    """Turn the mass at each node into the level there."""
    for gene in range(len(starts) - 1):
        grid = nodes[starts[gene] : starts[gene + 1]]
        density = np.zeros(len(grid))
        for centre in range(_REACH, len(grid) - _REACH):
            if grid[centre] != 0:
                mass, reached = grid[centre], density[centre - _REACH : centre + _REACH + 1]
                for node in range(len(rises)):
                    reached[node] += mass * rises[node]
        level = 0.0
        for node in range(len(grid)):
            level += density[node]
            grid[node] = level


@kernel
def _read(
    z: np.ndarray, first_node: np.ndarray, starts: np.ndarray, nodes: np.ndarray, levels: np.ndarray
) -> None:
    shares = np.empty(_N_NEAREST)
    for gene in range(z.shape[1]):
        # At either end the level is 0 or 1, and so it is for any value beyond.
        lowest, highest = _N_NEAREST // 2 - 1, starts[gene + 1] - starts[gene] - _N_NEAREST // 2 - 1
        for sample in range(len(z)):
            place = z[sample, gene] * _NODES_IN_DEVIATION - first_node[gene]
            place = min(max(place, lowest), highest)
            first, level = np.uint64(starts[gene] + _nearest_nodes(place, shares)), 0.0
            for node in range(_N_NEAREST):
                level += shares[node] * nodes[first + np.uint64(node)]
            levels[sample, gene] = min(max(level, 0.0), 1.0)
