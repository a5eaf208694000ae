"""t, moderated t and F from each gene's correlation with the outcome.

Every score is a function of

    t = r / (sqrt(own_weight * (1 - r²) + prior) + offset)

where r is the partial correlation, `prior` is 0 without moderation and `offset` is 0 without s0.
For F, r² is summed over the outcome's columns and F = t² / their number.
"""

from typing import NamedTuple

import numpy as np

from .base import ScoreOptions
from .shrinkage import sam_s0, variance_prior
from .z_values import f_to_z, t_to_z

#: Keeps the score of a gene that fits perfectly finite, and the same whatever the rounding.
LEAST_UNEXPLAINED = 1e-16


class Regressions(NamedTuple):
    """Each gene's fit to the outcome, once the blocks and covariates are taken out of both."""

    r: np.ndarray
    #: 1 - r², which the caller may know more exactly than r.
    unexplained: np.ndarray
    gene_lengths: np.ndarray
    df_residual: int
    df_outcome: int = 1
    #: Puts s0 in the units of t's coefficient. For F, s0 is in those of the residuals.
    outcome_length: float = 1.0


class ScoreFormula:
    """The formula above, with the prior and s0 that the observed fits give."""

    def __init__(
        self, fits: Regressions, options: ScoreOptions, *, moderated: bool, signed: bool
    ) -> None:
        self.signed, self.z_transform = signed, options.z_transform
        self.df_outcome = fits.df_outcome
        df, lengths = fits.df_residual, fits.gene_lengths

        df_prior, prior_variance = 0.0, 0.0
        if moderated:
            df_prior, prior_variance = variance_prior(lengths**2 * fits.unexplained / df, df)
        self.df = min(df + df_prior, df * len(lengths))
        self.own_weight = 1 / (df + df_prior)
        self.prior = (1 - df * self.own_weight) * prior_variance / lengths**2

        if options.s0 == "auto":
            units = lengths / fits.outcome_length
            errors = np.sqrt(self.own_weight * fits.unexplained + self.prior) * units
            self.s0 = sam_s0(fits.r * units, errors)
        else:
            self.s0 = float(options.s0)
        self.offset = self.s0 * fits.outcome_length / lengths
        self.is_plain_t = signed and not moderated and self.s0 == 0

    def __call__(
        self,
        r: np.ndarray,
        unexplained: np.ndarray,
        genes: np.ndarray | slice = slice(None),
        shrinkage: np.ndarray | float = 1.0,
    ) -> np.ndarray:
        """Score in float64. `shrinkage` is the drawn outcome's length over the observed one's."""
        deviation = np.sqrt(self.own_weight * unexplained + self.prior[genes])
        t = r / (deviation + self.offset[genes] * shrinkage)
        if self.signed:
            return t_to_z(t, self.df) if self.z_transform else t
        f = t * t / self.df_outcome
        return f_to_z(f, self.df_outcome, self.df) if self.z_transform else f


def scores_of_correlations(
    r: np.ndarray,
    gene_lengths: np.ndarray,
    n_samples: int,
    df_outcome: int = 1,
    *,
    moderated: bool = False,
    signed: bool = True,
) -> np.ndarray:
    """Score a model without blocks or covariates, where only sums over the samples are at hand."""
    # Of a perfect fit, such sums leave only rounding.
    unexplained = np.where(r * r < 1 - 1e-14, 1 - r * r, LEAST_UNEXPLAINED)
    fits = Regressions(r, unexplained, gene_lengths, n_samples - 1 - df_outcome, df_outcome)
    return ScoreFormula(fits, ScoreOptions(), moderated=moderated, signed=signed)(r, unexplained)
