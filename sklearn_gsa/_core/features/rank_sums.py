"""Scores that follow from sums, over each set, of terms that depend only on a gene's rank.

Ranks rise from 1 for a sample's lowest gene. Tied genes all get the same terms, so the order of the
genes cannot matter. The zeros of a sparse sample are one tie, and are never visited: each sum
starts as if all of the set's genes were in it, and the stored genes correct that.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy import sparse

from ..compiled import kernel
from ..moments import Chunk
from .base import Fitted
from .rows import batches

#: Takes the sets' sizes and, for each term, its sums as samples by sets. Returns the scores.
Formula = Callable[..., np.ndarray]


def shared_ranks(n_genes: int) -> np.ndarray:
    """List every mean rank that a tie can have, in steps of a half from 0."""
    return np.arange(2 * n_genes + 1) / 2


class RankSums:
    """A `Scorer`. A set with signs scores as its up genes less its down genes.

    Each of `terms` has a value for each of `shared_ranks`. With `averages_terms`, it has one for
    each whole rank from 0 instead, and tied genes get the mean of their ranks' values.
    """

    def __init__(
        self,
        fitted: Fitted,
        terms: list[np.ndarray],
        formula: Formula,
        *,
        averages_terms: bool = False,
    ) -> None:
        self._fitted, self._formula, self._averages_terms = fitted, formula, averages_terms
        self._terms = tuple(map(np.cumsum, terms) if averages_terms else terms)
        groups = _groups(fitted)
        self._sizes = np.diff(groups.indptr).astype(float)
        by_gene = groups.tocsc()
        self._by_gene = by_gene.indptr.astype(np.int64), by_gene.indices.astype(np.uint32)
        present = fitted.columns >= 0
        self._gene_of_column = np.full(fitted.n_columns, -1, dtype=np.int32)
        self._gene_of_column[fitted.columns[present]] = np.flatnonzero(present)
        self._keeps_zeros = present.all() and fitted.training_scale is None

    def __call__(self, chunk: Chunk) -> np.ndarray:
        """See `Scorer`."""
        if self._keeps_zeros and not isinstance(chunk, np.ndarray):
            return self._score(*self._stored(chunk))
        return np.vstack([self._score_dense(values) for values in batches(chunk, self._fitted)])

    def _score_dense(self, values: np.ndarray) -> np.ndarray:
        mean = self._fitted.mean
        if self._fitted.training_scale is not None:
            mean, scale = self._fitted.training_scale
            values = (values - self._fitted.mean) * (scale / self._fitted.scale) + mean
        np.copyto(values, mean, where=np.isnan(values))
        n_samples, n_genes = values.shape
        genes = np.tile(np.arange(n_genes, dtype=np.int32), n_samples)
        return self._score(values.ravel(), genes, np.arange(n_samples + 1) * n_genes)

    def _stored(self, chunk: sparse.csr_array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the fitted genes' values other than 0, their genes, and where each row starts."""
        values, genes = chunk.data.astype(float), self._gene_of_column[chunk.indices]
        missing = np.isnan(values)
        values[missing] = self._fitted.mean[genes[missing]]
        starts = chunk.indptr.astype(np.int64)
        if len(unwanted := np.flatnonzero((genes < 0) | (values == 0))):
            values, genes = np.delete(values, unwanted), np.delete(genes, unwanted)
            starts -= np.searchsorted(unwanted, starts)
        return values, genes, starts

    def _score(self, values: np.ndarray, genes: np.ndarray, starts: np.ndarray) -> np.ndarray:
        # NumPy sorts with vector instructions, several times faster than a kernel could.
        orders = [values[first:end].argsort() for first, end in pairwise(starts.tolist())]
        samples = values, genes, starts, np.concatenate(orders)
        sums = np.empty((len(orders), len(self._sizes), len(self._terms)))
        _sum_terms(samples, self._by_gene, self._sizes, self._terms, self._averages_terms, sums)
        with np.errstate(invalid="ignore", divide="ignore"):  # A set may have no down genes.
            scores = self._formula(self._sizes, *np.moveaxis(sums, 2, 0))
        scores[:, self._sizes == 0] = 0
        n_sets = self._fitted.weights.shape[0]
        return scores if len(self._sizes) == n_sets else scores[:, :n_sets] - scores[:, n_sets:]


def _groups(fitted: Fitted) -> sparse.csr_array:
    """Return each set's up genes, and under them each set's down genes if there are signs."""
    if fitted.listed_weights is None:
        return fitted.weights
    return sparse.vstack([fitted.weights > 0, fitted.weights < 0], format="csr")


@kernel
def _tie_term(table: np.ndarray, averages: bool, below: int, n_tied: int) -> float:
    """Return the term of genes that are tied above `below` others."""
    if averages:
        return (table[below + n_tied] - table[below]) / n_tied
    return table[2 * below + n_tied + 1]


@kernel
def _sum_terms(
    samples: tuple,
    by_gene: tuple,
    sizes: np.ndarray,
    terms: tuple,
    averages: bool,
    sums: np.ndarray,
) -> None:
    """Fill `sums`, samples by sets by terms. The compiler knows how many terms there are."""
    all_values, all_genes, row_starts, orders = samples
    gene_starts, owners = by_gene
    n_genes = len(gene_starts) - 1
    baseline, steps = np.empty(len(terms)), np.empty(len(terms))
    for row in range(len(sums)):
        stored = slice(row_starts[row], row_starts[row + 1])
        values, genes, order, totals = (
            all_values[stored],
            all_genes[stored],
            orders[stored],
            sums[row],
        )
        n_zeros, n_negative = n_genes - len(values), 0
        for value in values:
            n_negative += value < 0
        for t in range(len(terms)):
            # Without zeros, start from the lowest rank: a score of the top genes skips the rest.
            baseline[t] = _tie_term(
                terms[t], averages, n_negative if n_zeros else 0, max(n_zeros, 1)
            )
            for s in range(len(sizes)):
                totals[s, t] = baseline[t] * sizes[s]

        first = 0
        while first < len(order):
            end, value = first + 1, values[order[first]]
            while end < len(order) and values[order[end]] == value:
                end += 1
            below, differs = first + (n_zeros if value > 0 else 0), False
            for t in range(len(terms)):
                steps[t] = _tie_term(terms[t], averages, below, end - first) - baseline[t]
                differs |= steps[t] != 0
            for place in range(first, end if differs else first):
                gene = np.uint32(genes[order[place]])
                for s in owners[gene_starts[gene] : gene_starts[gene + 1]]:
                    for t in range(len(terms)):
                        totals[s, t] += steps[t]
            first = end
