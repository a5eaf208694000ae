"""What `fit` learns about each gene from a chunk of samples, in a form that can be merged."""

from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from .compiled import kernel

Chunk: TypeAlias = np.ndarray | sparse.csr_array
_STRIP = 256
_N_ZEROS, _SUM, _LOWEST, _HIGHEST = range(4)


class Moments(NamedTuple):
    """Of each gene's measured values. `squares` is the sum of squared distances from `mean`."""

    n_measured: np.ndarray
    mean: np.ndarray
    squares: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray


def measure(chunk: Chunk) -> Moments:
    """Summarize each column, skipping NaN."""
    totals = np.zeros((5, chunk.shape[1]))
    if isinstance(chunk, np.ndarray):
        for first in range(0, chunk.shape[1], _STRIP):
            # One layout and type to compile for. The copy of a strip stays in the cache.
            strip = np.array(chunk[:, first : first + _STRIP], dtype=float, order="C")
            _measure_dense(strip, totals, first)
    else:
        # Unsigned spares the kernel the test for negatives.
        _measure_stored(chunk.data, chunk.indices.astype(np.uint32), chunk.shape[0], totals)
    return Moments(*totals)


@np.errstate(invalid="ignore", over="ignore")  # The caller reports infinities, with their names.
def merge(first: Moments, second: Moments) -> Moments:
    """Summarize two chunks as one, without subtracting large sums."""
    n_measured = first.n_measured + second.n_measured
    step = second.mean - first.mean
    share = second.n_measured / np.maximum(n_measured, 1)
    return Moments(
        n_measured,
        first.mean + share * step,
        first.squares + second.squares + first.n_measured * share * step**2,
        np.minimum(first.lowest, second.lowest),
        np.maximum(first.highest, second.highest),
    )


def centred_products(chunk: Chunk, columns: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Return ``columns.T @ (chunk - mean)``, with NaN taken as the mean."""
    if isinstance(chunk, np.ndarray):
        return columns.T @ _centred(chunk, mean)
    return (_filled(chunk, mean).T @ columns).T - np.outer(columns.sum(axis=0), mean)


def centred_gram_product(chunk: Chunk, vector: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Return ``C.T @ C @ vector`` for ``C = chunk - mean``, with NaN taken as the mean."""
    if isinstance(chunk, np.ndarray):
        centred = _centred(chunk, mean)
        return centred @ vector @ centred
    filled = _filled(chunk, mean)
    by_sample = filled @ vector - mean @ vector
    return filled.T @ by_sample - by_sample.sum() * mean


def _centred(chunk: np.ndarray, mean: np.ndarray) -> np.ndarray:
    centred = np.subtract(chunk, mean, order="C")
    centred[np.isnan(centred)] = 0
    return centred


def _filled(chunk: sparse.csr_array, mean: np.ndarray) -> sparse.csr_array:
    if not (missing := np.isnan(chunk.data)).any():
        return chunk
    filled = np.where(missing, mean[chunk.indices], chunk.data)
    return sparse.csr_array((filled, chunk.indices, chunk.indptr), shape=chunk.shape)


@kernel
def _measure_dense(strip: np.ndarray, totals: np.ndarray, first: int) -> None:
    end = first + strip.shape[1]
    n_measured, mean, squares = totals[0, first:end], totals[1, first:end], totals[2, first:end]
    lowest, highest = totals[3, first:end], totals[4, first:end]
    for g in range(len(mean)):
        lowest[g], highest[g] = np.inf, -np.inf
    for sample in range(len(strip)):
        for g in range(len(mean)):
            value = strip[sample, g]
            n_measured[g] += 0.0 if np.isnan(value) else 1.0
            mean[g] += 0.0 if np.isnan(value) else value
            lowest[g] = value if value < lowest[g] else lowest[g]
            highest[g] = value if value > highest[g] else highest[g]
    for g in range(len(mean)):
        mean[g] /= max(n_measured[g], 1)
    for sample in range(len(strip)):
        for g in range(len(mean)):
            value = strip[sample, g]
            squares[g] += 0.0 if np.isnan(value) else (value - mean[g]) ** 2


@kernel
def _measure_stored(data: np.ndarray, genes: np.ndarray, n_rows: int, totals: np.ndarray) -> None:
    n_measured, mean, squares = totals[0], totals[1], totals[2]
    # The genes come in no order, so what is kept of each lies side by side: one read from memory.
    running = np.empty((len(mean), 4))
    for g in range(len(mean)):
        n_measured[g] = n_rows
        running[g, _N_ZEROS], running[g, _SUM] = n_rows, 0
        running[g, _LOWEST], running[g, _HIGHEST] = np.inf, -np.inf
    for k in range(len(data)):
        gene, value = genes[k], np.float64(data[k])
        running[gene, _N_ZEROS] -= 1
        if np.isnan(value):
            n_measured[gene] -= 1
        else:
            lowest, highest = running[gene, _LOWEST], running[gene, _HIGHEST]
            running[gene, _SUM] += value
            running[gene, _LOWEST] = value if value < lowest else lowest
            running[gene, _HIGHEST] = value if value > highest else highest
    for g in range(len(mean)):
        n_zeros, lowest, highest = running[g, _N_ZEROS], running[g, _LOWEST], running[g, _HIGHEST]
        mean[g] = running[g, _SUM] / max(n_measured[g], 1)
        if n_zeros:
            squares[g] = n_zeros * mean[g] ** 2
            lowest, highest = min(lowest, 0), max(highest, 0)
        totals[3, g], totals[4, g] = lowest, highest
    for k in range(len(data)):
        gene = genes[k]
        if not np.isnan(data[k]):
            squares[gene] += (data[k] - mean[gene]) ** 2
