"""Building HTML in which every plain string is text."""

from collections.abc import Iterable, Mapping
from html import escape

_VOID = {"img", "input", "meta", "source"}


class Html(str):
    """Markup that `tag` takes as it is. It escapes everything else."""


def join(parts: Iterable[object]) -> Html:
    """Put parts one after another."""
    return Html("".join(p if isinstance(p, Html) else escape(str(p)) for p in parts))


def tag(element: str, /, *children: object, **attributes: object) -> Html:
    """Make an element. ``class_`` becomes ``class``, and ``data_x`` ``data-x``."""
    opening = element
    for name, value in attributes.items():
        if value is not None and value is not False:
            opening += " " + name.rstrip("_").replace("_", "-")
            opening += "" if value is True else f'="{escape(str(value))}"'
    return Html(f"<{opening}>" if element in _VOID else f"<{opening}>{join(children)}</{element}>")


def definitions(items: Mapping[str, object]) -> Html:
    """Make a list of terms and their values."""
    return tag("dl", *(join([tag("dt", term), tag("dd", items[term])]) for term in items))


def folded(summary: str, *children: object) -> Html:
    """Make a part that opens on a click."""
    return tag("details", tag("summary", summary), *children)


def breakable(name: object) -> Html:
    """Let a long name wrap after its underscores."""
    return Html(escape(str(name)).replace("_", "_<wbr>"))


def listing(genes: Iterable[object]) -> str:
    """Join names with commas."""
    return ", ".join(map(str, genes))
