"""Readers for expression tables, gene sets and outcomes."""

from ._collapse import collapse_probes
from ._expression import read_expression
from ._gene_sets import read_gene_sets
from ._outcome import read_outcome

__all__ = ["collapse_probes", "read_expression", "read_gene_sets", "read_outcome"]
