"""Hundreds of significant sets as a few themes, and as a network."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ._signals import SignificantSets, significant_sets

#: A set with less of its signal in its lead may well tell another story.
LOOSE_SHARE = 0.2
_SETS_AT_ONCE = 500


class SetNetwork(NamedTuple):
    """The tables of `set_network`."""

    nodes: pd.DataFrame
    edges: pd.DataFrame


def themes(test: Any, *, fdr: float | None = None) -> pd.DataFrame:
    """Sum up the significant sets as a few themes, each named after the set that leads it.

    In each direction, the set that stands out most from random genes leads a theme, and its genes
    are taken out of all sets. That repeats while a set still stands out clearly on the genes that
    it has left. Every other set joins the theme whose lead holds most of its signal. The themes
    are a summary and no further test. They need no ontology, and nothing is random.

    Parameters
    ----------
    test : GeneSetTest, RankedSetTest or DataFrame
        A fitted test, or the table of `sklearn_gsa.overrepresentation`.
    fdr : float, optional
        The largest q-value of a significant set. By default the test's `fdr`, or 0.1 for a table.

    Returns
    -------
    DataFrame
        A row for each significant set, the strongest theme first and in each its lead: the lead's
        name in ``theme``, the ``share`` of the set's signal that lies in the lead's genes, and the
        set's ``direction``, ``size`` and ``q_value``.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> changed = next(iter(study.gene_sets.values()))
    >>> sets = study.gene_sets | {"nearly the same": changed[1:]}
    >>> test = GeneSetTest(sets, random_state=0).fit(study.X, study.y)
    >>> table = analysis.themes(test, fdr=0.01)
    >>> len(table), table["theme"].nunique()
    (2, 1)
    """
    return _theme_table(significant_sets(test, fdr))


def set_network(test: Any, *, fdr: float | None = None, min_similarity: float = 0.25) -> SetNetwork:
    """List the significant sets as nodes, and the pairs that share genes as edges, for Cytoscape.

    Parameters
    ----------
    test, fdr
        As for `themes`.
    min_similarity : float, default=0.25
        The least share of two sets' genes that both must have for an edge (Jaccard's index). For
        an over-representation, only the listed genes count.

    Returns
    -------
    nodes : DataFrame
        The table of `themes`.
    edges : DataFrame
        The two sets in ``source`` and ``target``, their number of ``shared_genes`` and their
        ``similarity``.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> changed = next(iter(study.gene_sets.values()))
    >>> sets = study.gene_sets | {"nearly the same": changed[1:]}
    >>> test = GeneSetTest(sets, random_state=0).fit(study.X, study.y)
    >>> nodes, edges = analysis.set_network(test, fdr=0.01)
    >>> edges["similarity"].tolist()
    [0.95]
    """
    if not 0 < min_similarity <= 1:
        raise ValueError(f"min_similarity must be above 0 and at most 1, not {min_similarity!r}.")
    sets = significant_sets(test, fdr)
    return SetNetwork(_theme_table(sets), _edges(sets, min_similarity))


def _theme_table(sets: SignificantSets) -> pd.DataFrame:
    results = sets.results
    leads, shares = np.zeros(len(results), dtype=int), np.zeros(len(results))
    log_p = np.full(len(results), np.inf)
    for direction in results["direction"].unique():
        rows = np.flatnonzero(results["direction"] == direction)
        found = _find_leads(sets, rows)
        log_p[list(found)] = list(found.values())
        leads[rows], shares[rows] = _join_leads(sets, rows, list(found))
    table = pd.DataFrame({"theme": results.index[leads], "share": shares}, results.index)
    table = table.join(results[["direction", "size", "q_value"]]).rename_axis("set")
    places = np.arange(len(table))
    return table.take(np.lexsort((places, places != leads, leads, log_p[leads])))


def _find_leads(sets: SignificantSets, rows: np.ndarray) -> dict[int, float]:
    """Take the strongest set on the genes that are left, with its log p, while one is strong."""
    is_left = np.ones(sets.members.shape[1])
    bar = np.log(sets.fdr / sets.n_tested)
    leads: dict[int, float] = {}
    while True:
        log_p = sets.test_remaining(rows, is_left)
        if leads and log_p.min() > bar:
            return leads
        lead = int(rows[log_p.argmin()])
        leads[lead] = log_p.min()
        is_left[sets.members[[lead]].indices] = 0


def _join_leads(
    sets: SignificantSets, rows: np.ndarray, leads: list[int]
) -> tuple[np.ndarray, np.ndarray]:
    """Give each set its lead, and the share of its signal that the lead holds."""
    signals, has_gene = sets.signals[rows], sets.members.sign()
    held = (signals @ has_gene[leads].T).toarray()
    chosen = np.where(held.any(axis=1), np.take(leads, held.argmax(axis=1)), -1)
    chosen[np.searchsorted(rows, leads)] = leads
    # A set without signal in any lead follows the set that has most of it, or else is a theme.
    for place in np.flatnonzero(chosen < 0):
        in_others = (has_gene[rows] @ signals[[place]].T).toarray().ravel() * (chosen >= 0)
        chosen[place] = chosen[in_others.argmax()] if in_others.any() else rows[place]
    in_lead, totals = signals.multiply(has_gene[chosen]).sum(axis=1), signals.sum(axis=1)
    shares = np.divide(in_lead, totals, out=np.zeros(len(rows)), where=totals > 0)
    return chosen, np.where(chosen == rows, 1.0, np.minimum(shares, 1))


def _edges(sets: SignificantSets, min_similarity: float) -> pd.DataFrame:
    has_gene, names = sets.members.sign(), sets.results.index
    sizes = has_gene.sum(axis=1)
    parts = []
    for start in range(0, len(names) or 1, _SETS_AT_ONCE):
        shared = sparse.coo_array(has_gene[start : start + _SETS_AT_ONCE] @ has_gene.T)
        first, second = shared.row + start, shared.col
        similarity = shared.data / (sizes[first] + sizes[second] - shared.data)
        kept = np.flatnonzero((first < second) & (similarity >= min_similarity))
        kept = kept[np.lexsort((second[kept], first[kept]))]
        columns = {
            "source": names[first[kept]],
            "target": names[second[kept]],
            "shared_genes": shared.data[kept].astype(int),
            "similarity": similarity[kept],
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)
