"""The plot of a plain list of genes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from .._gene_lists.summary import verdict_on_list
from .._significance.parameters import check_fdr
from . import _style
from ._results import Names, choose, probability

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NEEDED = {"size", "overlap", "expected", "q_value"}
_COLUMN_ENDS = {"Genes": 52, "q": 100}  # Points to the right of the Axes.


def overrepresented_sets(
    table: pd.DataFrame,
    sets: Names = None,
    *,
    n_sets: int = 15,
    fdr: float = 0.1,
    ax: Axes | None = None,
) -> Axes:
    """Plot how many times more of a list's genes each set holds than chance would give it.

    Markers are filled for the sets that are significant at `fdr`.

    Parameters
    ----------
    table : DataFrame
        From `sklearn_gsa.overrepresentation`.
    sets : str or iterable of str, optional
        The sets to show, in this order. By default the table's first `n_sets`.
    n_sets : int, default=15
        How many sets to show, if `sets` is not given.
    fdr : float, default=0.1
        The largest significant q-value.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import datasets, overrepresentation, plots
    >>> study = datasets.make_study(random_state=0)
    >>> genes = study.gene_sets[study.changed[0]][:8]
    >>> table = overrepresentation(genes, study.gene_sets, background=study.X.columns)
    >>> ax = plots.overrepresented_sets(table, n_sets=5)
    """
    if not (isinstance(table, pd.DataFrame) and _NEEDED.issubset(table.columns)):
        raise TypeError("Pass the table of overrepresentation. For a fitted test, use top_sets.")
    check_fdr(fdr)
    shown = table.loc[choose(table.index, sets, n_sets, pd.DataFrame())]
    if shown.empty:
        return _style.no_sets(ax)
    ax = _style.axes(ax, _style.rows_size(len(shown)))
    significant = (shown["q_value"] <= fdr).to_numpy()
    ax.axvline(1, color=_style.GREY, linewidth=0.8)
    for row, fold in enumerate(shown["overlap"] / shown["expected"]):
        ax.hlines(row, 1, fold, color=_style.DARK, linewidth=2 if significant[row] else 0.8)
        fill = _style.DARK if significant[row] else "white"
        ax.plot(fold, row, "o", color=_style.DARK, markerfacecolor=fill, ms=7)
    ax.margins(x=0.08)

    columns = {
        "Genes": [f"{row.overlap:,} of {row.size:,}" for row in shown.itertuples()],
        "q": [probability(q) for q in shown["q_value"]],
    }
    for heading, cells in columns.items():
        _style.write_column(ax, _COLUMN_ENDS[heading], heading, cells, significant)
    margin = _style.name_rows(ax, list(shown.index)) + _COLUMN_ENDS["q"] / 72
    title = verdict_on_list(table, fdr) + (" (filled)" if significant.any() else "")
    _style.label(ax, title=title, x="Overlap, as a multiple of the expected", margin=margin)
    return ax
