"""What a cell among a set's genes may hold: a gene, one with its sign or weight, or a list."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence, Set
from typing import Any, NamedTuple

from .._tables.rows import Row

_WEIGHT = re.compile(r"(?<=[^,\s]),\s?([+-]?\d++(\.\d++)?([eE][+-]?\d{1,2})?)$")
_SIGN = re.compile(r"(?<=[^\s+-])([+-]|;[ud])$")
_SIGNS = {"+": 1.0, ";u": 1.0, "-": -1.0, ";d": -1.0}
# One or two digits go on with a name: yeast has ARG5,6, and plants have PIP1;2.
_MARK = r"(?:,|;(?![ud]\b))(?!(?<=\d.)\d\d?(?![^,;|/\s'\"\]]))"
_LIST_MARK = re.compile(_MARK)
_ANY_LIST_MARK = re.compile(rf"[|/\s]|{_MARK}")
_NO_DIGITS = str.maketrans("", "", "0123456789")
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


class SharedCells(dict[str, str]):
    """Splits rows into cells with one copy of each name, as every copy takes 50 bytes more."""

    def __missing__(self, cell: str) -> str:
        self[cell] = name = cell.strip()
        return name

    def of(self, row: Row) -> list[str]:
        """Get what `Row.cells` gives."""
        return list(map(self.__getitem__, row.text.rstrip().split("\t")))


def stem(name: str) -> str:
    """Drop a name's digits, which leaves what the IDs of one kind have in common."""
    return name.translate(_NO_DIGITS)


def style(cell: str) -> str:
    """Say how a name is spelt. The genes of one file share a style, which other words lack."""
    return next((name for name, pattern in _STYLES.items() if pattern.fullmatch(cell)), "")


def usual_styles(genes: Iterable[str]) -> set[str]:
    """Name each style that a quarter of the genes have. The fly's are spelt in several ways."""
    styles = Counter(style(gene) for gene in genes if gene)
    return {name for name, n in styles.items() if name and 4 * n >= styles.total()}


def is_list(cell: str) -> bool:
    """Tell whether a cell lists several genes between commas or semicolons."""
    items = split_list(cell)
    return len(items) > 1 and not any(" " in item or item.isdecimal() for item in items[:2])


def lists_genes(cell: str) -> bool:
    """Tell a list with any marks from a phrase, and from one name such as ``TP53|7157``."""
    if is_list(cell):
        return True
    items = split_list(cell, at_any_mark=True)
    n_symbols = sum(not item.isalpha() or item.isupper() for item in items)
    is_other = "///" in cell or "://" in cell or (" " in cell and 3 * n_symbols <= 2 * len(items))
    return len(items) > 2 and not is_other


def is_one_name(cell: str) -> bool:
    """Tell whether any comma or semicolon in a cell is part of a name, as in ``ARG5,6``."""
    return _LIST_MARK.search(cell) is None and not cell[:1].isdecimal()


def split_list(cell: str, *, at_any_mark: bool = False) -> list[str]:
    """Split ``A, B`` or ``['A', 'B']``, and `at_any_mark` also ``A|B``, ``A/B`` and ``A B``."""
    if (weight := _WEIGHT.search(cell)) and cell.count(",") == 1 and ";" not in cell:
        is_entrez_pair = cell[0].isdecimal() and weight[1].isdecimal()
        if not is_entrez_pair and not (at_any_mark and weight[1].isdecimal()):
            return [cell]
    if not any(map(str.isalpha, cell)):  # Among Entrez IDs, a short one is a gene too.
        cell = cell.replace(",", ", ").replace(";", "; ")
    items = (_ANY_LIST_MARK if at_any_mark else _LIST_MARK).split(cell)
    if len(items) == 1 and not cell.startswith("["):
        return items
    return [gene for item in items if (gene := _unquoted(item))]


def _unquoted(item: str) -> str:
    """Strip a list's brackets and quotes, but not the prime of yeast's ``IMP2'``."""
    item = item.strip(" []")
    return item.strip("'\" ") if item.startswith(("'", '"')) else item.rstrip('"')


def has_marks(cells: Sequence[Any]) -> bool:
    """Tell at speed whether any cell may have a sign or a weight."""
    try:
        text = "\t".join(cells) + "\t"
    except TypeError:  # A DataFrame may hold numbers.
        text = "\t".join(map(str, cells)) + "\t"
    return "," in text or ";" in text or "-\t" in text or "+\t" in text


def has_whole_weights(sets: Sequence[ListedSet]) -> bool:
    """Tell whether a whole number after a comma is a weight, or part of a name like ``ARG5,6``.

    It is a weight where nearly all genes have one, or most do and some of theirs are not whole.
    """
    marked = (gene for one in sets if has_marks(one.genes) for gene in one.genes)
    found = (_WEIGHT.search(gene) for gene in marked if isinstance(gene, str))
    are_whole = Counter(weight[1].isdecimal() for weight in found if weight)
    n_genes = sum(len(one.genes) - one.genes.count("") for one in sets) if are_whole else 1
    return are_whole.total() > (0.5 if are_whole[False] else 0.9) * n_genes


def without_weight(cell: str, *, whole_too: bool = True) -> tuple[str, float | None]:
    """Split Enrichr's ``TP53,0.5``."""
    found = _WEIGHT.search(cell)
    if not found or (found[1].isdecimal() and not whole_too):
        return cell, None
    return cell[: found.start()], float(found[1])


def ends_in_sign(gene: object) -> bool:
    """Tell whether a name may have a sign."""
    return isinstance(gene, str) and gene.endswith(tuple(_SIGNS))


def without_sign(
    cell: str, listed: Set[object] = frozenset(), known: Set[str] = frozenset()
) -> tuple[str, float | None]:
    """Split ``CD4-`` and ``CD4;d``, unless it is `known` whole or `listed` beside its stem."""
    found = _SIGN.search(cell)
    if not found or cell in known or cell[: found.start()] in listed:
        return cell, None
    return cell[: found.start()], _SIGNS[found[1]]
