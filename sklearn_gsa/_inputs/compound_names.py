"""Gene names with several parts, such as ``TP53 (7157)`` and ``ENSG00000141510|TP53``."""

import re
from collections.abc import Callable, Sequence

from .vocabulary import NO_NAME

# Only these set a number apart as a name of its own: 1007_s_at and HGNC:5 hold no Entrez ID.
_BARS_AND_BRACKETS = re.compile(r"\s*[|()]\s*")
_SEPARATORS = (_BARS_AND_BRACKETS, re.compile(r"\s*[:;,]\s*|\s+"), re.compile(r"(?<!_)_(?!_)"))
_MOST_PARTS, _MOST_SHARING = 8, 100


def name_parts(names: Sequence[str]) -> list[list[str]]:
    """List every name's first part, then every second, and so on. Empty for plain names.

    A name that lacks a part stands in for it whole.
    """
    some = names[:: len(names) // 200 + 1]
    for separator in _SEPARATORS:
        if 2 * sum(separator.search(name) is not None for name in some) > len(some):
            break
    else:
        return []
    split = [separator.split(name.removesuffix(")"), _MOST_PARTS) for name in names]
    allows_numbers = separator is _BARS_AND_BRACKETS

    def part(name: str, parts: list[str], place: int) -> str:
        text = parts[place] if place < len(parts) else ""
        return name if text in NO_NAME or (text.isdecimal() and not allows_numbers) else text

    return [
        [part(name, parts, place) for name, parts in zip(names, split, strict=True)]
        for place in range(max(map(len, split)))
    ]


def matching_part(
    names: Sequence[str], n_matches: Callable[[Sequence[str]], int]
) -> tuple[int, Sequence[str]]:
    """Find the part that matches far better than the names do. Count from 1; 0 is the whole."""
    parts = name_parts(names)
    # A part that most names share, as probes share "at", matches a gene only by accident.
    matches = [n_matches(part) * (len(set(part)) * _MOST_SHARING >= len(part)) for part in parts]
    if not parts or max(matches) <= 2 * n_matches(names):
        return 0, names
    best = matches.index(max(matches))
    return best + 1, parts[best]
