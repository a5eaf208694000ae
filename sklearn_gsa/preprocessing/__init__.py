"""Preparing RNA-seq counts for gene set analysis."""

from ._counts import CountNormalizer

__all__ = ["CountNormalizer"]
