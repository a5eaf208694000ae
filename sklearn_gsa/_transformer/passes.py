"""`GeneSetTransformer`'s passes over X, chunk by chunk."""

import operator
from typing import Any, NamedTuple

import numpy as np

from .._core.design import Design, column_lengths
from .._core.features.base import Scorer
from .._core.gene_scores import GENE_SCORES, ScoreOptions
from .._core.gene_scores.t_and_f import scores_of_correlations
from .._core.moments import Chunk, centred_products
from .._inputs.chunks import column_blocks, map_chunks, reduce_chunks
from .._inputs.expression import Expression
from .._inputs.genes import CellRules, Screening, inspect_chunk
from .._inputs.outcome import Outcome


class GeneScores(NamedTuple):
    """The usable genes' scores, and signed scores with a column for each contrast.

    The one contrast is the outcome itself, but for F, where each of `classes` is set against the
    rest. Two classes have one contrast, which rises with the last as t does.
    """

    scores: np.ndarray
    contrasts: np.ndarray
    classes: tuple = ()


def score_genes(values: Any, outcome: Outcome, genes: Screening, n_jobs: int | None) -> GeneScores:
    """Score the usable genes against the outcome."""
    if outcome.gene_score == "cox":
        scores = _cox_scores(values, outcome, genes.moments.mean, np.flatnonzero(genes.usable))
        return GeneScores(scores, scores[:, None])
    n_samples, lengths = values.shape[0], np.sqrt(genes.moments.squares[genes.usable])
    if n_samples < 3:
        raise ValueError("Gene scores need at least 3 samples. Use a method that takes no y.")
    columns = outcome.values - outcome.values.mean(axis=0)
    columns /= column_lengths(columns)
    products = reduce_chunks(_multiply, operator.add, (columns, genes.moments.mean), values, n_jobs)
    r = products[:, genes.usable] / lengths
    moderated = outcome.gene_score == "moderated_t"
    contrasts = np.column_stack(
        [scores_of_correlations(row, lengths, n_samples, moderated=moderated) for row in r]
    )
    if outcome.gene_score != "f":
        return GeneScores(contrasts[:, 0], contrasts)

    outside_class = 1 - outcome.values.mean(axis=0)
    multiple_r = np.sqrt(outside_class @ r**2)
    scores = scores_of_correlations(multiple_r, lengths, n_samples, len(r) - 1, signed=False)
    first = 1 if len(outcome.classes) == 2 else 0
    return GeneScores(scores, contrasts[:, first:], outcome.classes[first:])


def score_samples(
    expression: Expression, scorer: Scorer, n_sets: int, rules: CellRules, n_jobs: int | None
) -> tuple[np.ndarray, np.ndarray]:
    """Check the values by `rules`. Return the features, and each column's count of NaN."""
    values = expression.values
    features = np.empty((values.shape[0], n_sets))
    n_missing, first_bad = np.zeros(values.shape[1], dtype=int), None
    for rows, scores, bad, missing in map_chunks(_score, (scorer, rules), values, n_jobs):
        features[rows], first_bad = scores, first_bad or bad
        n_missing += missing
    if first_bad:
        raise first_bad.error(expression)
    return features, n_missing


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


def _score(shared: tuple[Scorer, CellRules], chunk: Chunk, rows: slice) -> tuple:
    scorer, rules = shared
    bad, n_missing = inspect_chunk(rules, chunk, rows)
    return rows, np.nan if bad else scorer(chunk), bad, n_missing
