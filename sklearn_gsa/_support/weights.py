"""The weights of a set's genes. A sign is a weight of 1 or -1."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from statistics import fmean
from typing import Any, TypeVar

from .messages import examples, warn

Name = TypeVar("Name")


def given_weights(sets: Mapping[Any, Any]) -> dict[str, list[float]]:
    """List the weights of each set that is a mapping of gene to number."""
    weights, unusable = {}, []
    for name, genes in sets.items():
        if not isinstance(genes, Mapping) or not genes:
            continue
        if all(map(_is_weight, genes.values())):
            weights[str(name)] = list(map(float, genes.values()))
        elif len(set(map(str, genes.values()))) > 1:
            unusable.append(name)
    if unusable:
        warn(
            f"The sets {examples(unusable)} map their genes to values that are not all finite "
            "numbers. The genes are kept, without weights."
        )
    return weights


def mean_weights(pairs: Iterable[tuple[Name, float]]) -> dict[Name, float]:
    """Give each gene the mean of its distinct weights."""
    listed: dict[Name, set[float]] = {}
    for gene, weight in pairs:
        listed.setdefault(gene, set()).add(weight)
    return {gene: fmean(weights) for gene, weights in listed.items()}


def uneven(weights: Mapping[str, Mapping[Name, float]]) -> dict[str, dict[Name, float]]:
    """Keep the sets in which some weight is not 1, and so makes a difference."""
    return {name: dict(genes) for name, genes in weights.items() if set(genes.values()) != {1}}


def _is_weight(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
