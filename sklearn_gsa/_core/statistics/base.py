"""What every set statistic takes and gives."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class SetIndex:
    """Set i holds the rows ``members[starts[i]:starts[i + 1]]`` of a matrix of z-values.

    `basis` says how often each row is in the basis, and is None without restandardization.
    `weights` has a factor for each member's z, and is None if all count alike.
    """

    starts: np.ndarray
    members: np.ndarray
    basis: np.ndarray | None
    n_genes: int
    weights: np.ndarray | None = None

    @classmethod
    def over(
        cls, genes: np.ndarray, membership: sparse.csr_array, basis: np.ndarray | None
    ) -> "SetIndex":
        """Index the sets into z-values that hold only the columns `genes`, in that order.

        `membership` holds True for each member, or its weight.
        """
        chosen = membership[:, genes]
        chosen.sort_indices()
        weights = None if chosen.dtype == bool else chosen.data
        return cls.of(chosen, None if basis is None else basis[genes], weights)

    @classmethod
    def of(
        cls, listed: sparse.csr_array, basis: np.ndarray | None, weights: np.ndarray | None = None
    ) -> "SetIndex":
        """Index the sets into z-values that hold all columns of a matrix with sorted indices."""
        members = listed.indices.astype(np.uint32)  # Spares kernels the test for negatives.
        return cls(listed.indptr.astype(np.int64), members, basis, listed.shape[1], weights)

    @property
    def sizes(self) -> np.ndarray:
        """The number of genes in each set."""
        return np.diff(self.starts)

    @property
    def owners(self) -> np.ndarray:
        """The set of each of `members`."""
        return np.repeat(np.arange(len(self.starts) - 1), self.sizes)

    def without_signs(self) -> "SetIndex":
        """Keep only the size of each weight, for scores that have no direction."""
        return self if self.weights is None else replace(self, weights=np.abs(self.weights))


class Tails(NamedTuple):
    """The evidence for each direction, sets by columns. Without a direction, `down` is None."""

    up: np.ndarray
    down: np.ndarray | None

    def score(self) -> np.ndarray:
        """Return the signed score: the larger side, negated if it is `down`."""
        return self.up if self.down is None else np.where(self.up >= self.down, self.up, -self.down)

    def tested(self, alternative: str) -> np.ndarray:
        """Return the quantity whose large values count against the null."""
        if self.down is None or alternative == "up":
            return self.up
        return self.down if alternative == "down" else np.maximum(self.up, self.down)


class SetStatistic(Protocol):
    """A statistic prepared for given sets."""

    #: True if the statistic's size does not depend on the units of z.
    scale_free: bool

    def __call__(self, z: np.ndarray) -> Tails:
        """Score every set in each column of a C-ordered genes-by-columns matrix, in its dtype."""
