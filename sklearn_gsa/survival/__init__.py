"""Survival prediction in Pipelines and model selection."""

from ._cox import CoxRegression
from ._selection import SurvivalKFold, concordance_index, concordance_scorer

__all__ = ["CoxRegression", "SurvivalKFold", "concordance_index", "concordance_scorer"]
