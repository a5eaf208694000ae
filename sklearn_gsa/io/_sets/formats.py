"""Listing the sets in each layout of file."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

from ..._inputs.vocabulary import MISSING
from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import bare, heads_genes, may_be_row_numbers
from .._tables.rows import Row
from .._tables.source import Source
from .._tables.table import Table, find_table
from .._tables.text import tidy
from .detection import DESCRIPTION_LIKE, content, long_header
from .long_columns import Columns, LongTable, find_columns, has_known_headings
from .long_table import long_sets
from .members import ListedSet, is_list
from .options import SetOptions

_NULL = frozenset(["", "null", "NULL"])


def json_sets(text: str) -> Iterator[ListedSet]:
    """List the sets of MSigDB's JSON, or of a plain object of lists."""
    try:
        # Objects become tuples of pairs, so that a repeated name is not lost.
        entries = json.loads(text, object_pairs_hook=tuple, parse_int=str)
    except json.JSONDecodeError as error:
        raise FileError(f"The JSON is damaged or cut short: {error.msg}.", error.lineno) from None
    except RecursionError:
        raise FileError("The JSON is nested too deeply to hold gene sets.") from None
    for name, entry in entries if isinstance(entries, tuple) else [("", None)]:
        fields = dict(entry) if isinstance(entry, tuple) else {"geneSymbols": entry}
        genes = fields.get("geneSymbols", fields.get("genes"))
        if not isinstance(genes, list) or not all(isinstance(gene, str) for gene in genes):
            raise FileError(
                f"The entry {quote(name)} holds no list of genes. The JSON must map each set's "
                "name to its genes, or to an object with 'geneSymbols' as MSigDB's does."
            )
        description = str(fields.get("description") or fields.get("msigdbURL") or "")
        yield ListedSet(tidy(name).strip(), description, [tidy(g).strip() for g in genes], None)


def _gmt_sets(source: Source, rows: list[Row], options: SetOptions) -> list[ListedSet]:
    sets = []
    for row in _set_rows(source, rows):
        cells = row.cells
        sets.append(ListedSet(cells[0], "".join(cells[1:2]), cells[2:], row.line))
    # GSEA pads with "null", and never leaves a description empty.
    _drop_padding(source, [one for one in sets if one.description], only_null=True)
    return sets


def _row_sets(source: Source, rows: list[Row], options: SetOptions) -> list[ListedSet]:
    sets = [ListedSet(row.cell(0), "", row.cells[1:], row.line) for row in _set_rows(source, rows)]
    if options.format is None:
        _say_no_descriptions(source, sets, "cell after", "gmt")
    _drop_padding(source, sets)
    return sets


def _set_rows(source: Source, rows: list[Row]) -> list[Row]:
    if hidden := [row.cell(0) for row in rows if row.is_comment and len(row.cells) > 3]:
        source.warn(f"Left out {count(len(hidden), 'line')} as comments: {examples(hidden)}.")
    return content(rows)


def _gmx_sets(source: Source, rows: list[Row], options: SetOptions) -> list[ListedSet]:
    header, *below = content(rows)
    # A row of empty descriptions is a blank line, which is gone by now.
    is_described = bool(below) and (
        below[0].line == header.line + 1 or all(map(DESCRIPTION_LIKE.fullmatch, below[0].cells))
    )
    descriptions = below.pop(0).cells if is_described else []
    is_plain_sheet = ".gmx" not in source.path.name.lower()
    if is_plain_sheet and descriptions and not all(map(DESCRIPTION_LIKE.fullmatch, descriptions)):
        source.warn(
            f"Took the row under the sets' names, {examples(descriptions)}, for descriptions as in "
            "a GMX file. If these are genes, pass format='columns'."
        )
    return _sets_under(source, header, below, descriptions)


def _column_sets(source: Source, rows: list[Row], options: SetOptions) -> list[ListedSet]:
    header, *below = content(rows)
    sets = _sets_under(source, header, below, [])
    if options.format is None and below and below[0].line == header.line + 1:
        _say_no_descriptions(source, sets, "row under", "gmx")
    return sets


def _sets_under(
    source: Source, header: Row, below: list[Row], descriptions: list[str]
) -> list[ListedSet]:
    names = header.cells
    genes: list[list[str]] = [[] for _ in names]
    for row in below:
        if len(cells := row.cells) > len(names):
            raise FileError(f"The gene {quote(cells[-1])} has no set's name above it.", row.line)
        for listed, gene in zip(genes, cells, strict=False):
            listed.append(gene)
    if not names[0] and below and may_be_row_numbers("", genes[0]):
        genes[0] = []
    columns = zip(names, descriptions + [""] * len(names), genes, strict=False)
    sets = [
        ListedSet(name, description, listed, header.line)
        for name, description, listed in columns
        if name or any(listed)
    ]
    _drop_padding(source, sets)
    return sets


def _drop_padding(source: Source, sets: list[ListedSet], *, only_null: bool = False) -> None:
    """Drop the words that fill shorter sets up to the length of the longest."""
    lengths = {len(one.genes) - one.genes.count("") for one in sets}
    # Where the lengths differ, NA at the end is a gene like any other.
    words_for_none = MISSING if len(lengths) == 1 < len(sets) and not only_null else _NULL
    padding = []
    for one in sets:
        while one.genes and one.genes[-1] in words_for_none:
            padding.append(one.genes.pop())
    if words := list(filter(None, padding)):
        source.warn(
            f"Left out {count(len(words), 'cell')} at the ends of sets as padding: "
            f"{examples(dict.fromkeys(words))}."
        )


def _say_no_descriptions(source: Source, sets: list[ListedSet], place: str, format: str) -> None:
    firsts = (one.genes[0] for one in sets if one.genes)
    source.warn(
        f"Took the {place} the sets' names for genes: {examples(firsts)}. If these are "
        f"descriptions, pass format={format!r}."
    )


def _grp_sets(source: Source, rows: list[Row], options: SetOptions) -> list[ListedSet]:
    name = re.sub(r"(\.\w+)?(\.gz)?$", "", source.path.name, count=1, flags=re.IGNORECASE)
    description = ""
    # MSigDB's downloads start with the set's name and then its description.
    if len(rows) > 1 and re.match(r">|#\s*http", rows[1].text) and not rows[0].is_comment:
        name, description = rows[0].cell(0), " ".join(rows[1].cells)[1:].strip()
        rows = rows[2:]
    rows = [row for row in rows if not row.is_comment]
    genes = [" ".join(row.cells) for row in rows]
    phrases = [i for i, gene in enumerate(genes) if " " in gene and "///" not in gene]
    if phrases not in ([], [0]) or len(phrases) == len(genes) == 1:
        raise FileError(
            f"{quote(genes[phrases[-1]])} is not one gene. Write a gene on each line, or put tabs "
            "between a set's name, its description and its genes.",
            rows[phrases[-1]].line,
        )
    has_title = bool(genes) and (bool(phrases) or heads_genes(genes[0]))
    return [ListedSet(name or source.path.name, description, genes[has_title:], None)]


def _table_sets(source: Source, rows: list[Row], options: SetOptions) -> list[ListedSet]:
    table = _find_long_table(rows, options)
    table.check_widths(allow_short=True)
    cells = LongTable(table.header, cache(table.column), source.warn)
    columns = find_columns(cells, options)
    if _is_first_pair(source, cells, columns, options):
        first = Row(table.line, "\t".join(table.header), len(table.header))
        table = replace(table, rows=[first, *table.rows])
        cells = replace(cells, cells=table.column)
    sets = list(long_sets(cells, columns, options, [row.line for row in table.rows]))
    is_guessed = options.format is None and not options.columns
    if is_guessed and len(sets) > 2 and all(len(one.genes) == 1 for one in sets):
        source.warn(
            f"Took each row for a set of one gene: {examples(one.name for one in sets)}. If each "
            "column is a set, pass format='columns'. To confirm the rows, pass format='table'."
        )
    return sets


def _find_long_table(rows: list[Row], options: SetOptions) -> Table:
    wanted = {bare(str(name)) for name in options.columns if not str(name).isdecimal()}
    holding = (row for row in rows[:20] if wanted and wanted <= set(map(bare, row.cells)))
    if header := next(holding, None) or long_header(rows):
        return find_table(rows, header.line)
    first, *others = content(rows)
    if others and len(first.cells) > 2:
        return find_table(rows, first.line)
    return Table([first.cell(0), first.cell(1)], first.line, others)


def _is_first_pair(source: Source, table: LongTable, columns: Columns, options: SetOptions) -> bool:
    """Tell whether what was taken for the header is a row like the others."""
    name, gene = table.header[columns.set], table.header[columns.gene]
    if has_known_headings(table.header) or any(map(heads_genes, (name, gene))):
        return False
    recurs = name in table.cells(columns.set) or gene in table.cells(columns.gene)
    if recurs or is_list(gene) or gene in options.known_genes:
        return True
    is_named = any(not str(column).isdecimal() for column in options.columns)
    if not is_named and source.kind != "parquet":
        source.warn(
            f"Took {examples([name, gene])} for the header over sets and genes. To be sure, pass "
            "these names as set_column= and gene_column=."
        )
    return False


PARSERS: dict[str, Callable[[Source, list[Row], SetOptions], list[ListedSet]]] = {
    "gmt": _gmt_sets,
    "gmx": _gmx_sets,
    "grp": _grp_sets,
    "table": _table_sets,
    "rows": _row_sets,
    "columns": _column_sets,
}
