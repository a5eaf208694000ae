"""Plots of the evidence: null distributions and false discovery rates."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._support.messages import count, quote
from . import _style
from ._results import (
    direction_means,
    gene_score_label,
    has_p_values,
    null_draws,
    one_set,
    probability,
    results_of,
    set_score_label,
    verdict,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._significance import BaseSetTest


def null_scores(test: BaseSetTest, set_name: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Plot observed set scores against their null, as in the paper's Figures 1, 2 and 4.

    The histogram of all sets pools their null scores for the eye only. Each p-value comes from the
    set's own.

    Parameters
    ----------
    test : GeneSetTest or RankedSetTest
        A test fitted with ``keep_null=True``.
    set_name : str, optional
        Show this set against its own null scores. By default all sets.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, datasets, plots
    >>> study = datasets.make_example(1, random_state=0)
    >>> test = GeneSetTest(study.gene_sets, n_permutations=1000, keep_null=True, random_state=0)
    >>> ax = plots.null_scores(test.fit(study.X, study.y))
    """
    shown = results_of(test)
    if set_name is not None:
        shown = shown.loc[[one_set(shown.index, set_name, test.coverage_)]]
    kept = getattr(test, "null_scores_", None)
    if kept is None or kept.empty:
        raise ValueError(
            "The test has no null scores. Fit it with keep_null=True and n_permutations above 0."
        )
    null = (kept if set_name is None else kept[shown.index]).to_numpy()
    observed = shown["score"].to_numpy()
    # The rarest null scores are too few to see, and would squeeze the rest.
    tails = np.quantile(null.astype(np.float32), [1e-4, 1 - 1e-4], overwrite_input=True)
    edges = np.histogram_bin_edges(np.r_[tails, observed], 50)

    ax = _style.axes(ax)
    density = np.histogram(null, edges, density=True)[0]
    null_bars = ax.stairs(density, edges, fill=True, color=_style.GREY, alpha=0.45)
    entries: list[tuple[object, str]] = [(null_bars, null_draws(test))]
    if set_name is None:
        density = np.histogram(observed, edges, density=True)[0]
        entries.append((ax.stairs(density, edges, color=_style.BLUE, linewidth=1.5), "Observed"))
        title = verdict(test)
    else:
        entries.append((ax.axvline(observed[0], color=_style.BLUE), "Observed"))
        title = f"{set_name}\np = {probability(shown['p_value'].iloc[0])}"
    ax.set_ylim(0, 1.25 * ax.get_ylim()[1])
    _style.legend(ax, entries, loc="upper center", ncols=2)
    _style.label(ax, title=title, x=set_score_label(test), y="Density")
    return ax


def fdr_curves(
    tests: BaseSetTest | Mapping[str, BaseSetTest],
    *,
    direction: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the false discovery rate against the number of sets called, as in Figure 9.

    The rates are those of `analysis.tail_fdr`, within a tail, so they differ from ``q_value``.

    Parameters
    ----------
    tests : GeneSetTest or RankedSetTest, or mapping of str to them
        A fitted test, or the result of `analysis.compare_collections`.
    direction : {"up", "down"}, optional
        Show only this tail. By default each tail has a curve.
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
    >>> ax = plots.fdr_curves(test)
    """
    from ..analysis import tail_fdr

    if direction not in (None, "up", "down"):
        raise ValueError(f"direction must be 'up', 'down' or None, not {quote(direction)}.")
    named = dict(tests) if isinstance(tests, Mapping) else {"": tests}
    if not named or not all(map(has_p_values, named.values())):
        raise ValueError("FDR curves need a test that was fitted with n_permutations above 0.")
    first = next(iter(named.values()))
    tails = {name: tail_fdr(test) for name, test in named.items()}

    ax = _style.axes(ax)
    entries, longest = [], 2
    for index, (name, table) in enumerate(tails.items()):
        for tail in [direction] if direction else ["up", "down", "any"]:
            rates = table.loc[table["direction"] == tail, "fdr"].to_numpy()
            if not len(rates):
                continue
            words = [_style.shorten(name, 28)] * isinstance(tests, Mapping)
            if not (words and direction):
                words.append(direction_means(named[name], tail))
            style = _style.series_style(index)
            if not isinstance(tests, Mapping):
                style["color"] = _style.COLOURS[tail]
            called = np.arange(1, len(rates) + 1)
            style |= {"marker": _style.MARKERS[tail], "ms": 4, "markevery": _spread(len(rates))}
            entries.append((ax.plot(called, rates, **style)[0], ": ".join(words)))
            longest = max(longest, len(rates))
    ax.set_xscale("log")
    ticks = [m * 10**e for e in range(7) for m in (1, 2, 5) if m * 10**e <= longest]
    ticks = ticks[::3] if len(ticks) > 9 else ticks
    ax.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    ax.set_xticks([], minor=True)
    ax.set_xlim(0.9, 1.1 * longest)
    _finish_rates(ax, first.fdr, entries)
    title = f"Sets: {direction_means(first, direction)}" if direction else "False discovery rates"
    if not entries:
        title = f"No set has the direction {quote(direction)}"
    _style.label(ax, title=title, x="Sets called, smallest p first", y="FDR within the tail")
    return ax


def gene_fdr(test: BaseSetTest, rates: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Plot the false discovery rate of single genes by score, as in the inset of Figure 7.

    Parameters
    ----------
    test : GeneSetTest
        A test fitted to the same data. It gives the ``fdr`` level and the meaning of "up".
    rates : DataFrame
        From `analysis.gene_fdr`.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets, plots
    >>> study = datasets.make_study(random_state=0)
    >>> test = GeneSetTest(study.gene_sets, n_permutations=1000).fit(study.X, study.y)
    >>> ax = plots.gene_fdr(test, analysis.gene_fdr(test, study.X, study.y))
    """
    results_of(test)
    rates = rates.sort_values("score")
    tails = np.where(rates["score"] > 0, "up", "down") if test.up_means_ else ["any"] * len(rates)
    ax = _style.axes(ax)
    for tail, genes in rates.groupby(np.asarray(tails)):
        points = genes[["score", "fdr"]].to_numpy().T
        ax.plot(*points, ".-", color=_style.COLOURS[tail], linewidth=0.8, markersize=4)
    _finish_rates(ax, test.fdr, [])
    called = int((rates["fdr"] <= test.fdr).sum())
    title = f"{called:,} of {count(len(rates), 'single gene')} at FDR {test.fdr:g}"
    _style.label(ax, title=title, x=gene_score_label(test), y="FDR within the tail")
    return ax


def _spread(n_points: int) -> list[int]:
    """Choose points for markers that are evenly spaced on a log axis."""
    return sorted(set(np.geomspace(1, n_points, 14).round().astype(int) - 1))


def _finish_rates(ax: Axes, level: float, entries: list) -> None:
    line = ax.axhline(level, color=_style.GREY, linewidth=0.8, linestyle=":")
    ax.set_ylim(-0.03, 1.03)
    _style.legend(ax, [*entries, (line, f"FDR {level:g}")], loc="best")
