"""Parquet files, and what the readers of binary formats share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._inputs.vocabulary import as_text
from ..._support.messages import quote, require
from .limits import FileError, check_shape, check_size
from .source import Source


class Annotated(NamedTuple):
    """Samples by genes, and a table with a row for each gene."""

    values: np.ndarray
    samples: pd.Index | list[str]
    genes: pd.DataFrame
    are_counts: bool = False


def parquet_frame(source: Source) -> pd.DataFrame:
    """Read a Parquet file, with any stored index as the first columns."""
    parquet = require("pyarrow.parquet", "parquet", "Reading Parquet")
    with library_errors("Parquet file"):
        file = parquet.ParquetFile(source.content)
        groups = [file.metadata.row_group(i) for i in range(file.metadata.num_row_groups)]
        check_cells(source, sum(group.num_rows for group in groups), file.metadata.num_columns)
        check_size(sum(group.total_byte_size for group in groups))
        # A cell may be a list of any length.
        columns = (group.column(i) for group in groups for i in range(group.num_columns))
        check_size(sum(column.num_values for column in columns), source.size)
        frame = file.read(use_threads=False).to_pandas(use_threads=False)
        if isinstance(frame.index, pd.RangeIndex) and frame.index.name is None:
            return frame
        names = ["" if name is None else name for name in frame.index.names]
        index = frame.index.to_frame(index=False).set_axis(names, axis=1)
        return pd.concat([index, frame.reset_index(drop=True)], axis=1)


def parquet_lines(source: Source) -> list[str]:
    """Write a Parquet file as tab-separated lines, with a list's items joined by commas."""
    frame = parquet_frame(source)
    size = 0
    with library_errors("Parquet file"):
        for position, (_, column) in enumerate(list(frame.items())):
            if column.dtype == object:
                column = column.map(_joined_list)
                # Parquet stores a repeated text only once.
                size += sum(len(cell) for cell in column if isinstance(cell, str))
                check_size(size, source.size)
            elif column.dtype.kind == "f" and _are_whole(column.dropna()):
                column = column.astype("Int64")  # One missing value makes floats of identifiers.
            frame.isetitem(position, column)
        return frame.to_csv(sep="\t", index=False, lineterminator="\n").split("\n")


def _joined_list(cell: object) -> object:
    if isinstance(cell, np.ndarray | list):
        return ", ".join(as_text(item for item in cell if not pd.isna(item)))
    return cell


def _are_whole(numbers: pd.Series) -> bool:
    return bool((numbers.abs() < 2**53).all() and (numbers % 1 == 0).all())


def check_cells(source: Source, n_rows: int, n_columns: int) -> None:
    """Refuse a declared shape that is past the limits, or far more than the file can hold."""
    check_shape(n_rows, n_columns)
    check_size(n_rows * n_columns, source.size)


@contextmanager
def library_errors(kind: str) -> Iterator[None]:
    """Turn whatever a format's library raises into a `FileError`."""
    try:
        yield
    except (FileError, MemoryError):
        raise
    except Exception as error:  # These libraries raise every kind of exception on damaged bytes.
        raise FileError(
            f"The {kind} is damaged or cut short ({quote(str(error))}). Save it again."
        ) from error
