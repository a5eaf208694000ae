"""What the outcome teaches: gene scores from sums over the samples, and weights from those."""

import numpy as np
from scipy import sparse

from ..gene_scores.shrinkage import variance_prior
from ..gene_scores.z_values import f_to_z, t_to_z
from ..statistics import STATISTICS, SetIndex


def t_scores(r: np.ndarray, squares: np.ndarray, n_samples: int, moderated: bool) -> np.ndarray:
    """Return `LinearModel`'s z from each gene's correlation with the outcome and sum of squares."""
    df, df_prior = n_samples - 2, 0.0
    unexplained = _unexplained(r * r)
    variance = unexplained / df
    if moderated:
        df_prior, prior = variance_prior(squares * variance, df)
        own_share = df / (df + df_prior)
        variance = own_share * variance + (1 - own_share) * prior / squares
    return t_to_z(r / np.sqrt(variance), min(df + df_prior, df * len(r)))


def f_scores(r: np.ndarray, class_sizes: np.ndarray) -> np.ndarray:
    """Return `LinearModel`'s z of F from the genes' correlations with each class's indicator."""
    n_samples, df_outcome = class_sizes.sum(), len(class_sizes) - 1
    explained = ((1 - class_sizes / n_samples)[:, None] * r * r).sum(axis=0)
    df = n_samples - len(class_sizes)
    return f_to_z(explained / df_outcome / (_unexplained(explained) / df), df_outcome, df)


def learn_weights(
    method: str, sets: SetIndex, contrasts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Weigh each listed gene by the contrast (a column of signed scores) that suits its set best.

    Return the weights, not yet divided by the sets' sizes, and each set's contrast.
    """
    tails = STATISTICS["maxmean"](sets, True)(np.ascontiguousarray(contrasts))
    best = tails.tested("two-sided").argmax(axis=1)
    scores = contrasts[sets.members, np.repeat(best, sets.sizes)]
    if method == "weighted":
        return scores, best
    up = (tails.up >= tails.down)[np.arange(len(best)), best]
    return np.where(np.repeat(up, sets.sizes), scores > 0, scores < 0).astype(float), best


def as_means(membership: sparse.csr_array, weights: np.ndarray | float) -> sparse.csr_array:
    """Give each listing its weight over its set's size. A weight of 0 stays stored."""
    sizes = np.diff(membership.indptr)
    data = weights / np.repeat(sizes, sizes)
    return sparse.csr_array((data, membership.indices, membership.indptr), shape=membership.shape)


def _unexplained(explained: np.ndarray) -> np.ndarray:
    # A perfect fit leaves only rounding. It gets the floor that it has in `LinearModel`.
    return np.where(explained < 1 - 1e-14, 1 - explained, 1e-16)
