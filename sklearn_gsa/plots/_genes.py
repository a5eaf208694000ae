"""Plots of the genes inside sets."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support.messages import quote
from . import _style
from ._results import (
    Names,
    chosen_results,
    gene_score_label,
    one_set,
    probability,
    results_of,
    statistic_name,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._significance import BaseSetTest

_GOLDEN_RATIO = (5**0.5 - 1) / 2


def gene_scores(
    test: BaseSetTest,
    sets: Names = None,
    *,
    n_sets: int = 8,
    gene_fdr: pd.DataFrame | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the score of every gene in the chosen sets, as in the paper's Figure 7.

    Driver genes are in colour, and each set's strongest is named.

    Parameters
    ----------
    test : GeneSetTest or RankedSetTest
        A fitted test.
    sets : str or iterable of str, optional
        The sets to show, in this order. By default the first `n_sets` of ``results_``.
    n_sets : int, default=8
        How many sets to show, if `sets` is not given.
    gene_fdr : DataFrame, optional
        From `analysis.gene_fdr`. A dashed line then marks, in each tail that has one, the score
        from which single genes are significant at the test's ``fdr``.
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
    >>> ax = plots.gene_scores(test, study.changed)
    """
    shown = chosen_results(test, sets, n_sets)
    if shown.empty:
        return _style.no_sets(ax)
    ax = _style.axes(ax, _style.rows_size(round(1.4 * len(shown))))
    ax.axvline(0, color=_style.GREY, linewidth=0.8)
    members = test.gene_sets_
    for row, (name, result) in enumerate(shown.iterrows()):
        scores = test.gene_scores_.loc[list(members[name])]
        if name in members.weights:
            scores = scores * list(members.weights[name].values())
        scores = scores.sort_values()
        _draw_genes(ax, row, scores, result["driver_genes"], result["direction"])
    title = "Genes of each set; its drivers are filled"
    if members.weights:
        title += "\nEach score is multiplied by the gene's weight"
        if gene_fdr is not None:
            raise ValueError(
                "The cutoffs for single genes do not apply to weighted scores. Leave gene_fdr out."
            )
    if gene_fdr is not None:
        called = gene_fdr.loc[gene_fdr["fdr"] <= test.fdr, "score"]
        for cutoff in pd.Series([called[called < 0].max(), called[called > 0].min()]).dropna():
            ax.axvline(cutoff, color=_style.DARK, linewidth=0.8, linestyle="--")
        opening = "Dashed: single genes reach" if len(called) else "No single gene reaches"
        title += f"\n{opening} FDR {test.fdr:g}"
    margin = _style.name_rows(ax, list(shown.index))
    _style.label(ax, title=title, x=gene_score_label(test), margin=margin)
    return ax


def running_sum(test: BaseSetTest, set_name: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Plot GSEA's running sum for one set.

    Down the list of all genes, the sum rises at each gene of the set in proportion to its absolute
    score, and falls at the others. Its furthest point from 0 is the ``"gsea"`` score. The plot
    works for a test with any statistic.

    Parameters
    ----------
    test : GeneSetTest or RankedSetTest
        A fitted test.
    set_name : str, optional
        By default the first set of ``results_``.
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
    >>> ax = plots.running_sum(test, study.changed[0])
    """
    name = one_set(results_of(test).index, set_name, test.coverage_)
    if min(test.gene_sets_.weights.get(name, {0: 1}).values()) < 0:
        raise ValueError(
            f"The running sum cannot show a set with signs, as {quote(name)} is: its up and down "
            "genes would cancel. Use plots.gene_scores."
        )
    result = test.results_.loc[name]
    by_size = test.statistic == "gsea_abs" and test.up_means_ is not None  # F has no sign.
    ranked = test.gene_scores_.abs() if by_size else test.gene_scores_
    ranked = ranked.sort_values(ascending=False, kind="stable")
    inside = ranked.index.isin(test.gene_sets_[name])
    rises = np.where(inside, ranked.abs(), 0.0)
    rises = rises / rises.sum() if rises.any() else inside / inside.sum()
    walk = np.r_[0, np.cumsum(rises - ~inside / max(1, (~inside).sum()))]
    signed = test.up_means_ is not None and not by_size
    peak = int(np.argmax(np.abs(walk)))
    colour = _style.COLOURS["any" if not signed else "up" if walk[peak] > 0 else "down"]

    ax = _style.axes(ax)
    ax.plot(walk, color=colour, linewidth=1.5)
    ax.plot([peak, peak], [0, walk[peak]], color=colour, linewidth=0.8, linestyle="--")
    ax.axhline(0, color=_style.GREY, linewidth=0.8)
    rug = ax.get_xaxis_transform()
    ax.vlines(np.flatnonzero(inside) + 1, 0, 0.07, transform=rug, color=_style.DARK, linewidth=0.7)
    span = np.ptp(walk) or 1
    ax.set_ylim(walk.min() - 0.15 * span, walk.max() + 0.05 * span)
    ax.set_xlim(-0.01 * len(walk), 1.01 * len(walk))

    facts = f"Peak {walk[peak]:.2f}"
    if pd.notna(result["q_value"]):
        facts += f"; q = {probability(result['q_value'])} by {statistic_name(test)}"
    first, last = (test.up_means_, test.down_means_) if signed else ("most changed", "least")
    _style.label(
        ax,
        title=f"{name}\n{facts}",
        x=f"Rank of each gene (ticks: the set's genes)\n{_style.ends(first, last)}",
        y="Running sum",
    )
    return ax


def _draw_genes(ax: Axes, row: int, scores: pd.Series, drivers: list, direction: str) -> None:
    if row % 2 == 0:
        ax.axhspan(row - 0.5, row + 0.5, color=_style.GREY, alpha=0.08, linewidth=0, zorder=0)
    # Neighbours in score get heights far apart, with no random numbers.
    heights = row - 0.08 + 0.44 * (np.arange(len(scores)) * _GOLDEN_RATIO % 1)
    drives = scores.index.isin(drivers)
    area = 16 if len(scores) <= 100 else 7
    hollow: dict[str, Any] = {"facecolors": "none", "edgecolors": _style.GREY, "linewidths": 0.6}
    ax.scatter(scores[~drives], heights[~drives], area * 0.7, **hollow)
    colour, marker = _style.COLOURS[direction], _style.MARKERS[direction]
    ax.scatter(scores[drives], heights[drives], area, colour, marker=marker)
    if drivers:
        strongest = scores.loc[drivers[0]]
        name = _style.literal(_style.shorten(drivers[0], 18))
        side = "right" if strongest > 0 else "left"
        ax.text(strongest, row - 0.3, name, ha=side, va="center", fontsize=7, in_layout=False)
