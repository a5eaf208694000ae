"""From a `GeneSetTest`'s inputs to gene scores, with the names that belong to them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._core.design import Design
from .._core.gene_scores import GENE_SCORES, GeneModel, ScoreOptions
from .._inputs.contrast import as_contrast
from .._inputs.depth import warn_of_unequal_depth
from .._inputs.design import as_design
from .._inputs.expression import Expression, as_expression
from .._inputs.genes import report_exclusions, screen_genes, usable_genes
from .._inputs.outcome import Outcome, as_outcome
from .._inputs.single_cells import warn_of_single_cells
from .._inputs.subjects import average_subjects
from .scored_genes import ScoredGenes


@dataclass(frozen=True)
class StudySettings:
    """The parameters of `GeneSetTest` that decide the gene scores."""

    gene_names: Any
    gene_score: str
    positive_class: Any
    contrast: Any
    options: ScoreOptions
    nan_policy: str
    layer: str | None = None


@dataclass(frozen=True)
class Study(ScoredGenes):
    """Checked inputs. The model has a gene for each usable column of X, in X's order."""

    outcome: Outcome
    comparison: str
    model: GeneModel
    settings: StudySettings
    #: The rows of X, which are more than the model's where a subject's samples were averaged.
    n_samples: int

    def subset(self, samples: np.ndarray) -> "Study":
        """Score the genes again on the samples in a mask. The words still describe them all."""
        whole, design = self.expression, self.model.design
        compared = None if design.compared is None else design.compared[samples]
        return _score_genes(
            Expression(whole.dense()[samples], whole.genes, whole.sample_labels[samples]),
            replace(self.outcome, values=self.outcome.values[samples]),
            Design(pd.factorize(design.blocks[samples])[0], design.covariates[samples], compared),
            self.comparison,
            self.settings,
        )


def prepare_study(
    settings: StudySettings, X: Any, y: Any, blocks: Any, covariates: Any, subjects: Any = None
) -> Study:
    """Check the data and score every usable gene."""
    expression = as_expression(X, settings.gene_names, layer=settings.layer, min_samples=2)
    if subjects is None:
        study = _compare(settings, expression, y, blocks, covariates)
        warn_of_unequal_depth(expression, study.outcome.values, study.model.design)
        return study
    rows = average_subjects(expression, y, blocks, covariates, subjects, settings.nan_policy)
    with rows.explaining_errors():
        study = _compare(settings, rows.expression, rows.y, rows.blocks, rows.covariates)
    warn_of_unequal_depth(expression, study.outcome.values, study.model.design, rows.row_of_sample)
    return replace(study, comparison=study.comparison + rows.words, n_samples=rows.n_samples)


def _compare(
    settings: StudySettings, expression: Expression, y: Any, blocks: Any, covariates: Any
) -> Study:
    if settings.contrast is None:
        outcome = as_outcome(y, expression, settings.gene_score, settings.positive_class)
        design, adjustments = as_design(expression, blocks, covariates)
    else:
        design, adjustments = as_design(expression, blocks, covariates)
        outcome, design = as_contrast(settings.contrast, y, expression, settings.gene_score, design)
    return _score_genes(expression, outcome, design, outcome.comparison + adjustments, settings)


def _score_genes(
    expression: Expression,
    outcome: Outcome,
    design: Design,
    comparison: str,
    settings: StudySettings,
) -> Study:
    values = expression.dense()
    screening = screen_genes(replace(expression, values=values), settings.nan_policy)
    if (screening.moments.n_measured < len(values)).any():
        values = np.where(np.isnan(values), screening.moments.mean, values)
    warn_of_single_cells(values, screening.usable, expression.samples)

    genes, lengths = design.standardize(values)
    determined = screening.usable & (lengths == 0)
    reasons = np.where(determined, "determined by the blocks and covariates", screening.reasons)
    usable = usable_genes(reasons)
    if not usable.all():
        genes, lengths = genes[:, usable], lengths[usable]
    gene_score = GENE_SCORES[outcome.gene_score]
    model = gene_score(genes, lengths, outcome.values, design, settings.options)
    excluded = report_exclusions(expression.gene_labels, reasons)
    return Study(
        expression,
        usable,
        excluded,
        model.scores,
        model.signed,
        outcome,
        comparison,
        model,
        settings,
        design.n_samples,
    )
