"""Null draws for gene scores that came without samples: random outcomes on another cohort.

Each gene's draws are standard normal, whatever the cohort. All that it lends is their correlation.
"""

import numpy as np

from .design import Design
from .gene_scores import ScoreOptions
from .gene_scores.linear import LinearModel
from .nulls import Rotation


class ReferenceDraws(Rotation):
    """z-values of the columns of `values`, samples by genes. Unless `signed`, only their sizes."""

    def __init__(self, values: np.ndarray, signed: bool, seed: int) -> None:
        n_samples, n_genes = values.shape
        design = Design(np.zeros(n_samples, dtype=int), np.empty((n_samples, 0)))
        # A model needs an outcome, but every draw replaces it.
        any_outcome = np.arange(n_samples, dtype=float)[:, None]
        model = LinearModel(*design.standardize(values), any_outcome, design, ScoreOptions())
        super().__init__(model, np.arange(n_genes), seed, most_listed=0)
        self._signed = signed

    def batch(self, number: int) -> np.ndarray:
        """See `Null`."""
        z = super().batch(number)
        return z if self._signed else np.abs(z, out=z)
