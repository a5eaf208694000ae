"""Readers for expression tables, gene sets and outcomes, and renaming their genes."""

from ._expression.collapse import collapse_probes
from ._expression.reader import read_expression
from ._outcomes.reader import read_outcome
from ._sets.reader import read_gene_sets
from ._translation.translate import translate_genes

__all__ = [
    "collapse_probes",
    "read_expression",
    "read_gene_sets",
    "read_outcome",
    "translate_genes",
]
