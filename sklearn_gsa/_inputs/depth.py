"""Telling when library size goes with the outcome.

A shallow library misses its rare genes and is noisy in the rest, which no normalization undoes.
"""

from itertools import product

import numpy as np
import pandas as pd

from .._core.design import Design
from .._support.messages import warn
from .expression import Expression

# False calls begin here: docs/single_cell.md has the rates.
_LEAST_RATIO = 7.5
_COMMON_VALUES, _FEWEST_SINGLE_STEPS = 64, 5
_TOLERANCE = 0.02
_ROWS_TRIED = 4
# With more, a class could be judged by one odd sample.
_MOST_UNKNOWN_SHARE = 0.1


def warn_of_unequal_depth(
    expression: Expression, outcome: np.ndarray, design: Design, rows: np.ndarray | None = None
) -> None:
    """Warn if the outcome accounts for a wide range of sizes, beyond the blocks and covariates.

    Where samples were averaged, `rows` has the row of the outcome for each.
    """
    if (log_sizes := _log_library_sizes(expression)) is None:
        return
    if rows is not None:
        log_sizes = pd.Series(log_sizes).groupby(rows).mean().to_numpy()
    known = ~np.isnan(log_sizes)
    blocks = np.unique(design.blocks[known], return_inverse=True)[1]
    of_known = Design(blocks, design.covariates[known])
    residuals, lengths = of_known.standardize(np.column_stack([log_sizes, outcome])[known])
    residuals *= lengths
    slopes = np.linalg.lstsq(residuals[:, 1:], residuals[:, 0], rcond=1e-8)[0]
    ratio = np.exp(np.ptp(outcome[known] @ slopes))
    if ratio >= _LEAST_RATIO:
        warn(
            f"Library size goes with the outcome: the samples on one side have about {ratio:,.0f} "
            "times the reads of those on the other. Normalizing does not undo that, so sets of "
            "rare or of abundant genes can be called for depth alone. Thin the deep samples' "
            "counts to the depth of the shallow ones (numpy's binomial does that), or sum about "
            "as many cells into each sample, and see which sets remain."
        )


def _log_library_sizes(expression: Expression) -> np.ndarray | None:
    """Recover each row's log library size, up to a constant. None if they are not logged counts.

    Scaled counts are whole multiples of what one read is worth, which is the less the deeper the
    library. So the sizes outlast normalizing, and any choice of samples or genes after it.
    """
    first_rows = Expression(expression.values[:_ROWS_TRIED], None, None).dense()
    # One way for all rows, lest a last decimal be taken for a read in some of them.
    for pick, log_of_base in product((_repeated_values, np.unique), (np.log(2), 1.0)):
        if np.isnan([_ladder_step(pick(row), log_of_base) for row in first_rows]).all():
            continue
        sizes = -np.log([_ladder_step(pick(row), log_of_base) for row in expression.dense()])
        if np.isnan(sizes).mean() <= _MOST_UNKNOWN_SHARE:
            return sizes
    return None


def _repeated_values(row: np.ndarray) -> np.ndarray:
    """Return a row's most common values. Among estimated counts, those are the whole numbers."""
    distinct, n_genes = np.unique(row, return_counts=True)
    most_common = np.argsort(-n_genes, kind="stable")[:_COMMON_VALUES]
    return np.sort(distinct[most_common[n_genes[most_common] > 1]])


def _ladder_step(logs: np.ndarray, log_of_base: float) -> float:
    """Return the gap of which all gaps between the rising values are multiples, or NaN."""
    with np.errstate(all="ignore"):
        gaps = np.diff(np.exp(logs * log_of_base))
        step = gaps.min(initial=np.inf)
        n_reads = gaps / step
        is_whole = np.abs(n_reads - np.round(n_reads)) < _TOLERANCE
    is_ladder = is_whole.all() and np.count_nonzero(n_reads < 1.5) >= _FEWEST_SINGLE_STEPS
    return float(step) if is_ladder else np.nan
