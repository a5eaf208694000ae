"""The rows of the table of all sets: as data for report.js, and as markup for want of scripts."""

import json
import math
from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

from ._html import Html, breakable, folded, join, listing, tag

PAGE_ROWS, OPEN_GENES = 25, 4
# Markup for thousands of rows would take megabytes, and the browser seconds.
_MOST_ROWS_IN_MARKUP = 300


class Cell(NamedTuple):
    """A number sorts by its `value`, and other cells by their `text`. `style` is a class."""

    text: str
    value: float | None = None
    style: str | None = None
    note: str | None = None


class SetRow(NamedTuple):
    """A set's name, its `cells`, and its genes, most of which are folded away."""

    name: str
    cells: list[Cell]
    genes: Sequence[Any]
    significant: bool
    direction: str | None = None
    comparison: str | None = None
    note: str | None = None


def number_cell(value: float, text: str) -> Cell:
    """Make a cell that shows `text` and sorts by `value`."""
    # JSON has neither infinity nor NaN.
    return Cell(text, 0 if math.isnan(value) else float(f"{min(value, 1e300):.8g}"))


def result_row(
    index: Any,
    cells: list[Cell],
    genes: Sequence[Any],
    significant: bool,
    direction: str | None = None,
    note: str | None = None,
) -> SetRow:
    """Make the row of a table that is indexed by set, or by comparison and set."""
    if not isinstance(index, tuple):
        return SetRow(index, cells, genes, significant, direction, None, note)
    comparison, name = index
    return SetRow(name, [Cell(comparison), *cells], genes, significant, direction, comparison, note)


def rows_as_markup(rows: Sequence[SetRow]) -> Html:
    """Make the body of the table, which shows whole where scripts do not run."""
    shown = enumerate(rows[:_MOST_ROWS_IN_MARKUP])
    return tag("tbody", *(_markup(row, hidden=place >= PAGE_ROWS) for place, row in shown))


def rows_as_data(rows: Sequence[SetRow]) -> Html:
    """Give report.js every row, and tell those without scripts if they miss any."""
    data = [
        [
            str(row.name),
            [_without_last_nones(cell) for cell in row.cells],
            list(map(str, row.genes)),
            int(row.significant),
            *_without_last_nones([row.direction, row.comparison, row.note]),
        ]
        for row in rows
    ]
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    template = tag("template", Html(escape(text, quote=False)), id="rows")
    if len(rows) <= _MOST_ROWS_IN_MARKUP:
        return template
    words = f"Without scripts, only the first {_MOST_ROWS_IN_MARKUP} of {len(rows):,} rows show."
    return join([template, tag("noscript", tag("p", words, class_="note"))])


def _without_last_nones(fields: Sequence[Any]) -> list[Any]:
    kept = list(fields)
    while kept and kept[-1] is None:
        kept.pop()
    return kept


def _markup(row: SetRow, *, hidden: bool) -> Html:
    first, rest = row.genes[:OPEN_GENES], row.genes[OPEN_GENES:]
    more = [folded(f"{len(rest):,} more", tag("span", listing(rest)))] if rest else []
    cells = [
        tag(
            "td",
            breakable(cell.text),
            *_small(cell.note),
            class_=cell.style if cell.value is None else "number",
        )
        for cell in row.cells
    ]
    return tag(
        "tr",
        tag("th", tag("span", breakable(row.name)), *_small(row.note), scope="row"),
        *cells,
        tag("td", tag("span", listing(first)), *more),
        class_="significant" if row.significant else None,
        hidden=hidden,
    )


def _small(note: str | None) -> list[Html]:
    return [tag("small", note)] if note else []
