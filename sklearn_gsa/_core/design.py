"""The part of the linear model that is not of interest: blocks and covariates."""

import numpy as np
from scipy import sparse

# A vector that keeps less than this share of its length in a projection has only rounding left.
NEGLIGIBLE = 1e-10


class Design:
    """Blocks, numbered from 0, and a matrix of covariates with a row a sample.

    For a contrast, `compared` marks the samples of the classes that it weighs. Only they are
    permuted or rotated, so that the other classes may differ from them in any way.
    """

    def __init__(
        self, blocks: np.ndarray, covariates: np.ndarray, compared: np.ndarray | None = None
    ) -> None:
        self.blocks = blocks
        self.covariates = covariates
        self.compared = compared
        self.n_samples = len(blocks)
        sizes = np.bincount(blocks)
        self.n_blocks = len(sizes)
        self._averager = sparse.csr_array((1 / sizes[blocks], (blocks, np.arange(len(blocks)))))

        shifted = covariates - covariates[0]
        lengths = np.linalg.norm(shifted, axis=0)
        scaled = self.center(shifted) / np.where(lengths > 0, lengths, 1)
        vectors, weights, _ = np.linalg.svd(scaled, full_matrices=False)
        #: Orthonormal columns that span what the covariates add to the blocks.
        self.basis = vectors[:, weights > NEGLIGIBLE]
        self.rank = self.n_blocks + self.basis.shape[1]

    @property
    def strata(self) -> np.ndarray:
        """The groups, numbered from 0, within which the outcome is permuted."""
        if self.compared is None:
            return self.blocks
        groups = np.where(self.compared, self.blocks, self.n_blocks + np.arange(self.n_samples))
        return np.unique(groups, return_inverse=True)[1]

    def center(self, values: np.ndarray) -> np.ndarray:
        """Subtract the block means from each column, in place."""
        if self.n_blocks == 1:
            values -= values.mean(axis=0)
        else:
            values -= (self._averager @ values)[self.blocks]
        return values

    def adjust(self, values: np.ndarray) -> np.ndarray:
        """Take the covariates out of each centred column, in place."""
        if self.basis.size:
            values -= self.basis @ (self.basis.T @ values)
        return values

    def standardize(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each column's residual at length 1, and its length: 0 if there is none."""
        # Subtracting a member first keeps the digits of a column that is nearly constant.
        residuals = values - values[0]
        before = column_lengths(residuals) if self.rank > 1 else 0.0
        lengths = column_lengths(self.adjust(self.center(residuals)))
        lengths[lengths <= NEGLIGIBLE * before] = 0
        residuals *= reciprocal(lengths)
        return residuals, lengths

    def interchangeable(self, outcome: np.ndarray) -> np.ndarray:
        """Label alike the samples that a permutation can swap with no effect."""
        rows = np.hstack([outcome, self.covariates])
        _, first, labels = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        return first[labels.ravel()]


def column_lengths(values: np.ndarray) -> np.ndarray:
    """Return the Euclidean length of each column."""
    return np.sqrt(np.einsum("ij,ij->j", values, values))


def reciprocal(values: np.ndarray) -> np.ndarray:
    """Return 1 / values, with 0 for 0."""
    return np.divide(1, values, out=np.zeros_like(values), where=values > 0)
