"""Gene sets as features, and the way back from a model to its sets."""

from .coefficients import coefficients_by_set
from .estimator import GeneSetTransformer

__all__ = ["GeneSetTransformer", "coefficients_by_set"]
