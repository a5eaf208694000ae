"""The paper's further analyses, many comparisons in one table, and sets that tell one story."""

from ._agreement import split_agreement
from ._collections import compare_collections
from ._comparisons import compare_contrasts, compare_groups
from ._false_discoveries import gene_fdr, tail_fdr
from ._groups import group_sets
from ._themes import set_network, themes

__all__ = [
    "compare_collections",
    "compare_contrasts",
    "compare_groups",
    "gene_fdr",
    "group_sets",
    "set_network",
    "split_agreement",
    "tail_fdr",
    "themes",
]
