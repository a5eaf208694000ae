"""Telling single cells from samples."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .._support.messages import warn
from .expression import Expression

_BARCODE = re.compile("[ACGT]{12}")
_FEWEST_BARCODES = 20
# Bulk RNA-seq with every annotated gene has about half of its values at 0, and droplets over 0.9.
_LEAST_EMPTY_SHARE = 0.75
_FEWEST_CELLS, _FEWEST_GENES = 100, 200
_ROWS_JUDGED = 64


def warn_of_single_cells(values: np.ndarray, usable: np.ndarray, names: pd.Index | None) -> None:
    """Warn if the rows that a test is about to permute are plainly cells."""
    if evidence := _barcodes(names) or _emptiness(len(values), _some_rows(values)[:, usable]):
        warn(
            f"The {len(values):,} rows of X look like single cells: {evidence}. Cells of one donor "
            "are not independent, so testing them as samples gives p-values that are far too "
            "small. Sum them into one sample for each donor and condition with "
            "sklearn_gsa.preprocessing.pseudobulk, and test those."
        )


def evidence_of_cells(expression: Expression) -> str | None:
    """Say why the rows are plainly cells, if they are. Only a few are read."""
    rows = Expression(_some_rows(expression.values), None, None).dense()
    varying = rows[:, (rows != rows[0]).any(axis=0)]
    return _barcodes(expression.samples) or _emptiness(expression.values.shape[0], varying)


def _some_rows(values: Any) -> Any:
    return values[:: max(values.shape[0] // _ROWS_JUDGED, 1)]


def _barcodes(names: pd.Index | None) -> str | None:
    if names is None or len(names) < _FEWEST_BARCODES:
        return None
    if all(_BARCODE.search(str(name)) for name in names[:_ROWS_JUDGED]):
        return f"their names are barcodes, such as {names[0]}"
    return None


def _emptiness(n_rows: int, rows: np.ndarray) -> str | None:
    if n_rows < _FEWEST_CELLS or rows.shape[1] < _FEWEST_GENES:
        return None
    # After normalizing, an undetected gene is at its row's lowest value, which need not be 0.
    share = np.median((rows == rows.min(axis=1, keepdims=True)).mean(axis=1))
    if share < _LEAST_EMPTY_SHARE:
        return None
    return f"{share:.0%} of the genes are undetected in a typical row"
