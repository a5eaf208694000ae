"""The paper's further analyses, and the grouping of sets that tell one story."""

from ._analysis.agreement import split_agreement
from ._analysis.collections import compare_collections
from ._analysis.false_discoveries import gene_fdr, tail_fdr
from ._analysis.groups import group_sets

__all__ = ["compare_collections", "gene_fdr", "group_sets", "split_agreement", "tail_fdr"]
