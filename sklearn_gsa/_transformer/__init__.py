"""Gene sets as features; explaining a model of them, and adapting it to another cohort."""

from .adapting import adapt
from .coefficients import coefficients_by_set
from .estimator import GeneSetTransformer
from .explaining import Explanation, explain

__all__ = ["Explanation", "GeneSetTransformer", "adapt", "coefficients_by_set", "explain"]
