"""The test of gene sets against an outcome."""

from .estimator import GeneSetTest

__all__ = ["GeneSetTest"]
