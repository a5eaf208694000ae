"""The test of gene sets against an outcome."""

from .base import BaseSetTest
from .estimator import GeneSetTest

__all__ = ["BaseSetTest", "GeneSetTest"]
