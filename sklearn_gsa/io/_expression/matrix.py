"""A table of expression to a matrix: which column holds the names, and which hold numbers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import are_row_numbers, heads_annotation, heads_names
from .._tables.numbers import MISSING, NumberFormat, is_number_like
from .._tables.rows import Row
from .._tables.source import Source
from .._tables.table import Table, find_column

_CELLS_JUDGED = 30_000
_BLOCK_CELLS = 250_000
# pandas' fast parser can be off in the 16th digit; the exact one takes twice as long.
_MOST_EXACT_CELLS = 2_000_000


class Matrix(NamedTuple):
    """Numbers and their names, laid out as in the file."""

    values: np.ndarray
    rows: list[str]
    columns: list[str]
    genes_in_rows: bool


@dataclass
class Layout:
    """What the caller has said about a table. See `read_expression`."""

    genes_in: str = "rows"
    name_column: str | None = None
    annotations: Sequence[str] | None = None
    decimal: str | None = None
    known_genes: Collection[str] = ()

    def has_genes_in_rows(self, rows: Sequence[str], columns: Sequence[str]) -> bool:
        """With ``genes_in="auto"``, look for the known genes on both sides."""
        if self.genes_in != "auto":
            return self.genes_in == "rows"
        known = set(map(_loose, self.known_genes))
        in_rows, in_columns = (len(known & set(map(_loose, names))) for names in (rows, columns))
        return in_rows >= in_columns


def table_matrix(
    source: Source, table: Table, separator: str, layout: Layout, n_fields: int | None = None
) -> Matrix:
    """Read a text table. `n_fields` columns after the names annotate, if the format says so."""
    table.check_widths()
    width = len(table.header)
    step = max(1, len(table.rows) // max(20, _CELLS_JUDGED // width))
    judged = table.rows[::step]
    grid = [(row.cells + [""] * width)[:width] for row in judged]
    columns = list(zip(*grid, strict=True))
    _check_shift(table, columns)
    first = table.column(0)
    names_at = _name_position(table.header, columns, first, layout, n_fields)
    names = table.column(names_at) if names_at else first
    genes_in_rows = layout.has_genes_in_rows(names, table.header)
    if n_fields is None:
        kept = _value_positions(source, table.header, columns, names_at, layout, genes_in_rows)
    else:
        named = _named_annotations(table.header, layout)
        kept = [i for i in range(1 + n_fields, width) if i != names_at and i not in named]
    _check_headings(table, kept)
    cells = ((row.line, cells[i]) for row, cells in zip(judged, grid, strict=True) for i in kept)
    number_format = NumberFormat(islice(cells, 2 * _CELLS_JUDGED), separator, layout.decimal)
    matrix = Matrix(
        np.empty((len(names), len(kept))), names, [table.header[i] for i in kept], genes_in_rows
    )
    _fill(matrix, table.rows, kept, number_format)
    return matrix


def frame_matrix(source: Source, frame: pd.DataFrame, layout: Layout) -> Matrix:
    """Read a table whose columns have types, by the rules for text."""
    if frame.empty:
        raise FileError("It is empty. Export or download it again.")
    header = [str(name).strip() for name in frame.columns]
    judged = frame.iloc[:: max(1, len(frame) // max(20, _CELLS_JUDGED // len(header)))]
    columns = [_texts(column) for column in judged.to_numpy(dtype=object).T]
    names_at = _name_position(header, columns, _texts(frame.iloc[:, 0]), layout, None)
    names = _texts(frame.iloc[:, names_at])
    genes_in_rows = layout.has_genes_in_rows(names, header)
    kept = _value_positions(source, header, columns, names_at, layout, genes_in_rows)
    _check_headings(Table(header, 1, []), kept)
    matrix = Matrix(
        np.empty((len(names), len(kept))), names, [header[i] for i in kept], genes_in_rows
    )
    number_format = NumberFormat((), "\t", layout.decimal)
    for j, (_, column) in enumerate(frame.iloc[:, kept].items()):
        if column.dtype.kind in "iuf":
            matrix.values[:, j] = column.to_numpy(dtype=float, na_value=np.nan)
        else:
            for i, cell in enumerate(_texts(column)):
                matrix.values[i, j] = _number(matrix, i, j, cell, number_format)
    refuse_infinity(matrix)
    return matrix


def refuse_infinity(matrix: Matrix) -> None:
    """Refuse infinity in a matrix that did not come from text."""
    if (infinite := np.isinf(matrix.values)).any():
        i, j = map(int, np.unravel_index(infinite.argmax(), infinite.shape))
        raise _bad_cell(matrix, i, j, str(matrix.values[i, j]))


def _loose(name: object) -> str:
    return str(name).casefold().partition(".")[0]


def _texts(column: pd.Series | np.ndarray) -> list[str]:
    pairs = zip(column, pd.isna(column), strict=True)
    return ["" if is_missing else str(cell).strip() for cell, is_missing in pairs]


def _is_text(column: Sequence[str]) -> bool:
    """Tell annotation from a sample, however many bad cells the sample has."""
    filled = [cell for cell in column if cell not in MISSING]
    # A sample with some text is an error later; a spreadsheet's "#DIV/0!" is never annotation.
    numbers = 0
    for cell in filled:
        numbers += is_number_like(cell) or cell.startswith("#")
        if 10 * numbers >= len(filled):
            return False
    return bool(filled)


def _name_position(
    header: list[str],
    columns: Sequence[Sequence[str]],
    first: list[str],
    layout: Layout,
    n_fields: int | None,
) -> int:
    if layout.name_column is not None:
        return find_column(header, layout.name_column, "name_column=")
    if n_fields is not None or not all(is_number_like(c) or c in MISSING for c in columns[0]):
        return 0
    is_counter = header[0] in ("", "Unnamed: 0", "X") and are_row_numbers(first)
    if is_counter or not heads_names(header[0]):
        texts = [i for i in range(1, len(header)) if _is_text(columns[i])]
        headed = [i for i in range(1, len(header)) if header[i] and heads_names(header[i])]
        if found := [i for i in texts if i in headed] or (is_counter and headed + texts):
            return found[0]
    are_identifiers = all(map(str.isdecimal, columns[0])) and 2 * len(set(first)) > len(first)
    if any(first) and not heads_names(header[0]) and not are_identifiers:
        raise FileError(
            f"The first column, {quote(header[0])}, holds values such as {quote(first[0])} and not "
            "names. Add a column of names, or pass name_column= to say which it is."
        )
    return 0


def _named_annotations(header: list[str], layout: Layout) -> set[int]:
    return {find_column(header, name, "annotations=") for name in layout.annotations or ()}


def _value_positions(
    source: Source,
    header: list[str],
    columns: Sequence[Sequence[str]],
    names_at: int,
    layout: Layout,
    genes_in_rows: bool,
) -> list[int]:
    others = [i for i in range(len(header)) if i != names_at and (header[i] or any(columns[i]))]
    if layout.annotations is not None:
        named = _named_annotations(header, layout)
        return [i for i in others if i not in named and (i > 0 or header[0])]
    left_out = {
        i
        for i in others
        if _is_text(columns[i])
        or (genes_in_rows and heads_annotation(header[i]))
        or (i < names_at and i == 0 and (heads_names(header[0]) or header[0] == "X"))
    }
    if left_out and len(left_out) < len(others):
        source.warn(
            f"Left out {count(len(left_out), 'column')} as annotation: "
            f"{examples((header[i] for i in sorted(left_out)), 10)}. If that is wrong, list the "
            "columns to leave out in annotations=."
        )
    return [i for i in others if i not in left_out]


def _check_headings(table: Table, kept: list[int]) -> None:
    if not kept:
        raise FileError(
            f"No column of numbers was found under the header {examples(table.header)}. Check "
            "that this is the expression table, with tabs, commas or semicolons between cells.",
            table.line,
        )
    if unnamed := [i + 1 for i in kept if not table.header[i]]:
        raise FileError(
            f"Column {unnamed[0]} has values but no name. Name or remove it, or pass header_line= "
            "if the names are on another line.",
            table.line,
        )


def _check_shift(table: Table, columns: Sequence[Sequence[str]]) -> None:
    """Tell a header that lacks a sample's name from R's, which lacks the corner."""
    if not table.is_shifted or table.header[1].casefold().startswith(("entrez", "ncbi")):
        return
    is_corner = heads_names(table.header[1]) and not _is_text(columns[1])
    if is_corner and not are_row_numbers(table.column(0)):
        raise FileError(
            f"The header starts with {quote(table.header[1])} but is one cell shorter than "
            "the rows, so a column has no name. Add it.",
            table.line,
        )


def _fill(matrix: Matrix, rows: list[Row], kept: list[int], number_format: NumberFormat) -> None:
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
            "in annotations=; if this row is the header, pass header_line=."
        )
    return FileError(
        f"The gene {quote(gene)} has {quote(cell)} in the sample {quote(sample)}, which is not a "
        f"finite number. {advice}",
        line,
    )
