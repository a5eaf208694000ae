"""The look that the plots share: colours, sizes, and users' names as plain text that fits."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._support.messages import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers tell apart. Shapes and dashes repeat them.
ORANGE, BLUE, GREEN, PINK, SKY = "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#56B4E9"
DARK, GREY, PALE = "#333333", "#767676", "#DDDDDD"
COLOURS = {"up": ORANGE, "down": BLUE, "any": DARK}
MARKERS = {"up": "^", "down": "v", "any": "o"}
SMALL, NORMAL = 8, 9
GAP = "\t"  # In a label: a wide space if the line fits, and else a line break.

_SERIES_COLOURS = (BLUE, ORANGE, GREEN, PINK, DARK, SKY)
_SERIES_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_INCHES_A_CAPITAL, _INCHES_A_LETTER = 0.074, 0.072
_NAMES_SHARE_OF_WIDTH = 0.38


def series_style(index: int) -> dict[str, Any]:
    """Give the index-th line its own colour and dashes."""
    return {
        "color": _SERIES_COLOURS[index % len(_SERIES_COLOURS)],
        "linestyle": _SERIES_DASHES[index % len(_SERIES_DASHES)],
    }


def axes(ax: Axes | None, size: tuple[float, float] = (5.6, 3.8)) -> Axes:
    """Prepare the caller's Axes, or make new ones. Only the latter touches pyplot."""
    if ax is None:
        pyplot = require("matplotlib.pyplot", "plots", "Plotting")
        ax = pyplot.figure(figsize=size, layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=SMALL)
    return ax


def no_sets(ax: Axes | None) -> Axes:
    """Draw a note in place of a plot, as for the significant sets when there are none."""
    ax = axes(ax, rows_size(0))
    ax.set_axis_off()
    ax.text(0.5, 0.5, "No set to show", ha="center", transform=ax.transAxes, fontsize=NORMAL)
    return ax


def rows_size(n_rows: int) -> tuple[float, float]:
    """Return the size in inches of a figure with a row for each set."""
    return 7.5, 1.5 + 0.3 * max(n_rows, 2)


def literal(text: str) -> str:
    """Keep matplotlib from reading a formula between dollar signs."""
    from matplotlib import rcParams

    return text.replace("$", r"\$") if rcParams["text.parse_math"] else text


def shorten(name: object, most: int = 40) -> str:
    """Put a name on one line and cut out its middle: MSigDB's often differ only in _UP or _DN."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    if len(text) <= most:
        return text
    tail = (most - 1) // 2
    return f"{text[: most - 1 - tail]}…{text[-tail:]}"


def ends(left: object, right: object) -> str:
    """Say what the two ends of an axis mean."""
    return f"← {shorten(left, 50)}{GAP}{shorten(right, 50)} →"


def tick_step(ax: Axes, n_columns: int, margin: float) -> int:
    """Return how many columns lie between numbers that have room to be read."""
    return 1 + int(0.2 * n_columns / max(0.5, _width(ax) - margin))


def name_rows(ax: Axes, names: Sequence[object], *, numbered: bool = False) -> float:
    """Label the rows from the top, and return the inches of width that the labels take."""
    width = max(12, min(44, int(_NAMES_SHARE_OF_WIDTH * _width(ax) / _INCHES_A_CAPITAL)))
    has_two_lines = (extent(ax)[1] - 1.2) / len(names) >= 0.25
    labels = [two_lines(n, width) if has_two_lines else shorten(n, width) for n in names]
    labels = list(_told_apart(labels))
    if numbered:
        labels = [f"{label} [{row}]" for row, label in enumerate(labels, 1)]
    ax.set_yticks(range(len(labels)), [literal(label) for label in labels], linespacing=1.15)
    ax.set_ylim(len(labels) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    return _INCHES_A_CAPITAL * max(len(line) for label in labels for line in label.split("\n"))


def label(ax: Axes, *, title: str, x: str = "", y: str = "", margin: float = 0.6) -> None:
    """Set the title and axis labels, wrapped to the width less `margin` inches."""
    across = max(20, int((_width(ax) - margin) / _INCHES_A_LETTER))
    upright = max(20, int((extent(ax)[1] - 0.8) / _INCHES_A_LETTER))
    ax.set_title(_wrap(title, across), fontsize=NORMAL)
    ax.set_xlabel(_wrap(x, across), fontsize=NORMAL)
    ax.set_ylabel(_wrap(y, upright), fontsize=NORMAL)


def legend(ax: Axes, entries: Sequence[tuple[Any, str]], **options: Any) -> None:
    """Add a legend of (artist, text) pairs."""
    handles = [artist for artist, _ in entries]
    drawn = ax.legend(handles, [" "] * len(entries), fontsize=SMALL, edgecolor="none", **options)
    # Set afterwards, because matplotlib before 3.10 drops a label that starts with an underscore.
    for slot, (artist, text) in zip(drawn.get_texts(), entries, strict=True):
        slot.set_text(literal(shorten(text, 60)))
        artist.set_label(slot.get_text())


def write_column(ax: Axes, offset: float, heading: str, cells: list[str], bold: np.ndarray) -> None:
    """Write a cell beside each row, ending `offset` points to the right of the Axes."""
    style: dict[str, Any] = {"textcoords": "offset points", "ha": "right", "fontsize": SMALL}
    ax.annotate(heading, (1, 1), (offset, 0), xycoords="axes fraction", color=GREY, **style)
    for row, cell in enumerate(cells):
        weight = "bold" if bold[row] else "normal"
        place = ax.get_yaxis_transform()
        ax.annotate(cell, (1, row), (offset, 0), place, va="center", weight=weight, **style)


def colour_bar(ax: Axes, image: Any, text: str, **options: Any) -> None:
    """Add a colour bar beside the Axes."""
    bar = ax.figure.colorbar(image, ax=ax, fraction=0.05, pad=0.03, aspect=25, **options)
    bar.set_label(literal(text), fontsize=SMALL)
    bar.ax.tick_params(labelsize=SMALL)


def extent(ax: Axes) -> tuple[float, float]:
    """Return the inches that the Axes and their labels have, before any layout has run."""
    width, height = np.divide(ax.figure.bbox.size, ax.figure.dpi)
    if (cell := ax.get_subplotspec()) is None:
        return width * ax.get_position().width, height * ax.get_position().height
    grid = cell.get_gridspec()
    widths, heights = np.array(grid.get_width_ratios()), np.array(grid.get_height_ratios())
    return (
        width * widths[cell.colspan].sum() / widths.sum(),
        height * heights[cell.rowspan].sum() / heights.sum(),
    )


def _width(ax: Axes) -> float:
    return extent(ax)[0]


def _wrap(text: str, letters: int) -> str:
    lines = []
    for line in text.split("\n"):
        # Capitals, as in MSigDB's names, are a fifth wider.
        width = int(letters / (1 + 0.2 * sum(map(str.isupper, line)) / max(1, len(line))))
        parts = [shorten(part, 3 * width) for part in line.split(GAP)]
        spaced = ("\N{NO-BREAK SPACE}" * 5).join(parts)  # A browser would merge plain spaces.
        for part in [spaced] if len(spaced) <= width else parts:
            lines += textwrap.wrap(part, width)
    return literal("\n".join(lines))


def two_lines(name: object, width: int) -> str:
    """Break a long name near its middle, between words if it can be."""
    text = shorten(name, 2 * width)
    if len(text) <= width:
        return text
    gaps = [gap.end() for gap in re.finditer(r"[_ …-]", text)]
    fitting = [gap for gap in gaps if len(text) - width - 3 <= gap <= width + 3 and gap < len(text)]
    cut = min(fitting, key=lambda gap: abs(gap - len(text) / 2), default=width)
    return f"{text[:cut]}\n{text[cut:]}"


def _told_apart(labels: list[str]) -> Iterable[str]:
    total, seen = Counter(labels), Counter[str]()
    for text in labels:
        seen[text] += 1
        yield text if total[text] == 1 else f"{text} ({seen[text]})"
