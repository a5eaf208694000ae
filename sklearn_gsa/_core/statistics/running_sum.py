"""The enrichment score of Subramanian et al. (2005), with weight |z|."""

import numpy as np

from ..compiled import kernel
from ..sorting import argsort_rows
from .base import SetIndex, Tails

# Genes this close are tied. They take one step together, so their order cannot matter.
_TIE = {np.dtype(np.float32): 2e-6, np.dtype(np.float64): 1e-11}


class RunningSum:
    """See `SetStatistic`. The rows of z must be all the usable genes."""

    scale_free = True

    def __init__(
        self,
        sets: SetIndex,
        signed: bool = True,
        *,
        absolute: bool = False,
        allows_every_gene: bool = False,
    ) -> None:
        if sets.weights is not None:
            raise ValueError(
                "The running sum walks down one ranking for all sets, so it can use neither "
                "weights nor signs. Use statistic='maxmean', 'mean' or 'absmean', or leave out "
                "use_weights=True."
            )
        if sets.sizes.max() == sets.n_genes and not allows_every_gene:
            raise ValueError(
                "The running sum compares a set with the genes outside it, but a set holds every "
                "usable gene. Lower max_size, or give X all measured genes."
            )
        self._n_sets = len(sets.sizes)
        self._by_set = sets.starts, sets.members
        owners = np.repeat(np.arange(self._n_sets, dtype=np.uint32), sets.sizes)
        listings = np.bincount(sets.members, minlength=sets.n_genes)
        self._by_gene = np.append(0, np.cumsum(listings)), owners[np.argsort(sets.members)]
        self._by_magnitude = absolute and signed  # F is a magnitude already.
        self._two_tailed = signed and not absolute

    def __call__(self, z: np.ndarray) -> Tails:
        """See `SetStatistic`."""
        columns = np.ascontiguousarray((np.abs(z) if self._by_magnitude else z).T)
        scores = self.walk(columns, argsort_rows(columns))
        return Tails(scores, -scores if self._two_tailed else None)

    def walk(self, columns: np.ndarray, ascending: np.ndarray, *, net: bool = False) -> np.ndarray:
        """Return each set's furthest point from 0, or with `net` its highest plus its lowest.

        `columns` is z transposed, and `ascending` sorts each of its rows.
        """
        scores = np.empty((self._n_sets, len(columns)), columns.dtype)
        tie = _TIE[columns.dtype]
        _walk(columns, ascending, *self._by_set, *self._by_gene, tie, net, scores)
        return scores


@kernel
def _walk(
    columns: np.ndarray,
    ascending: np.ndarray,
    set_starts: np.ndarray,
    set_members: np.ndarray,
    gene_starts: np.ndarray,
    gene_owners: np.ndarray,
    tie: float,
    net: bool,
    scores: np.ndarray,
) -> None:
    """Walk down each column's ranking once, moving all the sets that hold each gene.

    A set's sum can only turn at its own genes, so it is looked at just before and after them.
    """
    n_sets, n_genes = len(scores), columns.shape[1]
    per_weight, per_miss = np.empty(n_sets), np.empty(n_sets)
    gained, highest, lowest = np.empty(n_sets), np.empty(n_sets), np.empty(n_sets)
    for column in range(len(columns)):
        z, ranking = columns[column], ascending[column, ::-1]
        for s in range(n_sets):
            weight = 0.0
            for k in range(set_starts[s], set_starts[s + 1]):
                weight += abs(z[set_members[k]])
            per_weight[s] = 1 / weight if weight > tie else 0.0
            per_miss[s] = 1 / (n_genes - (set_starts[s + 1] - set_starts[s]))
            gained[s] = highest[s] = lowest[s] = 0.0

        first = 0
        while first < n_genes:
            end = first + 1
            while end < n_genes and z[ranking[end - 1]] - z[ranking[end]] <= tie:
                end += 1
            for rank in range(first, end):
                gene = ranking[rank]
                for k in range(gene_starts[gene], gene_starts[gene + 1]):
                    # Every gene so far is charged as a miss, and `gained` refunds the hits.
                    s = gene_owners[k]
                    lowest[s] = min(lowest[s], gained[s] - first * per_miss[s])
                    gained[s] += abs(z[gene]) * per_weight[s] + per_miss[s]
                    highest[s] = max(highest[s], gained[s] - end * per_miss[s])
            first = end

        for s in range(n_sets):
            lead = highest[s] + lowest[s]
            if net:
                scores[s, column] = lead if per_weight[s] and per_miss[s] < np.inf else 0.0
                continue
            if abs(lead) < 1e-12:
                # Equal runs of misses at both ends tie exactly. The set's own genes then decide.
                for k in range(set_starts[s], set_starts[s + 1]):
                    lead += z[set_members[k]]
            scores[s, column] = (highest[s] if lead >= 0 else lowest[s]) if per_weight[s] else 0.0
