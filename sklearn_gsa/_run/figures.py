"""The figures of a study: what each shows, and its size."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable
from functools import partial
from io import BytesIO
from itertools import zip_longest
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from .. import plots
from .._report._figures import NARROW, WIDE, new_figure
from .._report._themes import MAP_CAPTION, network_files
from ..analysis._themes import SetNetwork
from ..plots import _style
from ..plots._enrichment_map import draw_map, map_height
from . import findings, sample_plots
from .analysis import Analysis, TestedComparison
from .sample_views import N_VARIABLE_GENES
from .tables import results_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

N_DRIVERS = 10
_TOP_SETS, _SETS_IN_OVERVIEW, _PANELS_A_ROW = 12, 16, 3
_DOTS_AN_INCH = 300
_LONGEST_FILE_NAME = 60


class Drawing(NamedTuple):
    """A figure that is not drawn yet. `name` is that of its files, and `height` in inches."""

    name: str
    caption: str
    height: float
    draw: Callable[[Figure], object]
    #: On a phone, where it differs.
    narrow_height: float | None = None
    width: float = WIDE

    def figure(self, *, narrow: bool = False) -> Figure:
        """Draw and lay out. Call it within `figure_style`."""
        from matplotlib.layout_engine import ConstrainedLayoutEngine

        size = (
            (NARROW, self.narrow_height or self.height + 0.3)
            if narrow
            else (self.width, self.height)
        )
        figure = new_figure(size)
        self.draw(figure)
        # Laying it out takes longer than saving it, and would be repeated for each format.
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)
        return figure


class ComparisonDrawings(NamedTuple):
    """Only the first is there where no set stands out, and the `map` only with themes."""

    sets: Drawing
    scores: Drawing | None
    drivers: Drawing | None
    map: Drawing | None


class StudyDrawings:
    """All figures of a study. Each wide one is drawn once, for the page and for its files."""

    def __init__(self, analysis: Analysis) -> None:
        self.comparisons = {
            name: _of_comparison(analysis, tested, f"{place}_{_file_name(name)}")
            for place, (name, tested) in enumerate(analysis.tested.items(), 1)
        }
        self._networks = {name: tested.network for name, tested in analysis.tested.items()}
        self.samples = _of_samples(analysis)
        first, *others = self.comparisons.values()
        self.opening = _overview(analysis) if others else first.map or first.sets
        self._figures: dict[str, Figure] = {}

    def wide(self, drawing: Drawing) -> Figure:
        """Return a drawing's figure."""
        if drawing.name not in self._figures:
            self._figures[drawing.name] = drawing.figure()
        return self._figures[drawing.name]

    def files(self) -> dict[str, bytes]:
        """Make each figure's PDF and PNG, and each map's tables for Cytoscape, by file name."""
        drawings = [self.opening, self.samples]
        drawings += [one for some in self.comparisons.values() for one in some if one is not None]
        files = {}
        for drawing in {drawing.name: drawing for drawing in drawings}.values():
            figure = self.wide(drawing)
            for suffix, metadata in (("pdf", {"CreationDate": None}), ("png", {})):
                content = BytesIO()
                figure.savefig(content, format=suffix, dpi=_DOTS_AN_INCH, metadata=metadata)
                files[f"{drawing.name}.{suffix}"] = content.getvalue()
            del self._figures[drawing.name]
        for name, some in self.comparisons.items():
            if some.map is not None and (network := self._networks[name]) is not None:
                tables = network_files(network)
                files |= {f"{some.map.name}_{table}": tables[table] for table in tables}
        return files


def letters_without_glyphs(analysis: Analysis) -> list[str]:
    """List the letters of the names that the figures' font lacks. Call it in `figure_style`."""
    from matplotlib import font_manager

    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    names = [*analysis.tested, *analysis.classes, *analysis.samples.names]
    for tested in analysis.tested.values():
        names += list(tested.test.results_.index[:_SETS_IN_OVERVIEW])
    letters = dict.fromkeys("".join(map(str, names)))
    return [c for c in letters if c.isprintable() and not font.get_char_index(ord(c))]


def _file_name(comparison: str) -> str:
    """Keep what every file system takes. The number before it tells alike names apart."""
    letters = unicodedata.normalize("NFKD", comparison).encode("ascii", "ignore").decode()
    return "_".join(re.findall(r"[A-Za-z0-9]+", letters))[:_LONGEST_FILE_NAME]


def _overview(analysis: Analysis) -> Drawing:
    # Without the studentized columns, the dots show the score that the other figures show.
    table = results_table(analysis)[["score", "direction", "p_value", "q_value"]]
    n_sets, sets = min(_SETS_IN_OVERVIEW, len(table.index.unique(1))), None
    if any(tested.network is not None for tested in analysis.tested.values()):
        turns = zip_longest(*(findings.leading(one).index for one in analysis.tested.values()))
        leads = dict.fromkeys(name for turn in turns for name in turn if name is not None)
        sets = list(leads)[:n_sets]
        n_sets = len(sets)
    caption = (
        "The leading sets of every comparison. Orange is up and blue is down. A dot with a dark "
        "ring stands out."
    )
    return Drawing(
        "overview",
        caption,
        2.4 + 0.3 * n_sets,
        lambda figure: plots.dot_plot(table, sets, n_sets=n_sets, ax=figure.add_subplot()),
    )


def _of_samples(analysis: Analysis) -> Drawing:
    def draw(figure: Figure) -> None:
        left, right = figure.subplots(*((1, 2) if figure.get_figwidth() > NARROW else (2, 1)))
        sample_plots.principal_components(analysis, left)
        sample_plots.sample_sizes(analysis, right)

    caption = (
        f"Each mark is a sample. The components are those of the {N_VARIABLE_GENES} most variable "
        "genes. A sample far from those like it may be mislabelled or of poor quality. The one "
        "that lies farthest is named."
    )
    return Drawing("samples", caption, 3.6, draw, narrow_height=6.4)


def _of_comparison(analysis: Analysis, tested: TestedComparison, prefix: str) -> ComparisonDrawings:
    shown = tested.test.results_.index[:_TOP_SETS]
    caption = "The sets with the smallest p-values. Those with a filled mark stand out."
    if tested.network is not None:
        shown, caption = (
            findings.leading(tested).index[:_TOP_SETS],
            "The leads of the first themes.",
        )
    plot = partial(_top_sets, tested, shown)
    sets = Drawing(f"{prefix}_sets", caption, 1.5 + 0.3 * len(shown), plot)
    if not len(leading := tested.set_scores.columns):
        return ComparisonDrawings(sets, None, None, None)

    scores = partial(sample_plots.set_scores, analysis, tested, inches=WIDE / _PANELS_A_ROW)
    height = 2.7 * math.ceil(len(leading) / _PANELS_A_ROW)
    width = WIDE * min(len(leading) / _PANELS_A_ROW, 1)
    drivers = partial(_drivers, analysis, tested)
    return ComparisonDrawings(
        sets,
        Drawing(f"{prefix}_scores", "", height, partial(_panels, leading, scores), width=width),
        Drawing(f"{prefix}_drivers", "", height, partial(_panels, leading, drivers), width=width),
        None if tested.network is None else _map(tested.network, prefix),
    )


def _map(network: SetNetwork, prefix: str) -> Drawing:
    return Drawing(
        f"{prefix}_map",
        MAP_CAPTION,
        map_height(*network, WIDE),
        lambda figure: draw_map(*network, figure.add_subplot()),
        narrow_height=map_height(*network, NARROW),
    )


def _top_sets(tested: TestedComparison, sets: pd.Index, figure: Figure) -> None:
    ax = plots.top_sets(tested.test, sets, ax=figure.add_subplot())
    comparison = tested.comparison
    x = f"Set score\n{_style.ends(comparison.down, comparison.up)}"
    _style.label(ax, title=comparison.name, x=x, margin=0.38 * figure.get_figwidth() + 1)


def _panels(names: pd.Index, draw: Callable[[str, Axes], None], figure: Figure) -> None:
    n_rows = math.ceil(len(names) / _PANELS_A_ROW)
    for place, name in enumerate(names, 1):
        ax = figure.add_subplot(n_rows, min(len(names), _PANELS_A_ROW), place)
        draw(name, ax)
        ax.set_title(_style.literal(_style.two_lines(name, 28)), fontsize=_style.SMALL)


def _drivers(analysis: Analysis, tested: TestedComparison, name: str, ax: Axes) -> None:
    changes = findings.driver_table(tested, name).iloc[:N_DRIVERS, -1]
    _style.axes(ax)
    colours = [_style.COLOURS["up" if change > 0 else "down"] for change in changes]
    ax.barh(range(len(changes)), changes, color=colours, height=0.7)
    genes = [_style.literal(_style.shorten(gene, 15)) for gene in changes.index]
    ax.set_yticks(range(len(genes)), genes, style="italic")
    ax.set_ylim(N_DRIVERS - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    ax.set_xlabel(findings.change_label(analysis, tested), fontsize=_style.SMALL)
