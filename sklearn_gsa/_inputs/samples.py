"""Pairing the outcome, blocks and covariates with the rows of ``X``."""

import weakref
from typing import Any

import numpy as np
import pandas as pd

from .._support.messages import count, examples, warn
from .expression import Expression, is_default_index
from .lazy import in_memory
from .vocabulary import as_text

# The sample names of living arrays, by id. Kept apart, they cannot stick to a slice or a pickle.
_SAMPLES_OF: dict[int, pd.Index] = {}


def remember_samples(array: np.ndarray, samples: pd.Index) -> None:
    """Let `check_pairing` see the names of the samples that this very array was made from."""
    _SAMPLES_OF[id(array)] = samples
    weakref.finalize(array, _SAMPLES_OF.pop, id(array))


def check_pairing(values: Any, expression: Expression, name: str) -> None:
    """Raise unless `values` can be paired with the rows of X by position."""
    n_samples, n_genes = expression.values.shape
    if len(values) != n_samples:
        fix = (
            "X looks transposed: pass X.T, samples by genes."
            if len(values) == n_genes
            else "Give one value for each row of X."
        )
        raise ValueError(
            f"Found inconsistent numbers of samples: X has {count(n_samples, 'row')} and {name} "
            f"has {len(values):,}. {fix}"
        )
    is_table = isinstance(values, pd.Series | pd.DataFrame)
    rows, index = expression.samples, values.index if is_table else _SAMPLES_OF.get(id(values))
    if rows is None or index is None or rows.equals(index):
        return
    ours, theirs = as_text(rows), as_text(index)
    if ours == theirs:
        return
    by_position = (
        f"If the rows do pair by position, pass {name}.{'to_numpy' if is_table else 'copy'}()."
    )
    table = name if is_table else "table"
    if set(ours) == set(theirs):
        raise ValueError(
            f"X and {name} are indexed by the same samples in different orders. Put them in one "
            f"order with {table}.loc[X.index]{' before make_survival' * (not is_table)}"
            f"{', once both indexes have one type' * (set(rows) != set(index))}. {by_position}"
        )
    if is_default_index(rows) or is_default_index(index):
        return
    sides = f"X has {examples(_absent(ours, theirs), 3)}; {name} has "
    sides += examples(_absent(theirs, ours), 3)
    if set(ours) & set(theirs):
        raise ValueError(
            f"X and {name} are indexed by partly different samples ({sides}). Keep those in both "
            f"with X.align({table}, join='inner', axis=0). {by_position}"
        )
    # Row numbers on one side are what cross-validation leaves of a default index.
    if rows.dtype.kind not in "iu" and index.dtype.kind not in "iu":
        warn(
            f"X and {name} share no sample name ({sides}), so they are paired by position. "
            f"{by_position}"
        )


def as_column(values: Any, expression: Expression, name: str) -> pd.Series:
    """Return one value a sample, indexed like X."""
    values = in_memory(values)
    if not isinstance(values, pd.Series | pd.DataFrame | pd.Categorical):
        # Through object, so that NumPy does not turn a NaN among labels into the text "nan".
        values = np.asarray(values, dtype=object if isinstance(values, list | tuple) else None)
    if values.ndim == 0 or values.shape[1:] not in ((), (1,)):
        raise ValueError(
            f"{name} should be a 1d array, one value a sample, but its shape is {values.shape}."
            + " For survival, pass make_survival(time, event)." * (name == "y")
        )
    check_pairing(values, expression, name)
    if values.ndim == 2:
        values = values.iloc[:, 0] if isinstance(values, pd.DataFrame) else values[:, 0]
    return pd.Series(values).set_axis(expression.sample_labels).infer_objects()


def _absent(names: list[str], others: list[str]) -> list[str]:
    known = set(others)
    return [name for name in names if name not in known]
