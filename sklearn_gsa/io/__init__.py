"""Readers for expression tables, gene sets, outcomes and ranked lists, and renaming their genes."""

from ._expression.collapse import collapse_probes
from ._expression.reader import read_expression
from ._outcomes.reader import read_outcome
from ._rankings.reader import read_ranking
from ._sets.reader import read_gene_sets
from ._translation.translate import translate_genes

__all__ = [
    "collapse_probes",
    "read_expression",
    "read_gene_sets",
    "read_outcome",
    "read_ranking",
    "translate_genes",
]
