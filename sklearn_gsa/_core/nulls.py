"""Gene scores under each null model, a batch of draws at a time.

A batch depends on the seed and its own number alone, so results are the same whichever worker
draws it, and a longer run begins with the draws of a shorter one.
"""

from collections.abc import Callable

import numpy as np

from .arrangements import Arrangements
from .gene_scores import GeneModel
from .gene_scores.linear import LinearScorer

BATCH = 128
#: A null value this close to the observed one is a tie. It is well above the kernels' error.
TIE = {np.float32: 1e-5, np.float64: 1e-9}
# Among more arrangements than this, the observed one does not come up.
_NEVER_DRAWN = 10**12


class Null:
    """Draws for the chosen `genes` of a model. A full listing may have up to `most_listed`."""

    #: The number of draws that make a full listing, or None if draws are random.
    n_listed: int | None = None
    dtype: type[np.floating] = np.float32

    def __init__(self, model: GeneModel, genes: np.ndarray, seed: int, most_listed: int) -> None:
        self._seed = seed
        self._prepare(model, genes, most_listed)

    def batch(self, number: int) -> np.ndarray:
        """Return z, genes by `BATCH` draws."""
        raise NotImplementedError

    def observed(self) -> np.ndarray | None:
        """Return the observed z as one column, rounded as a draw of it would be, if one may be."""
        return None

    def _prepare(self, model: GeneModel, genes: np.ndarray, most_listed: int) -> None:
        self._scorer = model.null_scorer(genes, self.dtype)

    def _generator(self, number: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=(number,)))


class Permutation(Null):
    """The outcome, shuffled within blocks."""

    def _prepare(self, model: GeneModel, genes: np.ndarray, most_listed: int) -> None:
        self._n_samples = model.design.n_samples
        self._arrangements = Arrangements(model.labels, model.design.strata)
        if self._arrangements.count <= most_listed:
            # One miscount would show in an exact p-value, so near ties need float64.
            self.n_listed, self.dtype = self._arrangements.count, np.float64
        super()._prepare(model, genes, most_listed)

    def batch(self, number: int) -> np.ndarray:
        """See `Null`."""
        if self.n_listed:
            orders = self._arrangements.listed(number * BATCH + np.arange(BATCH))
        else:
            orders = self._arrangements.draw(self._generator(number), BATCH)
        return self._scorer.permuted(orders)

    def observed(self) -> np.ndarray | None:
        """See `Null`."""
        if self._arrangements.count > _NEVER_DRAWN:
            return None
        unmoved = np.tile(np.arange(self._n_samples), (BATCH, 1))
        return np.ascontiguousarray(self._scorer.permuted(unmoved)[:, :1])


class Rotation(Null):
    """A random direction in the residual space, in place of the outcome."""

    def _prepare(self, model: GeneModel, genes: np.ndarray, most_listed: int) -> None:
        super()._prepare(model, genes, most_listed)
        if not isinstance(self._scorer, LinearScorer):
            raise ValueError(
                "null_model='rotation' needs a linear model, and a Cox score has no residual "
                "space to rotate in. Use null_model='permutation' for survival."
            )
        self._rotated = self._scorer.rotated

    def batch(self, number: int) -> np.ndarray:
        """See `Null`."""
        return self._rotated(self._generator(number), BATCH)


class Randomization(Null):
    """The observed scores dealt out to the genes at random, which makes every set a random one."""

    def _prepare(self, model: GeneModel, genes: np.ndarray, most_listed: int) -> None:
        self._observed = model.scores[genes, None].astype(self.dtype)

    def batch(self, number: int) -> np.ndarray:
        """See `Null`."""
        return self._generator(number).permuted(np.tile(self._observed, BATCH), axis=0)


class QuickRandomization(Randomization):
    """The same null from two shuffles a batch: the scores lie on a ring that turns a step a draw.

    Each draw is a uniformly random dealing, and gives a set other scores than the draw before.
    It needs no model, only the scores `z`.
    """

    def __init__(self, z: np.ndarray, seed: int) -> None:
        self._seed, self._observed = seed, z[:, None].astype(self.dtype)

    def batch(self, number: int) -> np.ndarray:
        """See `Null`."""
        rng, n_genes = self._generator(number), len(self._observed)
        if n_genes < BATCH:  # So short a ring would come full circle and repeat its draws.
            return super().batch(number)
        ring = np.resize(rng.permutation(self._observed[:, 0]), n_genes + BATCH - 1)
        return np.lib.stride_tricks.sliding_window_view(ring, BATCH)[rng.permutation(n_genes)]


NULL_MODELS: dict[str, Callable[[GeneModel, np.ndarray, int, int], Null]] = {
    "permutation": Permutation,
    "rotation": Rotation,
    "randomization": Randomization,
}
