"""A user's own gene scores to one finite score for each named gene."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._support.messages import count, examples, quote, warn
from .vocabulary import as_text

DUPLICATE_RULES = ("mean", "median", "strongest", "first", "error")
# The kernels square the scores in float32.
_LARGEST_SCORE, _SMALLEST_RANGE = 1e12, 1e-12


@dataclass(frozen=True)
class Ranking:
    """Each gene once, in the order given. `scores` is NaN for a gene that has none."""

    genes: pd.Index
    scores: np.ndarray
    name: str | None


def as_ranking(scores: Any, duplicates: str) -> Ranking:
    """Check the form of the scores, cap the infinite ones, and join those of repeated genes."""
    series = _as_series(scores)
    name = series.name if isinstance(series.name, str) else None
    series = _capped(_as_numbers(_with_names(series)))
    series = _joined(series, duplicates)
    _check_range(series.dropna())
    return Ranking(series.index, series.to_numpy(), name)


def _as_series(scores: Any) -> pd.Series:
    if isinstance(scores, str | os.PathLike):
        raise TypeError(
            f"scores must be a Series, not a path. Pass read_ranking({quote(str(scores))})."
        )
    if isinstance(scores, Mapping):
        return pd.Series(dict(scores))
    if hasattr(scores, "columns"):
        return _from_table(scores)
    if not isinstance(scores, pd.Series):
        raise TypeError(
            f"scores must be a Series or mapping of gene to score, not {type(scores).__name__}. "
            "For an array, pass pd.Series(values, index=genes). For genes without scores, use "
            "overrepresentation."
        )
    return scores


def _from_table(table: Any) -> pd.Series:
    """Take one column under the genes' index, or a column of genes and one of scores."""
    if not isinstance(table, pd.DataFrame):  # polars
        table = pd.DataFrame({name: table[name].to_list() for name in table.columns})
    if table.shape[1] == 1:
        return table.iloc[:, 0]
    if table.shape[1] == 2 and table.dtypes.iloc[0].kind != "f":
        return table.iloc[:, 1].set_axis(pd.Index(table.iloc[:, 0]))
    raise ValueError(
        f"scores has {count(table.shape[1], 'column')}: {examples(table.columns, 8)}. Pass the "
        "signed test statistic alone, with the genes as its index, as in table['stat']. For a "
        "file, read_ranking finds it. For samples by genes, use GeneSetTest."
    )


def _with_names(series: pd.Series) -> pd.Series:
    index = series.index
    if series.empty:
        raise ValueError("scores is empty. Give a score for every gene that was measured.")
    if index.nlevels > 1:
        raise ValueError("scores has several levels of index. Keep the genes: droplevel(...).")
    # Sorting or filtering a table leaves its row numbers in another order. No Entrez ID is 0.
    if index.dtype.kind in "iu" and index.min() == 0:
        raise ValueError(
            f"scores has row numbers for an index ({examples(index, 3)}) and not genes. Pass "
            "table.set_index(gene_column)[score_column]."
        )
    names = pd.Index(as_text(index), name="gene")
    is_unnamed = index.isna() | (names == "")
    if is_unnamed.any():
        warn(f"Left out {count(is_unnamed.sum(), 'score')} without a gene name.")
    return series.set_axis(names)[~is_unnamed]


def _as_numbers(series: pd.Series) -> pd.Series:
    is_flag = pd.api.types.is_bool_dtype(series)
    numbers = pd.to_numeric(series.astype(object), errors="coerce")
    is_text = numbers.isna().to_numpy() & series.notna().to_numpy()
    if is_flag or is_text.any():
        first = is_text.argmax()
        raise ValueError(
            f"scores must be numbers, but the gene {quote(series.index[first])} has "
            f"{quote(series.iloc[first])}. Pass the signed test statistic. For genes that are "
            "only marked as chosen, use overrepresentation."
        )
    numbers = numbers.astype(float)
    if not np.isfinite(numbers).any():
        raise ValueError("No gene has a finite score. Pass the column of the test statistic.")
    return numbers


def _capped(series: pd.Series) -> pd.Series:
    is_infinite = np.isinf(series.to_numpy())
    if not is_infinite.any():
        return series
    largest = series[~is_infinite].abs().max()
    warn(
        f"Found {count(is_infinite.sum(), 'infinite score')} "
        f"({examples(series.index[is_infinite], 3)}), as the logarithm of a p-value of 0 or a fold "
        f"change over no reads gives. They keep their sign and take the size of the largest finite "
        f"score, {largest:.3g}. To avoid this, rank by the test statistic."
    )
    return series.clip(-largest, largest)


def _joined(series: pd.Series, rule: str) -> pd.Series:
    if series.index.is_unique:
        return series
    repeated = series.index[series.index.duplicated()].unique()
    n_rows = series.index.isin(repeated).sum()
    found = (
        f"Found {count(len(repeated), 'gene')} more than once, with {n_rows:,} scores between "
        f"them: {examples(repeated)}. Several probes or transcripts of a gene cause this, and so "
        "do several comparisons in one table."
    )
    if rule == "error":
        raise ValueError(f"{found} Keep one score for each, or choose a rule with duplicates=.")
    warn(f"{found} They were joined by the rule {quote(rule)}; choose another with duplicates=.")
    by_gene = series.groupby(level=0, sort=False)
    if rule != "strongest":
        return by_gene.agg(rule)
    highest, lowest = by_gene.max(), by_gene.min()
    # Equally strong in both directions is no direction, whichever row came first.
    return highest.where(highest > -lowest, lowest).mask(highest == -lowest, 0.0)


def _check_range(scores: pd.Series) -> None:
    largest, spread = scores.abs().max(), scores.max() - scores.min()
    if spread == 0:
        raise ValueError(
            f"Every gene has the score {scores.iloc[0]:g}, so there is no ranking. Pass the test "
            "statistic. For a plain list of genes, use overrepresentation."
        )
    if largest > _LARGEST_SCORE or spread < _SMALLEST_RANGE:
        raise ValueError(
            f"The scores reach {largest:.3g}, which is too large or too small to square. Pass the "
            "test statistic, or rescale them."
        )
