"""A sample sheet that is a DataFrame already."""

from typing import Any

import pandas as pd

from .._inputs.expression import is_default_index
from .._inputs.labels import merge_spellings
from .._inputs.lazy import in_memory
from .._inputs.survival import parse_events, warn_if_censoring
from .._inputs.vocabulary import as_text
from .._support.messages import examples, quote, warn
from ..io._outcomes.pairing import fitting_names
from ..io._outcomes.reader import SheetColumns
from .options import Columns


def table_columns(
    sheet: Any, columns: Columns, measured: pd.Index, labels: list[str], values: list[str]
) -> SheetColumns:
    """Do for a table what `load_outcome` does for a file."""
    table = _as_table(sheet)
    asked = [columns.column, columns.time, columns.event, *labels, *values]
    named = [name for name in asked if name is not None]
    if unknown := [name for name in named if name not in table.columns]:
        raise ValueError(
            f"The sample sheet has no column {examples(unknown)}. Its columns are "
            f"{examples(table.columns, 20)}."
        )
    table = _with_sample_names(table, measured, named)

    def column(name: object) -> pd.Series:
        found = table[name]
        if pd.api.types.is_numeric_dtype(found):
            return found
        is_blank = found.astype(str).str.strip() == ""
        return merge_spellings(found.mask(is_blank).infer_objects())

    if columns.time is not None:
        y = _survival(column(columns.time), column(columns.event))
    elif columns.column is not None or table.shape[1] == 1:
        y = column(table.columns[0] if columns.column is None else columns.column)
    else:
        raise ValueError(
            "Say which column is the outcome with column=, or with time= and event= for survival. "
            f"The columns are {examples(table.columns, 20)}."
        )
    further = {name: column(name) for name in [*values, *labels]}
    return SheetColumns(y, further, table.drop(columns=named or table.columns))


def from_polars(table: Any) -> Any:
    """Turn a polars table into pandas, and leave anything else as it is."""
    table = in_memory(table)
    return table.to_pandas() if hasattr(table, "get_columns") else table


def _as_table(sheet: Any) -> pd.DataFrame:
    sheet = from_polars(sheet.obs if hasattr(sheet, "var_names") else sheet)
    if not isinstance(sheet, pd.DataFrame | pd.Series):
        raise TypeError(
            "samples must be a sample sheet: a path, or a DataFrame with a row for each sample, "
            f"not {type(sheet).__name__}."
        )
    table = pd.DataFrame(sheet)
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()]
        raise ValueError(f"The sample sheet has {examples(repeated)} twice. Rename one of them.")
    return table


def _with_sample_names(table: pd.DataFrame, measured: pd.Index, named: list[str]) -> pd.DataFrame:
    """Index the rows by the index or the column that names most of the `measured` samples."""
    candidates = [pd.Index(as_text(table.index))]
    if is_default_index(table.index):
        # Row numbers would match samples that are called 1, 2, 3, and pair them one off.
        candidates = []
    elif candidates[0].equals(measured):
        return table.set_axis(measured)
    others = table.drop(columns=named)
    if _are_row_numbers(measured):
        others = others.select_dtypes(exclude="number")  # An age or a batch names no row number.
    candidates += [pd.Index(as_text(column)) for _, column in others.items()]
    if (
        _are_row_numbers(measured)
        and is_default_index(table.index)
        and not any(names.is_unique for names in candidates)
    ):
        return _paired_by_position(table, measured, is_plain=True)

    def n_paired(names: pd.Index) -> tuple[int, int]:
        n_alike = int(measured.isin(names).sum())
        are_words = not n_alike and names.is_unique and not names.str.isdecimal().all()
        return n_alike, len(fitting_names(list(names), list(measured))) if are_words else 0

    names = max(candidates, key=n_paired, default=None)
    if names is None or not any(n_paired(names)):
        return _paired_by_position(table, measured)
    if names.has_duplicates:
        raise ValueError(
            f"The sample sheet names {examples(names[names.duplicated()].unique())} twice. Give "
            "each sample one row."
        )
    return table.set_axis(names)


def _are_row_numbers(names: pd.Index) -> bool:
    return names.equals(pd.RangeIndex(len(names)).astype(str))


def _paired_by_position(
    table: pd.DataFrame, measured: pd.Index, *, is_plain: bool = False
) -> pd.DataFrame:
    """`is_plain` if neither side has anything that could be names."""
    mismatch = (
        f"The expression's rows are {examples(measured, 3)}, and the sample sheet, whose rows are "
        f"{examples(table.index, 3)}, names none of them"
    )
    has_no_names = is_default_index(table.index) or _are_row_numbers(measured)
    if not (has_no_names and len(table) == len(measured)):
        raise ValueError(
            f"{mismatch}. Both need a row for each sample, under the same names. If the "
            "expression has its genes in rows, pass expression.T."
        )
    if not is_plain:
        warn(f"{mismatch}, so they are paired by position. To be sure, give both the same index.")
    return table.set_axis(measured)


def _survival(time: pd.Series, codes: pd.Series) -> pd.DataFrame:
    known = codes.dropna()
    try:
        events = pd.Series(parse_events(known), known.index)
    except ValueError as error:
        raise ValueError(f"In the column {quote(codes.name)}: {error}") from None
    warn_if_censoring(known, "If so, give a column that holds its opposite. If not, rename it.")
    return pd.DataFrame({"time": time, "event": events.reindex(time.index).astype("boolean")})
