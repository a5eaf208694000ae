"""The report's plots, drawn without pyplot and embedded in the page."""

from __future__ import annotations

import threading
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import TYPE_CHECKING, Any

from .. import plots
from .._support.messages import require
from ..plots._results import has_p_values
from ._html import Html, join, tag

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._significance import BaseSetTest

# Inches. A phone gets its own drawing, as a shrunken one is unreadable.
WIDE: float = 8.6
NARROW: float = 4.3
_TOP_SETS, _SETS_WITH_GENES = 15, 8
# Text stays text, so that the browser's fonts show any script; the salt makes runs identical.
# Journals ask for TrueType in a PDF.
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "sklearn_gsa", "pdf.fonttype": 42}
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
_settings_lock = threading.Lock()


def figures(test: BaseSetTest) -> Html:
    """Draw every plot that this fit has the results for."""
    n_top, n_with_genes = (min(len(test.results_), n) for n in (_TOP_SETS, _SETS_WITH_GENES))
    wanted: list[tuple[Callable[..., Any], float, str]] = [
        (plots.top_sets, 1.5 + 0.3 * n_top, "The leading sets, in the order of the table."),
        (
            plots.gene_scores,
            1.5 + 0.45 * n_with_genes,
            "Every gene of the leading sets. The strongest driver of each is named.",
        ),
    ]
    if test.statistic in ("gsea", "gsea_abs"):
        wanted.append((plots.running_sum, 3.4, "The running sum of the first set."))
    if n_top > 1:
        caption = "Overlap of the leading sets. Sets that share many genes are one finding."
        wanted.append((plots.overlap, 1.5 + 0.3 * n_top, caption))
    if has_p_values(test):
        caption = (
            "The false discovery rate within each direction. The table's q is for both together, "
            "so the two can differ."
        )
        wanted.append((plots.fdr_curves, 3.4, caption))
        if getattr(test, "null_scores_", None) is not None:
            wanted.append((plots.null_scores, 3.4, "All sets' scores, observed and by chance."))
    return draw(test, wanted)


def draw(results: Any, wanted: list[tuple[Callable[..., Any], float, str]]) -> Html:
    """Draw `results` with each plot, at its height in inches and above its caption."""
    pictures = []
    with figure_style():
        for plot, height, caption in wanted:
            wide, narrow = new_figure((WIDE, height)), new_figure((NARROW, height + 0.3))
            for figure in (wide, narrow):
                plot(results, ax=figure.add_subplot())
            pictures.append(picture(wide, narrow, caption))
    return join(pictures)


@contextmanager
def figure_style() -> Iterator[None]:
    """Draw and save with our settings, whatever the user's are."""
    style = require("matplotlib.style", "plots", "The report")
    with _settings_lock, style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_figure(inches: tuple[float, float]) -> Figure:
    """Make a figure that pyplot does not know of."""
    from matplotlib.figure import Figure

    return Figure(inches, layout="constrained")


def picture(wide: Figure, narrow: Figure, caption: str) -> Html:
    """Embed a figure, and the drawing of it that a phone gets."""
    sources = tag(
        "picture",
        tag("source", media="(max-width: 600px)", srcset=svg_address(narrow)),
        tag("img", src=svg_address(wide), alt=caption),
    )
    return tag("figure", sources, tag("figcaption", caption))


def svg_address(figure: Figure) -> str:
    """Make an address that holds the figure itself."""
    svg = BytesIO()
    figure.savefig(svg, format="svg", metadata=_NO_METADATA)
    return "data:image/svg+xml;base64," + b64encode(svg.getvalue()).decode()
