"""Telling the layouts of gene set files apart, and listing the sets in each."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import heads_genes
from .._tables.rows import Row
from .._tables.source import Source
from .._tables.table import find_table
from .._tables.text import tidy
from .long_table import Columns, headed_columns, pair_of_columns, weight_warnings

_DESCRIPTION_LIKE = re.compile(r"(na|n/a|https?:.*|(?!.*///)\S*+\s.*)?")


class ListedSet(NamedTuple):
    """A set as a file lists it."""

    name: str
    description: str
    genes: list[str]
    line: int | None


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


def detect_format(source: Source, rows: list[Row]) -> str:
    """Name the layout of the rows."""
    grid = [row.cells for row in _content(rows)[:2000]]
    width = max(map(len, grid))
    suffixes = [suffix[1:].lower() for suffix in source.path.suffixes]
    if width == 1:
        return "gmx" if "gmx" in suffixes or grid[1:2] == [["na"]] else "grp"
    if _long_header(rows) is not None:
        return "table"
    if width == 2:
        firsts = [cells[0] for cells in grid if cells[0]]
        repeats_sets = len(set(firsts)) <= 0.9 * len(firsts) and "gmx" not in suffixes
        return "table" if repeats_sets or len(grid) < 3 else "gmx"
    if len(grid) < 3:
        return "gmt"
    for_gmt, for_gmx = _gmt_evidence(grid), _gmt_evidence(_transposed(grid))
    named = next((suffix for suffix in suffixes if suffix in ("gmt", "gmx")), None)
    # Only descriptions in the other place overrule a suffix: sets may well be named after genes.
    if abs(for_gmt - for_gmx) >= 0.25 and (named is None or max(for_gmt, for_gmx) > 0):
        return "gmx" if for_gmx > for_gmt else "gmt"
    if named is not None:
        return named
    raise FileError(
        "It may hold a set in each row or a set in each column. Pass format='gmt' for rows, "
        "format='gmx' for columns, or format='table' for pairs of set and gene.",
        rows[0].line,
    )


def _content(rows: list[Row]) -> list[Row]:
    """Drop comments, and titles above rows that have several cells."""
    plain = [row for row in rows if not row.is_comment]
    if not plain:
        raise FileError("It holds only comments. Export or download it again.")
    # GeneSets.to_gmt writes a set without genes or description as its name and one tab.
    starts = (i for i, row in enumerate(plain) if len(row.cells) > 1 or row.width == 2)
    return plain[next(starts, 0) :]


def _transposed(grid: list[list[str]]) -> list[list[str]]:
    columns: list[list[str]] = [[] for _ in range(min(max(map(len, grid)), 2000))]
    for i, cells in enumerate(grid):
        for column, cell in zip(columns, cells, strict=False):
            if cell:
                column.extend([""] * (i - len(column)) + [cell])
    return [column for column in columns if column]


def _gmt_evidence(grid: list[list[str]]) -> float:
    """Weigh the signs that each row is a name, a description and genes.

    The first two rows are left out where they would count for both readings.
    """
    later = grid[2:]
    genes = set(chain.from_iterable(cells[2:] for cells in grid)) - {""}
    described = sum(len(c) > 1 and _DESCRIPTION_LIKE.fullmatch(c[1]) is not None for c in later)
    nameless = sum(not cells[0] for cells in grid)
    gaps = sum("" in cells[2:] for cells in grid)
    genes_as_names = sum(cells[0] in genes for cells in later)
    return described / max(len(later), 1) - (2 * nameless + gaps + genes_as_names) / len(grid)


def _gmt_sets(source: Source, rows: list[Row]) -> Iterator[ListedSet]:
    if hidden := [row.cell(0) for row in rows if row.is_comment and len(row.cells) > 3]:
        source.warn(f"Left out {count(len(hidden), 'line')} as comments: {examples(hidden)}.")
    for row in _content(rows):
        name, description, *genes = [*row.cells, ""]
        yield ListedSet(name, description, genes, row.line)


def _gmx_sets(source: Source, rows: list[Row]) -> Iterator[ListedSet]:
    header, *below = _content(rows)
    names = header.cells
    # A row of empty descriptions is a blank line, which is gone by now.
    is_described = bool(below) and (
        below[0].line == header.line + 1 or all(map(_DESCRIPTION_LIKE.fullmatch, below[0].cells))
    )
    descriptions = below.pop(0).cells if is_described else []
    is_plain_sheet = ".gmx" not in source.path.name.lower()
    if is_plain_sheet and descriptions and not any(map(_DESCRIPTION_LIKE.fullmatch, descriptions)):
        source.warn(
            f"Took the row under the sets' names, {examples(descriptions)}, for descriptions as in "
            "a GMX file. If these are genes, put a row of 'na' above them."
        )
    genes: list[list[str]] = [[] for _ in names]
    for row in below:
        if len(cells := row.cells) > len(names):
            raise FileError(f"The gene {quote(cells[-1])} has no set's name above it.", row.line)
        for listed, gene in zip(genes, cells, strict=False):
            listed.append(gene)
    descriptions += [""] * len(names)
    for name, description, listed in zip(names, descriptions, genes, strict=False):
        if name or any(listed):
            yield ListedSet(name, description, listed, header.line)


def _grp_sets(source: Source, rows: list[Row]) -> Iterator[ListedSet]:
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
    yield ListedSet(name or source.path.name, description, genes[has_title:], None)


def _long_header(rows: list[Row]) -> Row | None:
    return next((row for row in rows[:20] if headed_columns(row.cells[:100])), None)


def _long_sets(source: Source, rows: list[Row]) -> Iterator[ListedSet]:
    columns = None
    if header := _long_header(rows):
        table = find_table(rows, header.line)
        table.check_widths(allow_short=True)
        rows, columns = table.rows, headed_columns(table.header)
        for message in weight_warnings(table.header, table.column):
            source.warn(message)
    if columns is None:
        rows, columns = _unheaded_pairs(source, rows)
    sets: dict[str, ListedSet] = {}
    for row in rows:
        if (name := row.cell(columns.set)) not in sets:
            description = "" if columns.description is None else row.cell(columns.description)
            sets[name] = ListedSet(name, description, [], row.line)
        sets[name].genes.append(row.cell(columns.genes[0]))
    yield from sets.values()


def _unheaded_pairs(source: Source, rows: list[Row]) -> tuple[list[Row], Columns]:
    rows = _content(rows)
    if wide := next((row for row in rows if len(row.cells) > 2), None):
        raise FileError("Name the columns of sets and genes 'set' and 'gene'.", wide.line)
    first, *others = rows
    header = [first.cell(0), first.cell(1)]
    if not any(map(heads_genes, header)):
        if any(row.cell(0) == header[0] for row in others):
            return rows, Columns(0, [1])
        source.warn(
            f"Took {examples(first.cells)} for the header over sets and genes. Name the columns "
            "'set' and 'gene' to be sure."
        )
    return others, pair_of_columns(header)


PARSERS: dict[str, Callable[[Source, list[Row]], Iterator[ListedSet]]] = {
    "gmt": _gmt_sets,
    "gmx": _gmx_sets,
    "grp": _grp_sets,
    "table": _long_sets,
}
