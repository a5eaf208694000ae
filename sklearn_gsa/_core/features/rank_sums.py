"""Scores that follow from sums, over each set, of terms that depend only on a gene's rank.

Ranks rise from 1 for a sample's lowest gene. Tied genes all get the same terms, so the order of the
genes cannot matter. The zeros of a sparse sample are one tie, and are never visited: each sum
starts as if all of the set's genes were in it, and the stored genes correct that.
"""

from collections.abc import Callable
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy import sparse

from ..compiled import kernel
from ..moments import Chunk
from ..sorting import argsort_runs
from ..statistics import SetIndex
from .base import Fitted
from .rows import batches
from .undetected import reorder_detected

#: Takes the sets' sizes and, for each term, its sums as samples by sets. Returns the scores.
Formula = Callable[..., np.ndarray]


class Ties(IntEnum):
    """What tied genes get."""

    MEAN_RANK = 0
    LOWEST_RANK = 1
    MEAN_TERM = 2


def shared_ranks(n_genes: int) -> np.ndarray:
    """List every mean rank that a tie can have, in steps of a half from 0."""
    return np.arange(2 * n_genes + 1) / 2


class RankSums:
    """A `Scorer`. A set with signs scores as its up genes less its down genes.

    Each of `terms` has a value for each of `shared_ranks`. With `Ties.MEAN_TERM`, it has one for
    each whole rank from 0 instead.
    """

    def __init__(
        self,
        fitted: Fitted,
        terms: list[np.ndarray],
        formula: Formula,
        *,
        ties: Ties = Ties.MEAN_RANK,
    ) -> None:
        self._fitted, self._formula, self._ties = fitted, formula, int(ties)
        self._terms = tuple(map(np.cumsum, terms) if ties == Ties.MEAN_TERM else terms)
        self._groups = _groups(fitted)
        self._sets = SetIndex.of(self._groups, None)
        self._sizes = self._sets.sizes.astype(float)
        self._keeps_zeros = (fitted.columns >= 0).all() and fitted.training_scale is None

    def __call__(self, chunk: Chunk) -> np.ndarray:
        """See `Scorer`."""
        if self._keeps_zeros and not isinstance(chunk, np.ndarray):
            return self._score(self._sum_sparse(chunk))
        parts = (self._sum_dense(values) for values in batches(chunk, self._fitted))
        return np.vstack(list(map(self._score, parts)))

    def _sum_dense(self, values: np.ndarray) -> np.ndarray:
        """Return the sums as terms by samples by sets."""
        mean = self._fitted.mean
        if self._fitted.training_scale is not None:
            mean, scale = self._fitted.training_scale
            if (lines := self._fitted.tables.get("detected_lines")) is not None:
                values = reorder_detected(values, lines, mean)
            else:
                values = (values - self._fitted.mean) * (scale / self._fitted.scale) + mean
        np.copyto(values, mean, where=np.isnan(values))
        n_samples, n_genes = values.shape
        steps, _ = self._steps(values.ravel(), np.arange(n_samples + 1) * n_genes)
        by_gene = np.ascontiguousarray(steps.reshape(-1, n_genes).T)
        sums = np.zeros((len(self._sizes), by_gene.shape[1]))
        _add_rows(by_gene, self._sets.starts, self._sets.members, sums)
        return sums.T.reshape(len(self._terms), n_samples, -1)

    def _sum_sparse(self, chunk: sparse.csr_array) -> np.ndarray:
        """Return the same from the stored values alone."""
        gene_of_column, by_gene = self._sparse_tables
        values, genes = chunk.data, gene_of_column[chunk.indices]
        if (missing := np.isnan(values)).any():
            values = np.where(missing, self._fitted.mean[genes], values)
        starts = chunk.indptr.astype(np.int64)
        if len(unwanted := np.flatnonzero((genes < 0) | (values == 0))):
            values, genes = np.delete(values, unwanted), np.delete(genes, unwanted)
            starts -= np.searchsorted(unwanted, starts)
        steps, of_zeros = self._steps(values, starts)
        sums = of_zeros[:, :, None] * self._sizes
        _add_steps(tuple(steps), genes, starts, by_gene, sums)
        return sums

    @cached_property
    def _sparse_tables(self) -> tuple[np.ndarray, tuple]:
        by_gene = self._groups.tocsc()
        listings = by_gene.indptr.astype(np.uint32), by_gene.indices.astype(np.uint32)
        return self._fitted.gene_of_column, listings

    def _steps(self, values: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each value's terms less those of its sample's unstored zeros, and the latter."""
        steps = np.empty((len(self._terms), len(values)))
        of_zeros = np.zeros((len(self._terms), len(starts) - 1))
        samples, n_genes = (values, starts, argsort_runs(values, starts)), self._groups.shape[1]
        _fill_steps(samples, n_genes, self._terms, self._ties, steps, of_zeros)
        return steps, of_zeros

    def _score(self, sums: np.ndarray) -> np.ndarray:
        with np.errstate(invalid="ignore", divide="ignore"):  # A set may have no down genes.
            scores = self._formula(self._sizes, *sums)
        scores[:, self._sizes == 0] = 0
        n_sets = self._fitted.weights.shape[0]
        return scores if len(self._sizes) == n_sets else scores[:, :n_sets] - scores[:, n_sets:]


def _groups(fitted: Fitted) -> sparse.csr_array:
    """Return each set's up genes, and under them each set's down genes if there are signs."""
    if fitted.listed_weights is None:
        return fitted.weights
    return sparse.vstack([fitted.weights > 0, fitted.weights < 0], format="csr")


@kernel
def _tie_term(table: np.ndarray, ties: int, below: int, n_tied: int) -> float:
    """Return the term of genes that are tied above `below` others."""
    if ties == Ties.MEAN_TERM:
        return (table[below + n_tied] - table[below]) / n_tied
    if ties == Ties.LOWEST_RANK:
        return table[2 * (below + 1)]
    return table[2 * below + n_tied + 1]


@kernel
def _fill_steps(
    samples: tuple,
    n_genes: int,
    terms: tuple,
    ties: int,
    steps: np.ndarray,
    of_zeros: np.ndarray,
) -> None:
    all_values, starts, orders = samples
    for row in range(len(starts) - 1):
        stored = slice(starts[row], starts[row + 1])
        values, order, of_row = all_values[stored], orders[stored], steps[:, stored]
        n_zeros, n_negative = n_genes - len(values), 0
        if n_zeros:
            for value in values:
                n_negative += value < 0
            for t in range(len(terms)):
                of_zeros[t, row] = _tie_term(terms[t], ties, n_negative, n_zeros)

        first = 0
        while first < len(order):
            end, value = first + 1, values[order[first]]
            while end < len(order) and values[order[end]] == value:
                end += 1
            below = first + (n_zeros if value > 0 else 0)
            for t in range(len(terms)):
                step = _tie_term(terms[t], ties, below, end - first) - of_zeros[t, row]
                for place in range(first, end):
                    of_row[t, order[place]] = step
            first = end


@kernel
def _add_rows(rows: np.ndarray, starts: np.ndarray, members: np.ndarray, sums: np.ndarray) -> None:
    """Add up each set's rows, four at a time: storing the sums costs more than adding to them."""
    for s in range(len(sums)):
        k, end = starts[s], starts[s + 1]
        while k + 4 <= end:
            a, b, c, d = members[k], members[k + 1], members[k + 2], members[k + 3]
            for j in range(rows.shape[1]):
                sums[s, j] += (rows[a, j] + rows[b, j]) + (rows[c, j] + rows[d, j])
            k += 4
        for gene in members[k:end]:
            for j in range(rows.shape[1]):
                sums[s, j] += rows[gene, j]


@kernel
def _add_steps(
    steps: tuple, genes: np.ndarray, starts: np.ndarray, by_gene: tuple, sums: np.ndarray
) -> None:
    """Add each stored gene's steps to its sets. A tuple tells the compiler how many there are."""
    gene_starts, owners = by_gene
    for row in range(len(starts) - 1):
        for k in range(starts[row], starts[row + 1]):
            gene = np.uint32(genes[k])
            for listing in range(gene_starts[gene], gene_starts[gene + 1]):
                for t in range(len(steps)):
                    sums[t, row, owners[listing]] += steps[t][k]
