"""What every feature method takes and gives."""

from collections.abc import Callable, Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np
from scipy import sparse

from ..moments import Chunk
from ..statistics import SetIndex

#: Returns samples by sets, each row from its own sample alone. The used columns hold no infinity.
Scorer = Callable[[Chunk], np.ndarray]


@runtime_checkable
class SplitsByGene(Protocol):
    """A `Scorer` whose features are sums over genes, so that `explain` can go down to those."""

    def by_gene(self, z: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """Split ``features @ slopes`` among the genes. `z` and the result are samples by genes."""


class ZValues(Protocol):
    """Z, the standardized training samples by the usable genes. Each call reads X once or more."""

    n_samples: int

    def gene_blocks(self) -> Iterator[tuple[slice, np.ndarray]]:
        """Yield some of the genes, and their columns of Z."""

    def sample_blocks(self) -> Iterator[np.ndarray]:
        """Yield the rows of Z, some at a time."""

    def extremes(self) -> np.ndarray:
        """Return each gene's lowest and highest z, as two rows. This does not read X."""

    def correlate(self, columns: np.ndarray) -> np.ndarray:
        """Return ``Z.T @ columns``."""

    def gram_product(self, vector: np.ndarray) -> np.ndarray:
        """Return ``Z.T @ Z @ vector``."""


class Training(NamedTuple):
    """What a method may learn from. Its genes are the usable ones, in X's order."""

    #: The sets, and in ``sets.basis`` the basis.
    sets: SetIndex
    z: ZValues
    #: Signed gene scores, with a column for each contrast of the outcome. None if y is not used.
    contrasts: np.ndarray | None = None
    #: For each contrast, a number a sample that rises with it. They have a mean of 0.
    targets: np.ndarray | None = None
    max_rank: int | None = None


class Learnt(NamedTuple):
    """What a method keeps. Users store it in pickles, so it is plain arrays."""

    #: One for each of ``Training.sets.members``.
    weights: np.ndarray
    #: How often each gene is in the basis, if the features are restandardized.
    basis: np.ndarray | None = None
    #: The column of ``Training.contrasts`` that each set follows, if it follows one.
    contrast_of_set: np.ndarray | None = None
    #: The features depend on every usable gene, as ranks do, and not only on the listed ones.
    needs_all_genes: bool = False
    #: Whatever else the method needs. Users' pickles hold these by name.
    tables: Mapping[str, np.ndarray] = MappingProxyType({})
    #: The position down to which genes score by their mean rank, undetected ones too.
    rank_cap: int | None = None
    #: Down genes only take away from a score that stops at 0.
    stops_at_zero: bool = False


class Fitted(NamedTuple):
    """A fitted transformer's arrays, cut down to the genes that its features use."""

    #: Sets by genes.
    weights: sparse.csr_array
    basis: np.ndarray | None
    mean: np.ndarray
    scale: np.ndarray
    #: Where each gene stands among the chunks' `n_columns`, or -1 if it is absent.
    columns: np.ndarray
    n_columns: int
    #: The sets' own weights, one for each stored entry of `weights`, if they are in use.
    listed_weights: np.ndarray | None
    tables: Mapping[str, np.ndarray]
    #: For ranks after `adapt`: the training means and deviations, which values are brought to.
    training_scale: np.ndarray | None

    @property
    def sets(self) -> SetIndex:
        """The sets, as rows of these genes."""
        return SetIndex.of(self.weights, self.basis, self.listed_weights)

    @property
    def gene_of_column(self) -> np.ndarray:
        """The inverse of `columns`, with -1 for a column that holds none of these genes."""
        present = self.columns >= 0
        genes = np.full(self.n_columns, -1, dtype=np.int32)
        genes[self.columns[present]] = np.flatnonzero(present)
        return genes


class FeatureMethod(Protocol):
    """The module of one method."""

    def learn(self, training: Training) -> Learnt:
        """Learn from the training samples."""

    def scorer(self, fitted: Fitted) -> Scorer:
        """Prepare to score chunks of new samples."""


def per_set_size(sets: SetIndex, factors: np.ndarray | float = 1.0) -> np.ndarray:
    """Give each listing its factor times its weight over its set's size, so that sums are means."""
    weighted = factors if sets.weights is None else factors * sets.weights
    return weighted / np.repeat(sets.sizes, sets.sizes)
