"""What a cell among a set's genes may hold: a gene, one with its sign or weight, or a list."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence, Set
from typing import Any, NamedTuple

_WEIGHT = re.compile(r"(?<=[^,\s]),\s?([+-]?\d++(\.\d++)?([eE][+-]?\d{1,2})?)$")
_SIGN = re.compile(r"(?<=[^\s+-])([+-]|;[ud])$")
_SIGNS = {"+": 1.0, ";u": 1.0, "-": -1.0, ";d": -1.0}
_LIST_MARK = re.compile(r",|;(?![ud]\b)")
_ANY_LIST_MARK = re.compile(r"[,|/\s]|;(?![ud]\b)")
_STYLES = {
    "number": re.compile(r"\d+"),
    "upper": re.compile(r"[A-Z](\d*orf|[A-Z\d.@+-])*"),
    "capitalized": re.compile(r"[A-Z][a-z\d][A-Za-z\d.+-]*"),
    "lower": re.compile(r"[a-z][A-Za-z\d.+-]*"),
}


class ListedSet(NamedTuple):
    """A set as a file lists it. `weights` are a column's, one for each gene."""

    name: Any
    description: str
    genes: list
    line: int | None
    weights: list[float] | None = None


def style(cell: str) -> str:
    """Say how a name is spelt. The genes of one file share a style, which other words lack."""
    return next((name for name, pattern in _STYLES.items() if pattern.fullmatch(cell)), "")


def usual_style(genes: Iterable[str]) -> str:
    """Name the style of most of the genes."""
    styles = Counter(style(gene) for gene in genes if gene)
    return max(styles, key=styles.__getitem__, default="")


def is_list(cell: str) -> bool:
    """Tell whether a cell lists several genes between commas or semicolons."""
    items = split_list(cell)
    return len(items) > 1 and not any(" " in item or item.isdecimal() for item in items[:2])


def split_list(cell: str, *, at_any_mark: bool = False) -> list[str]:
    """Split ``A, B`` or ``['A', 'B']``, and `at_any_mark` also ``A|B``, ``A/B`` and ``A B``."""
    if (weight := _WEIGHT.search(cell)) and cell.count(",") == 1:
        is_entrez_pair = cell[0].isdecimal() and weight[1].isdecimal()
        if not is_entrez_pair:
            return [cell]
    items = (_ANY_LIST_MARK if at_any_mark else _LIST_MARK).split(cell)
    if len(items) == 1 and not cell.startswith("["):
        return items
    return [gene for item in items if (gene := item.strip(" []'\""))]


def has_marks(cells: Sequence[Any]) -> bool:
    """Tell at speed whether any cell may have a sign or a weight."""
    try:
        text = "\t".join(cells) + "\t"
    except TypeError:  # A DataFrame may hold numbers.
        text = "\t".join(map(str, cells)) + "\t"
    return "," in text or ";" in text or "-\t" in text or "+\t" in text


def without_weight(cell: str) -> tuple[str, float | None]:
    """Split Enrichr's ``TP53,0.5``."""
    found = _WEIGHT.search(cell)
    return (cell[: found.start()], float(found[1])) if found else (cell, None)


def without_sign(
    cell: str, listed: Set[object] = frozenset(), known: Set[str] = frozenset()
) -> tuple[str, float | None]:
    """Split ``CD4-`` and ``CD4;d``, unless it is `known` whole or `listed` beside its stem."""
    found = _SIGN.search(cell)
    if not found or cell in known or cell[: found.start()] in listed:
        return cell, None
    return cell[: found.start()], _SIGNS[found[1]]
