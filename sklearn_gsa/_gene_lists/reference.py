"""A reference cohort's values for the genes of a ranked list."""

import os
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._inputs.expression import Expression, as_expression
from .._inputs.genes import screen_genes
from .._inputs.names import LEAST_OVERLAP, explain_mismatch, find_names
from .._inputs.vocabulary import as_text
from .._support.messages import count, examples, quote, warn, warnings_about

ABSENT = "not in the reference"
# A t needs three samples. References of 15 gave a false call in a third of null studies.
_FEWEST_SAMPLES, _FEWEST_ADVISED = 3, 30


class Reference(NamedTuple):
    """Samples by the list's genes, and for each gene why it cannot be used, or ``""``."""

    values: np.ndarray
    reasons: np.ndarray


def as_reference(reference: Any, genes: pd.Index, nan_policy: str) -> Reference:
    """Check the reference, and line its columns up with `genes`."""
    cohort = _as_cohort(reference)
    with warnings_about("The reference"):
        columns = _find_columns(genes, cohort)
        is_found = columns >= 0
        found = cohort.dense()[:, columns[is_found]]
        screening = screen_genes(Expression(found, genes[is_found], cohort.samples), nan_policy)
    _warn_if_small(len(found))

    values = np.zeros((len(found), len(genes)))
    values[:, is_found] = np.where(np.isnan(found), screening.moments.mean, found)
    reasons = np.full(len(genes), ABSENT, dtype=object)
    reasons[is_found] = [reason and f"{reason} in the reference" for reason in screening.reasons]
    return Reference(values, reasons)


def _as_cohort(reference: Any) -> Expression:
    if isinstance(reference, str | os.PathLike):
        raise TypeError(
            f"reference must be a table, not a path. Pass read_expression({quote(str(reference))})."
        )
    if not (hasattr(reference, "columns") or hasattr(reference, "var_names")):
        raise TypeError(
            "reference must be a DataFrame or AnnData of samples by named genes, not "
            f"{type(reference).__name__}. For an array, pass pd.DataFrame(values, columns=genes)."
        )
    if (n_samples := reference.shape[0]) < _FEWEST_SAMPLES:
        raise ValueError(
            f"The reference has {count(n_samples, 'sample')}, too few to show how genes are "
            f"correlated. Give a cohort of {_FEWEST_ADVISED} or more, with a row for each sample."
        )
    try:
        return as_expression(reference)
    except ValueError as error:
        raise ValueError(f"The reference (X): {error}") from None


def _find_columns(genes: pd.Index, cohort: Expression) -> np.ndarray:
    measured = cohort.gene_labels
    columns = find_names(genes, measured) if cohort.genes is not None else np.full(len(genes), -1)
    n_found = np.count_nonzero(columns >= 0)
    if n_found < LEAST_OVERLAP * min(len(genes), len(measured)):
        advice = explain_mismatch(as_text(genes), measured, cohort.samples, "the ranked list")
        raise ValueError(
            f"The genes hardly match: the reference (X) has {n_found:,} of the ranked list's "
            f"{count(len(genes), 'gene')}. The list has {examples(genes, 4)}; X has "
            f"{examples(measured, 4)}. {advice}"
        )
    return columns


def _warn_if_small(n_samples: int) -> None:
    if n_samples < _FEWEST_ADVISED:
        warn(
            f"The reference has only {n_samples} samples, which show the genes' correlation "
            f"poorly, so the smallest p-values may be too small. Use a cohort of at least "
            f"{_FEWEST_ADVISED}, and better about 100, even if it is of another tissue."
        )
