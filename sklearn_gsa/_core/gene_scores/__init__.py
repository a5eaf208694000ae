"""Gene scores. To add one, write a `GeneModel` and register it here."""

from functools import partial

from .base import GeneModel, GeneScore, NullScorer, ScoreOptions
from .cox import CoxModel
from .linear import LinearModel

__all__ = ["GENE_SCORES", "GeneModel", "NullScorer", "ScoreOptions"]

GENE_SCORES: dict[str, GeneScore] = {
    "t": LinearModel,
    "moderated_t": partial(LinearModel, moderated=True),
    "f": partial(LinearModel, signed=False),
    "cox": CoxModel,
}
