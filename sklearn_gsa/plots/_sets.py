"""Plots with a row for each set: its score, and its overlap with the others."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from . import _style
from ._results import (
    Names,
    chosen_results,
    direction_means,
    has_p_values,
    probability,
    set_score_label,
    verdict,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._significance import BaseSetTest

_COLUMN_ENDS = {"Genes": 30, "q": 74}  # Points to the right of the Axes.


def top_sets(
    test: BaseSetTest, sets: Names = None, *, n_sets: int = 15, ax: Axes | None = None
) -> Axes:
    """Plot the leading sets' scores, with their sizes and q-values.

    Markers are filled for the sets that are significant at the test's ``fdr``.

    Parameters
    ----------
    test : GeneSetTest or RankedSetTest
        A fitted test.
    sets : str or iterable of str, optional
        The sets to show, in this order. By default the first `n_sets` of ``results_``.
    n_sets : int, default=15
        How many sets to show, if `sets` is not given.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, datasets, plots
    >>> study = datasets.make_study(random_state=0)
    >>> test = GeneSetTest(study.gene_sets, random_state=0).fit(study.X, study.y)
    >>> ax = plots.top_sets(test, n_sets=10)
    """
    shown = chosen_results(test, sets, n_sets)
    if shown.empty:
        return _style.no_sets(ax)
    ax = _style.axes(ax, _style.rows_size(len(shown)))
    significant = (shown["q_value"] <= test.fdr).to_numpy()
    ax.axvline(0, color=_style.GREY, linewidth=0.8)
    for row, (score, direction) in enumerate(zip(shown["score"], shown["direction"], strict=True)):
        colour = _style.COLOURS[direction]
        ax.hlines(row, 0, score, color=colour, linewidth=2 if significant[row] else 0.8)
        fill = colour if significant[row] else "white"
        ax.plot(score, row, _style.MARKERS[direction], color=colour, markerfacecolor=fill, ms=7)
    ax.margins(x=0.08)

    columns = {"Genes": [f"{size:,}" for size in shown["size"]]}
    if has_p_values(test):
        columns["q"] = [probability(q) for q in shown["q_value"]]
    for heading, cells in columns.items():
        _style.write_column(ax, _COLUMN_ENDS[heading], heading, cells, significant)
    margin = (
        _style.name_rows(ax, list(shown.index)) + max(map(_COLUMN_ENDS.__getitem__, columns)) / 72
    )
    title = verdict(test) + (" (filled)" if significant.any() else "")
    _style.label(ax, title=title, x=set_score_label(test), margin=margin)
    return ax


def overlap(
    test: BaseSetTest,
    sets: Names = None,
    *,
    n_sets: int = 15,
    drivers: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Map the share of genes that each pair of sets has in common.

    The share is of the smaller set. Sets that overlap much are one finding, not several.

    Parameters
    ----------
    test : GeneSetTest or RankedSetTest
        A fitted test.
    sets : str or iterable of str, optional
        The sets to show, in this order. By default the first `n_sets` of ``results_``, with
        similar sets side by side.
    n_sets : int, default=15
        How many sets to show, if `sets` is not given.
    drivers : bool, default=False
        Compare the sets' driver genes, in place of all their usable genes.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, datasets, plots
    >>> study = datasets.make_study(random_state=0)
    >>> test = GeneSetTest(study.gene_sets, n_permutations=0).fit(study.X, study.y)
    >>> ax = plots.overlap(test)
    """
    shown = chosen_results(test, sets, n_sets)
    if shown.empty:
        return _style.no_sets(ax)
    source = shown["driver_genes"] if drivers else test.gene_sets_
    genes = [set(source[name]) for name in shown.index]
    share = np.array([[len(a & b) / max(1, min(len(a), len(b))) for a in genes] for b in genes])
    if sets is None and len(shown) > 2:
        order = _similar_together(share)
        shown, share = shown.iloc[order], share[np.ix_(order, order)]

    ax = _style.axes(ax, _style.rows_size(len(shown)))
    off_diagonal = np.ma.masked_array(100 * share, np.eye(len(share), dtype=bool))
    image = ax.imshow(off_diagonal, cmap="Greys", vmin=0, vmax=100, aspect="auto")
    for row, direction in enumerate(shown["direction"]):
        ax.plot(row, row, _style.MARKERS[direction], color=_style.COLOURS[direction], ms=6)
    ax.spines[:].set_visible(True)
    margin = _style.name_rows(ax, list(shown.index), numbered=True) + 0.9
    step = _style.tick_step(ax, len(shown), margin)
    ax.set_xticks(range(0, len(shown), step), map(str, range(1, len(shown) + 1, step)))
    _style.colour_bar(ax, image, "% of the smaller set")
    key = {"up": "▲", "down": "▼", "any": "●"}
    ends = [f"{key[d]} {direction_means(test, d)}" for d in key if (shown["direction"] == d).any()]
    title = f"{'Driver genes' if drivers else 'Genes'} that sets share"
    _style.label(ax, title=title, x=_style.GAP.join(ends), margin=margin)
    return ax


def _similar_together(share: np.ndarray) -> np.ndarray:
    from scipy.cluster.hierarchy import leaves_list, linkage

    distances = 1 - share[np.triu_indices_from(share, 1)]
    return leaves_list(linkage(distances, "average", optimal_ordering=True))
