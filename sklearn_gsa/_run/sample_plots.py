"""Plots in which each mark is a sample."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._study.samples import Samples
from ..plots import _style
from .analysis import Analysis, TestedComparison
from .comparisons import ordered_labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "osD^vPX<>"
_MOST_NAMED_SAMPLES, _MOST_LINKED_PAIRS, _MOST_IN_LEGEND = 24, 30, 16
_LETTERS_AN_INCH = 13
_RIMMED: dict[str, Any] = {"edgecolors": "white", "linewidths": 0.4}


def principal_components(analysis: Analysis, ax: Axes) -> None:
    """Plot the samples on the first two components. Colours are classes, and shapes groups."""
    overview, samples, classes = analysis.overview, analysis.samples, analysis.classes
    _style.axes(ax)
    colours = _colours(samples, classes)
    # Without groups the shapes repeat the classes, for those who cannot tell the colours apart.
    if samples.groups is None:
        shapes = _class_numbers(samples, classes) if classes else np.zeros(len(overview), int)
        keys = [(str(label), _class_colour(k), _marker(k)) for k, label in enumerate(classes)]
    else:
        groups = ordered_labels(samples.groups)
        shapes = _places(samples.groups, groups)
        keys = [(str(label), _class_colour(k), "o") for k, label in enumerate(classes)]
        keys += [(str(group), _style.GREY, _marker(k)) for k, group in enumerate(groups)]
    for shape in np.unique(shapes):
        points = overview[shapes == shape]
        look = {"c": colours[shapes == shape], "marker": _marker(shape), **_RIMMED}
        ax.scatter(points["PC1"], points["PC2"], 34, **look)
    _name_farthest(
        ax,
        overview[["PC1", "PC2"]],
        [shapes, _class_numbers(samples, classes)] if classes else [shapes],
    )
    if 0 < len(keys) <= _MOST_IN_LEGEND:
        entries = [
            (ax.scatter([], [], 34, colour, marker=marker), _style.shorten(text, 22))
            for text, colour, marker in keys
        ]
        _style.legend(ax, entries, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.1)

    shares = overview.attrs["variance_shares"]
    x, y = (f"PC{k} ({share:.0%} of variance)" for k, share in enumerate(shares, 1))
    title = "Principal components"
    if not classes:
        darker = "event seen" if _is_survival(samples) else f"higher {samples.y.name}"
        title += f"\ndarker: {darker}"
    _style.label(ax, title=title, x=x, y=y)


def sample_sizes(analysis: Analysis, ax: Axes) -> None:
    """Plot each sample's reads, or the middle half of its values, in the order of the classes."""
    samples = analysis.samples
    _style.axes(ax)
    order = np.argsort(_class_numbers(samples, analysis.classes), kind="stable")
    overview, colours = analysis.overview.iloc[order], _colours(samples, analysis.classes)[order]
    places = np.arange(len(order))
    if "reads" in overview:
        ax.bar(places, overview["reads"] / 1e6, color=colours, linewidth=0)
        title, y = "Library sizes", "Reads (millions)"
    else:
        ax.vlines(places, overview["lower_quartile"], overview["upper_quartile"], colours.tolist())
        ax.scatter(places, overview["median"], 12, colours)
        title, y = "Levels of expression", "Median and quartiles"
    is_named = len(places) <= _MOST_NAMED_SAMPLES
    names = [_style.literal(_style.shorten(name, 18)) for name in overview.index if is_named]
    ax.set_xticks(places[: len(names)], names, rotation=90)
    _style.label(ax, title=title, x="" if is_named else f"{len(places):,} samples", y=y)


def set_scores(
    analysis: Analysis, tested: TestedComparison, name: str, ax: Axes, inches: float
) -> None:
    """Plot one set's score in every sample, against the outcome. The panel is `inches` wide."""
    scores, samples, classes = tested.set_scores[name], tested.samples, analysis.classes
    _style.axes(ax)
    ax.set_ylabel("Score (mean z of the set's genes)", fontsize=_style.SMALL)
    ax.locator_params(axis="y", nbins=5)
    colours, size = _colours(samples, classes), 28 if len(scores) < 60 else 10
    if not classes:
        is_survival = _is_survival(samples)
        ax.scatter(samples.y["time"] if is_survival else samples.y, scores, size, colours)
        name = (
            "Follow-up time (dark: event seen)" if is_survival else _style.shorten(samples.y.name)
        )
        ax.set_xlabel(_style.literal(name), fontsize=_style.SMALL)
        return
    numbers = _class_numbers(samples, classes)
    by_class = pd.Series(numbers).groupby(numbers)
    # Spread evenly and not at random, so that the same input gives the same picture.
    shares = (by_class.cumcount() + 0.5) / by_class.transform("size")
    places = numbers + 0.4 * (shares.to_numpy() - 0.5)
    pairs = samples.blocks if samples.subjects is None else samples.subjects
    if pairs is not None and pairs.nunique() <= _MOST_LINKED_PAIRS:
        points = pd.DataFrame({"pair": pairs, "class": numbers, "x": places, "y": scores})
        _link_pairs(ax, points[samples.y.isin(tested.comparison.contrast or ())])
    means = scores.groupby(numbers).mean()
    ax.hlines(means, means.index - 0.3, means.index + 0.3, _style.DARK, linewidth=1.2)
    ax.scatter(places, scores, size, colours, zorder=3, **_RIMMED)

    labels = [_style.shorten(label, 20) for label in classes]
    is_crowded = max(map(len, labels)) * len(labels) > _LETTERS_AN_INCH * (inches - 0.7)
    slant: dict[str, Any] = (
        {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    )
    ax.set_xticks(range(len(labels)), list(map(_style.literal, labels)), **slant)
    ax.set_xlim(-0.5, len(labels) - 0.5)


def _name_farthest(ax: Axes, points: pd.DataFrame, kinds: list[np.ndarray]) -> None:
    """Name the sample that lies farthest from the middle of its kind."""
    offsets = points - points.groupby(kinds).transform("median")
    name = (offsets**2).sum(axis=1).idxmax()
    x, y = points.loc[name]
    is_right = x > (points["PC1"].min() + points["PC1"].max()) / 2
    ax.annotate(
        _style.literal(_style.shorten(name, 20)),
        (x, y),
        (-5 if is_right else 5, 0),
        textcoords="offset points",
        ha="right" if is_right else "left",
        va="center",
        fontsize=_style.SMALL,
        color=_style.GREY,
    )


def _link_pairs(ax: Axes, points: pd.DataFrame) -> None:
    """Join the samples of each subject or block, if it has no more than one in a class."""
    from matplotlib.collections import LineCollection

    if not points.duplicated(["pair", "class"]).any():
        lines = [
            part[["x", "y"]].to_numpy()
            for _, part in points.sort_values("x").groupby("pair", observed=True)
        ]
        ax.add_collection(LineCollection(lines, colors=_style.PALE, linewidths=0.8, zorder=1))


def _class_numbers(samples: Samples, classes: list[Any]) -> np.ndarray:
    """Give each sample its class's place, or without classes the number to sort it by."""
    if classes:
        return _places(samples.y, classes)
    return np.asarray(samples.y["event"] if _is_survival(samples) else samples.y, dtype=float)


def _colours(samples: Samples, classes: list[Any]) -> np.ndarray:
    from matplotlib import colormaps
    from matplotlib.colors import to_rgba_array

    numbers = _class_numbers(samples, classes)
    if classes:
        return to_rgba_array(list(map(_class_colour, numbers)))
    return colormaps["Blues"](np.interp(numbers, [numbers.min(), numbers.max()], [0.35, 1]))


def _places(column: pd.Series, labels: list[Any]) -> np.ndarray:
    return pd.Index(labels, dtype=object).get_indexer(column.astype(object))


def _marker(place: int) -> str:
    return _MARKERS[place % len(_MARKERS)]


def _class_colour(place: int) -> str:
    return _style.series_style(place)["color"]


def _is_survival(samples: Samples) -> bool:
    return isinstance(samples.y, pd.DataFrame)
