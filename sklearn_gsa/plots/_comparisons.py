"""Many comparisons in one picture."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._significance.findings import is_quiet
from .._support.messages import quote
from . import _style
from ._results import Names, choose

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NEEDED = ("score", "direction", "p_value", "q_value")
# A dot grows from q = 1 to this q, and no further.
_SMALLEST_Q = 1e-3
_DOT_AREAS = (12, 170)


def dot_plot(
    table: pd.DataFrame,
    sets: Names = None,
    *,
    n_sets: int = 20,
    fdr: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot sets against comparisons: a dot's colour is the score, and its size the q-value.

    Significant dots have a dark ring. A cross marks a set that a comparison did not test. The score
    is the studentized one where that test leads.

    Parameters
    ----------
    table : DataFrame
        From `analysis.compare_contrasts` or `analysis.compare_groups`, or several tables of
        `RankedSetTest` or `overrepresentation` joined with ``pd.concat({name: table, ...})``.
    sets : str or iterable of str, optional
        The sets to show, in this order. By default the comparisons take turns to give their
        leading sets.
    n_sets : int, default=20
        How many sets to show, if `sets` is not given.
    fdr : float, optional
        The largest significant q-value. By default that of the test, or 0.1 for a table that was
        read from a file.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets, plots
    >>> study = datasets.make_study(random_state=0)
    >>> test = GeneSetTest(study.gene_sets, random_state=0)
    >>> table = analysis.compare_groups(test, study.X, study.y, by=["lung", "liver"] * 40)
    >>> ax = plots.dot_plot(table, n_sets=10)
    """
    if isinstance(table, pd.DataFrame) and {"overlap", "expected"} <= set(table.columns):
        table = table.assign(score=table["overlap"] / table["expected"], direction="any")
    _check_table(table)
    fdr = table.attrs.get("fdr", 0.1) if fdr is None else fdr
    if not 0 < fdr <= 1:
        raise ValueError(f"fdr must be above 0 and at most 1, not {quote(fdr)}.")
    names = pd.Index(choose(_by_turns(table, fdr), sets, n_sets, pd.DataFrame()))
    if names.empty:
        return _style.no_sets(ax)
    comparisons = table.index.unique(0)
    width, height = _style.rows_size(len(names))
    ax = _style.axes(ax, (max(width, 4.5 + 0.45 * len(comparisons)), height + 1.2))

    shown = table[table.index.isin(names, level=1)]
    columns = comparisons.get_indexer(shown.index.get_level_values(0))
    rows = names.get_indexer(shown.index.get_level_values(1))
    _draw_dots(ax, shown, columns, rows, fdr, _score_column(table))
    untested = np.ones((len(comparisons), len(names)), dtype=bool)
    untested[columns, rows] = False
    if untested.any():
        ax.plot(*np.nonzero(untested), "x", color=_style.GREY, ms=4)

    margin = _style.name_rows(ax, list(names)) + 0.9
    too_small = comparisons.isin(table.attrs.get("too_small", []))
    has_room = _style.tick_step(ax, 2 * len(comparisons), margin) == 1
    fit = _style.two_lines if has_room else _style.shorten
    labels = [
        _style.literal(fit(name, 30)) + (" *" if marked else "")
        for name, marked in zip(comparisons, too_small, strict=True)
    ]
    ax.set_xticks(range(len(labels)), labels, rotation=35, ha="right", rotation_mode="anchor")
    ax.set_xlim(-0.5, len(labels) - 0.5)
    ax.grid(color=_style.PALE, linewidth=0.5)
    ax.set_axisbelow(True)
    key = f"Larger dots have a smaller q. Ring: q ≤ {fdr:g}."
    if untested.any():
        key += " Cross: not tested."
    if too_small.any():
        key += "\n* Too few samples or draws to reach significance"
    if "up_means" in table.attrs:
        key += f"\nAbove 0: {table.attrs['up_means']}"
    _style.label(ax, title=key, margin=margin)
    return ax


def _check_table(table: pd.DataFrame) -> None:
    is_table = isinstance(table, pd.DataFrame) and table.index.nlevels == 2
    if not (is_table and set(_NEEDED) <= set(table.columns)):
        raise TypeError(
            "Pass the table of analysis.compare_contrasts or compare_groups: results indexed by "
            "comparison and set. Read a saved one with index_col=[0, 1]. For one test, use "
            "top_sets."
        )
    if table["q_value"].isna().any():
        raise ValueError("The table has no p-values. Make it with n_permutations above 0.")


def _by_turns(table: pd.DataFrame, fdr: float) -> pd.Index:
    """Rank the sets: each comparison's first, then each one's second, the significant ahead."""
    ranked = table.sort_values("p_value", kind="stable")
    turns = ranked.groupby(level=0, sort=False).cumcount().to_numpy()
    order = np.lexsort((turns, ranked["q_value"] > fdr))
    return ranked.index.get_level_values(1)[order].unique()


def _score_column(table: pd.DataFrame) -> str:
    leads = "p_studentized" in table and table["p_studentized"].equals(table["p_value"])
    return "studentized_score" if leads else "score"


def _draw_dots(
    ax: Axes, shown: pd.DataFrame, columns: np.ndarray, rows: np.ndarray, fdr: float, score: str
) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    # A quiet set's sign would point the wrong way.
    scores = shown[score].mask(is_quiet(shown), 0).to_numpy()
    limit = np.abs(scores).max() or 1.0
    signed = (shown["direction"] != "any").any()
    colours = [_style.BLUE, "white", _style.ORANGE] if signed else ["white", _style.GREEN]
    evidence = np.log(shown["q_value"]) / np.log(_SMALLEST_Q)
    significant = shown["q_value"] <= fdr
    dots = ax.scatter(
        columns,
        rows,
        s=np.interp(evidence, [0, 1], _DOT_AREAS),
        c=scores,
        cmap=LinearSegmentedColormap.from_list("scores", colours),
        vmin=-limit if signed else 0,
        vmax=limit,
        edgecolors=np.where(significant, _style.DARK, _style.GREY).tolist(),
        linewidths=np.where(significant, 1.6, 0.3).tolist(),
    )
    label = "Overlap / expected" if "overlap" in shown else score.replace("_", " ").capitalize()
    _style.colour_bar(ax, dots, label)
