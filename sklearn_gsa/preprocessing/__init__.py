"""Preparing RNA-seq counts, and tables with clinical columns, for gene set analysis."""

from ._columns import DropColumns
from ._counts import CountNormalizer

__all__ = ["CountNormalizer", "DropColumns"]
