"""From a `GeneSetTest`'s inputs to gene scores, with the names that belong to them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._core.design import Design
from .._core.gene_scores import GENE_SCORES, GeneModel, ScoreOptions
from .._inputs.counts import warn_if_counts
from .._inputs.design import as_design
from .._inputs.expression import Expression, as_expression
from .._inputs.genes import report_exclusions, screen_genes
from .._inputs.names import as_text
from .._inputs.outcome import Outcome, as_outcome


@dataclass(frozen=True)
class Study:
    """Checked inputs. The model has a gene for each usable column of X, in X's order."""

    expression: Expression
    outcome: Outcome
    comparison: str
    usable: np.ndarray
    excluded_genes: pd.Series
    model: GeneModel
    options: ScoreOptions
    nan_policy: str

    @property
    def gene_scores(self) -> pd.Series:
        """The observed scores by gene."""
        genes = self.expression.gene_labels[self.usable].rename("gene")
        return pd.Series(self.model.scores, index=genes, name="score")

    def by_name(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the columns of X in a mask, and the model's genes for them, in order of name.

        float32 sums round by the order of their terms. This one makes X's order irrelevant.
        """
        columns = np.flatnonzero(chosen)
        if (genes := self.expression.genes) is not None:
            names = as_text(genes.to_numpy(dtype=object)[columns])
            columns = columns[sorted(range(len(names)), key=names.__getitem__)]
        return columns, (np.cumsum(self.usable) - 1)[columns]

    def subset(self, samples: np.ndarray) -> "Study":
        """Score the genes again on the samples in a mask. The words still describe them all."""
        whole, design = self.expression, self.model.design
        return _score_genes(
            Expression(whole.dense()[samples], whole.genes, whole.sample_labels[samples]),
            replace(self.outcome, values=self.outcome.values[samples]),
            Design(pd.factorize(design.blocks[samples])[0], design.covariates[samples]),
            self.comparison,
            self.options,
            self.nan_policy,
        )


def prepare_study(test: Any, X: Any, y: Any, blocks: Any, covariates: Any) -> Study:
    """Check the data and score every usable gene, with the settings of `test`."""
    expression = as_expression(X, test.gene_names, min_samples=2)
    outcome = as_outcome(y, expression, test.gene_score, test.positive_class)
    design, adjustments = as_design(expression, blocks, covariates)
    options = ScoreOptions(bool(test.z_transform), test.s0)
    comparison = outcome.comparison + adjustments
    return _score_genes(expression, outcome, design, comparison, options, test.nan_policy)


def _score_genes(
    expression: Expression,
    outcome: Outcome,
    design: Design,
    comparison: str,
    options: ScoreOptions,
    nan_policy: str,
) -> Study:
    values, reasons = screen_genes(expression, nan_policy)
    warn_if_counts(values)

    genes, lengths = design.standardize(values)
    reasons[(lengths == 0) & (reasons == "")] = "determined by the blocks and covariates"
    usable = reasons == ""
    if not usable.any():
        raise ValueError(
            f"No gene is usable: every one is {' or '.join(sorted(set(reasons)))}. Check that X "
            "holds expression values."
        )
    if not usable.all():
        genes, lengths = genes[:, usable], lengths[usable]
    model = GENE_SCORES[outcome.gene_score](genes, lengths, outcome.values, design, options)
    excluded = report_exclusions(expression.gene_labels, reasons)
    return Study(expression, outcome, comparison, usable, excluded, model, options, nan_policy)
