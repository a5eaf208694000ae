"""Genes with their scores: what a test of gene sets starts from, with samples or without."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._inputs.expression import Expression
from .._inputs.vocabulary import as_text


@dataclass(frozen=True)
class ScoredGenes:
    """`scores` has a value for each `usable` column of the expression, in its order."""

    expression: Expression
    usable: np.ndarray
    excluded_genes: pd.Series
    scores: np.ndarray
    #: False where only large scores count.
    signed: bool

    @property
    def gene_scores(self) -> pd.Series:
        """The observed scores by gene."""
        genes = self.expression.gene_labels[self.usable].rename("gene")
        return pd.Series(self.scores, index=genes, name="score")

    def by_name(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the columns in a mask, and their places among the scores, in order of name.

        float32 sums round by the order of their terms. This one makes X's order irrelevant.
        """
        columns = np.flatnonzero(chosen)
        if (genes := self.expression.genes) is not None:
            names = as_text(genes.to_numpy(dtype=object)[columns])
            columns = columns[sorted(range(len(names)), key=names.__getitem__)]
        return columns, (np.cumsum(self.usable) - 1)[columns]
