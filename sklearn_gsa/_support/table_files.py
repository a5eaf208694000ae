"""Writing a table in the format that its file's name promises."""

import bz2
import gzip
import lzma
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any

import pandas as pd

from .messages import require
from .outputs import inert, write_table

#: Takes the table and the path to write, which may be a scratch file of another name.
TableWriter = Callable[[pd.DataFrame, Path], object]

_COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    # Without a name or a time in it, the same table gives the same bytes.
    ".gz": lambda file: gzip.GzipFile("", "wb", fileobj=file, mtime=0),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
}
_PARQUET = (".parquet", ".pq")
_NOT_WRITTEN = (
    ".xls .xlsb .xlsm .ods .numbers .h5ad .h5 .hdf5 .loom .zarr .rds .rda .rdata .mat .sav .dta "
    ".feather .arrow .pkl .pickle .joblib .npy .npz .db .sqlite .gct .gctx .gmt .mtx .json .jsonl "
    ".xml .yaml .html .htm .pdf .doc .docx .png .jpg .svg .zip .tar .tgz .7z .zst .lz4 .bgz"
)


def table_writer(target: Path, title: str) -> TableWriter:
    """Choose how to write `target`, or refuse its name. `title` names a workbook's sheet."""
    suffix = target.suffix.lower()
    if suffix == ".xlsx":
        return partial(_write_workbook, title)
    if suffix in _PARQUET:
        require("pyarrow", "parquet", "Writing a Parquet file")
        return lambda table, path: table.to_parquet(path)
    compressor = _COMPRESSORS.get(suffix)
    kind = Path(target.stem).suffix.lower() if compressor else suffix
    if kind in (*_NOT_WRITTEN.split(), ".xlsx", *_PARQUET, *_COMPRESSORS):
        ending = kind + suffix if compressor else kind
        raise ValueError(
            f"Cannot write {target}: the command writes no {ending} files. End the name in .tsv, "
            ".csv, .xlsx or .parquet, or in .tsv.gz or .csv.gz for compressed text."
        )
    return partial(_write_text, "," if kind == ".csv" else "\t", compressor)


def _write_text(
    separator: str, compressor: Callable | None, table: pd.DataFrame, path: Path
) -> None:
    if len(texts := table.columns[table.dtypes.map(lambda dtype: dtype.kind == "O")]):
        table = table.assign(**table[texts].map(inert))
    with path.open("wb") as file, compressor(file) if compressor else file as stream:
        write_table(table, stream, separator)


def _write_workbook(title: str, table: pd.DataFrame, path: Path) -> None:
    from .workbook import as_workbook  # Late, as openpyxl is slow to import.

    path.write_bytes(as_workbook({title: table}))
