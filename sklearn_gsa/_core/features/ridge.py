"""One ridge regression on all usable genes, shared out among the sets.

The regression is on W: each gene's z times the size of its training score. Its penalty is the mean
diagonal of W W'. A set's feature is its genes' part of the prediction, and a gene in several sets
gives each an equal share, or a share by the size of its weight there.
"""

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, cg

from .base import Fitted, Learnt, Scorer, Training, ZValues
from .contrasts import best_contrasts
from .z_sums import ZSums

# Up to here a matrix of samples by samples is small (32 MB), and quicker than iterating.
_MOST_SAMPLES_IN_DUAL = 2000
_TOLERANCE = 1e-12


def learn(training: Training) -> Learnt:
    """See `FeatureMethod`."""
    assert training.contrasts is not None
    assert training.targets is not None
    sets = training.sets
    contrast_of_set = best_contrasts(training).column
    coefficients = np.zeros_like(training.contrasts)
    for k in np.unique(contrast_of_set):
        coefficients[:, k] = _regress(training.z, training.contrasts[:, k], training.targets[:, k])
    claims = np.ones(len(sets.members)) if sets.weights is None else np.abs(sets.weights)
    totals = np.bincount(sets.members, claims)[sets.members]
    listed = coefficients[sets.members, np.repeat(contrast_of_set, sets.sizes)]
    shares = listed * claims / np.where(totals > 0, totals, 1)
    return Learnt(shares, contrast_of_set=contrast_of_set)


def scorer(fitted: Fitted) -> Scorer:
    """See `FeatureMethod`."""
    return ZSums(fitted)


def _regress(z: ZValues, scores: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Return the coefficient of each gene's z."""
    n_samples, n_genes = len(target), len(scores)
    sizes = np.abs(scores)
    penalty = (n_samples - 1) / n_samples * (sizes @ sizes)
    if penalty == 0:
        return np.zeros(n_genes)
    in_dual = n_samples <= min(n_genes, _MOST_SAMPLES_IN_DUAL)
    solve = _solve_in_dual if in_dual else _solve_by_iteration
    return sizes * solve(z, sizes, target, penalty)


def _solve_in_dual(z: ZValues, sizes: np.ndarray, target: np.ndarray, penalty: float) -> np.ndarray:
    gram = penalty * np.eye(len(target))
    for genes, block in z.gene_blocks():
        block *= sizes[genes]
        gram += block @ block.T
    sample_weights = linalg.solve(gram, target, assume_a="pos")
    return sizes * z.correlate(sample_weights[:, None])[:, 0]


def _solve_by_iteration(
    z: ZValues, sizes: np.ndarray, target: np.ndarray, penalty: float
) -> np.ndarray:
    """Solve the normal equations by conjugate gradients, which needs no square matrix at all."""
    shape = len(sizes), len(sizes)
    diagonal = (len(target) - 1) * sizes**2 + penalty
    normal_matrix = LinearOperator(
        shape, lambda v: sizes * z.gram_product(sizes * v) + penalty * v, dtype=float
    )
    preconditioner = LinearOperator(shape, lambda v: v / diagonal, dtype=float)
    right_side = sizes * z.correlate(target[:, None])[:, 0]
    solution, failed = cg(normal_matrix, right_side, rtol=_TOLERANCE, M=preconditioner)
    if failed:
        raise ValueError(
            "The ridge regression did not converge. Check that X is on a log scale, or use "
            "method='weighted'."
        )
    return solution
