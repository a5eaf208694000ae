"""Which genes are usable, and what to do about missing values, for both estimators."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._core.moments import Chunk, Moments, measure, merge
from .._support.messages import count, examples, note, warn
from .chunks import map_chunks, reduce_chunks
from .expression import Expression
from .scale import warn_of_scale

NAN_POLICIES = ("impute", "raise")
_INFINITY_FIX = "It often comes from the logarithm of 0: use log2(x + 1), or set it to NaN."
_NAN_FIX = "Fill it in, or set nan_policy='impute' to use the gene's training mean."

# A range this small beside the values is rounding, as in 0.1 + 0.2 against 0.3.
_ROUNDING = 4 * np.finfo(float).eps


@dataclass(frozen=True)
class Screening:
    """For each column of X: its moments, why it is not usable or else "", and whether it is."""

    moments: Moments
    reasons: np.ndarray
    usable: np.ndarray

    def without_constants(self) -> "Screening":
        """Leave out the constant genes, which are usable only where genes are ranked."""
        constant = is_constant(self.moments.lowest, self.moments.highest)
        reasons = np.where(self.usable & constant, "constant", self.reasons)
        return Screening(self.moments, reasons, usable_genes(reasons))


class CellRules(NamedTuple):
    """The columns in which infinity is refused, and whether NaN is too."""

    checked: np.ndarray
    refuses_nan: bool


class BadCell(NamedTuple):
    """A value that `CellRules` refuse."""

    row: int
    column: int
    infinite: bool

    def error(self, expression: Expression) -> ValueError:
        """Make the error that names the gene and the sample."""
        if self.infinite:
            return expression.refuse_cell(self.row, self.column, "infinity", _INFINITY_FIX)
        return expression.refuse_cell(self.row, self.column, "a missing value (NaN)", _NAN_FIX)


def screen_genes(
    expression: Expression, nan_policy: str, n_jobs: int | None = None, *, for_ranks: bool = False
) -> Screening:
    """Check the training values in one pass over X, and find the usable genes.

    Ranks within a sample need no log scale, and a constant gene has a rank like any other.
    """
    values, genes = expression.values, expression.gene_labels
    moments = reduce_chunks(_measure, merge, None, values, n_jobs)
    n_missing = (values.shape[0] - moments.n_measured).astype(int)
    rules = CellRules(np.ones(len(genes), dtype=bool), nan_policy == "raise")
    infinite = (moments.lowest == -np.inf) | (moments.highest == np.inf)
    if infinite.any() or (rules.refuses_nan and n_missing.any()):
        found = (bad for bad, _ in map_chunks(inspect_chunk, rules, values, 1) if bad)
        raise next(found).error(expression)

    constant = is_constant(moments.lowest, moments.highest)
    reasons = np.full(len(genes), "", dtype=object)
    reasons[constant & (not for_ranks)] = "constant"
    reasons[2 * moments.n_measured < values.shape[0]] = "measured in under half of the samples"
    usable = usable_genes(reasons)
    _refuse_extremes(genes, moments.highest - moments.lowest, usable & ~constant)
    warn_of_imputation(genes, n_missing * usable)
    if not for_ranks:
        # Whole numbers at both ends of every gene's range tell as much as whole numbers throughout.
        warn_of_scale(np.vstack([moments.highest[usable], moments.lowest[usable]]))
    return Screening(moments, reasons, usable)


def is_constant(lowest: np.ndarray, highest: np.ndarray) -> np.ndarray:
    """Mark the columns whose values differ by no more than rounding."""
    return ~(highest - lowest > _ROUNDING * np.maximum(-lowest, highest))


def usable_genes(reasons: np.ndarray) -> np.ndarray:
    """Return the mask of the genes without a reason to leave them out. Raise if there is none."""
    usable = reasons == ""
    if not usable.any():
        raise ValueError(
            f"No gene is usable: every one is {' or '.join(sorted(set(reasons)))}. Check that X "
            "holds expression values, samples by genes."
        )
    return usable


def report_exclusions(genes: pd.Index, reasons: np.ndarray, advice: str = "") -> pd.Series:
    """Warn of the genes that are left out, and list them with their reasons."""
    left_out = reasons != ""
    excluded = pd.Series(reasons[left_out], index=genes[left_out], name="reason", dtype=object)
    if left_out.any():
        groups = [
            f"{len(group):,} {reason} ({examples(group.index, 3)})"
            for reason, group in excluded.groupby(excluded.to_numpy())
        ]
        found = f"Left out {count(len(excluded), 'gene')}: {'; '.join(groups)}."
        note(f"{found}{advice} See excluded_genes_.")
    return excluded.rename_axis("gene")


def warn_of_imputation(genes: pd.Index, n_missing: np.ndarray) -> None:
    """Warn that each gene's `n_missing` values were replaced by its mean."""
    if n_missing.any():
        warn(
            f"Filled in {count(int(n_missing.sum()), 'missing value')} (NaN) in "
            f"{count(np.count_nonzero(n_missing), 'gene')} ({examples(genes[n_missing > 0], 3)}) "
            "with the gene's training mean. Set nan_policy='raise' to refuse them."
        )


def inspect_chunk(rules: CellRules, chunk: Chunk, rows: slice) -> tuple[BadCell | None, Any]:
    """Find the first value to refuse, and count each column's NaN."""
    stored = chunk if isinstance(chunk, np.ndarray) else chunk.data
    if (finite := np.isfinite(stored)).all():
        return None, 0
    places = np.nonzero(~finite)
    infinite = np.isinf(stored[places])
    if isinstance(chunk, np.ndarray):
        samples, columns = places
    else:
        samples = np.searchsorted(chunk.indptr, places[0], "right") - 1
        columns = chunk.indices[places]
    if (refused := rules.checked[columns] & (infinite | rules.refuses_nan)).any():
        k = refused.argmax()
        return BadCell(rows.start + samples[k], columns[k], infinite[k]), 0
    return None, np.bincount(columns, minlength=chunk.shape[1])


def _measure(_: None, chunk: Chunk, rows: slice) -> Moments:
    return measure(chunk)


def _refuse_extremes(genes: pd.Index, ranges: np.ndarray, usable: np.ndarray) -> None:
    """Raise if the squares of a usable gene's values would overflow or vanish."""
    if (extreme := usable & ~((ranges > 1e-140) & (ranges < 1e140))).any():
        raise ValueError(
            f"The values of {examples(genes[extreme])} are too large or too small to square. "
            "Rescale them, or take logarithms."
        )
