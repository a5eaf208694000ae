"""Joining the two halves of a signature, such as X_UP and X_DN, into one set with signs."""

from collections.abc import Iterable, Mapping
from typing import Any

from .messages import count, examples, quote, warn
from .weights import mean_weights


def join_pairs(
    sets: Mapping[str, Iterable[Any]],
    descriptions: Mapping[str, str],
    up: str | Iterable[str],
    down: str | Iterable[str],
) -> tuple[dict[str, Iterable[Any]], dict[str, str]]:
    """Return the sets and their descriptions, with each pair in the place of its first half."""
    ups, downs = _by_stem(sets, up, "up"), _by_stem(sets, down, "down")
    pairs = {stem: (ups[stem], downs[stem]) for stem in ups if stem in downs}
    _check_pairs(pairs, sets)
    stem_of = {half: stem for stem, halves in pairs.items() for half in halves}

    joined: dict[str, Iterable[Any]] = {}
    described, overlapping = {}, []
    for name in dict.fromkeys(stem_of.get(name, name) for name in sets):
        if name not in pairs:
            joined[name], described[name] = sets[name], descriptions[name]
            continue
        rising, falling = (sets[half] for half in pairs[name])
        joined[name] = mean_weights([*_signed(rising, 1), *_signed(falling, -1)])
        described[name] = "; ".join(filter(None, dict.fromkeys(map(descriptions.get, pairs[name]))))
        if set(rising) & set(falling):
            overlapping.append(name)
    if overlapping:
        warn(
            f"In {count(len(overlapping), 'pair')} ({examples(overlapping, 3)}), both halves list "
            "the same gene. It gets the mean of its two weights, which for signs is 0."
        )
    return joined, described


def _by_stem(names: Iterable[str], endings: str | Iterable[str], argument: str) -> dict[str, str]:
    endings = [endings] if isinstance(endings, str) else list(endings)
    if not endings or not all(isinstance(ending, str) and ending for ending in endings):
        raise ValueError(f"{argument} must be the end of a set's name, such as '_UP' or '_DN'.")
    found: dict[str, str] = {}
    for name in names:
        for ending in endings:
            stem, tail = name[: -len(ending)], name[-len(ending) :]
            if stem and tail.lower() == ending.lower() and found.setdefault(stem, name) != name:
                raise ValueError(
                    f"Both {quote(found[stem])} and {quote(name)} could be the {argument} half of "
                    f"{quote(stem)}. Rename or filter out one of them."
                )
    return found


def _check_pairs(pairs: Mapping[str, tuple[str, str]], sets: Mapping[str, Any]) -> None:
    if any(first == second for first, second in pairs.values()):
        raise ValueError("up and down must be different endings, such as '_UP' and '_DN'.")
    if taken := [stem for stem in pairs if stem in sets]:
        raise ValueError(
            f"Joined pairs would take the names of other sets: {examples(taken)}. Rename or filter "
            "out those sets first."
        )
    if not pairs:
        warn(
            "No sets were joined, as no two are named like X_UP and X_DN (or with the endings that "
            f"were given). The names are like {examples(sets, 3)}."
        )


def _signed(genes: Iterable[Any], sign: int) -> list[tuple[Any, float]]:
    """Give the genes this sign, and keep the size of any weight that they have."""
    if isinstance(genes, Mapping):
        return [(gene, sign * abs(weight)) for gene, weight in genes.items()]
    return [(gene, sign) for gene in genes]
