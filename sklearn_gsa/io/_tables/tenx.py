"""10x Genomics' counts of single cells: a Matrix Market file with two lists, or one HDF5 file."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import io, sparse

from ..._support.messages import count, examples, quote
from .binary import Annotated, check_cells, library_errors
from .limits import FileError, check_size
from .names import bare
from .rows import any_lines, split_lines
from .source import Source, opened
from .table import Table

_GENES = "Gene Expression"
_FEATURE_WORDS, _BARCODE_WORDS = ("features", "genes"), ("barcodes",)
# "1 1\n" is the shortest line that an entry of a sparse matrix can have.
_LEAST_BYTES = {"coordinate": 4, "array": 2}


def is_matrix_file(path: Path) -> bool:
    """Tell a Matrix Market file by its name."""
    return path.name.lower().removesuffix(".gz").endswith(".mtx")


def name_files(matrix: Path) -> list[Path]:
    """Find the lists of features and of barcodes beside a matrix."""
    return [_beside(matrix, words) for words in (_FEATURE_WORDS, _BARCODE_WORDS)]


def read_mtx(source: Source, encoding: str | None) -> Annotated:
    """Read a matrix, and the two lists beside it."""
    features_file, barcodes_file = name_files(source.path)
    ids, symbols, kinds = _columns(features_file, 3, encoding)
    (barcodes,) = _columns(barcodes_file, 1, encoding)
    _make_safe(source)
    with library_errors("Matrix Market file"):
        n_rows, n_columns, n_entries, form, field, _ = io.mminfo(source.content)
        if (n_rows, n_columns) != (len(ids), len(barcodes)):
            raise FileError(
                f"It has {count(n_rows, 'row')} and {count(n_columns, 'column')}, but "
                f"{features_file.name} lists {count(len(ids), 'feature')} and {barcodes_file.name} "
                f"{count(len(barcodes), 'cell')}. Give the three files of one run, without headers."
            )
        if field != "real":
            raise FileError(f"Its entries are {field}, and no counts. Give the matrix of counts.")
        if n_entries * _LEAST_BYTES[form] > source.size:
            raise FileError(f"It declares {n_entries:,} entries and is cut short. Get it again.")
        _check_dense_size(source, n_columns, n_rows if not any(kinds) else kinds.count(_GENES))
        source.content.seek(0)
        counts = sparse.csr_matrix(io.mmread(source.content))
    source.content.close()
    return _of_genes(source, counts, barcodes, ids, symbols if any(symbols) else ids, kinds)


def h5_matrices(file: Any) -> list[str]:
    """Name the groups of an HDF5 file that hold 10x's matrix. Old files have one a genome."""
    parts = {"barcodes", "data", "indices", "indptr", "shape"}
    return [name for name in file if hasattr(file[name], "keys") and parts <= set(file[name])]


def read_h5(source: Source, file: Any, layer: str | None) -> Annotated:
    """Read the matrix of an open HDF5 file."""
    names = h5_matrices(file)
    if layer not in names and (layer is not None or len(names) > 1):
        raise FileError(f"It holds 10x's matrices {examples(names)}. Choose one with layer=.")
    group = file[layer or names[0]]

    def stored(name: str) -> np.ndarray:
        check_size(int(group[name].nbytes) // 8, source.size)
        return group[name][()]

    def texts(name: str) -> list[str]:
        return [text.decode() for text in stored(name).tolist()]

    if "features" in group:
        ids, symbols, kinds = (texts(f"features/{one}") for one in ("id", "name", "feature_type"))
    else:
        ids, symbols = texts("genes"), texts("gene_names")
        kinds = [_GENES] * len(ids)
    barcodes = texts("barcodes")
    shape = len(ids), len(barcodes)
    if tuple(stored("shape")) != shape or not len(ids) == len(symbols) == len(kinds):
        raise FileError("Its matrix and its names differ in size, so it is damaged. Get it again.")
    _check_dense_size(source, len(barcodes), kinds.count(_GENES))
    counts = sparse.csc_matrix((stored("data"), stored("indices"), stored("indptr")), shape)
    counts.check_format(full_check=True)  # What follows trusts the indices.
    return _of_genes(source, counts, barcodes, ids, symbols, kinds)


def _make_safe(source: Source) -> None:
    """Keep from SciPy's parser what it would crash on, or misread."""
    if b"\0" in source.content.getvalue():
        raise FileError("It holds a NUL character, so it is damaged. Get it again.")
    # As an integer, R's 1e+05 would be read as 1.
    banner = source.content.readline().lower().replace(b"integer", b"real   ")
    source.content.seek(len(b"%%MatrixMarket"))
    source.content.write(banner[len(b"%%MatrixMarket") :])
    source.content.seek(0, os.SEEK_END)
    source.content.write(b"\n")  # The parser looks for the last line's end past the data.
    source.content.seek(0)


def _beside(matrix: Path, words: tuple[str, ...]) -> Path:
    """Find the list that is named like the matrix, as with GEO's prefixes, or the only one."""
    found = {}
    for path in sorted(matrix.parent.iterdir(), reverse=True):
        stem, _, suffix = path.name.lower().removesuffix(".gz").rpartition(".")
        word = next((word for word in words if word in stem), None)
        if word and suffix in ("tsv", "txt") and not stem.startswith("."):
            found[_without(stem, word)] = path
    ours = _without(matrix.name.lower().rpartition(".mtx")[0], "matrix")
    # Samples may share their features, but each has its own cells.
    if ours not in found and len(found) == 1 and (words == _FEATURE_WORDS or "" in found):
        (ours,) = found
    if ours not in found:
        raise FileError(
            f"It is a Matrix Market file, which has no names, and 10x's {words[0]}.tsv is not "
            "beside it. Put that there, with the same start of its name as the matrix has."
        )
    return found[ours]


def _without(stem: str, word: str) -> str:
    before, _, after = stem.rpartition(word)
    return bare(before + after)


def _columns(path: Path, n_columns: int, encoding: str | None) -> list[list[str]]:
    with opened(path) as source:
        rows = split_lines(["sep=\t", *any_lines(source, encoding)]).rows
        return Table([""] * n_columns, 1, rows).columns()


def _check_dense_size(source: Source, n_cells: int, n_genes: int) -> None:
    try:
        check_cells(source, n_cells, n_genes)
    except FileError:
        raise FileError(
            f"Its {count(n_cells, 'cell')} by {count(n_genes, 'gene')} are past the limit for a "
            "table with all its zeros. Give the filtered matrix if this is the raw one. Otherwise "
            "read it with scanpy, and give the AnnData, which stays sparse."
        ) from None


def _of_genes(
    source: Source,
    counts: Any,
    barcodes: list[str],
    ids: list[str],
    symbols: list[str],
    kinds: list[str],
) -> Annotated:
    """Keep the features that are genes. Before Cell Ranger 3 all were, and none had a kind."""
    features = pd.DataFrame({"gene_id": ids}, pd.Index(symbols, name="gene_name"))
    is_gene = np.array([kind == _GENES for kind in kinds]) | (not any(kinds))
    if not is_gene.all():
        others = examples(dict.fromkeys(kind for kind in kinds if kind != _GENES))
        if not is_gene.any():
            raise FileError(
                f"None of its features is of the kind {quote(_GENES)}: they are {others}. Give "
                "the matrix of the RNA."
            )
        source.note(
            f"Left out {count(int((~is_gene).sum()), 'feature')} of other kinds than "
            f"{quote(_GENES)}: {others}, such as {examples(features.index[~is_gene], 3)}."
        )
        counts, features = counts[is_gene], features[is_gene]
    return Annotated(counts.T.astype(float).toarray(), barcodes, features, are_counts=True)
