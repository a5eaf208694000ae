"""`GeneSetTransformer`'s passes over X, chunk by chunk, with the checks of its values."""

import operator
from typing import Any, NamedTuple

import numpy as np

from .._core import moments as chunk_moments
from .._core.design import Design, column_lengths
from .._core.features.scoring import Scorer
from .._core.features.training import f_scores, t_scores
from .._core.gene_scores import GENE_SCORES, ScoreOptions
from .._core.moments import Chunk, Moments
from .._inputs.chunks import column_blocks, map_chunks, reduce_chunks
from .._inputs.counts import warn_if_counts
from .._inputs.expression import Expression
from .._inputs.genes import (
    INFINITY_FIX,
    NAN_FIX,
    exclusion_reasons,
    refuse_extremes,
    warn_of_imputation,
)
from .._inputs.outcome import Outcome


class _Screen(NamedTuple):
    """The columns in which infinity is refused, and whether NaN is too."""

    checked: np.ndarray
    refuses_nan: bool


class _BadCell(NamedTuple):
    row: int
    column: int
    infinite: bool

    def error(self, expression: Expression) -> ValueError:
        if self.infinite:
            return expression.refuse_cell(self.row, self.column, "infinity", INFINITY_FIX)
        return expression.refuse_cell(self.row, self.column, "a missing value (NaN)", NAN_FIX)


def measure_genes(
    expression: Expression, nan_policy: str, n_jobs: int | None
) -> tuple[Moments, np.ndarray]:
    """Check the training values. Return each gene's moments, and `exclusion_reasons`."""
    values, genes = expression.values, expression.gene_labels
    moments = reduce_chunks(_measure, chunk_moments.merge, None, values, n_jobs)
    n_missing = (values.shape[0] - moments.n_measured).astype(int)
    screen = _Screen(np.ones(len(genes), dtype=bool), nan_policy == "raise")
    infinite = (moments.lowest == -np.inf) | (moments.highest == np.inf)
    if infinite.any() or (screen.refuses_nan and n_missing.any()):
        found = (bad for bad, _ in map_chunks(_inspect, screen, values, 1) if bad)
        raise next(found).error(expression)

    reasons = exclusion_reasons(
        moments.lowest, moments.highest, moments.n_measured, values.shape[0]
    )
    usable = reasons == ""
    if not usable.any():
        raise ValueError(
            f"No gene is usable: every one is {' or '.join(sorted(set(reasons)))}. Check that X "
            "holds expression values, samples by genes."
        )
    refuse_extremes(genes, moments.highest - moments.lowest, usable)
    warn_of_imputation(genes, n_missing * usable)
    # Whole numbers at both ends of every gene's range are as telling as whole numbers throughout.
    warn_if_counts(np.vstack([moments.highest[usable], moments.lowest[usable]]))
    return moments, reasons


def score_genes(
    values: Any, outcome: Outcome, moments: Moments, usable: np.ndarray, n_jobs: int | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the usable genes' scores, and signed scores with a column for each contrast.

    The one contrast is the outcome itself, but for F, where each class is set against the rest.
    """
    if outcome.gene_score == "cox":
        scores = _cox_scores(values, outcome, moments.mean, np.flatnonzero(usable))
        return scores, scores[:, None]
    n_samples, squares = values.shape[0], moments.squares[usable]
    if n_samples < 3:
        raise ValueError("Gene scores need at least 3 samples. Use a method that takes no y.")
    columns = outcome.values - outcome.values.mean(axis=0)
    columns /= column_lengths(columns)
    products = reduce_chunks(_multiply, operator.add, (columns, moments.mean), values, n_jobs)
    r = products[:, usable] / np.sqrt(squares)
    moderated = outcome.gene_score == "moderated_t"
    contrasts = np.column_stack([t_scores(row, squares, n_samples, moderated) for row in r])
    if outcome.gene_score == "f":
        return f_scores(r, outcome.values.sum(axis=0)), contrasts
    return contrasts[:, 0], contrasts


def score_samples(
    expression: Expression,
    scorer: Scorer,
    checked: np.ndarray,
    nan_policy: str,
    n_jobs: int | None,
) -> tuple[np.ndarray, np.ndarray]:
    """Check the columns in a mask. Return the features, and each column's count of NaN."""
    values = expression.values
    features = np.empty((values.shape[0], scorer.n_sets))
    n_missing, first_bad = np.zeros(values.shape[1], dtype=int), None
    shared = scorer, _Screen(checked, nan_policy == "raise")
    for rows, scores, bad, missing in map_chunks(_score, shared, values, n_jobs):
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


def _measure(_: None, chunk: Chunk, rows: slice) -> Moments:
    return chunk_moments.measure(chunk)


def _multiply(shared: tuple[np.ndarray, np.ndarray], chunk: Chunk, rows: slice) -> np.ndarray:
    columns, mean = shared
    return chunk_moments.centred_products(chunk, columns[rows], mean)


def _score(shared: tuple[Scorer, _Screen], chunk: Chunk, rows: slice) -> tuple:
    scorer, screen = shared
    bad, n_missing = _inspect(screen, chunk, rows)
    return rows, np.nan if bad else scorer(chunk), bad, n_missing


def _inspect(screen: _Screen, chunk: Chunk, rows: slice) -> tuple[_BadCell | None, Any]:
    """Find the first value to refuse, and count each column's NaN."""
    stored = chunk if isinstance(chunk, np.ndarray) else chunk.data
    if (finite := np.isfinite(stored)).all():
        return None, 0
    places = np.nonzero(~finite)
    infinite = np.isinf(stored[places])
    if isinstance(chunk, np.ndarray):
        samples, columns = places
    else:
        samples, columns = (
            np.searchsorted(chunk.indptr, places[0], "right") - 1,
            chunk.indices[places],
        )
    if (refused := screen.checked[columns] & (infinite | screen.refuses_nan)).any():
        k = refused.argmax()
        return _BadCell(rows.start + samples[k], columns[k], infinite[k]), 0
    return None, np.bincount(columns, minlength=chunk.shape[1])
