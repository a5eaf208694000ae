"""Files, mappings and DataFrames to tables of gene names."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from ..._inputs.names import identifier_kind
from ..._inputs.vocabulary import as_text
from ..._support.files import PathLike
from .._tables.limits import FileError, check_shape
from .._tables.names import bare, warn_of_dates
from .._tables.rows import Row, any_lines, split_lines
from .._tables.source import Source, opened
from .._tables.table import Table, find_table
from .._tables.workbook import refuse_uncalculated
from .name_table import Column, NameTable

_FEATURE = r"[^\t\n]+\t[^\t\n]+\t[^\t\n]+\t\d+\t\d+\t[^\t\n]+\t[-+.?]\t[012.]\t"
_ATTRIBUTE = re.compile(r'(?:^|; ?)(\w+)[ =]"?([^";]+)')
# The attributes of GTF and GFF3, by the heading that they get.
_ATTRIBUTES = {
    "gene_id": ("gene_id",),
    "gene_name": ("gene_name", "gene"),
    "transcript_id": ("transcript_id",),
}
_ENTREZ_REFERENCE = re.compile(r"GeneID:(\d+)")
_MOST_COLUMNS = 200
_MOST_PADDING = 10


def as_name_tables(tables: Iterable[Any], encoding: str | None) -> Iterator[NameTable]:
    """Load each table. A list or tuple stands for the tables in it."""
    for table in tables:
        if isinstance(table, list | tuple):
            yield from as_name_tables(table, encoding)
        elif isinstance(table, str | os.PathLike):
            yield _read(table, encoding)
        elif isinstance(table, pd.DataFrame):
            yield _from_frame(table)
        elif isinstance(table, Mapping | pd.Series):
            yield _from_mapping(table)
        else:
            raise TypeError(
                "A table of gene names must be a path, a DataFrame or a mapping, not "
                f"{type(table).__name__}."
            )


def _texts(cells: Iterable[object]) -> list[str]:
    return ["|".join(as_text(_items(cell))) for cell in cells]


def _items(cell: Any) -> list:
    items = sorted(cell, key=str) if pd.api.types.is_list_like(cell) else [cell]
    return [item for item in items if not pd.isna(item)]


def _from_mapping(mapping: Any) -> NameTable:
    pairs = list(mapping.items())
    keys, values = (_texts(pair[side] for pair in pairs) for side in (0, 1))
    return NameTable(
        "the mapping", [Column("key", keys), Column("value", values)], is_directed=True
    )


def _from_frame(frame: pd.DataFrame) -> NameTable:
    if frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [Column(str(heading), _texts(cells)) for heading, cells in frame.items()]
    return NameTable("the DataFrame", columns)


def _read(path: PathLike, encoding: str | None) -> NameTable:
    if path in ("human", "mouse") and not os.path.exists(path):
        raise FileNotFoundError(
            f"{path}: There is no such file. To download the tables, pass "
            f"datasets.fetch_gene_names({path!r})."
        )
    with opened(path) as source:
        columns = _columns(source, encoding)
        for column in columns:
            if column.is_headed_symbol:
                refuse_uncalculated(column.cells)
                warn_of_dates(source, column.cells)
    return NameTable(str(path), columns)


def _columns(source: Source, encoding: str | None) -> list[Column]:
    start = source.content.read(2**16)
    source.content.seek(0)
    if source.kind == "text" and b"\r" not in start and _has_features(start.decode("latin-1")):
        # A GTF can have gigabytes, of which only the names are decoded for good.
        return _annotation_columns(line.decode(errors="replace") for line in source.content)
    lines = any_lines(source, encoding)
    if _has_features("\n".join(line[:1000] for line in lines[:100])):
        return _annotation_columns(lines)
    table = _find_table(split_lines(lines).rows)
    return _side_by_side(_table_columns(table))


def _table_columns(table: Table) -> list[Column]:
    table.check_widths(allow_short=True)
    width = len(table.header)
    n_stored = sum(row.width for row in table.rows)
    if width > _MOST_COLUMNS or width * len(table.rows) > _MOST_PADDING * n_stored:
        raise FileError(
            f"It is past the limits for a table of gene names: {_MOST_COLUMNS} columns, and a "
            f"header {_MOST_PADDING} times as wide as its rows. Check that it is the right file.",
            table.line,
        )
    # One list of all cells takes far less time than a list for each row.
    cells = "\t".join([_fitted(row, width) for row in table.rows]).split("\t")
    return [
        Column(heading, list(map(str.strip, cells[at::width])))
        for at, heading in enumerate(table.header)
    ]


def _fitted(row: Row, width: int) -> str:
    """Add or drop empty cells at a row's end."""
    if row.width > width:
        return row.text.rsplit("\t", row.width - width)[0]
    return row.text + "\t" * (width - row.width)


def _has_features(text: str) -> bool:
    return re.search(f"^{_FEATURE}", text, re.MULTILINE) is not None


def _annotation_columns(lines: Iterable[str]) -> list[Column]:
    """List each gene and transcript of a GTF or GFF3 file once."""
    rows: dict[tuple[str, ...], None] = {}
    has_genes = False
    for line in lines:
        fields = line.split("\t", 8)
        if len(fields) < 9 or line.startswith("#"):
            continue
        is_gene = fields[2].endswith("gene")
        has_genes = has_genes or is_gene
        if has_genes and not is_gene and not fields[2].endswith(("transcript", "RNA")):
            continue  # Exons, which are most of the file, say nothing new.
        found = dict(_ATTRIBUTE.findall(fields[8].strip()))
        if is_gene and "Name" in found:
            found.setdefault("gene_name", found["Name"])
        names = (next(filter(None, map(found.get, keys)), "") for keys in _ATTRIBUTES.values())
        entrez = _ENTREZ_REFERENCE.search(fields[8])
        rows[(*names, entrez[1] if entrez else "")] = None
    headings = [*_ATTRIBUTES, "entrez_id"]
    return [Column(heading, [row[at] for row in rows]) for at, heading in enumerate(headings)]


def _find_table(rows: list[Row]) -> Table:
    """Take the first full row for the header, unless it holds names like those below it."""
    plain = [row for row in rows if not row.is_comment and not row.text.startswith("^")]
    if not plain:
        raise FileError("It holds only comments. Export or download it again.")
    start = next((i for i, row in enumerate(plain) if len(row.cells) > 1), 0)
    first = plain[start]
    if not _is_data(first):
        return find_table(rows, first.line)
    above = rows[rows.index(first) - 1]
    if above.is_comment and above.line < first.line and len(above.cells) >= len(first.cells):
        return find_table(rows, above.line)
    width = max(len(row.cells) for row in plain[start:])
    check_shape(len(plain), width)
    return Table([f"column {number}" for number in range(1, width + 1)], first.line, plain[start:])


def _is_data(row: Row) -> bool:
    """Tell a row of genes by an identifier in it, or by having only names with digits."""
    cells = list(filter(None, row.cells[:_MOST_COLUMNS]))
    has_identifier = any(identifier_kind([cell]) != "symbols" for cell in cells)
    return has_identifier or all(re.fullmatch(r"[A-Za-z]+[-:]?\d[\w-]*", cell) for cell in cells)


def _side_by_side(columns: list[Column]) -> list[Column]:
    """Make a row for each mouse gene of MGI's homology report, which has species on rows apart."""
    cells = {bare(column.heading): column.cells for column in columns}
    if not {"dbclasskey", "commonorganismname", "symbol"} <= set(cells):
        return columns
    human: dict[str, list[str]] = {}
    mouse_rows = []
    for row, organism in enumerate(cells["commonorganismname"]):
        if organism.startswith("human"):
            human.setdefault(cells["dbclasskey"][row], []).append(cells["symbol"][row])
        elif organism.startswith("mouse"):
            mouse_rows.append(row)
    orthologs = ["|".join(human.get(cells["dbclasskey"][row], ())) for row in mouse_rows]
    mouse = [
        Column(column.heading, [column.cells[row] for row in mouse_rows]) for column in columns
    ]
    return [*mouse, Column("Human symbol", orthologs)]
