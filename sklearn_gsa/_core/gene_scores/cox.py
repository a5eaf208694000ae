"""The Cox score statistic U / sqrt(I) of each gene, with the covariates in the null model.

Adding covariates to a gene does not change its score, so genes are reduced to their residuals.
A permutation then moves a sample's time, event and covariates together against those residuals.
Two matrix products and a walk through the risk sets give U and I for a batch of permutations.
"""

import numpy as np
from scipy import special
from scipy.stats import rankdata

from ..compiled import aligned_empty, aligned_product, kernel
from ..design import Design
from .base import ScoreOptions
from .risk_sets import RiskSets, fit_null_model
from .shrinkage import sam_s0

# I is a difference of sums. Below this share of them it is rounding, and the score is 0.
_LEAST_INFORMATION = 1e-5
# Genes walked together: their running sums stay in the fastest cache.
_BLOCK = 128


class CoxModel:
    """See `GeneModel`."""

    signed = True

    effects: np.ndarray | None = None

    def __init__(
        self,
        genes: np.ndarray,
        lengths: np.ndarray,
        outcome: np.ndarray,
        design: Design,
        options: ScoreOptions,
    ) -> None:
        self.genes, self.design = genes, design
        self.labels = design.interchangeable(outcome)
        self.sets = RiskSets(outcome[:, 0], outcome[:, 1], design.blocks)
        _check_design(outcome, design, self.sets)
        covariates = design.basis[self.sets.order]
        self.fit = fit_null_model(self.sets, covariates)

        shared = self.fit.information_with(covariates)
        sizes, axes = np.linalg.eigh(shared.T @ covariates)
        informative = sizes > 1e-9 * sizes.max(initial=0)
        #: The squared products of a gene with these columns are what the covariates take from I.
        self.overlaps = shared @ (axes[:, informative] / np.sqrt(sizes[informative]))

        self.offset = np.zeros_like(lengths)
        scorer = CoxScorer(self, np.arange(len(lengths)), np.float64)
        score, root = (part[:, 0] for part in scorer.parts(np.arange(len(outcome))[None]))
        auto = options.s0 == "auto"
        self.s0 = sam_s0(score * lengths, root * lengths) if auto else float(options.s0)
        self.offset = self.s0 / lengths
        self.scores = score / (root + self.offset)
        self._z = score / root

    def p_values(self) -> np.ndarray:
        """See `GeneModel`."""
        return 2 * special.ndtr(-np.abs(self._z))

    def null_scorer(self, genes: np.ndarray, dtype: type[np.floating]) -> "CoxScorer":
        """See `GeneModel`."""
        return CoxScorer(self, genes, dtype)


class CoxScorer:
    """See `NullScorer`."""

    def __init__(self, model: CoxModel, genes: np.ndarray, dtype: type[np.floating]) -> None:
        fit, sets = model.fit, model.sets
        self._places = np.argsort(sets.order)
        chosen = model.genes.astype(dtype, copy=False).take(genes, axis=1)
        self._genes = chosen.T.copy()
        self._squares = self._genes**2
        self._blocks = _in_blocks(chosen)
        self._offset = model.offset[genes, None].astype(dtype) if model.offset.any() else None
        self._residuals, self._expected = fit.residuals.astype(dtype), fit.expected.astype(dtype)
        self._overlaps = model.overlaps.T.astype(dtype)
        # The walk takes four steps at a time. Steps without a share or a death change nothing.
        padding = (0, -len(sets.order) % 4)
        # A running mean, unlike a running sum, cannot underflow where the risks are far apart.
        self._shares = np.pad(fit.risk / fit.at_risk, padding).astype(dtype)
        self._deaths = np.pad(sets.deaths, padding).astype(dtype)

    def permuted(self, orders: np.ndarray) -> np.ndarray:
        """See `NullScorer`."""
        score, root = self.parts(orders)
        if self._offset is not None:
            root += self._offset
        return np.divide(score, root, out=score)

    def parts(self, orders: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return U and sqrt(I), genes by draws."""
        steps = self._places[orders]  # Where each sample stands in each draw's walk.
        walks = np.zeros((len(orders), len(self._shares)), np.uint32)
        np.put_along_axis(walks, steps, np.arange(steps.shape[1]), axis=1)
        score = aligned_product(self._genes, self._residuals[steps.T])
        total = aligned_product(self._squares, self._expected[steps.T])
        taken = np.empty_like(total)
        _sum_squared_means(self._blocks, walks, self._shares, self._deaths, taken)
        for overlap in self._overlaps:
            taken += (self._genes @ overlap[steps.T]) ** 2
        _root_information(score.reshape(-1), total.reshape(-1), taken.reshape(-1))
        return score, total


def _in_blocks(genes: np.ndarray) -> np.ndarray:
    """Cut samples by genes into blocks by samples by `_BLOCK` genes, the last filled with 0."""
    padded = np.pad(genes, ((0, 0), (0, -genes.shape[1] % _BLOCK)))
    blocks = aligned_empty((padded.shape[1] // _BLOCK, len(genes), _BLOCK), genes.dtype)
    blocks[:] = padded.reshape(len(genes), -1, _BLOCK).swapaxes(0, 1)
    return blocks


def _check_design(outcome: np.ndarray, design: Design, sets: RiskSets) -> None:
    if np.abs(fit_null_model(sets, np.empty((len(outcome), 0))).residuals).max() < 1e-12:
        raise ValueError(
            "The outcome never varies within a block: no sample with an event is outlived by "
            "another of its block. Use larger blocks."
            if design.n_blocks > 1
            else "No sample with an event is outlived by another, so there is nothing to compare. "
            "Check the times and the events."
        )
    if design.basis.shape[1] >= sets.event.sum():
        raise ValueError(
            f"No degrees of freedom are left: the covariates have {design.basis.shape[1]} terms "
            f"for {sets.event.sum():.0f} events in {design.n_samples} samples. Use fewer."
        )
    # Ranks, so that the logarithm of the time is caught too.
    for with_covariates, columns in (
        (design, outcome),
        (Design(design.blocks, rankdata(design.covariates, axis=0)), rankdata(outcome, axis=0)),
    ):
        varies = Design(design.blocks, outcome[:, :0]).standardize(columns)[1] > 0
        if (varies & (with_covariates.standardize(columns)[1] == 0)).any():
            raise ValueError(
                "The covariates determine the survival time or event (one of them may be the "
                "outcome itself), so nothing is left to test. Remove that covariate."
            )


@kernel
def _sum_squared_means(
    blocks: np.ndarray, walks: np.ndarray, shares: np.ndarray, deaths: np.ndarray, out: np.ndarray
) -> None:
    """Sum, over the events, the square of each gene's mean in the risk set."""
    width = blocks.shape[2]
    means, sums = np.empty(width, out.dtype), np.empty((len(walks), width), out.dtype)
    for block in range(len(blocks)):
        genes = blocks[block]
        for draw in range(len(walks)):
            for g in range(width):
                means[g] = sums[draw, g] = 0
            for step in range(0, walks.shape[1], 4):
                samples = _four(walks[draw], step)
                share, weight = _four(shares, step), _four(deaths, step)
                for g in range(width):
                    mean, total = means[g], sums[draw, g]
                    for k in range(4):
                        # A stratum's first share is 1, which restarts the mean.
                        mean += share[k] * (genes[samples[k], g] - mean)
                        total += weight[k] * mean * mean
                    means[g], sums[draw, g] = mean, total
        for g in range(min(width, len(out) - block * width)):
            for draw in range(len(walks)):
                out[block * width + g, draw] = sums[draw, g]


@kernel
def _four(values: np.ndarray, first: int) -> tuple:
    """Return four values as a tuple, which stays in registers."""
    return values[first], values[first + 1], values[first + 2], values[first + 3]


@kernel
def _root_information(score: np.ndarray, total: np.ndarray, taken: np.ndarray) -> None:
    """Turn `total` into sqrt(I) in place. A gene without information gets 0 over 1."""
    number = total.dtype.type
    for i in range(len(total)):
        information = total[i] - taken[i]
        informative = information > number(_LEAST_INFORMATION) * total[i]
        total[i] = np.sqrt(information if informative else number(1))
        score[i] = score[i] if informative else number(0)
