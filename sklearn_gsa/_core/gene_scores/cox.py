"""The Cox score statistic U / sqrt(I) of each gene, with the covariates in the null model.

Adding covariates to a gene does not change its score, so genes are reduced to their residuals.
A permutation then moves a sample's time, event and covariates together against those residuals.
"""

import numpy as np
from scipy.stats import rankdata

from ..compiled import kernel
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

    def null_scorer(self, genes: np.ndarray, dtype: type[np.floating]) -> "CoxScorer":
        """See `GeneModel`."""
        return CoxScorer(self, genes, dtype)


class CoxScorer:
    """See `NullScorer`."""

    def __init__(self, model: CoxModel, genes: np.ndarray, dtype: type[np.floating]) -> None:
        fit, sets = model.fit, model.sets
        self._order = sets.order
        self._genes = np.ascontiguousarray(model.genes[:, genes], dtype=dtype)
        self._squares = self._genes**2
        self._offset = model.offset[genes, None].astype(dtype)
        self._residuals, self._expected = fit.residuals.astype(dtype), fit.expected.astype(dtype)
        self._overlaps = model.overlaps.T.astype(dtype)
        # A running mean, unlike a running sum, cannot underflow where the risks are far apart.
        self._shares = (fit.risk / fit.at_risk).astype(dtype)
        self._deaths = sets.deaths.astype(dtype)

    def permuted(self, orders: np.ndarray) -> np.ndarray:
        """See `NullScorer`."""
        score, root = self.parts(orders)
        root += self._offset
        return np.divide(score, root, out=score)

    def parts(self, orders: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return U and sqrt(I), genes by draws."""
        steps = np.argsort(self._order)[orders]  # Where each sample stands in each draw's walk.
        score = self._genes.T @ self._residuals[steps.T]
        total = self._squares.T @ self._expected[steps.T]
        taken = np.empty_like(total)
        walks = np.argsort(steps, axis=1)
        _sum_squared_means(self._genes, walks, self._shares, self._deaths, taken)
        for overlap in self._overlaps:
            taken += (self._genes.T @ overlap[steps.T]) ** 2
        _root_information(score.reshape(-1), total.reshape(-1), taken.reshape(-1))
        return score, total


def _check_design(outcome: np.ndarray, design: Design, sets: RiskSets) -> None:
    if np.abs(fit_null_model(sets, np.empty((len(outcome), 0))).residuals).max() < 1e-12:
        raise ValueError(
            "The outcome never varies within a block: no sample with an event is outlived by "
            "another of its block. Use larger blocks, or samples with different times."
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
    genes: np.ndarray, walks: np.ndarray, shares: np.ndarray, deaths: np.ndarray, out: np.ndarray
) -> None:
    """Sum, over the events, the square of each gene's mean in the risk set."""
    means, sums = np.zeros(_BLOCK, genes.dtype), np.empty(_BLOCK, genes.dtype)
    for first in range(0, genes.shape[1], _BLOCK):
        width = min(_BLOCK, genes.shape[1] - first)
        for draw in range(len(walks)):
            means[:], sums[:] = 0, 0
            for step in range(walks.shape[1]):
                # A stratum's first share is 1, which restarts the mean.
                values, share = genes[walks[draw, step]][first:], shares[step]
                for g in range(width):
                    means[g] += share * (values[g] - means[g])
                weight = deaths[step]
                if weight > 0:
                    for g in range(width):
                        sums[g] += weight * means[g] * means[g]
            for g in range(width):
                out[first + g, draw] = sums[g]


@kernel
def _root_information(score: np.ndarray, total: np.ndarray, taken: np.ndarray) -> None:
    """Turn `total` into sqrt(I) in place. A gene without information gets 0 over 1."""
    for i in range(len(total)):
        information = total[i] - taken[i]
        informative = information > _LEAST_INFORMATION * total[i]
        total[i] = np.sqrt(information) if informative else 1
        score[i] = score[i] if informative else 0
