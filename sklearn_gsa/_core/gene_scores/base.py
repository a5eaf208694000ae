"""What every gene score provides."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from ..design import Design


@dataclass(frozen=True)
class ScoreOptions:
    """The estimators' parameters of the same names."""

    z_transform: bool = True
    s0: float | Literal["auto"] = 0.0


class NullScorer(Protocol):
    """Scores of chosen genes under many arrangements of the outcome."""

    def permuted(self, orders: np.ndarray) -> np.ndarray:
        """Return genes by draws. In draw d, sample i has the outcome of ``orders[d, i]``."""


class GeneModel(Protocol):
    """A gene score fitted to one study."""

    design: Design
    #: False where only large values count.
    signed: bool
    #: The observed score of each gene, in float64.
    scores: np.ndarray
    #: Each gene's coefficient for the outcome, in the units of X. None for F and Cox scores.
    effects: np.ndarray | None
    #: Labels that are equal for samples whose outcomes are interchangeable.
    labels: np.ndarray
    s0: float

    def p_values(self) -> np.ndarray:
        """Return each gene's own p-value, from its score's distribution without s0."""

    def null_scorer(self, genes: np.ndarray, dtype: type[np.floating]) -> NullScorer:
        """Prepare the given genes for scoring in batches."""


#: Takes both results of `Design.standardize` for the usable genes, the outcome, and the rest.
GeneScore = Callable[[np.ndarray, np.ndarray, np.ndarray, Design, ScoreOptions], GeneModel]
