"""Preparing RNA-seq counts, single cells and tables with clinical columns for gene set analysis."""

from ._columns import DropColumns
from ._counts import CountNormalizer
from ._pseudobulk import pseudobulk

__all__ = ["CountNormalizer", "DropColumns", "pseudobulk"]
