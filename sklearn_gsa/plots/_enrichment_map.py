"""The significant sets as a network, with an island for each theme."""

from __future__ import annotations

import math
import re
import textwrap
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.cluster import hierarchy

from .._support.messages import count
from ..analysis._themes import LOOSE_SHARE, set_network
from . import _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_THEMES = 30
_EDGES_OF_A_SET = 3
# Inches at full size: the width of a theme's cell, and the heights of its label and of the title.
_CELL, _LABEL, _TITLE = 1.7, 0.7, 0.55
_WIDEST_RADIUS, _WIDEST_SPACING, _LEAST_LEAD = 0.65, 0.11, 0.075
_LABEL_LINES, _LABEL_LETTERS, _LABEL_POINTS = 3, 26, 7.5
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_FILLS = _style.COLOURS | {"any": _style.GREEN}


class _Layout(NamedTuple):
    """In inches at full size, with y downwards: each set's place, and each theme's label's."""

    places: pd.DataFrame
    labels: dict[str, tuple[float, float]]
    width: float
    height: float


def enrichment_map(test: Any, *, fdr: float | None = None, ax: Axes | None = None) -> Axes:
    """Plot the significant sets as dots, joined where they share genes and grouped by theme.

    Orange sets are up and blue ones down. Each theme is named after its lead, which has a dark
    ring, and the nearer a set is to its lead, the more of its signal the lead holds. With under a
    fifth there, it is pale. Each set is joined to the three that it is most like. The first 30
    themes are shown. Nothing is random.

    Parameters
    ----------
    test : GeneSetTest, RankedSetTest or DataFrame
        A fitted test, or the table of `sklearn_gsa.overrepresentation`.
    fdr : float, optional
        The largest q-value of a significant set. By default the test's `fdr`, or 0.1 for a table.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure. In small Axes the labels shrink to fit.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, datasets, plots
    >>> study = datasets.make_study(random_state=0)
    >>> test = GeneSetTest(study.gene_sets, random_state=0).fit(study.X, study.y)
    >>> ax = plots.enrichment_map(test)
    """
    return draw_map(*set_network(test, fdr=fdr), ax)


def map_height(nodes: pd.DataFrame, edges: pd.DataFrame, width: float) -> float:
    """Give the height of a figure, `width` inches wide, that shows the map at full size."""
    if nodes.empty:
        return 1.0
    nodes, edges = _shown(nodes, edges)
    radii = _radii(nodes)[_neighbourly_order(nodes, edges)]
    return _TITLE + sum(_row_heights(radii, max(int(width / _CELL), 1)))


def draw_map(nodes: pd.DataFrame, edges: pd.DataFrame, ax: Axes | None) -> Axes:
    """Draw the tables of `set_network`."""
    if nodes.empty:
        return _style.no_sets(ax)
    title = _title(nodes)
    width = _CELL * min(max(math.ceil(math.sqrt(nodes["theme"].nunique())), 3), 5) + 0.1
    ax = _style.axes(ax, (width, map_height(nodes, edges, width)))
    nodes, edges = _shown(nodes, edges)

    room = _room(ax)
    layout = _lay_out(nodes, edges, room)
    zoom = min(room[0] / layout.width, room[1] / layout.height, 1.25)
    _draw_edges(ax, layout.places, _strongest(edges))
    _draw_nodes(ax, nodes, layout.places, zoom)
    for theme, place in layout.labels.items():
        _draw_label(ax, place, _label(theme, int((nodes["theme"] == theme).sum())), zoom)
    ax.set(xlim=(0, layout.width), ylim=(layout.height, 0), aspect="equal")
    ax.set_axis_off()
    _style.label(ax, title=title)
    return ax


def _shown(nodes: pd.DataFrame, edges: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    nodes = nodes[nodes["theme"].isin(nodes["theme"].unique()[:_MOST_THEMES])]
    return nodes, edges[edges["source"].isin(nodes.index) & edges["target"].isin(nodes.index)]


def _title(nodes: pd.DataFrame) -> str:
    n_themes = nodes["theme"].nunique()
    found = f"{count(len(nodes), 'significant set')} in {count(n_themes, 'theme')}"
    found += f"; the first {_MOST_THEMES} are shown" * (n_themes > _MOST_THEMES)
    colours = "Orange is up, blue down. " if (nodes["direction"] != "any").any() else ""
    return f"{found}\n{colours}Lines join sets that share genes."


def _room(ax: Axes) -> tuple[float, float]:
    """Give the inches that the drawing will have at least, under its title."""
    if ax.figure.get_layout_engine() is None:
        box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
        return box.width / ax.figure.dpi, box.height / ax.figure.dpi
    width, height = _style.extent(ax)
    return width - 0.1, max(height - _TITLE, height / 2)


def _lay_out(nodes: pd.DataFrame, edges: pd.DataFrame, room: tuple[float, float]) -> _Layout:
    """Give each theme a cell of a grid, which keeps the labels apart."""
    radii = _radii(nodes)[_neighbourly_order(nodes, edges)]

    def zoom(n_columns: int) -> float:
        return min(room[0] / (n_columns * _CELL), room[1] / sum(_row_heights(radii, n_columns)))

    n_columns = max(range(1, len(radii) + 1), key=zoom)
    heights = _row_heights(radii, n_columns)
    islands, labels = [], {}
    for place, (theme, radius) in enumerate(radii.items()):
        row, column = divmod(place, n_columns)
        column = n_columns - 1 - column if row % 2 else column  # Back and forth keeps neighbours.
        x, y = (column + 0.5) * _CELL, sum(heights[:row]) + (heights[row] - _LABEL) / 2
        island = _island(nodes[nodes["theme"] == theme], edges, _spacing(nodes))
        islands.append(island.assign(x=island["x"] + x, y=island["y"] + y))
        labels[theme] = x, y + radius
    return _Layout(pd.concat(islands), labels, n_columns * _CELL, sum(heights))


def _spacing(nodes: pd.DataFrame) -> float:
    """Scale the spirals so that the largest theme fits its cell."""
    return min(_WIDEST_RADIUS / math.sqrt(nodes["theme"].value_counts().max()), _WIDEST_SPACING)


def _radii(nodes: pd.DataFrame) -> pd.Series:
    return _spacing(nodes) * (np.sqrt(nodes["theme"].value_counts()) + 0.5) + 0.04


def _row_heights(radii: pd.Series, n_columns: int) -> list[float]:
    starts = range(0, len(radii), n_columns)
    return [2 * radii.iloc[start : start + n_columns].max() + _LABEL for start in starts]


def _neighbourly_order(nodes: pd.DataFrame, edges: pd.DataFrame) -> list[str]:
    """Order the themes by direction, and then so that those with many edges are neighbours."""
    order = []
    for direction in ("up", "down", "any"):
        themes = pd.Index(nodes.loc[nodes["direction"] == direction, "theme"].unique())
        ends = [themes.get_indexer(nodes["theme"][edges[end]]) for end in ("source", "target")]
        links = np.zeros((len(themes) + 1, len(themes) + 1))  # The last row takes the others.
        np.add.at(links, tuple(ends), 1)
        distances = 1 / (1 + links + links.T)[np.triu_indices(len(themes), 1)]
        if len(themes) > 2:
            tree = hierarchy.linkage(distances, "average", optimal_ordering=True)
            themes = themes[hierarchy.leaves_list(tree)]
        order += list(themes)
    return order


def _island(members: pd.DataFrame, edges: pd.DataFrame, spacing: float) -> pd.DataFrame:
    """Seat a theme's sets on a sunflower's spiral: by their share, and beside their like."""
    names = members.sort_values("share", ascending=False, kind="stable").index
    turns = np.arange(len(names))
    seats = spacing * np.sqrt(turns + 0.6 * (turns > 0)) * np.exp(1j * _GOLDEN_ANGLE * turns)
    likeness = np.zeros((len(names) + 1, len(names) + 1))
    ends = tuple(names.get_indexer(edges[end]) for end in ("source", "target"))
    likeness[ends] = edges["similarity"]  # The last row and column take the other themes' sets.
    likeness += likeness.T
    is_free, taken = np.ones(len(names), dtype=bool), np.zeros(len(names), dtype=complex)
    for turn in turns:
        pull = likeness[turn, :turn]
        wanted = pull @ taken[:turn] / pull.sum() if pull.any() else 0
        # Of the innermost free seats, take the nearest to the sets that it is like.
        inner = np.flatnonzero(is_free)[: 1 + 4 * math.isqrt(turn)]
        seat = inner[np.abs(seats[inner] - wanted).argmin()]
        is_free[seat], taken[turn] = False, seats[seat]
    return pd.DataFrame({"x": taken.real, "y": taken.imag}, names)


def _strongest(edges: pd.DataFrame) -> pd.DataFrame:
    """Keep the edges that are among the strongest of either of their sets."""
    edges = edges.sort_values("similarity", ascending=False, kind="stable")
    ends = pd.Series(edges[["source", "target"]].to_numpy().ravel())
    places = ends.groupby(ends).cumcount().to_numpy().reshape(-1, 2)
    return edges[places.min(axis=1) < _EDGES_OF_A_SET]


def _draw_edges(ax: Axes, places: pd.DataFrame, edges: pd.DataFrame) -> None:
    # One line with gaps makes a far smaller file than a line for each edge.
    points = np.full((len(edges), 3, 2), np.nan)
    for step, end in enumerate(("source", "target")):
        points[:, step] = places.loc[edges[end], ["x", "y"]]
    ax.plot(*points.reshape(-1, 2).T, color=_style.GREY, linewidth=0.35, alpha=0.45, zorder=1)


def _draw_nodes(ax: Axes, nodes: pd.DataFrame, places: pd.DataFrame, zoom: float) -> None:
    spacing = _spacing(nodes)
    # Dots that are all alike make a far smaller file.
    kinds = [nodes.index == nodes["theme"], nodes["share"] < LOOSE_SHARE, "direction"]
    for (is_lead, is_loose, direction), sets in nodes.groupby(kinds):
        points = 72 * zoom * max(1.25 * spacing, _LEAST_LEAD * is_lead)
        ring: dict[str, Any] = {
            "edgecolors": _style.DARK if is_lead else "none",
            "linewidths": 1.2 * zoom,
        }
        x, y = places.loc[sets.index].to_numpy().T
        alpha = 0.35 if is_loose else 1
        ax.scatter(x, y, points**2, _FILLS[direction], alpha=alpha, zorder=2, **ring)


def _label(theme: str, n_sets: int) -> list[str]:
    """Wrap a name without its GO ID, at spaces and at MSigDB's underscores."""
    name = re.sub(r"^GO:\d+ (?=.)|(?<=.) \(GO:\d+\)$", "", _style.shorten(theme, 200))
    letters = _LABEL_LETTERS - 3 * name.isupper()
    lines = textwrap.wrap(name.replace("_", "_ "), letters, max_lines=_LABEL_LINES, placeholder="…")
    return [*(line.replace("_ ", "_") for line in lines), count(n_sets, "set")]


def _draw_label(ax: Axes, place: tuple[float, float], lines: list[str], zoom: float) -> None:
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}
    text = _style.literal("\n".join(lines))
    label = ax.text(*place, text, ha="center", va="top", bbox=backing, in_layout=False)
    most_pixels = 0.92 * _CELL * zoom * ax.figure.dpi
    for size in _LABEL_POINTS * zoom * 0.9 ** np.arange(12):
        label.set_fontsize(max(size, 1))
        if label.get_window_extent().width <= most_pixels:
            break
