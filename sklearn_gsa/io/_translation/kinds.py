"""Where the genes are in what `translate_genes` is given. The tables of names have no say."""

from collections.abc import Iterable, Mapping
from numbers import Real
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype, is_list_like

from ..._inputs.vocabulary import as_text
from ..._support.messages import count, examples, quote, warn
from .._sets.long_columns import has_known_headings
from .._tables.limits import MAX_LINES
from .._tables.names import (
    are_row_numbers,
    bare,
    heads_genes,
    heads_identifiers,
    heads_row_numbers,
    look_like_row_numbers,
)

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "boolean")
_VALUE_WORDS = ("score", "scores", "stat", "statistic", "rank", "count", "counts", "weight")
_NAME_THE_INDEX = "If the index has the genes, pass series.rename_axis('gene')."
_SET_THE_INDEX = "For scores in a table, pass table.set_index(gene_column)[score_column]."


def holds_sets(given: Mapping | pd.Series) -> bool:
    """Tell a mapping of sets, whose values are lists, from one of scores."""
    if isinstance(given, pd.Series):
        return given.dtype == object and any(map(is_list_like, given))
    values = given.values()
    return not values or not all(isinstance(v, Real | np.bool_) or v is None for v in values)


def is_table_of_sets(table: pd.DataFrame) -> bool:
    """Tell a table of sets from expression, which is all numbers. Refuse what is neither."""
    if has_known_headings(list(map(str, table.columns))):
        return True
    text = [name for name, dtype in table.dtypes.items() if dtype.kind not in "biuf"]
    if not text:
        return False
    has_room = table.shape[1] - len(text) <= 1  # For the weights.
    if has_room and sum(infer_dtype(cells) not in _NUMBERS for _, cells in table.items()) > 1:
        return True
    raise ValueError(
        f"X must hold only numbers, but these columns do not: {examples(text)}. Move them to the "
        f"index or out. For gene sets, name the columns 'set' and 'gene'. {_SET_THE_INDEX}"
    )


def holds_scores(series: pd.Series) -> bool:
    """Tell scores by gene from a column of genes. Refuse a Series that could be either."""
    values = series.dropna().astype(object)
    kind = infer_dtype(values)
    if kind not in _NUMBERS:
        return False
    numbers = values.to_numpy(dtype=float)
    is_whole = np.isfinite(numbers) & (numbers == np.floor(numbers))
    heading = str(series.name)
    are_values = kind == "boolean" or bare(heading).endswith(_VALUE_WORDS)
    may_be_ids = not are_values and bool((is_whole & (numbers > 0)).all())
    if may_be_ids and (heads_genes(heading) or heads_identifiers(heading)):
        return False
    index = series.index
    if index.nlevels > 1:
        raise ValueError("The Series has several levels of index. Keep the genes: droplevel(...).")
    if _names_genes(index):
        return True
    if may_be_ids and counts_rows(index):
        return False
    if may_be_ids:
        raise ValueError(
            f"Cannot tell whether the genes are the Series' index ({examples(index, 3)}) or its "
            f"values ({examples(values, 3)}). {_NAME_THE_INDEX} If the values are the genes, pass "
            "list(series)."
        )
    _check_unnamed_ids(index)
    return True


def counts_rows(index: pd.Index) -> bool:
    """Tell whether an index is surely pandas' or R's row numbers. No gene's ID is 0."""
    if index.empty or _names_genes(index):
        return False
    names = as_text(index)
    return "0" in names or are_row_numbers(names)


def as_genes(given: Any) -> list[str]:
    """Take a plain list of names, in any container."""
    is_flat = len(getattr(given, "shape", (0,))) == 1
    if not (isinstance(given, Iterable) and is_flat) or isinstance(given, str | bytes | PathLike):
        raise TypeError(
            "translate_genes takes a DataFrame or AnnData of samples by genes, gene sets, scores "
            f"by gene or a list of genes, not {type(given).__name__}. Read a file first, put one "
            "gene in a list, and give a matrix its names: pd.DataFrame(values, columns=genes)."
        )
    # A Python set's order changes between processes.
    items = sorted(given, key=str) if isinstance(given, set | frozenset) else list(given)
    for item in items:
        if not isinstance(item, str) and _is_value(item):
            raise ValueError(
                f"The list holds {quote(item)}, which is no gene's name. For scores, pass "
                "pd.Series(scores, index=genes). For gene sets, pass {'its name': genes}."
            )
    present = [item for item in items if not pd.isna(item)]
    if n_missing := len(items) - len(present):
        warn(f"Left out {count(n_missing, 'entry', 'entries')} of the list without a gene name.")
    return as_text(item.item() if isinstance(item, np.generic) else item for item in present)


def _is_value(item: Any) -> bool:
    if is_list_like(item) or isinstance(item, bool | np.bool_):
        return True
    return isinstance(item, Real) and not pd.isna(item) and not float(item).is_integer()


def _names_genes(index: pd.Index) -> bool:
    """Tell whether an index has a name of its own, or labels that no row number could be."""
    if index.name is not None and not heads_row_numbers(str(index.name)):
        return True
    return not all(name.isdecimal() for name in as_text(index))


def _check_unnamed_ids(index: pd.Index) -> None:
    """Refuse what a filter leaves of row numbers, and tell where an index could be that."""
    names = as_text(index)
    if look_like_row_numbers(names):
        raise ValueError(
            f"The scores seem to have row numbers for an index ({examples(index, 3)}) and not "
            f"genes. {_SET_THE_INDEX} {_NAME_THE_INDEX}"
        )
    if max(map(int, names)) < MAX_LINES:
        warn(
            f"Took the scores' index ({examples(index, 3)}) for the genes' IDs, though it has no "
            f"name and could be row numbers. {_SET_THE_INDEX} {_NAME_THE_INDEX}"
        )
