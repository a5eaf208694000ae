"""From a path to a matrix, by the kind of file or folder."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..._support.files import PathLike
from ..._support.messages import examples
from .._tables import tenx
from .._tables.binary import parquet_frame
from .._tables.h5ad import read_hdf5
from .._tables.limits import FileError
from .._tables.rows import Sheet, read_sheet
from .._tables.source import Source, naming, opened
from .folder import SampleFiles, files_under, find_sample_files
from .formats import locate_table
from .layout import Layout
from .matrix import Matrix, annotated_matrix, frame_matrix, table_matrix
from .programs import FEATURE_COUNTS, HEADED_PAIRS, HTSEQ, PAIRS, STAR, Program, find_program
from .sample_files import folder_matrix, lone_sample_matrix


@contextmanager
def opened_matrix(
    path: PathLike, layout: Layout, header_line: int | None, encoding: str | None, sheet: str | None
) -> Iterator[tuple[Source, Matrix]]:
    """Read a file or a folder, and put its name on every `FileError` raised in the block."""
    found = _contents(path)
    if isinstance(found, SampleFiles):
        with naming(path):
            _check_folder_layout(layout, header_line, sheet)
            folder = Source(Path(path).expanduser(), "folder", io.BytesIO())
            yield folder, folder_matrix(folder, found, layout, encoding)
    else:
        with opened(found) as source:
            matrix = _file_matrix(source, layout, header_line, encoding, sheet)
            source.content.close()
            yield source, matrix


def files_behind(path: PathLike) -> list[Path]:
    """List the files that are read for a folder or for 10x's matrix. Other paths have none."""
    found = _contents(path)
    if isinstance(found, SampleFiles):
        return list(found.paths.values())
    if not (tenx.is_matrix_file(matrix := Path(found).expanduser()) and matrix.is_file()):
        return []
    with naming(matrix):
        return [matrix, *tenx.name_files(matrix)]


def _contents(path: PathLike) -> PathLike | SampleFiles:
    """Find a folder's samples, or its one matrix. A file stands for itself."""
    if not (folder := Path(path).expanduser()).is_dir():
        return path
    with naming(path):
        files = files_under(folder)
        matrices = list(filter(tenx.is_matrix_file, files))
        if len(matrices) > 1:
            names = (matrix.relative_to(folder).as_posix() for matrix in matrices)
            raise FileError(
                f"It holds several matrices of cells: {examples(names)}. Give the path of one."
            )
        return matrices[0] if matrices else find_sample_files(folder, files)


def _check_folder_layout(layout: Layout, header_line: int | None, sheet: str | None) -> None:
    given = {
        "annotations": layout.annotations,
        "genes_in": layout.genes_in == "columns" or None,
        "header_line": header_line,
        "layer": layout.layer,
        "sheet": sheet,
    }
    if useless := [f"{name}=" for name, value in given.items() if value is not None]:
        raise FileError(f"Its files have a fixed layout. Leave out {' and '.join(useless)}.")


def _file_matrix(
    source: Source, layout: Layout, header_line: int | None, encoding: str | None, sheet: str | None
) -> Matrix:
    if layout.layer is not None and source.kind != "h5ad":
        raise FileError("Only an h5ad file has layers. Leave out layer=.")
    if source.kind == "parquet":
        return frame_matrix(source, parquet_frame(source), layout)
    if source.kind == "h5ad":
        return annotated_matrix(source, read_hdf5(source, layout.layer), layout)
    if source.kind == "mtx":
        return annotated_matrix(source, tenx.read_mtx(source, encoding), layout)
    content = read_sheet(source, encoding, sheet)
    if header_line is None and (program := _program_of_one_sample(content, layout)):
        return lone_sample_matrix(source, content, program, layout)
    table, n_fields = locate_table(source, content.rows, header_line, layout)
    return table_matrix(source, table, content.separator, layout, n_fields)


def _program_of_one_sample(content: Sheet, layout: Layout) -> Program | None:
    """Name the program, unless the file is a table whose headings name the samples."""
    program = find_program(content.rows)
    if program in (HTSEQ, STAR):
        return program
    has_chosen = layout.sample_columns is not None or layout.annotations is not None
    return None if has_chosen or program in (FEATURE_COUNTS, PAIRS, HEADED_PAIRS) else program
