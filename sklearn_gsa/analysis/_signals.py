"""The significant sets of a test or of an over-representation, as their genes' signals."""

from ast import literal_eval
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse, stats

from .._core.saddlepoint import MeanTail
from .._significance import BaseSetTest
from .._support.messages import quote
from ._checks import tested_results

_LIST_COLUMNS = {"size", "overlap", "expected", "p_value", "q_value", "genes"}
_FEWEST_GENES_OF_A_LEAD = 5
_SIDES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "up": lambda z: np.maximum(z, 0),
    "down": lambda z: np.maximum(-z, 0),
    "any": np.abs,
}


@dataclass(frozen=True)
class SignificantSets:
    """The `results` of the significant sets, strongest first, and matrices of them by genes.

    `members` holds the size of each gene's weight in a set. `signals` holds what the gene adds to
    the set in the set's direction. Of a plain list's sets, only the listed genes are known.
    """

    results: pd.DataFrame
    members: sparse.csr_array
    signals: sparse.csr_array
    fdr: float
    n_tested: int
    #: Gives the log p-values of some rows' sets against random genes, on the genes that are left.
    test_remaining: Callable[[np.ndarray, np.ndarray], np.ndarray]


def significant_sets(test: Any, fdr: float | None) -> SignificantSets:
    """Take a fitted test, or the table of `overrepresentation`."""
    if fdr is not None and not 0 < fdr <= 1:
        raise ValueError(f"fdr must be above 0 and at most 1, not {quote(fdr)}.")
    if isinstance(test, BaseSetTest):
        return _of_test(test, test.fdr if fdr is None else fdr)
    is_table = isinstance(test, pd.DataFrame) and test.index.nlevels == 1
    if is_table and _LIST_COLUMNS.issubset(test.columns):
        return _of_list(test, 0.1 if fdr is None else fdr)
    raise TypeError(
        "Pass a fitted GeneSetTest or RankedSetTest, or one list's table from overrepresentation, "
        f"not this {type(test).__name__}. A study's tests are in its attribute tests."
    )


def _of_test(test: BaseSetTest, fdr: float) -> SignificantSets:
    tested = tested_results(test)
    results, sets = tested[tested["q_value"] <= fdr], test.gene_sets_
    genes, z = test.gene_scores_.index, test.gene_scores_.to_numpy(dtype=float)
    weights = (sets.weights.get(name) or dict.fromkeys(sets[name], 1.0) for name in results.index)
    signed = _matrix(list(weights), genes)
    members, signals = abs(signed), signed.copy()
    directions = results["direction"].to_numpy()
    entry_directions = np.repeat(directions, np.diff(signed.indptr))
    basis = np.ones(len(genes))
    if test.restandardize_ == "catalog":
        listed = genes.get_indexer(list(chain.from_iterable(sets.values())))
        basis = np.bincount(listed, minlength=len(genes)).astype(float)
    tails = {}
    for direction in set(directions):
        side, entries = _SIDES[direction], entry_directions == direction
        signals.data[entries] = side(signed.data[entries] * z[signed.indices[entries]])
        if np.ptp(values := side(z[basis > 0])):
            tails[direction] = MeanTail(values, basis[basis > 0])

    def test_remaining(rows: np.ndarray, is_left: np.ndarray) -> np.ndarray:
        log_p = np.zeros(len(rows))
        can_lead = members[rows].sign() @ is_left >= _FEWEST_GENES_OF_A_LEAD
        if (tail := tails.get(directions[rows[0]])) is not None and can_lead.any():
            some = members[rows[can_lead]]
            totals = some @ is_left
            # Uneven weights count as fewer genes.
            sizes = totals**2 / (some.power(2) @ is_left)
            log_p[can_lead] = tail.log_chance(signals[rows[can_lead]] @ is_left / totals, sizes)
        return np.where(can_lead, log_p, np.inf)

    return SignificantSets(results, members, signals, fdr, len(tested), test_remaining)


def _of_list(table: pd.DataFrame, fdr: float) -> SignificantSets:
    results = table[table["q_value"] <= fdr].sort_values("p_value", kind="stable")
    listed = [dict.fromkeys(_genes_in(cell), 1.0) for cell in results["genes"]]
    members = _matrix(listed, pd.Index(list(dict.fromkeys(chain.from_iterable(listed)))))
    sizes, overlaps = results["size"].to_numpy(), results["overlap"].to_numpy()
    rates = results["expected"].to_numpy() / sizes

    def test_remaining(rows: np.ndarray, is_left: np.ndarray) -> np.ndarray:
        n_left = members[rows] @ is_left
        sizes_left = sizes[rows] - (overlaps[rows] - n_left)
        p = stats.binom.sf(n_left - 1, sizes_left, rates[rows])
        p = np.where(n_left == overlaps[rows], results["p_value"].to_numpy()[rows], p)
        log_p = np.log(np.maximum(p, np.finfo(float).tiny))
        return np.where((sizes_left >= _FEWEST_GENES_OF_A_LEAD) & (n_left > 0), log_p, np.inf)

    results = results.assign(direction="any")
    return SignificantSets(results, members, members, fdr, len(table), test_remaining)


def _genes_in(cell: Any) -> Iterable:
    """A table from a file has its lists as text: ``A,B`` as we write them, or ``['A', 'B']``."""
    if isinstance(cell, str):
        return literal_eval(cell) if cell.startswith("[") else cell.split(",")
    return cell if isinstance(cell, Iterable) else ()


def _matrix(sets: Sequence[Any], genes: pd.Index) -> sparse.csr_array:
    """Make sets by genes from a mapping of gene to weight for each set."""
    columns = genes.get_indexer(list(chain.from_iterable(sets)))
    weights = np.fromiter(chain.from_iterable(one.values() for one in sets), float)
    starts = np.cumsum([0, *map(len, sets)])
    return sparse.csr_array((weights, columns, starts), shape=(len(sets), len(genes)))
