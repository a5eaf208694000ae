"""Sums of a sample's z-values over each set. No sample's sums touch another's."""

from functools import cached_property

import numpy as np
from scipy import sparse

from ..compiled import kernel
from ..moments import Chunk
from ..statistics import mean_statistic
from ..statistics.means import PartMeans
from .base import Fitted
from .gene_terms import gene_terms

# Dense samples scored together, few enough for their z-values to stay in the cache.
_BATCH = 32
# Taking a z beyond this back out of the baseline would cost digits, so it is never put in.
_FARTHEST_BASELINE = 30.0


class ZSums:
    """A `Scorer`: a `MeanStatistic` of z if one is named, and else the sum of weight times z.

    An absent gene, like a NaN, has z = 0.
    """

    def __init__(self, fitted: Fitted, statistic: str | None = None) -> None:
        self._weights, self._basis = fitted.weights, fitted.basis
        self._mean, self._scale = fitted.mean, fitted.scale
        self._columns, self._gene_of_column = fitted.columns, fitted.gene_of_column
        self._statistic = None if statistic is None else mean_statistic(statistic, fitted.sets)
        # Under a negative weight, a gene's positive part counts towards the set's negative one.
        self._swaps_parts = statistic is not None and bool((fitted.weights.data < 0).any())

    def __call__(self, chunk: Chunk) -> np.ndarray:
        """See `Scorer`."""
        if not isinstance(chunk, np.ndarray):
            return self._score_sparse(chunk)
        features = np.empty((len(chunk), self._weights.shape[0]))
        for first in range(0, len(chunk), _BATCH):
            rows = slice(first, first + _BATCH)
            z = np.ascontiguousarray(chunk[rows].T[self._columns], dtype=float)
            _standardize(z, self._mean, self._scale, self._columns)
            features[rows] = (
                self._statistic(z).score() if self._statistic else self._weights @ z
            ).T
        return features

    def by_gene(self, z: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """See `SplitsByGene`."""
        return gene_terms(z, slopes, self._weights, self._statistic)

    def _score_sparse(self, chunk: sparse.csr_array) -> np.ndarray:
        """Start each sample from the sums of a sample of zeros, and correct its stored values."""
        genes, sets, set_baseline, basis_baseline = self._sparse_tables
        parts = np.tile(set_baseline, (chunk.shape[0], 1, 1))
        basis = np.tile(basis_baseline, (chunk.shape[0], 1))
        _correct_baseline(chunk.data, chunk.indices, chunk.indptr, genes, sets, parts, basis)
        positive, negative = parts.T
        if self._statistic is None:
            return (positive - negative).T
        if self._swaps_parts:
            n_sets = self._weights.shape[0]
            positive, negative = (
                positive[:n_sets] + negative[n_sets:],
                negative[:n_sets] + positive[n_sets:],
            )
        # What is left of a baseline that was all taken back is rounding.
        basis[basis < 1e-12 * basis_baseline] = 0
        basis_means = None if self._basis is None else basis.T
        means = PartMeans(positive, negative, basis_means, self._statistic.basis_size)
        return self._statistic.finish(means).score().T

    @cached_property
    def _sparse_tables(self) -> tuple[tuple, tuple, np.ndarray, np.ndarray]:
        present = self._columns >= 0
        of_zero = np.where(present, -self._mean / self._scale, 0)
        far = np.abs(of_zero) > _FARTHEST_BASELINE
        baseline = np.where(far, 0, of_zero)
        shares = np.zeros(len(far)) if self._basis is None else self._basis / self._basis.sum()
        parts = np.maximum([baseline, -baseline], 0)
        weights = _by_sign(self._weights) if self._swaps_parts else self._weights
        by_gene = weights.tocsc()
        return (
            (self._gene_of_column, self._mean, self._scale, baseline, shares, np.flatnonzero(far)),
            (by_gene.indptr.astype(np.uint64), by_gene.indices.astype(np.uint32), by_gene.data),
            weights @ parts.T,
            (np.vstack([parts, parts**2]) * shares).sum(axis=1),
        )


def _by_sign(weights: sparse.csr_array) -> sparse.csr_array:
    """Stack the positive weights on the sizes of the negative ones."""
    return sparse.vstack([weights.maximum(0), (-weights).maximum(0)], format="csr")


@kernel
def _standardize(
    values: np.ndarray, mean: np.ndarray, scale: np.ndarray, columns: np.ndarray
) -> None:
    for gene in range(len(values)):
        row, centre = values[gene], mean[gene]
        stretch = 1 / scale[gene] if columns[gene] >= 0 else np.nan
        for j in range(len(row)):
            z = (row[j] - centre) * stretch
            row[j] = 0.0 if np.isnan(z) else z


@kernel
def _correct_baseline(
    data: np.ndarray,
    columns: np.ndarray,
    row_starts: np.ndarray,
    genes: tuple,
    sets: tuple,
    parts: np.ndarray,
    basis: np.ndarray,
) -> None:
    """Update each sample's `parts` (sets by p and n) and `basis` (p, n, p² and n²)."""
    gene_of_column, mean, scale, baseline, shares, far = genes
    starts, owners, weights = sets
    found, values = np.empty(len(mean) + 1, np.int32), np.empty(len(mean) + 1)
    rises, falls = np.empty(len(mean)), np.empty(len(mean))
    last_stored = np.full(len(mean), -1)
    for row in range(len(parts)):
        # Gather without branching: whether a column is used cannot be predicted.
        n_found = 0
        for k in range(np.uint64(row_starts[row]), np.uint64(row_starts[row + 1])):
            of_column = gene_of_column[np.uint32(columns[k])]
            found[np.uint64(n_found)], values[np.uint64(n_found)] = of_column, data[k]
            n_found += of_column >= 0
        if len(far):
            for k in range(n_found):
                last_stored[found[k]] = row
            for gene in far:
                found[n_found], values[n_found] = gene, 0
                n_found += last_stored[gene] != row

        # The arithmetic has a loop of its own, where no wrongly guessed branch holds it up.
        sum_p, sum_n, sum_pp, sum_nn = basis[row, 0], basis[row, 1], basis[row, 2], basis[row, 3]
        for k in range(n_found):
            gene = np.uint32(found[k])
            z = 0.0 if np.isnan(values[k]) else (values[k] - mean[gene]) / scale[gene]
            p, n = max(z, 0.0), max(-z, 0.0)
            p_before, n_before = max(baseline[gene], 0.0), max(-baseline[gene], 0.0)
            rises[k], falls[k] = p - p_before, n - n_before
            sum_p += shares[gene] * rises[k]
            sum_n += shares[gene] * falls[k]
            sum_pp += shares[gene] * (p * p - p_before * p_before)
            sum_nn += shares[gene] * (n * n - n_before * n_before)
        basis[row, 0], basis[row, 1], basis[row, 2], basis[row, 3] = sum_p, sum_n, sum_pp, sum_nn

        set_sums = parts[row]
        for k in range(n_found):
            gene, rise, fall = np.uint32(found[k]), rises[k], falls[k]
            for listing in range(starts[gene], starts[gene + 1]):
                owner, weight = owners[listing], weights[listing]
                set_sums[owner, 0] += weight * rise
                set_sums[owner, 1] += weight * fall
