"""Each gene's term in the features that `ZSums` gives."""

import numpy as np
from scipy import sparse

from ..statistics import MeanStatistic
from ..statistics.means import MEAN, STRETCH, basis_moments


def gene_terms(
    z: np.ndarray, slopes: np.ndarray, weights: sparse.csr_array, statistic: MeanStatistic | None
) -> np.ndarray:
    """Split ``features @ slopes`` among the genes. `z` and the result are samples by genes."""
    if statistic is None:
        return z * (slopes @ weights)
    means = statistic.part_means(np.ascontiguousarray(z.T))
    basis_means = basis_moments(means, statistic.parts)[MEAN]
    stretch = statistic.random_moments(means)[STRETCH]
    tails = statistic.finish(means)
    is_up = np.full(tails.up.shape, True) if tails.down is None else tails.up >= tails.down

    p, n = np.maximum(z, 0), np.maximum(-z, 0)
    evidence = [
        of_p * p + of_n * n - mean[:, None]
        for (of_p, of_n), mean in zip(statistic.parts, basis_means, strict=True)
    ]
    # A gene with a negative weight gives a side the evidence of the other.
    opposite = evidence[::-1] if statistic.two_tailed else evidence
    terms = np.zeros_like(z)
    for side, signs in enumerate([1.0 * is_up, -1.0 * ~is_up]):
        factors = (signs * stretch[side]).T * slopes
        terms += evidence[side] * (factors @ weights.maximum(0))
        terms += opposite[side] * (factors @ (-weights).maximum(0))
    return terms
