"""PLAGE (Tomfohr et al. 2005): a sample's coordinate on its set's first principal component.

The component is that of the set's standardized training genes, each times its weight if it has one.
As in the original, the training samples' coordinates have a length of 1. Its sign, which the
original leaves open, makes it rise with the mean of those genes.
"""

from collections.abc import Iterator

import numpy as np
from scipy import linalg

from ..statistics import SetIndex
from .base import Fitted, Learnt, Scorer, Training, ZValues
from .z_sums import ZSums

# The most values held at once (256 MB), of Z itself or of the sets' matrices of genes by genes.
_MOST_HELD = 2**25
_ROUNDING = 1e-9


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    sets, z = training.sets, training.z
    weights = np.ones(len(sets.members)) if sets.weights is None else sets.weights
    cuts = sets.starts[1:-1]
    listings = list(zip(np.split(sets.members, cuts), np.split(weights, cuts), strict=True))
    if z.n_samples * sets.n_genes <= _MOST_HELD:
        by_gene = np.ascontiguousarray(np.vstack(list(z.sample_blocks())).T)
        loadings = [_from_values(by_gene[genes] * w[:, None]) for genes, w in listings]
    else:
        loadings = list(_from_passes(z, listings))
    return Learnt(_rising(np.concatenate(loadings), sets, z.extremes()[1]) * weights)


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    return ZSums(fitted)


def _from_values(values: np.ndarray) -> np.ndarray:
    """Find the loadings of genes by samples from the smaller of their two square matrices."""
    n_genes, n_samples = values.shape
    if n_genes <= n_samples:
        return _first_axis(values @ values.T)
    by_sample = _first_axis(values.T @ values)
    return values @ by_sample * np.linalg.norm(by_sample)


def _from_passes(z: ZValues, listings: list[tuple]) -> Iterator[np.ndarray]:
    """Sum each set's matrix of genes by genes over the samples, for as many sets a pass as fit."""
    passes = np.cumsum([len(genes) ** 2 for genes, _ in listings]) // _MOST_HELD
    for number in np.unique(passes):
        chosen = [listings[k] for k in np.flatnonzero(passes == number)]
        grams = [np.zeros((len(genes), len(genes))) for genes, _ in chosen]
        for block in z.sample_blocks():
            for gram, (genes, weights) in zip(grams, chosen, strict=True):
                values = block[:, genes] * weights
                gram += values.T @ values
        yield from map(_first_axis, grams)


def _first_axis(gram: np.ndarray) -> np.ndarray:
    """Return the leading eigenvector over the singular value, or zeros if nothing varies."""
    last = len(gram) - 1
    (variance,), vectors = linalg.eigh(gram, subset_by_index=[last, last], check_finite=False)
    return vectors[:, 0] / np.sqrt(variance) if variance > 0 else np.zeros(len(gram))


def _rising(loadings: np.ndarray, sets: SetIndex, highest: np.ndarray) -> np.ndarray:
    """Turn each set's loadings so that their sum is positive."""
    total, size, at_highest = (
        np.add.reduceat(terms, sets.starts[:-1])
        for terms in (loadings, np.abs(loadings), loadings * highest[sets.members])
    )
    # Two opposed genes sum to 0. Their highest values then decide, so that their order does not.
    lead = np.where(np.abs(total) > _ROUNDING * size, total, at_highest)
    return np.where(np.repeat(lead, sets.sizes) < 0, -loadings, loadings)
