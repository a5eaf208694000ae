"""Plots of what `explain` found: the sets that a model responds to, and one sample's account."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._support.messages import count, examples, quote
from . import _style
from ._results import Names, choose

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._transformer import Explanation

_NONE_LEFT_OUT = pd.DataFrame()


def importance(
    explanation: Explanation,
    sets: Names = None,
    *,
    n_sets: int = 15,
    label: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the sets that a model responds to most, and in which direction.

    Parameters
    ----------
    explanation : Explanation
        From `explain`, on a cohort.
    sets : str or iterable of str, optional
        The sets to show, in this order. By default the `n_sets` most important.
    n_sets : int, default=15
        How many sets to show, if `sets` is not given.
    label : optional
        One class of a model that has an output for each. By default each set is shown for the
        class that it follows most closely.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn.linear_model import LogisticRegression
    >>> from sklearn.pipeline import make_pipeline
    >>> from sklearn_gsa import GeneSetTransformer, datasets, explain, plots
    >>> study = datasets.make_study(random_state=0)
    >>> model = make_pipeline(GeneSetTransformer(study.gene_sets), LogisticRegression())
    >>> ax = plots.importance(explain(model.fit(study.X, study.y), study.X), n_sets=10)
    """
    _check_explanation(explanation)
    table = pd.DataFrame(explanation.set_scores).dropna()
    if label is not None:
        table = table[[explanation._check_label(label)]]
    ranked = table.abs().max(axis=1).sort_values(ascending=False, kind="stable").index
    table = table.loc[choose(ranked, sets, n_sets, _NONE_LEFT_OUT)]
    if table.empty:
        return _style.no_sets(ax)
    strongest = table.abs().to_numpy().argmax(axis=1)
    scores = table.to_numpy()[np.arange(len(table)), strongest]

    ax = _style.axes(ax, _style.rows_size(len(table)))
    ax.axvline(0, color=_style.GREY, linewidth=0.8)
    for row, score in enumerate(scores):
        direction = "up" if score >= 0 else "down"
        ax.hlines(row, 0, score, color=_style.COLOURS[direction], linewidth=2)
        ax.plot(score, row, _style.MARKERS[direction], color=_style.COLOURS[direction], ms=7)
    ax.margins(x=0.08)
    margin = _style.name_rows(ax, list(table.index))
    if table.shape[1] > 1:
        margin += _write_beside(ax, [_style.shorten(k, 14) for k in table.columns[strongest]])
    output = _output_name(explanation, label)
    if table.shape[1] > 1:
        output += " of the class on the right"
    ends = _style.ends("genes fall as it rises", "genes rise with it")
    title = f"Sets that go with the model's {output}"
    _style.label(
        ax, title=title, x=f"Set score against the output (maxmean)\n{ends}", margin=margin
    )
    return ax


def contributions(
    explanation: Explanation,
    sample: Any = None,
    *,
    n_sets: int = 10,
    label: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the steps from a linear model's baseline to one sample's output.

    Parameters
    ----------
    explanation : Explanation
        From `explain`.
    sample : label, optional
        The sample's name, or its row number if X has no names. Not needed if there is only one.
    n_sets : int, default=10
        How many of the largest contributions to show. The others are added up in a last row.
    label : optional
        One class of a model that has an output for each. By default that with the highest output.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn.linear_model import LogisticRegression
    >>> from sklearn.pipeline import make_pipeline
    >>> from sklearn_gsa import GeneSetTransformer, datasets, explain, plots
    >>> study = datasets.make_study(random_state=0)
    >>> model = make_pipeline(GeneSetTransformer(study.gene_sets), LogisticRegression())
    >>> ax = plots.contributions(explain(model.fit(study.X, study.y), study.X[:1]))
    """
    _check_explanation(explanation)
    by_set, baseline = explanation._linear_table(), explanation.baseline
    place = _place_of(sample, by_set.index)
    if explanation.output.ndim == 2 and label is None:
        label = explanation.output.iloc[place].idxmax()
    if label is not None:
        by_set, baseline = by_set[explanation._check_label(label)], baseline[label]
    terms = by_set.iloc[place].sort_values(key=np.abs, ascending=False, kind="stable")
    n_shown = len(choose(terms.index, None, n_sets, _NONE_LEFT_OUT))
    names, steps = list(terms.index[:n_shown]), list(terms.iloc[:n_shown])
    if n_others := len(terms) - n_shown:
        names.append(count(n_others, "other"))
        steps.append(terms.iloc[n_shown:].sum())
    reached = baseline + np.cumsum([0, *steps])

    ax = _style.axes(ax, _style.rows_size(len(names)))
    rows = np.arange(len(names))
    colours = [_style.COLOURS["up" if step >= 0 else "down"] for step in steps]
    ax.use_sticky_edges = False
    ax.barh(rows, steps, 0.6, left=reached[:-1], color=colours)
    ax.vlines(reached[1:-1], rows[:-1] + 0.3, rows[1:] - 0.3, color=_style.GREY, linewidth=0.8)
    ax.axvline(reached[0], color=_style.GREY, linewidth=0.8, linestyle="--")
    ax.axvline(reached[-1], color=_style.DARK, linewidth=0.8)
    margin = _style.name_rows(ax, names) + _write_beside(ax, [f"{step:+#.3g}" for step in steps])
    title = (
        f"Sample {_style.shorten(by_set.index[place])}\n"
        f"From the baseline {reached[0]:.3g} (dashed) to {reached[-1]:.3g} (solid)"
    )
    _style.label(
        ax, title=title, x=f"The model's {_output_name(explanation, label)}", margin=margin
    )
    return ax


def _check_explanation(explanation: Any) -> None:
    from .._transformer import Explanation

    if not isinstance(explanation, Explanation):
        raise TypeError(f"Pass explain(model, X), not a {type(explanation).__name__}.")


def _output_name(explanation: Explanation, label: Any) -> str:
    return explanation.output_name + ("" if label is None else f" of {_style.shorten(label)}")


def _place_of(sample: Any, samples: pd.Index) -> int:
    if sample is None and len(samples) == 1:
        return 0
    places = np.flatnonzero(samples == sample)
    if len(places) != 1:
        raise ValueError(
            f"sample must name one of the {count(len(samples), 'sample')}, such as "
            f"{examples(samples, 3)}, but {quote(sample)} names {len(places)}."
        )
    return int(places[0])


def _write_beside(ax: Axes, texts: list[str]) -> float:
    """Write a text to the right of each row, and return about how many inches they take."""
    place: dict[str, Any] = {"xycoords": ax.get_yaxis_transform(), "textcoords": "offset points"}
    for row, text in enumerate(texts):
        ax.annotate(
            _style.literal(text), (1, row), (6, 0), va="center", fontsize=_style.SMALL, **place
        )
    return 0.1 + 0.07 * max(map(len, texts))
