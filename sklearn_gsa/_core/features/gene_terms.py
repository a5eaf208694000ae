"""Each gene's term in the features that `ZSums` gives."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from ..statistics import STATISTICS, SetIndex

# How each statistic's evidence for up and for down follows from z.
_SIDES: dict[str, tuple[Callable[[np.ndarray], np.ndarray], ...]] = {
    "maxmean": (lambda z: np.maximum(z, 0), lambda z: np.maximum(-z, 0)),
    "mean": (np.positive, np.negative),
    "absmean": (np.abs,),
}


def gene_terms(
    z: np.ndarray,
    slopes: np.ndarray,
    weights: sparse.csr_array,
    basis: np.ndarray | None,
    statistic: str | None,
) -> np.ndarray:
    """Split ``features @ slopes`` among the genes. `z` and the result are samples by genes."""
    if statistic is None:
        return z * (slopes @ weights)
    tails = STATISTICS[statistic](SetIndex.of(weights, basis), True)(np.ascontiguousarray(z.T))
    is_up = np.full(tails.up.shape, True) if tails.down is None else tails.up >= tails.down
    signs_by_side = 1.0 * is_up.T, -1.0 * ~is_up.T
    terms = np.zeros_like(z)
    for side, signs in zip(_SIDES[statistic], signs_by_side, strict=False):
        terms += _restandardized(side(z), basis) * ((signs * slopes) @ weights)
    return terms


def _restandardized(parts: np.ndarray, basis: np.ndarray | None) -> np.ndarray:
    if basis is None:
        return parts
    centred = parts - (parts @ basis / basis.sum())[:, None]
    variance = centred**2 @ basis / (basis.sum() - 1)
    # As in the statistic, no gene stands out where the whole basis is alike.
    is_flat = variance <= 100 * np.finfo(float).eps * (parts**2 @ basis / basis.sum())
    return centred / np.sqrt(np.where(is_flat, np.inf, variance))[:, None]
