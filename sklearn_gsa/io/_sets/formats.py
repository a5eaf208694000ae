"""Listing the sets in each layout of file."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import compress

from ..._inputs.vocabulary import MISSING
from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import heads_genes, may_be_row_numbers
from .._tables.rows import Row, Rows
from .._tables.source import Source
from .._tables.text import tidy
from .members import ListedSet, SharedCells
from .options import SetOptions
from .sample import content, is_description
from .table_file import table_sets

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


def _gmt_sets(source: Source, rows: Sequence[Row], options: SetOptions) -> list[ListedSet]:
    sets, shared = [], SharedCells()
    for row in _set_rows(source, rows):
        cells = shared.of(row)
        sets.append(ListedSet(cells[0], "".join(cells[1:2]), cells[2:], row.line))
    # GSEA pads with "null", and never leaves a description empty.
    _drop_padding(source, [one for one in sets if one.description], only_null=True)
    return sets


def _row_sets(source: Source, rows: Sequence[Row], options: SetOptions) -> list[ListedSet]:
    rows, shared = _set_rows(source, rows), SharedCells()
    sets = [ListedSet(row.cell(0), "", shared.of(row)[1:], row.line) for row in rows]
    if options.format is None:
        _say_no_descriptions(source, sets, "cell after", "gmt")
    _drop_padding(source, sets)
    return sets


def _set_rows(source: Source, rows: Sequence[Row]) -> Sequence[Row]:
    if hidden := [row.cell(0) for row in rows if row.is_comment and len(row.cells) > 3]:
        source.warn(f"Left out {count(len(hidden), 'line')} as comments: {examples(hidden)}.")
    return content(rows)


def _gmx_sets(source: Source, rows: Sequence[Row], options: SetOptions) -> list[ListedSet]:
    body = content(rows)
    header, below = body[0], body[1:]
    # A row of empty descriptions is a blank line, which is gone by now.
    is_described = bool(below) and (
        below[0].line == header.line + 1 or all(map(is_description, below[0].cells))
    )
    descriptions, below = (below[0].cells, below[1:]) if is_described else ([], below)
    is_plain_sheet = ".gmx" not in source.path.name.lower()
    if is_plain_sheet and descriptions and not all(map(is_description, descriptions)):
        source.warn(
            f"Took the row under the sets' names, {examples(descriptions)}, for descriptions as in "
            "a GMX file. If these are genes, pass format='columns'."
        )
    return _sets_under(source, header, below, descriptions)


def _column_sets(source: Source, rows: Sequence[Row], options: SetOptions) -> list[ListedSet]:
    body = content(rows)
    header, below = body[0], body[1:]
    sets = _sets_under(source, header, below, [])
    if options.format is None and below and below[0].line == header.line + 1:
        _say_no_descriptions(source, sets, "row under", "gmx")
    return sets


def _sets_under(
    source: Source, header: Row, below: Sequence[Row], descriptions: list[str]
) -> list[ListedSet]:
    names = header.cells
    genes: list[list[str]] = [[] for _ in names]
    shared = SharedCells()
    for row in below:
        if len(cells := shared.of(row)) > len(names):
            raise FileError(f"The gene {quote(cells[-1])} has no set's name above it.", row.line)
        for listed, gene in compress(zip(genes, cells, strict=False), cells):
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


def _grp_sets(source: Source, rows: Sequence[Row], options: SetOptions) -> list[ListedSet]:
    name = re.sub(r"(\.\w+)?(\.gz)?$", "", source.path.name, count=1, flags=re.IGNORECASE)
    description = ""
    # MSigDB's downloads start with the set's name and then its description.
    if len(rows) > 1 and re.match(r">|#\s*http", rows[1].text) and not rows[0].is_comment:
        name, description = rows[0].cell(0), " ".join(rows[1].cells)[1:].strip()
        rows = rows[2:]
    rows = Rows(row for row in rows if not row.is_comment)
    genes = [" ".join(row.cells) for row in rows]
    phrases = [i for i, gene in enumerate(genes) if _is_phrase(gene)]
    if phrases not in ([], [0]) or len(phrases) == len(genes) == 1:
        raise FileError(
            f"{quote(genes[phrases[-1]])} is not one gene. Write a gene on each line, or put tabs "
            "between a set's name, its description and its genes.",
            rows[phrases[-1]].line,
        )
    has_title = bool(genes) and (bool(phrases) or heads_genes(genes[0]))
    return [ListedSet(name or source.path.name, description, genes[has_title:], None)]


def _is_phrase(line: str) -> bool:
    return line.startswith(">") or (" " in line and "///" not in line)


PARSERS: dict[str, Callable[[Source, Sequence[Row], SetOptions], list[ListedSet]]] = {
    "gmt": _gmt_sets,
    "gmx": _gmx_sets,
    "grp": _grp_sets,
    "table": table_sets,
    "rows": _row_sets,
    "columns": _column_sets,
}
