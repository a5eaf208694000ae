"""Files, mappings and DataFrames to tables of gene names."""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

import pandas as pd

from ..._inputs.vocabulary import as_text
from ..._support.files import PathLike
from .._tables.names import bare, warn_of_dates
from .._tables.source import Source, opened
from .._tables.workbook import refuse_uncalculated
from .annotation import annotation_columns, is_annotation
from .column import Column, in_blocks
from .name_table import NameTable
from .signatures import ANNOTATION, MGI_HOMOLOGY, NCBI_GENE_INFO, format_of
from .table_file import line_blocks, table_columns

_START_BYTES = 2**16


def as_name_tables(tables: Iterable[Any], encoding: str | None) -> Iterator[NameTable]:
    """Load each table. A list or tuple stands for the tables in it."""
    for table in tables:
        if isinstance(table, list | tuple):
            yield from as_name_tables(table, encoding)
        elif isinstance(table, str | os.PathLike):
            yield _read(table, encoding)
        elif isinstance(table, Mapping | pd.Series):
            yield _from_mapping(table)
        elif is_frame(table):
            yield _from_frame(as_pandas(table))
        else:
            raise TypeError(
                "A table of gene names must be a path, a DataFrame or a mapping, not "
                f"{type(table).__name__}."
            )


def is_frame(given: Any) -> bool:
    """Tell whether something is a DataFrame of pandas or of polars."""
    return isinstance(given, pd.DataFrame) or hasattr(given, "collect_schema")


def as_pandas(frame: Any) -> pd.DataFrame:
    """Turn a polars frame, lazy or not, into one of pandas."""
    if isinstance(frame, pd.DataFrame):
        return frame
    return frame.lazy().collect().to_pandas()


def _blocks(cells: Iterable[object]) -> list[str]:
    texts = (cell if isinstance(cell, str) else "|".join(as_text(_items(cell))) for cell in cells)
    return in_blocks(text.replace("\n", " ") for text in texts)


def _items(cell: Any) -> list:
    items = sorted(cell, key=str) if pd.api.types.is_list_like(cell) else [cell]
    return [item for item in items if not pd.isna(item)]


def _from_mapping(mapping: Any) -> NameTable:
    keys = Column("key", _blocks(key for key, _ in mapping.items()))
    values = Column("value", _blocks(value for _, value in mapping.items()))
    return NameTable("the mapping", [keys, values], is_directed=True)


def _from_frame(frame: pd.DataFrame) -> NameTable:
    if frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [(str(heading), _blocks(cells)) for heading, cells in frame.items()]
    return _from_columns("the DataFrame", columns)


def _read(path: PathLike, encoding: str | None) -> NameTable:
    if path in ("human", "mouse") and not os.path.exists(path):
        raise FileNotFoundError(
            f"{path}: There is no such file. To download the tables, pass "
            f"datasets.fetch_gene_names({path!r})."
        )
    with opened(path) as source:
        table = _from_source(str(path), source, encoding)
        for column in table.all_columns:
            if column.is_symbol:
                refuse_uncalculated(column.cells())
                warn_of_dates(source, map(str.strip, column.cells()))
    return table


def _from_source(label: str, source: Source, encoding: str | None) -> NameTable:
    start = source.content.read(_START_BYTES).decode("latin-1")
    source.content.seek(0)
    if source.kind == "text" and "\r" not in start and is_annotation(start.split("\n")):
        # A GTF can have gigabytes, and descriptions in any encoding, of which none is needed.
        return _from_annotation(label, (line.decode(errors="replace") for line in source.content))
    blocks = line_blocks(source, encoding)
    first = next(blocks)
    if is_annotation(first[:100]):
        return _from_annotation(label, chain(first, chain.from_iterable(blocks)))
    return _from_columns(label, table_columns(first, blocks))


def _from_annotation(label: str, lines: Iterable[str]) -> NameTable:
    return NameTable(label, [Column(*column, ANNOTATION) for column in annotation_columns(lines)])


def _from_columns(label: str, headed_blocks: list[tuple[str, list[str]]]) -> NameTable:
    known = format_of(heading for heading, _ in headed_blocks)
    columns = [Column(heading, blocks, known) for heading, blocks in headed_blocks]
    if known is MGI_HOMOLOGY:
        return _from_homology(label, columns)
    if known is NCBI_GENE_INFO:
        references = next(column for column in columns if bare(column.heading) == "dbxrefs")
        ensembl = in_blocks(map(_ensembl_ids, references.cells()))
        columns.append(Column("Ensembl gene ID", ensembl, known))
    return NameTable(label, columns)


def _ensembl_ids(references: str) -> str:
    """Pick them from a cell such as ``MIM:191170|Ensembl:ENSG00000141510``."""
    pairs = (reference.partition(":") for reference in references.split("|"))
    return "|".join(name for database, _, name in pairs if database == "Ensembl")


def _from_homology(label: str, columns: list[Column]) -> NameTable:
    """Give the human genes of MGI's report, which has each species on its own rows, a column."""
    by_heading = {bare(column.heading): column for column in columns}

    def of_species(species: str, column: Column) -> list[str]:
        rows = zip(by_heading["commonorganismname"].cells(), column.cells(), strict=True)
        return in_blocks(cell if name.strip().startswith(species) else "" for name, cell in rows)

    mouse = [Column(c.heading, of_species("mouse", c), MGI_HOMOLOGY) for c in columns]
    human = Column("Human symbol", of_species("human", by_heading["symbol"]))
    keys = by_heading.get("dbclasskey") or by_heading["homologeneid"]
    classes = [hash(key.strip()) for key in keys.cells()]
    return NameTable(label, [*mouse, human], classes=classes)
