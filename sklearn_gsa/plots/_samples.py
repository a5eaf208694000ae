"""Plots of each sample's set scores, from a fitted transformer."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._core.features import METHODS
from .._inputs.expression import Expression, as_expression
from .._inputs.labels import encode, refuse_missing
from .._inputs.parameters import check_integer
from .._inputs.samples import as_column, check_pairing
from .._inputs.survival import as_survival, is_survival
from .._support.messages import count, quote
from . import _style
from ._results import Names, choose, one_set, probability

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._transformer import GeneSetTransformer

_MOST_NUMBERED_CLASSES = 10
_MOST_NAMED_SAMPLES = 30
_POINTS_A_ROW = 11


def heatmap(
    transformer: GeneSetTransformer,
    X: Any,
    y: Any = None,
    sets: Names = None,
    *,
    n_sets: int = 15,
    ax: Axes | None = None,
) -> Axes:
    """Map each sample's set scores.

    Parameters
    ----------
    transformer : GeneSetTransformer
        A fitted transformer.
    X : DataFrame or array-like
        Samples by genes, as for ``transform``.
    y : array-like, optional
        Classes, numbers or survival, to put the samples in order.
    sets : str or iterable of str, optional
        The sets to show, in this order, such as a test's ``results_.index[:15]``. By default the
        `n_sets` whose scores vary most in `X`.
    n_sets : int, default=15
        How many sets to show, if `sets` is not given.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTransformer, datasets, plots
    >>> study = datasets.make_study(random_state=0)
    >>> transformer = GeneSetTransformer(study.gene_sets).fit(study.X)
    >>> ax = plots.heatmap(transformer, study.X, study.y, study.changed)
    """
    scores, expression = _scores(transformer, X)
    is_ranked = METHODS[transformer.method].within_sample
    if is_ranked:  # The colours would only show which sets are high in every sample.
        scores -= scores.mean()
    most_varied = scores.std().sort_values(ascending=False, kind="stable").index
    names = choose(most_varied, sets, n_sets, transformer.coverage_)
    if not names:
        return _style.no_sets(ax)
    order, classes, x_label = _sample_order(y, expression)
    values = scores[names].to_numpy()[order].T

    ax = _style.axes(ax, _style.rows_size(len(names) + 1))
    # A few extreme cells would otherwise leave all the others pale.
    limit = np.quantile(np.abs(values), 0.99) or 1
    image = ax.imshow(
        values, cmap="RdBu_r", vmin=-limit, vmax=limit, aspect="auto", interpolation="nearest"
    )
    ax.spines[:].set_visible(False)
    ax.set_xticks([])
    if classes:
        edges = np.cumsum([0, *classes.values()]) - 0.5
        for edge in edges[1:-1]:
            ax.axvline(edge, color="black", linewidth=1.2)
        _name_columns(ax, (edges[:-1] + edges[1:]) / 2, list(classes), upright=len(classes) > 4)
    elif expression.samples is not None and len(order) <= _MOST_NAMED_SAMPLES:
        _name_columns(ax, np.arange(len(order)), list(expression.samples[order]), upright=True)
    margin = _style.name_rows(ax, names) + 0.9
    legend = f"Set score ({transformer.method}){', less its mean' * is_ranked}"
    _style.colour_bar(ax, image, legend, extend="both")
    _style.label(ax, title=f"Red: {_high_means(transformer)}", x=x_label, margin=margin)
    return ax


def kaplan_meier(
    transformer: GeneSetTransformer,
    X: Any,
    y: Any,
    set_name: str,
    *,
    n_groups: int = 2,
    at_risk: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Plot survival for the samples with low and high scores of one set.

    Bands are 95% confidence intervals, and ticks are censored samples. The log-rank p-value is too
    small if these samples' outcomes helped to choose the set or to fit the transformer.

    Parameters
    ----------
    transformer : GeneSetTransformer
        A fitted transformer.
    X : DataFrame or array-like
        Samples by genes, as for ``transform``.
    y : structured array or DataFrame
        Their survival, as from `make_survival`.
    set_name : str
        The set whose score splits the samples.
    n_groups : int, default=2
        The number of groups of equal size. Samples with the same score stay together.
    at_risk : bool, default=True
        Write under the time axis how many samples of each group are still followed.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTransformer, datasets, plots
    >>> study = datasets.make_study(outcome="survival", random_state=0)
    >>> transformer = GeneSetTransformer(study.gene_sets).fit(study.X)
    >>> ax = plots.kaplan_meier(transformer, study.X, study.y, study.changed[0])
    """
    from lifelines.statistics import multivariate_logrank_test

    check_integer("n_groups", n_groups, 2)
    scores, expression = _scores(transformer, X)
    set_name = one_set(scores.columns, set_name, transformer.coverage_)
    score = scores[set_name].to_numpy()
    survival = as_survival(y)
    check_pairing(y, expression, "y")
    group = np.searchsorted(np.quantile(score, np.arange(1, n_groups) / n_groups), score)
    if len(np.unique(group)) < n_groups:
        raise ValueError(
            f"The scores of {quote(set_name)} take too few distinct values for {n_groups} groups. "
            "Use fewer groups or another set."
        )

    ax = _style.axes(ax, (5.6, 4.2 + at_risk * 0.17 * (n_groups + 1)))
    entries = []
    for index, (name, style) in enumerate(_groups(n_groups)):
        members = survival[group == index]
        sizes = f"{count(len(members), 'sample')}, {count(members['event'].sum(), 'event')}"
        entries.append((_draw_survival(ax, members, style), f"{name} ({sizes})"))
    ax.set_ylim(0, 1.03)
    ax.set_xlim(left=0)
    _style.legend(ax, entries, loc="best")
    title = f"{set_name}\nHigh score: {_high_means(transformer)}"
    if survival["event"].any():
        p_value = multivariate_logrank_test(survival["time"], group, survival["event"]).p_value
        title += f"\nLog-rank p = {probability(p_value)}, not adjusted for the choice of set"
    _style.label(ax, title=title, x="Time", y="Share without an event", margin=1.0)
    if at_risk:
        _write_numbers_at_risk(ax, [survival["time"][group == k] for k in range(n_groups)])
    return ax


def _scores(transformer: GeneSetTransformer, X: Any) -> tuple[pd.DataFrame, Expression]:
    from .._transformer import GeneSetTransformer

    if not isinstance(transformer, GeneSetTransformer):
        raise TypeError(
            f"Pass a fitted GeneSetTransformer, not a {type(transformer).__name__}: "
            "GeneSetTransformer(gene_sets).fit(X), or that step of a Pipeline."
        )
    values = np.asarray(transformer.transform(X))
    scores = pd.DataFrame(values, columns=transformer.get_feature_names_out())
    return scores, as_expression(X, layer=transformer.layer)


def _high_means(transformer: GeneSetTransformer) -> str:
    if transformer.method == "absmean":
        return "genes far from their training mean"
    if transformer.method in ("weighted", "ridge"):
        return f"expression like that of {_training_target(transformer)}"
    if transformer._listed_weights is not None:
        return "genes as the set's weights say"
    if METHODS[transformer.method].within_sample:
        return "genes high within the sample"
    which = "the set's leading genes" if transformer.method in ("directional", "plage") else "genes"
    return f"{which} above their training mean"


def _training_target(transformer: GeneSetTransformer) -> str:
    if transformer.positive_class_ is not None:
        return str(transformer.positive_class_)
    targets = {"cox": "a high hazard", "f": "the set's class in set_classes_"}
    return targets.get(transformer.gene_score_, "a high outcome")


def _sample_order(y: Any, expression: Expression) -> tuple[np.ndarray, dict[Any, int], str]:
    """Return the samples' order, each class's size if there are classes, and the axis label."""
    samples = count(expression.values.shape[0], "sample")
    if y is None:
        return np.arange(expression.values.shape[0]), {}, samples
    if is_survival(y):
        check_pairing(y, expression, "y")
        survival = as_survival(y)
        order = np.lexsort([survival["time"], ~survival["event"]])
        sizes = {"event": survival["event"].sum(), "censored": (~survival["event"]).sum()}
        return order, {k: n for k, n in sizes.items() if n}, f"{samples}, each group by time →"
    column = as_column(y, expression, "y")
    refuse_missing(column, "y")
    codes, distinct = encode(column)
    order = np.argsort(codes, kind="stable")
    if column.dtype.kind in "iuf" and len(distinct) > _MOST_NUMBERED_CLASSES:
        name = column.name if isinstance(column.name, str) else "y"
        return order, {}, f"{samples}, by {name} from {distinct[0]:.3g} to {distinct[-1]:.3g} →"
    return order, dict(zip(distinct, np.bincount(codes), strict=True)), samples


def _name_columns(ax: Axes, places: np.ndarray, names: list, *, upright: bool) -> None:
    labels = [_style.literal(_style.shorten(name, 16)) for name in names]
    ax.set_xticks(places, labels, rotation=90 if upright else 0)
    ax.tick_params(axis="x", length=0)


def _groups(n_groups: int) -> list[tuple[str, dict[str, Any]]]:
    """Name and style the groups, with blue for the lowest and orange for the highest."""
    inner = [f"Group {number} of {n_groups}" for number in range(2, n_groups)]
    names = ["Low score", *(["Middle"] if n_groups == 3 else inner), "High score"]
    styles = map(_style.series_style, [0, *range(2, n_groups), 1])
    return list(zip(names, styles, strict=True))


def _write_numbers_at_risk(ax: Axes, times_by_group: list[np.ndarray]) -> None:
    """Write a row for each group under the axis label, with a number under each tick."""
    start, end = ax.get_xlim()
    ticks = [tick for tick in ax.get_xticks() if start <= tick <= end]
    ax.set_xticks(ticks)  # So that they stay over their numbers when the layout changes.

    def write(text: str, time: float, row: int, shift: float = 0, **style: Any) -> None:
        place, offset = ("data", ax.xaxis.label), (shift, -4 - _POINTS_A_ROW * row)
        style |= {"textcoords": "offset points", "va": "top", "fontsize": _style.SMALL}
        ax.annotate(text, (time, 0), offset, place, annotation_clip=False, **style)

    write("At risk", 0, 0, -16, ha="right")
    groups = zip(_groups(len(times_by_group)), times_by_group, strict=True)
    for row, ((name, style), times) in enumerate(groups, start=1):
        write(name, 0, row, -16, ha="right", color=style["color"])
        for tick in ticks:
            write(f"{np.count_nonzero(times >= tick):,}", tick, row, ha="center")


def _draw_survival(ax: Axes, survival: np.ndarray, style: dict[str, Any]) -> Any:
    from lifelines import KaplanMeierFitter

    fit = KaplanMeierFitter().fit(survival["time"], survival["event"])
    low, high = fit.confidence_interval_.to_numpy().T
    ax.fill_between(fit.timeline, low, high, step="post", color=style["color"], alpha=0.15, lw=0)
    censored = survival["time"][~survival["event"]]
    heights = fit.survival_function_at_times(censored).to_numpy()
    ax.plot(censored, heights, "|", color=style["color"], markersize=6, markeredgewidth=0.7)
    return ax.step(fit.timeline, fit.survival_function_.to_numpy()[:, 0], where="post", **style)[0]
