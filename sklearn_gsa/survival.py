"""Survival prediction in Pipelines and model selection."""

from ._survival.cox import CoxRegression
from ._survival.selection import SurvivalKFold, concordance_index, concordance_scorer

__all__ = ["CoxRegression", "SurvivalKFold", "concordance_index", "concordance_scorer"]
