"""Reading any form of ``X`` a few rows at a time, so that it is never loaded or made dense whole.

Where results are merged, the chunks' rows and the order of merging depend only on X's shape. So the
storage, the number of workers and Dask's own chunks have no effect on the rounding.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from joblib import parallel_config
from scipy import sparse

from .._core.moments import Chunk
from .._core.workers import Workers, one_blas_thread

_CELLS_IN_CHUNK = 2**23
_MOST_ROWS = 2048
_SHARES, _FEWEST_SHARED_ROWS = 32, 16
# Finding rows in a matrix stored by columns takes a whole pass, so a pass takes this many values.
_STORED_IN_PANEL = 2**24

#: Takes the shared object, a chunk, and the chunk's rows in X.
Task = Callable[[Any, Chunk, slice], Any]


class Cells(NamedTuple):
    """A small part of X: some rows, in rising order, and columns, with -1 for one that X lacks."""

    rows: np.ndarray
    columns: np.ndarray

    def within(self, chunk: Chunk, rows: slice) -> np.ndarray:
        """Return the values that a chunk holds, with NaN in an absent column."""
        first, end = np.searchsorted(self.rows, [rows.start, rows.stop])
        chosen = self.rows[first:end] - rows.start
        if isinstance(chunk, np.ndarray):
            values = chunk[np.ix_(chosen, self.columns)]
        else:
            values = chunk[chosen][:, self.columns].toarray()
        return np.where(self.columns >= 0, values.astype(float), np.nan)


def map_chunks(
    task: Task, shared: object, values: Any, n_jobs: int | None, *, by_row: bool = False
) -> Iterable[Any]:
    """Give the result of `task` for each chunk, in order.

    A task that works `by_row` rounds alike in any chunks, so even a small X is shared out.
    """
    if _is_dask(values):
        import dask

        return dask.compute(*_delayed_results(task, shared, values))
    most_rows = _MOST_ROWS
    if by_row and n_jobs not in (None, 1):
        most_rows = min(max(values.shape[0] // _SHARES, _FEWEST_SHARED_ROWS), _MOST_ROWS)
    slices = _row_slices(values.shape, most_rows)
    # Sending a chunk to another process would take longer than the work on it.
    with parallel_config(backend="threading"):
        workers = Workers(shared, n_jobs if len(slices) > 1 else 1)
        results = workers.map(task, zip(_read(values, slices), slices, strict=True))
        return chain([next(results)], results)  # The backend is settled at the first result.


def reduce_chunks(
    task: Task, merge: Callable[[Any, Any], Any], shared: object, values: Any, n_jobs: int | None
) -> Any:
    """Merge the results of `task` for all chunks, holding only a few of them at a time."""
    if _is_dask(values):
        import dask

        return _merge_in_pairs(
            dask.delayed(merge), _delayed_results(task, shared, values)
        ).compute()
    return _merge_in_pairs(merge, map_chunks(task, shared, values, n_jobs))


def column_blocks(values: Any, columns: np.ndarray) -> Iterator[np.ndarray]:
    """Yield the given columns as float64 blocks of a chunk's size, for work that needs all rows."""
    width = max(_CELLS_IN_CHUNK // values.shape[0], 1)
    for first in range(0, len(columns), width):
        pieces = map_chunks(_take_columns, columns[first : first + width], values, 1)
        yield np.ascontiguousarray(np.vstack(list(pieces)), dtype=float)


def take_cells(values: Any, cells: Cells) -> np.ndarray:
    """Read a small part of X, without a pass over the rest where the storage allows that."""
    if getattr(values, "format", None) == "csr":  # In memory or on disk.
        values, cells = values[cells.rows], Cells(np.arange(len(cells.rows)), cells.columns)
    return np.vstack(list(map_chunks(Cells.within, cells, values, 1)))


def dense_rows(values: Any, columns: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    """Yield each chunk's rows, and its given columns as float64 in row order."""
    slices = _row_slices(values.shape)
    if _is_dask(values):
        chunks: Iterator[Chunk] = (_as_chunk(values[rows].compute()) for rows in slices)
    else:
        chunks = _read(values, slices)
    for rows, chunk in zip(slices, chunks, strict=True):
        dense = chunk if isinstance(chunk, np.ndarray) else chunk.toarray()
        yield rows, np.ascontiguousarray(dense.take(columns, axis=1), dtype=float)


def _take_columns(columns: np.ndarray, chunk: Chunk, rows: slice) -> np.ndarray:
    return chunk[:, columns] if isinstance(chunk, np.ndarray) else chunk[:, columns].toarray()


def _is_dask(values: Any) -> bool:
    return hasattr(values, "to_delayed")


def _row_slices(shape: tuple[int, int], most_rows: int = _MOST_ROWS) -> list[slice]:
    height = min(max(_CELLS_IN_CHUNK // shape[1], 1), most_rows)
    return [slice(first, min(first + height, shape[0])) for first in range(0, shape[0], height)]


def _merge_in_pairs(merge: Callable[[Any, Any], Any], results: Iterable[Any]) -> Any:
    stack = []
    for number, result in enumerate(results, start=1):
        stack.append(result)
        while number % 2 == 0:  # As the carries in counting in binary.
            stack[-2:], number = [merge(*stack[-2:])], number // 2
    while len(stack) > 1:
        stack[-2:] = [merge(*stack[-2:])]
    return stack[0]


def _delayed_results(task: Task, shared: object, values: Any) -> list:
    import dask

    slices = _row_slices(values.shape)
    # Dask's other way to rechunk cannot move sparse blocks.
    blocks = values.rechunk((slices[0].stop, -1), method="tasks").to_delayed().ravel()
    once = dask.delayed(shared, traverse=False)
    run = dask.delayed(_run_on_block)
    return [run(task, once, *pair) for pair in zip(blocks, slices, strict=True)]


def _run_on_block(task: Task, shared: object, block: Any, rows: slice) -> Any:
    with one_blas_thread():
        return task(shared, _as_chunk(block), rows)


def _read(values: Any, slices: list[slice]) -> Iterator[Chunk]:
    by_columns = getattr(values, "format", None) == "csc"
    backed_sparse = hasattr(values, "format") and not sparse.issparse(values)
    if not (by_columns or backed_sparse):
        yield from (_as_chunk(_rows(values, rows)) for rows in slices)
        return
    n_stored = values.nnz if sparse.issparse(values) else values.group["data"].shape[0]
    n_panels = n_stored // _STORED_IN_PANEL + 1
    if not by_columns:  # A few chunks at a time are enough to hide what each read costs AnnData.
        n_panels *= 4
    step = -(-len(slices) // n_panels)
    for group in (slices[first : first + step] for first in range(0, len(slices), step)):
        top = group[0].start
        panel = _panel(values, slice(top, group[-1].stop), n_panels)
        yield from _read(panel, [slice(rows.start - top, rows.stop - top) for rows in group])
        del panel


def _panel(values: Any, rows: slice, n_pieces: int) -> Any:
    if values.format == "csc" and not sparse.issparse(values):
        # To give some rows, AnnData would load every column at once.
        width = -(-values.shape[1] // n_pieces)
        firsts = range(0, values.shape[1], width)
        return sparse.hstack([values[:, k : k + width][rows] for k in firsts], "csc").tocsr()
    return values[rows].tocsr()


def _rows(values: Any, rows: slice) -> Any:
    if not sparse.issparse(values):
        return values[rows]
    # SciPy's slicing would test the column of every stored value.
    starts = values.indptr[rows.start : rows.stop + 1]
    stored = slice(starts[0], starts[-1])
    # And its constructor would copy these views.
    block = sparse.csr_array((len(starts) - 1, values.shape[1]), dtype=values.dtype)
    block.data, block.indices = values.data[stored], values.indices[stored]
    block.indptr = starts - starts[0]
    return block


def _as_chunk(block: Any) -> Chunk:
    if block.dtype.kind not in "biuf":
        raise ValueError(f"X must hold real numbers, not {block.dtype} values. Convert it.")
    dtype = block.dtype if block.dtype == np.float32 else np.float64
    if isinstance(block, np.ma.MaskedArray):
        return np.ma.filled(block.astype(dtype), np.nan)
    if not sparse.issparse(block):
        return np.asarray(block, dtype=dtype)
    is_ready = isinstance(block, sparse.csr_array) and block.dtype == dtype
    chunk = block if is_ready else sparse.csr_array(block, dtype=dtype)
    if not chunk.has_canonical_format:
        chunk = chunk.copy()  # It may share the caller's memory.
        chunk.sum_duplicates()
    return chunk
