"""A table of expression to a matrix of numbers with its names."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.messages import quote
from .._tables.binary import Annotated
from .._tables.limits import FileError
from .._tables.names import are_row_numbers, heads_genes, heads_names
from .._tables.numbers import NumberFormat, is_number_like
from .._tables.rows import Row
from .._tables.source import Source
from .._tables.table import Table, find_column, preview_step
from .._tables.workbook import refuse_uncalculated
from .layout import Layout, Preview
from .naming import find_naming, matching_column, say_chosen_column
from .sample_columns import value_positions
from .unlike_columns import warn_of_unlike_columns

_CELLS_JUDGED = 60_000
_BLOCK_CELLS = 250_000
# pandas' fast parser can be off in the 16th digit; the exact one takes twice as long.
_MOST_EXACT_CELLS = 2_000_000


class Matrix(NamedTuple):
    """Numbers and their names, laid out as in the file. `is_renamed`: evidence chose the names.

    `are_amounts`: the format says that the values are counts or the like, which add up.
    """

    values: np.ndarray
    rows: list[str]
    columns: list[str]
    genes_in_rows: bool
    is_renamed: bool = False
    are_amounts: bool = False


def table_matrix(
    source: Source, table: Table, separator: str, layout: Layout, n_fields: int | None = None
) -> Matrix:
    """Read a text table. `n_fields` columns after the names annotate, if the format says so."""
    table.check_widths()
    judged = table.preview()
    columns = judged.columns()
    preview = Preview(table.header, columns, cache(table.column), table.line, n_fields)
    if table.is_shifted:
        _check_shift(preview)
    matrix, kept = _empty_matrix(source, preview, layout)
    cells = ((row.line, columns[i][at]) for at, row in enumerate(judged.rows) for i in kept)
    number_format = NumberFormat(islice(cells, _CELLS_JUDGED), separator, layout.decimal)
    _fill(matrix, table.rows, kept, number_format)
    if number_format.may_be_grouped:
        _warn_of_thousands_points(source, matrix.values)
    if n_fields is None:
        _check_guessed_samples(source, matrix, layout)
    return matrix


def frame_matrix(source: Source, frame: pd.DataFrame, layout: Layout) -> Matrix:
    """Read a table whose columns have types, by the rules for text."""
    if frame.empty:
        raise FileError("It is empty. Export or download it again.")
    header = [str(name).strip() for name in frame.columns]
    judged = frame.iloc[:: preview_step(*frame.shape)]
    columns = [_texts(column) for column in judged.to_numpy(dtype=object).T]
    preview = Preview(header, columns, cache(lambda position: _texts(frame.iloc[:, position])))
    matrix, kept = _empty_matrix(source, preview, layout)
    number_format = NumberFormat((), "\t", layout.decimal)
    for j, (_, column) in enumerate(frame.iloc[:, kept].items()):
        if column.dtype.kind in "iuf":
            matrix.values[:, j] = column.to_numpy(dtype=float, na_value=np.nan)
        else:
            for i, cell in enumerate(_texts(column)):
                matrix.values[i, j] = _number(matrix, i, j, cell, number_format)
    refuse_infinity(matrix)
    _check_guessed_samples(source, matrix, layout)
    return matrix


def annotated_matrix(source: Source, stored: Annotated, layout: Layout) -> Matrix:
    """Name the genes after the index of their table, or one of its columns."""
    if layout.sample_columns is not None:
        raise FileError("Its samples or cells are not columns. Leave out sample_columns=.")
    var = stored.genes
    header = [str(var.index.name or "index"), *map(str, var.columns)]
    columns = [_texts(var.index), *(_texts(column) for _, column in var.items())]
    preview = Preview(header, columns, columns.__getitem__)
    if layout.name_column is not None:
        position = find_column(header, layout.name_column, "name_column=")
    else:
        others = [i for i in range(len(header)) if preview.is_text(i) or heads_genes(header[i])]
        if position := matching_column(preview, 0, others, layout):
            say_chosen_column(source, preview, position, 0)
    samples = _texts(pd.Index(stored.samples))
    matrix = Matrix(
        stored.values, samples, columns[position], False, position > 0, stored.are_counts
    )
    refuse_infinity(matrix)
    return matrix


def _empty_matrix(source: Source, table: Preview, layout: Layout) -> tuple[Matrix, list[int]]:
    """Settle the names, and list the columns that will fill the matrix."""
    naming = find_naming(source, table, layout)
    kept = value_positions(source, table, naming, layout)
    rows, columns = table.whole(naming.position), [table.header[i] for i in kept]
    refuse_uncalculated([*rows, *columns])
    values = np.empty((len(rows), len(kept)))
    return Matrix(values, rows, columns, naming.genes_in_rows, naming.is_by_evidence), kept


def _check_guessed_samples(source: Source, matrix: Matrix, layout: Layout) -> None:
    if matrix.genes_in_rows and layout.sample_columns is None and layout.annotations is None:
        warn_of_unlike_columns(source, matrix.values, matrix.columns)


def _warn_of_thousands_points(source: Source, values: np.ndarray) -> None:
    """Warn of counts that a spreadsheet wrote as 2.410 for 2410."""
    blocks = np.array_split(values.ravel(), values.size // _BLOCK_CELLS + 1)
    fractions = next(filter(len, (block[block > np.floor(block)] for block in blocks)), None)
    if fractions is None or np.abs(fractions).min() < 1 or np.nanmax(values) >= 1000:
        return
    if np.allclose(fractions, fractions.round(3), rtol=0, atol=1e-9):
        source.warn(
            f"Some values are whole, and the others are like {fractions[0]:.3f}, with three digits "
            "after the point. It was taken for a decimal point. If it marks the thousands, every "
            "result is wrong: pass decimal=','. To confirm it, pass decimal='.'."
        )


def refuse_infinity(matrix: Matrix) -> None:
    """Refuse infinity in a matrix that did not come from text."""
    if (infinite := np.isinf(matrix.values)).any():
        i, j = map(int, np.unravel_index(infinite.argmax(), infinite.shape))
        raise _bad_cell(matrix, i, j, str(matrix.values[i, j]))


def _texts(column: pd.Series | pd.Index | np.ndarray) -> list[str]:
    pairs = zip(column, pd.isna(column), strict=True)
    return ["" if is_missing else str(cell).strip() for cell, is_missing in pairs]


def _check_shift(table: Preview) -> None:
    """Tell a header that lacks a sample's name from R's, which lacks the corner."""
    if all(re.fullmatch(r"-?\d+\.\d*[1-9]", cell) for cell in table.cells[0]):
        raise FileError(
            "The header is one cell shorter than the rows, and these start with values such as "
            f"{quote(table.cells[0][0])}, so the last column has no name. Add it.",
            table.line,
        )
    if table.header[1].casefold().startswith(("entrez", "ncbi")):
        return
    is_corner = heads_names(table.header[1]) and not table.is_text(1)
    if is_corner and not are_row_numbers(table.whole(0)):
        raise FileError(
            f"The header starts with {quote(table.header[1])} but is one cell shorter than "
            "the rows, so a column has no name. Add it.",
            table.line,
        )


def _fill(
    matrix: Matrix, rows: Sequence[Row], kept: list[int], number_format: NumberFormat
) -> None:
    step = max(1, _BLOCK_CELLS // len(kept))
    exact = matrix.values.size <= _MOST_EXACT_CELLS
    for start in range(0, len(rows), step):
        block = rows[start : start + step]
        text = "\t".join([_kept_text(row, kept) for row in block])
        values = number_format.parse_plain(text, exact=exact)
        if values is None:
            values = np.empty(len(block) * len(kept))
            for at, cell in enumerate(text.split("\t")):
                i, j = divmod(at, len(kept))
                values[at] = _number(matrix, start + i, j, cell, number_format, block[i].line)
        matrix.values[start : start + step] = values.reshape(len(block), len(kept))


def _kept_text(row: Row, kept: list[int]) -> str:
    if kept[-1] - kept[0] >= len(kept):
        cells = row.text.split("\t")
        return "\t".join([cells[i] for i in kept])
    return row.text.split("\t", kept[0])[-1].rsplit("\t", row.width - kept[-1] - 1)[0]


def _number(
    matrix: Matrix, i: int, j: int, cell: str, number_format: NumberFormat, line: int | None = None
) -> float:
    if (value := number_format.parse(cell)) is None:
        refuse_uncalculated([cell], line)
        raise _bad_cell(matrix, i, j, cell.strip(), line)
    return value


def _bad_cell(matrix: Matrix, i: int, j: int, cell: str, line: int | None = None) -> FileError:
    gene, sample = (matrix.rows[i], matrix.columns[j])[:: 1 if matrix.genes_in_rows else -1]
    if "inf" in cell.casefold():
        advice = "If it is the logarithm of 0, take log2(x + 1) instead."
    elif is_number_like(cell) and set(cell) & set(".,"):
        advice = "Correct it, or pass decimal= if the decimal mark was mistaken."
    else:
        advice = (
            "Correct it, or write NA if it is missing. If the whole column is annotation, list it "
            "in annotations=, or the samples in sample_columns=; if this row is the header, pass "
            "header_line=."
        )
    return FileError(
        f"The gene {quote(gene)} has {quote(cell)} in the sample {quote(sample)}, which is not a "
        f"finite number. {advice}",
        line,
    )
