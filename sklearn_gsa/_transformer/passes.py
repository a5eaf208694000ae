"""`GeneSetTransformer`'s passes over X, chunk by chunk."""

import operator
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._core.design import Design, column_lengths
from .._core.features.base import Scorer
from .._core.gene_scores import GENE_SCORES, ScoreOptions
from .._core.gene_scores.risk_sets import NullFit, RiskSets
from .._core.gene_scores.t_and_f import scores_of_correlations
from .._core.moments import Chunk, centred_gram_product, centred_products
from .._inputs.chunks import Cells, Task, column_blocks, dense_rows, map_chunks, reduce_chunks
from .._inputs.expression import Expression
from .._inputs.genes import CellRules, Screening, inspect_chunk, screen_genes
from .._inputs.outcome import Outcome


class GeneScores(NamedTuple):
    """The usable genes' scores, and signed scores with a column for each contrast.

    The one contrast is the outcome itself, but for F, where each of `classes` is set against the
    rest. Two classes have one contrast, which rises with the last as t does. `targets`
    has for each contrast a centred number a sample.
    """

    scores: np.ndarray
    contrasts: np.ndarray
    targets: np.ndarray
    classes: tuple = ()


class Scored(NamedTuple):
    """The features, each column's count of NaN, and the values of the cells that were asked for."""

    features: np.ndarray
    n_missing: np.ndarray
    cell_values: np.ndarray


class ScreenedColumns(NamedTuple):
    """New samples, the screening of their columns, and the column of each fitted gene or -1."""

    expression: Expression
    genes: Screening
    columns: np.ndarray

    @property
    def usable(self) -> np.ndarray:
        """The mask of the fitted genes that these samples have and can standardize."""
        return (self.columns >= 0) & self.genes.usable[self.columns]

    def mean_and_scale(self) -> tuple[np.ndarray, np.ndarray]:
        """Return them for each fitted gene, with NaN for one that is not `usable`."""
        by_column = np.array(mean_and_scale(self.genes, self.expression.values.shape[0]))
        mean, scale = np.where(self.usable, by_column[:, self.columns], np.nan)
        return mean, scale


class TrainingZ:
    """The `ZValues` of an X in any storage."""

    def __init__(self, values: Any, genes: Screening, n_jobs: int | None) -> None:
        self._values, self._n_jobs = values, n_jobs
        self._mean, self._usable = genes.moments.mean, np.flatnonzero(genes.usable)
        self._scale = mean_and_scale(genes, values.shape[0])[1][self._usable]
        self._extremes = genes.moments.lowest, genes.moments.highest
        self.n_samples = values.shape[0]

    def gene_blocks(self) -> Iterator[tuple[slice, np.ndarray]]:
        """See `ZValues`."""
        first = 0
        for block in column_blocks(self._values, self._usable):
            genes = slice(first, first := first + block.shape[1])
            yield genes, self._standardized(block, genes)

    def sample_blocks(self) -> Iterator[np.ndarray]:
        """See `ZValues`."""
        return (self._standardized(block) for _, block in dense_rows(self._values, self._usable))

    def extremes(self) -> np.ndarray:
        """See `ZValues`."""
        return self._standardized(np.array(self._extremes)[:, self._usable])

    def correlate(self, columns: np.ndarray) -> np.ndarray:
        """See `ZValues`."""
        products = self._sum_over_chunks(_multiply, columns)
        return (products[:, self._usable] / self._scale).T

    def gram_product(self, vector: np.ndarray) -> np.ndarray:
        """See `ZValues`."""
        by_column = np.zeros(len(self._mean))
        by_column[self._usable] = vector / self._scale
        return self._sum_over_chunks(_multiply_twice, by_column)[self._usable] / self._scale

    def _standardized(self, block: np.ndarray, genes: slice = slice(None)) -> np.ndarray:
        block -= self._mean[self._usable[genes]]
        block /= self._scale[genes]
        block[np.isnan(block)] = 0
        return block

    def _sum_over_chunks(self, task: Task, factor: np.ndarray) -> np.ndarray:
        return reduce_chunks(task, operator.add, (factor, self._mean), self._values, self._n_jobs)


def mean_and_scale(genes: Screening, n_samples: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each column's mean and standard deviation, with NaN for one that is not usable."""
    deviations = np.sqrt(genes.moments.squares / max(n_samples - 1, 1))
    mean, scale = np.where(genes.usable, [genes.moments.mean, deviations], np.nan)
    return mean, scale


def screen_columns(
    expression: Expression,
    columns: np.ndarray,
    nan_policy: str,
    n_jobs: int | None,
    *,
    for_ranks: bool = False,
) -> ScreenedColumns:
    """Screen the `columns` that hold fitted genes. An X that is not in memory is screened whole."""
    values, wanted = expression.values, np.unique(columns[columns >= 0])
    in_memory = isinstance(values, np.ndarray) or sparse.issparse(values)
    if in_memory and len(wanted) < values.shape[1]:
        names = expression.gene_labels[wanted]
        expression = Expression(values[:, wanted], names, expression.samples)
        columns = np.where(columns >= 0, np.searchsorted(wanted, columns), -1)
    genes = screen_genes(expression, nan_policy, n_jobs, for_ranks=for_ranks)
    return ScreenedColumns(expression, genes, columns)


def score_genes(values: Any, outcome: Outcome, genes: Screening, n_jobs: int | None) -> GeneScores:
    """Score the usable genes against the outcome."""
    if outcome.gene_score == "cox":
        scores = _cox_scores(values, outcome, genes.moments.mean, np.flatnonzero(genes.usable))
        return GeneScores(scores, scores[:, None], _martingale_residuals(outcome)[:, None])
    n_samples, lengths = values.shape[0], np.sqrt(genes.moments.squares[genes.usable])
    if n_samples < 3:
        raise ValueError("Gene scores need at least 3 samples. Use a method that takes no y.")
    targets = outcome.values - outcome.values.mean(axis=0)
    columns = targets / column_lengths(targets)
    products = reduce_chunks(_multiply, operator.add, (columns, genes.moments.mean), values, n_jobs)
    r = products[:, genes.usable] / lengths
    moderated = outcome.gene_score == "moderated_t"
    contrasts = np.column_stack(
        [scores_of_correlations(row, lengths, n_samples, moderated=moderated) for row in r]
    )
    if outcome.gene_score != "f":
        return GeneScores(contrasts[:, 0], contrasts, targets)

    outside_class = 1 - outcome.values.mean(axis=0)
    multiple_r = np.sqrt(outside_class @ r**2)
    scores = scores_of_correlations(multiple_r, lengths, n_samples, len(r) - 1, signed=False)
    first = 1 if len(outcome.classes) == 2 else 0
    return GeneScores(scores, contrasts[:, first:], targets[:, first:], outcome.classes[first:])


def score_samples(
    expression: Expression,
    scorer: Scorer,
    n_sets: int,
    rules: CellRules,
    cells: Cells,
    n_jobs: int | None,
) -> Scored:
    """Check the values by `rules`, score the samples and pick out `cells`, all in one pass."""
    values = expression.values
    features = np.empty((values.shape[0], n_sets))
    n_missing, first_bad, cell_values = np.zeros(values.shape[1], dtype=int), None, []
    results = map_chunks(_score, (scorer, rules, cells), values, n_jobs, by_row=True)
    for rows, scores, bad, missing, picked in results:
        features[rows], first_bad = scores, first_bad or bad
        n_missing += missing
        cell_values.append(picked)
    if first_bad:
        raise first_bad.error(expression)
    return Scored(features, n_missing, np.vstack(cell_values))


def _martingale_residuals(outcome: Outcome) -> np.ndarray:
    """Return each sample's events, less those expected in its time without regard to any gene."""
    time, event = outcome.values.T
    risk_sets = RiskSets(time, event, np.zeros(len(time)))
    residuals = np.empty(len(time))
    residuals[risk_sets.order] = NullFit(risk_sets, np.zeros(len(time))).residuals
    return residuals


def _cox_scores(values: Any, outcome: Outcome, mean: np.ndarray, genes: np.ndarray) -> np.ndarray:
    n_samples = values.shape[0]
    design = Design(np.zeros(n_samples, dtype=np.intp), np.empty((n_samples, 0)))
    scores, first = np.empty(len(genes)), 0
    for block in column_blocks(values, genes):
        part = slice(first, first := first + block.shape[1])
        np.copyto(block, mean[genes[part]], where=np.isnan(block))
        model = GENE_SCORES["cox"](
            *design.standardize(block), outcome.values, design, ScoreOptions()
        )
        scores[part] = model.scores
    return scores


def _multiply(shared: tuple[np.ndarray, np.ndarray], chunk: Chunk, rows: slice) -> np.ndarray:
    columns, mean = shared
    return centred_products(chunk, columns[rows], mean)


def _multiply_twice(shared: tuple[np.ndarray, np.ndarray], chunk: Chunk, rows: slice) -> np.ndarray:
    return centred_gram_product(chunk, *shared)


def _score(shared: tuple[Scorer, CellRules, Cells], chunk: Chunk, rows: slice) -> tuple:
    scorer, rules, cells = shared
    bad, n_missing = inspect_chunk(rules, chunk, rows)
    return rows, np.nan if bad else scorer(chunk), bad, n_missing, cells.within(chunk, rows)
