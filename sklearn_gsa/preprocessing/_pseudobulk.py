"""Summing single cells into samples."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._core.moments import Chunk
from .._inputs.chunks import map_chunks
from .._inputs.expression import Expression, as_expression
from .._inputs.lazy import in_memory
from .._inputs.parameters import check_integer, check_layer
from .._inputs.samples import as_column, check_pairing
from .._support.messages import count, examples, quote, warn

_N_CELLS = "n_cells"
_MOST_SAMPLES_NAMED, _MOST_LABELS_NAMED = 5, 30


def pseudobulk(
    X: Any, by: Any, *, layer: str | None = None, min_cells: int = 10
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Sum the counts of single cells into samples, which can be tested like bulk RNA-seq.

    Cells of one donor are not independent, so a test needs one row for each donor and condition.
    X is read in chunks, and is never made dense.

    Parameters
    ----------
    X : AnnData, DataFrame, array, sparse matrix or Dask array of shape (n_cells, n_genes)
        Raw counts.
    by : str, list of str, array-like of shape (n_cells,) or DataFrame
        What makes a sample, such as ``["cell_type", "donor", "condition"]``. For an AnnData, names
        of columns of its ``obs``. Otherwise each cell's label, or a table of several labels.
    layer : str, optional
        The layer of an AnnData that holds the counts, if its ``X`` does not.
    min_cells : int, default=10
        A sample with fewer cells is left out, with a warning.

    Returns
    -------
    counts : DataFrame of shape (n_samples, n_genes)
        A sample's name is its labels, joined with dots.
    samples : DataFrame
        The sample sheet, in the same order: the columns of `by`, ``n_cells``, and for an AnnData
        every other column of ``obs`` that is the same for all cells of each sample.

    See Also
    --------
    CountNormalizer : The next step.
    sklearn_gsa.analysis.compare_groups : Tests each cell type.

    Examples
    --------
    >>> import pandas as pd
    >>> from sklearn_gsa.preprocessing import pseudobulk
    >>> cells = pd.DataFrame({"CD3E": [3, 1, 0, 2], "MS4A1": [0, 1, 4, 0]})
    >>> counts, samples = pseudobulk(cells, ["ann", "ann", "bob", "bob"], min_cells=2)
    >>> counts.loc["ann"].to_dict(), samples["n_cells"].to_dict()
    ({'CD3E': 4.0, 'MS4A1': 1.0}, {'ann': 2, 'bob': 2})
    """
    check_layer(layer)
    check_integer("min_cells", min_cells, 1)
    expression = as_expression(X, layer=layer)
    cells, keys = _cell_table(in_memory(getattr(X, "obs", None)), in_memory(by), expression)
    codes = cells.groupby(keys, observed=True).ngroup().to_numpy()
    samples = _sample_sheet(cells, keys, codes)
    kept = _large_enough(samples, keys, min_cells)
    sums = _sum_cells(expression, codes, len(samples))
    counts = pd.DataFrame(sums[kept], samples.index[kept], expression.gene_labels, copy=False)
    return counts, _without_unused_categories(samples[kept])


def _cell_table(obs: Any, by: Any, expression: Expression) -> tuple[pd.DataFrame, list]:
    """Return all that is known of each cell, and the columns that make a sample."""
    is_list = isinstance(by, list | tuple)
    if isinstance(by, str) or (is_list and obs is not None and len(by) != len(obs)):
        keys = [by] if isinstance(by, str) else list(dict.fromkeys(by))
        _check_columns(obs, keys)
        cells = obs
    elif isinstance(by, pd.DataFrame | Mapping):
        cells = pd.DataFrame(by)
        check_pairing(cells, expression, "by")
        keys = list(cells)
    else:
        labels = as_column(by, expression, "by")
        keys = ["group" if labels.name is None else labels.name]
        cells = labels.to_frame(keys[0])
    if not keys or _N_CELLS in keys:
        raise ValueError(f"by needs one or more columns, none of them called {_N_CELLS!r}.")
    if (unlabelled := cells[keys].isna().any(axis=1).to_numpy()).any():
        raise ValueError(
            f"{count(unlabelled.sum(), 'cell has', 'cells have')} no value in by "
            f"({examples(expression.sample_labels[unlabelled], 3)}). Leave them out, or give them "
            "a label such as 'unassigned'."
        )
    return cells.reset_index(drop=True), keys


def _check_columns(obs: Any, keys: list) -> None:
    if obs is None:
        raise TypeError(
            "by can name columns only for an AnnData, whose obs has them. Pass each cell's label, "
            f"as in table[{keys[0]!r}]."
        )
    if unknown := [key for key in keys if key not in obs.columns]:
        raise ValueError(
            f"The AnnData's obs has no column {examples(unknown)}. Its columns are "
            f"{examples(obs.columns, 20)}."
        )


def _sample_sheet(cells: pd.DataFrame, keys: list, codes: np.ndarray) -> pd.DataFrame:
    _, first_cells, n_cells = np.unique(codes, return_index=True, return_counts=True)
    as_first = cells.take(first_cells[codes]).reset_index(drop=True)
    others = cells.columns.drop([*keys, _N_CELLS], errors="ignore")
    shared = [name for name in others if cells[name].equals(as_first[name])]
    samples = cells[[*keys, *shared]].take(first_cells)
    samples.insert(len(keys), _N_CELLS, n_cells)
    names = pd.Index(map(".".join, samples[keys].astype(str).to_numpy()))
    if names.has_duplicates:
        raise ValueError(
            f"Different labels give the one sample name {quote(names[names.duplicated()][0])}. "
            "Take the dots out of them."
        )
    return samples.set_axis(names)


def _large_enough(samples: pd.DataFrame, keys: list, min_cells: int) -> np.ndarray:
    n_cells = samples[_N_CELLS]
    kept = (n_cells >= min_cells).to_numpy()
    if not kept.any():
        raise ValueError(
            f"No sample has min_cells={min_cells} cells: the most is {n_cells.max()}. Lower it, or "
            "check that by holds labels that many cells share."
        )
    if len(small := samples[~kept]):
        warn(
            f"Left out {len(small):,} of {count(len(kept), 'sample')}, with fewer than "
            f"min_cells={min_cells} cells: {_name_samples(small, keys)}."
        )
    return kept


def _name_samples(samples: pd.DataFrame, keys: list) -> str:
    """Name a few samples. Of more, give the labels too, so that every cell type is named."""
    names = examples(samples.index, _MOST_SAMPLES_NAMED)
    if len(samples) <= _MOST_SAMPLES_NAMED:
        return names
    labels = (f"{key} {examples(samples[key].unique(), _MOST_LABELS_NAMED)}" for key in keys)
    return f"{names}. They are of {'; '.join(labels)}"


def _without_unused_categories(samples: pd.DataFrame) -> pd.DataFrame:
    samples = samples.copy()
    for name in samples.select_dtypes("category"):
        samples[name] = samples[name].cat.remove_unused_categories()
    return samples


def _sum_cells(expression: Expression, codes: np.ndarray, n_samples: int) -> np.ndarray:
    sums, n_fractions = np.zeros((n_samples, expression.values.shape[1])), 0
    for part, are_counts, n_in_part in map_chunks(_sum_chunk, codes, expression.values, None):
        if not are_counts:
            raise ValueError(
                "X holds negative, missing or infinite values, which cannot be counts. pseudobulk "
                "needs the raw counts: name their layer, as in layer='counts'."
            )
        sums[part.row, part.col] += part.data
        n_fractions += n_in_part
    if n_fractions:
        warn(
            f"{count(n_fractions, 'value')} of X are not whole numbers. If they are normalized or "
            "logarithms, their sums are not counts: name the layer of raw counts, as in "
            "layer='counts'. Estimated counts are fine."
        )
    return sums


def _sum_chunk(codes: np.ndarray, chunk: Chunk, rows: slice) -> tuple[sparse.coo_array, bool, int]:
    """Return the sums by sample, whether all values can be counts, and how many are fractions."""
    cells = sparse.csr_array(chunk)
    n_cells, stored = cells.shape[0], cells.data
    owners = sparse.csr_array((np.ones(n_cells), (codes[rows], np.arange(n_cells))))
    are_counts = bool((np.isfinite(stored) & (stored >= 0)).all())
    n_fractions = int(np.count_nonzero(stored != np.floor(stored)))
    return (owners @ cells).tocoo(), are_counts, n_fractions
