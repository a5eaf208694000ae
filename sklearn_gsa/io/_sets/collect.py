"""Listed sets to a collection: signs and weights, and names that occur twice."""

import itertools
from collections.abc import Callable, Container, Iterable
from functools import cache, partial
from typing import Any

from ..._gene_sets import GeneSets
from ..._support.messages import count, examples, quote
from ..._support.weights import mean_weights
from .._tables.limits import FileError
from .members import ListedSet, has_marks, has_whole_weights, without_sign, without_weight
from .options import SetOptions

DUPLICATE_RULES = ("error", "union", "rename")
_Splitter = Callable[[str], tuple[str, float | None]]


def collect(
    listed: Iterable[ListedSet], options: SetOptions, warn: Callable[[str], None]
) -> GeneSets:
    """Make the collection, and say what was taken for a sign or joined."""
    sets = list(listed)
    whole_too = cache(partial(has_whole_weights, sets))

    def unweighted(cell: str) -> tuple[str, float | None]:
        return without_weight(cell, whole_too="," in cell and whole_too())

    return _gathered(_all_unmarked(sets, options, unweighted, warn), options.duplicates, warn)


def with_signs(sets: GeneSets, options: SetOptions, warn: Callable[[str], None]) -> GeneSets:
    """Read the signs in sets from Python, where a number after a comma is no weight."""
    unmarked = _all_unmarked(_as_listed(sets), options, lambda cell: (cell, None), warn)
    return _gathered(unmarked, options.duplicates, warn)


def _all_unmarked(
    sets: list[ListedSet], options: SetOptions, unweighted: _Splitter, warn: Callable[[str], None]
) -> list[ListedSet]:
    signed: list[str] = []
    sets = [_unmarked(one, options, unweighted, signed) for one in sets]
    if signed:
        warn(
            f"Took the end of {count(len(signed), 'gene name')} for a sign, and kept it as a "
            f"weight: {examples(signed)}. If it is part of the name, {options.keep_signs}."
        )
    return sets


def _gathered(sets: list[ListedSet], duplicates: str, warn: Callable[[str], None]) -> GeneSets:
    sets = _under_distinct_names(sets, duplicates, warn)
    genes: dict[Any, Any] = {one.name: one.genes for one in sets}
    clashing = []
    for name, _, members, _, weights in sets:
        if weights is not None:
            pairs = list(zip(members, weights, strict=True))
            genes[name] = mean_weights(pairs)
            clashing += [name] * (len(genes[name]) < len(set(pairs)))
    if clashing:
        warn(
            f"A gene has several weights in {count(len(clashing), 'set')}: {examples(clashing)}. "
            "It gets their mean."
        )
    return GeneSets(genes, {one.name: one.description for one in sets})


def joined(collections: list[GeneSets], duplicates: str, warn: Callable[[str], None]) -> GeneSets:
    """Join collections, with the rule for a name that stands for different sets in them."""
    if duplicates == "error" or len(collections) == 1:
        return collections[0].union(*collections[1:])
    listed = [one for sets in collections for one in _as_listed(sets)]
    return _gathered(listed, duplicates, warn)


def _as_listed(sets: GeneSets) -> list[ListedSet]:
    weights = {name: list(by_gene.values()) for name, by_gene in sets.weights.items()}
    return [
        ListedSet(name, sets.descriptions[name], list(genes), None, weights.get(name))
        for name, genes in sets.items()
    ]


def _unmarked(
    listed: ListedSet, options: SetOptions, unweighted: _Splitter, signed: list[str]
) -> ListedSet:
    """Drop empty cells, and move signs and weights out of the names. Adds to `signed`."""
    if listed.weights is None and not has_marks(listed.genes):
        return listed._replace(genes=_without_blanks(listed.genes))
    genes, weights, is_signed = [], [], False
    cells = set(listed.genes)
    for cell, weight in zip(listed.genes, listed.weights or [1.0] * len(listed.genes), strict=True):
        gene, own_weight, sign = cell, None, None
        if isinstance(cell, str) and cell not in options.known_genes:
            gene, own_weight = unweighted(cell)
            if options.signs:
                gene, sign = without_sign(gene, cells, options.known_genes)
        if sign is not None:
            is_signed = True
            signed += [cell] * (";" not in cell)  # ";u" and ";d" end no real name.
        if gene != "":
            genes.append(gene)
            weights.append(weight * (1 if own_weight is None else own_weight) * (sign or 1))
    is_weighted = is_signed or any(weight != 1 for weight in weights)
    return listed._replace(genes=genes, weights=weights if is_weighted else None)


def _without_blanks(genes: list) -> list:
    return [gene for gene in genes if gene != ""] if "" in genes else genes


def _under_distinct_names(
    sets: list[ListedSet], rule: str, warn: Callable[[str], None]
) -> list[ListedSet]:
    if len({one.name for one in sets}) == len(sets):
        return sets
    versions: dict[Any, dict[frozenset, ListedSet]] = {}
    alike = []
    for one in sets:
        if versions.setdefault(one.name, {}).setdefault(frozenset(one.genes), one) is not one:
            alike.append(one.name)
    groups = {name: list(by_genes.values()) for name, by_genes in versions.items()}
    clashing = [name for name, group in groups.items() if len(group) > 1]
    found = (
        f"{count(len(clashing), 'name stands', 'names stand')} for several sets: "
        f"{examples(clashing)}."
    )
    if clashing and rule == "error":
        raise FileError(
            f"The set {quote(clashing[0])} occurs twice, with different genes. In all, {found} "
            "Pass duplicates='union' to join them, or duplicates='rename' to number them.",
            groups[clashing[0]][1].line,
        )
    if alike:
        warn(f"Kept once {count(len(alike), 'set')} listed twice alike: {examples(alike)}.")
    if clashing:
        warn(f"{found} They were {'joined' if rule == 'union' else 'numbered, as in name (2)'}.")
    if rule == "union":
        return list(map(_union, groups.values()))
    return [one for group in groups.values() for one in _numbered(group, groups)]


def _union(group: list[ListedSet]) -> ListedSet:
    genes = [gene for one in group for gene in one.genes]
    weights = [weight for one in group for weight in one.weights or [1.0] * len(one.genes)]
    is_weighted = any(one.weights for one in group)
    return group[0]._replace(genes=genes, weights=weights if is_weighted else None)


def _numbered(group: list[ListedSet], taken: Container[str]) -> list[ListedSet]:
    first, *others = group
    names = (f"{first.name} ({number})" for number in itertools.count(2))
    free = (name for name in names if name not in taken)
    return [first, *(one._replace(name=name) for one, name in zip(others, free, strict=False))]
