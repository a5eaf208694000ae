"""What `fit` learns about each gene from a chunk of samples, in a form that can be merged."""

from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from .compiled import kernel

Chunk: TypeAlias = np.ndarray | sparse.csr_array


class Moments(NamedTuple):
    """Of each gene's measured values. `squares` is the sum of squared distances from `mean`."""

    n_measured: np.ndarray
    mean: np.ndarray
    squares: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray


@np.errstate(invalid="ignore", over="ignore")  # The caller reports infinities, with their names.
def measure(chunk: Chunk) -> Moments:
    """Summarize each column, skipping NaN."""
    if not isinstance(chunk, np.ndarray):
        totals = np.zeros((5, chunk.shape[1]))
        # Unsigned spares the kernel the test for negatives.
        _measure_stored(chunk.data, chunk.indices.astype(np.uint32), chunk.shape[0], totals)
        return Moments(*totals)
    values = np.array(chunk, dtype=float, order="C")  # NumPy's sums round by the layout.
    lowest, highest, mean = values.min(axis=0), values.max(axis=0), values.mean(axis=0)
    n_measured = np.full(len(mean), float(len(values)))
    if len(gaps := np.flatnonzero(np.isnan(lowest))):
        some = values[:, gaps]
        missing = np.isnan(some)
        n_measured[gaps] -= missing.sum(axis=0)
        lowest[gaps] = np.fmin.reduce(some, initial=np.inf)
        highest[gaps] = np.fmax.reduce(some, initial=-np.inf)
        mean[gaps] = np.nansum(some, axis=0) / np.maximum(n_measured[gaps], 1)
        values[:, gaps] = np.where(missing, mean[gaps], some)
    values -= mean
    return Moments(n_measured, mean, np.einsum("ij,ij->j", values, values), lowest, highest)


@np.errstate(invalid="ignore", over="ignore")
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
        centred = np.subtract(chunk, mean, order="C")
        centred[np.isnan(centred)] = 0
        return columns.T @ centred
    if (missing := np.isnan(chunk.data)).any():
        filled = np.where(missing, mean[chunk.indices], chunk.data)
        chunk = sparse.csr_array((filled, chunk.indices, chunk.indptr), shape=chunk.shape)
    return (chunk.T @ columns).T - np.outer(columns.sum(axis=0), mean)


@kernel
def _measure_stored(data: np.ndarray, genes: np.ndarray, n_rows: int, totals: np.ndarray) -> None:
    n_measured, mean, squares = totals[0], totals[1], totals[2]
    lowest, highest = totals[3], totals[4]
    n_zeros = np.empty(len(mean))
    for g in range(len(mean)):
        n_measured[g] = n_zeros[g] = n_rows
        lowest[g], highest[g] = np.inf, -np.inf
    for k in range(len(data)):
        gene, value = genes[k], data[k]
        n_zeros[gene] -= 1
        if np.isnan(value):
            n_measured[gene] -= 1
        else:
            mean[gene] += value
            lowest[gene], highest[gene] = min(lowest[gene], value), max(highest[gene], value)
    for g in range(len(mean)):
        mean[g] /= max(n_measured[g], 1)
        if n_zeros[g]:
            squares[g] = n_zeros[g] * mean[g] ** 2
            lowest[g], highest[g] = min(lowest[g], 0), max(highest[g], 0)
    for k in range(len(data)):
        gene = genes[k]
        if not np.isnan(data[k]):
            squares[gene] += (data[k] - mean[gene]) ** 2
