"""Workbooks, Parquet and h5ad, through their own libraries."""

import subprocess
import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd

from ..._support.messages import count, examples, quote, require
from . import hdf5_trial
from .limits import FileError, check_shape, check_size
from .source import Source
from .text import tidy

_TRIAL_SECONDS = 15


def workbook_lines(source: Source, sheet: str | None) -> list[str]:
    """Write one sheet of a workbook as tab-separated lines."""
    with _library_errors("workbook"), zipfile.ZipFile(source.content) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise FileError("It is a zip archive but no xlsx workbook. Unpack it, or save as xlsx.")
        # zipfile reads no member past the size that it declares.
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(unpacked, source.size)
    openpyxl = require("openpyxl", "excel", "Reading a workbook")
    with _library_errors("workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # They are about styles.
        book = openpyxl.load_workbook(source.content, read_only=True, data_only=True)
        chosen = _only_table(source, book) if sheet is None else sheet
        if chosen not in (names := [page.title for page in book.worksheets]):
            raise FileError(f"It has no sheet {quote(sheet)}. Pass sheet= as {examples(names)}.")
        return _sheet_lines(book[chosen], source.size)


def parquet_frame(source: Source) -> pd.DataFrame:
    """Read a Parquet file, with any stored index as the first columns."""
    parquet = require("pyarrow.parquet", "parquet", "Reading Parquet")
    with _library_errors("Parquet file"):
        file = parquet.ParquetFile(source.content)
        groups = [file.metadata.row_group(i) for i in range(file.metadata.num_row_groups)]
        _check_cells(source, sum(group.num_rows for group in groups), file.metadata.num_columns)
        check_size(sum(group.total_byte_size for group in groups))
        frame = file.read(use_threads=False).to_pandas(use_threads=False)
        if isinstance(frame.index, pd.RangeIndex) and frame.index.name is None:
            return frame
        names = ["" if name is None else name for name in frame.index.names]
        index = frame.index.to_frame(index=False).set_axis(names, axis=1)
        return pd.concat([index, frame.reset_index(drop=True)], axis=1)


def h5ad_frame(source: Source) -> pd.DataFrame:
    """Read the matrix ``X`` of an AnnData file, as samples by genes."""
    anndata = require("anndata", "anndata", "Reading h5ad")
    h5py = require("h5py", "anndata", "Reading h5ad")
    _try_hdf5_apart(source)
    with _library_errors("h5ad file"), h5py.File(source.content) as file:
        if not {"X", "obs", "var"} <= set(file):
            raise FileError("It is HDF5 but holds no AnnData with a matrix X. Save it as h5ad.")
        stored = file["X"]
        is_dense = isinstance(stored, h5py.Dataset)
        _check_cells(source, *map(int, stored.shape if is_dense else stored.attrs["shape"]))
        parts = [stored, *(file[axis][file[axis].attrs["_index"]] for axis in ("obs", "var"))]
        check_size(sum(_declared_values(part, h5py) for part in parts), source.size)
        values, samples, genes = map(anndata.io.read_elem, parts)
        if not is_dense:
            values.check_format(full_check=True)  # toarray trusts the indices.
            values = values.toarray()
        return pd.DataFrame(values, samples, genes, dtype=float)


def _try_hdf5_apart(source: Source) -> None:
    try:
        subprocess.run(
            # -P keeps this folder's modules from hiding the standard library's.
            [sys.executable, "-P", hdf5_trial.__file__],
            input=source.content.getvalue(),
            capture_output=True,
            timeout=_TRIAL_SECONDS + source.size / 2**20,
            check=True,
        )
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError) as error:
        raise FileError(
            "The h5ad file seems damaged: the HDF5 library hangs or crashes on it. Save it again."
        ) from error


def _check_cells(source: Source, n_rows: int, n_columns: int) -> None:
    """Refuse a declared shape that is past the limits, or far more than the file can hold."""
    check_shape(n_rows, n_columns)
    check_size(n_rows * n_columns, source.size)


def _declared_values(part: Any, h5py: Any) -> int:
    if isinstance(part, h5py.Dataset):
        return int(part.nbytes) // 8
    return sum(_declared_values(child, h5py) for child in part.values())


def _sheet_rows(page: Any) -> Iterator[tuple[object, ...]]:
    page.reset_dimensions()  # The declared size is often wrong.
    width = 0
    for number, values in enumerate(page.iter_rows(values_only=True), 1):
        width = max(width, len(values))
        check_shape(number, width)
        yield values


def _only_table(source: Source, book: Any) -> str:
    """Name the one sheet that holds a table, beside any that are empty or hold notes."""
    shown = [page for page in book.worksheets if page.sheet_state == "visible"]
    widths = {page.title: _filled_width(page) for page in shown}
    filled = [name for name in widths if widths[name]]
    tables = [name for name in filled if widths[name] > 1] or filled
    if not tables:
        raise FileError("It is empty. Export or download it again.")
    if len(tables) > 1:
        raise FileError(f"It has several sheets: {examples(tables, 10)}. Choose one with sheet=.")
    if notes := [name for name in filled if name not in tables]:
        source.warn(
            f"Read the sheet {quote(tables[0])} and left out {count(len(notes), 'other')}: "
            f"{examples(notes)}. Pass sheet= to choose."
        )
    return tables[0]


def _filled_width(page: Any) -> int:
    """Count the filled cells of a row, as far as needed to tell none, one and more."""
    width = 0
    for values in _sheet_rows(page):
        if (width := max(width, len(values) - values.count(None))) > 1:
            break
    return width


def _sheet_lines(page: Any, packed_size: int) -> list[str]:
    lines, size = [], 0
    for values in _sheet_rows(page):
        lines.append("\t".join(map(_cell_text, values)).rstrip("\t"))
        size += len(lines[-1])
        check_size(size, packed_size)  # A workbook stores a repeated text only once.
    tabs = max(line.count("\t") for line in lines or [""])
    check_size(tabs * sum(map(bool, lines)), packed_size)
    return [tidy(line) + "\t" * (tabs - line.count("\t")) if line else "" for line in lines]


def _cell_text(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value).removesuffix(" 00:00:00")
    text = " ".join(value.replace("\t", " ").splitlines())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


@contextmanager
def _library_errors(kind: str) -> Iterator[None]:
    try:
        yield
    except (FileError, MemoryError):
        raise
    except Exception as error:  # These libraries raise every kind of exception on damaged bytes.
        raise FileError(
            f"The {kind} is damaged or cut short ({quote(str(error))}). Save it again."
        ) from error
