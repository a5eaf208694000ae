"""Which columns of a long table hold the sets, the genes and their weights."""

import re
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..._inputs.vocabulary import MISSING, as_text
from ..._support.messages import examples, quote
from .._tables.limits import FileError
from .._tables.names import bare, columns_headed, gene_columns, heads_genes, heads_row_numbers
from .._tables.numbers import is_number_like
from .._tables.table import find_column_or_number
from .members import is_list, split_list, style
from .options import SetOptions

# In order of preference, for tables such as msigdbr's that have several.
_SET_HEADINGS = (
    *("gsname", "set", "geneset", "setname", "genesetname", "pathway", "pathwayname", "term"),
    *("termname", "signature", "module", "ont", "goid", "pathwayid", "setid", "source"),
)
_DESCRIPTION_HEADINGS = ("gsdescription", "description", "setdescription")
# What decoupler and its resources call a gene's weight in a set.
_WEIGHT_HEADINGS = ("weight", "mor")
_DIRECTION_HEADINGS = ("direction", "sign", "regulation")
_CITATION = re.compile(r"et al|(?<!\d)(19|20)\d\d(?!\d)|\d{7}|doi|http|pmid", re.IGNORECASE)
_ROWS_JUDGED = 2000
_COLUMNS_TRIED = 100


@dataclass
class LongTable:
    """A header, a way to get a column's `cells`, and where to `warn` of a guess."""

    header: list[str]
    cells: Callable[[int], list]
    warn: Callable[[str], None]
    #: How the caller chooses the columns.
    advice: str = "Pass set_column= and gene_column= to say which they are."

    def texts(self, position: int) -> list[str]:
        """Get a column as text."""
        return as_text(self.cells(position))

    def some_genes(self, position: int) -> list[str]:
        """Get some of the names in a column, with lists split."""
        cells = self.texts(position)
        some = cells[:: len(cells) // _ROWS_JUDGED + 1]
        return [gene for cell in some if cell not in MISSING for gene in split_list(cell)]


class Columns(NamedTuple):
    """Positions in a long table."""

    set: int
    gene: int
    description: int | None
    weight: int | None
    direction: int | None


def has_known_headings(header: Sequence[str]) -> bool:
    """Tell whether there are headings for both the sets and the genes."""
    return bool(columns_headed(header, _SET_HEADINGS) and gene_columns(header))


def repeats(cells: Sequence[str], most_distinct: float = 0.9) -> bool:
    """Tell whether values recur, as a set's name does in a long table."""
    filled = [cell for cell in cells if cell not in MISSING]
    return bool(filled) and len(set(filled)) <= most_distinct * len(filled)


def repeats_names(cells: Sequence[str]) -> bool:
    """Tell whether values recur more than genes would in a set, by a slip."""
    return repeats(cells, most_distinct=0.7)


def holds_lists(cells: Sequence[str]) -> bool:
    """Tell whether most cells list several genes."""
    some = cells[:_ROWS_JUDGED]
    return 2 * sum(map(is_list, some)) >= max(len(some), 1)


def find_columns(table: LongTable, options: SetOptions) -> Columns:
    """Take the columns that were named, and find the others by heading and by content."""
    guesses: list[str] = []
    columns = _find_columns(replace(table, warn=guesses.append), options)
    for guess in guesses:  # Not before now, when none can be followed by a refusal.
        table.warn(guess)
    return columns


def _find_columns(table: LongTable, options: SetOptions) -> Columns:
    header = table.header
    set_at = _named(header, options.set_column, "set_column=")
    gene_at = _named(header, options.gene_column, "gene_column=")
    weight_at = _named(header, options.weight_column, "weight_column=")
    direction_at = None
    if weight_at is None:
        weight_at = _first(columns_headed(header, _WEIGHT_HEADINGS))
        direction_at = (
            _first(columns_headed(header, _DIRECTION_HEADINGS)) if options.signs else None
        )
    weighing = {weight_at, direction_at} if len(header) > 2 else set()
    free = [at for at in range(len(header)) if at not in {set_at, gene_at, *weighing}]
    if gene_at is None:
        gene_at = _gene_column(table, free[:_COLUMNS_TRIED], options.known_genes, set_at)
    if set_at is None:
        set_at = _set_column(table, [at for at in free if at != gene_at], gene_at)
    if not options.columns and _are_two_names_of_a_set(table, set_at, gene_at):
        raise _unclear(table)
    if set_at == gene_at:
        raise FileError("set_column= and gene_column= are the same column. Change one.")
    further = (_first(columns_headed(header, _DESCRIPTION_HEADINGS)), weight_at, direction_at)
    return Columns(set_at, gene_at, *(None if at in (set_at, gene_at) else at for at in further))


def _are_two_names_of_a_set(table: LongTable, set_at: int, gene_at: int) -> bool:
    """Tell whether the column guessed for the genes only repeats the set, as its ID does."""
    if len(table.header) == 2 or gene_at in gene_columns(table.header):
        return False
    names, genes = table.texts(set_at), table.texts(gene_at)
    return repeats(names) and len(set(zip(names, genes, strict=True))) == len(set(names))


def _named(header: Sequence[str], column: str | int | None, argument: str) -> int | None:
    return None if column is None else find_column_or_number(header, column, argument)


def _gene_column(table: LongTable, free: list[int], known: Set[str], set_at: int | None) -> int:
    headed = [at for at in gene_columns(table.header) if at in free]
    if len(free) == 1 or (len(headed) == 1 and len(table.header) == 2):
        return (headed or free)[0]
    matches = {at: _n_known(table, at, known) for at in headed}
    if any(matches.values()):
        # The likeliest heading holds unless another column matches far better.
        return next(at for at in headed if 2 * matches[at] >= max(matches.values()))
    if set_at is None:
        named_sets = columns_headed(table.header, _SET_HEADINGS)[:1]
        free = [at for at in free if at not in named_sets]
    if len(table.header) == 2:
        return free[0] if len(free) == 1 else _gene_side_of_pair(table, known)
    matches = {at: _n_known(table, at, known) for at in free}
    if any(matches.values()):
        found = [max(matches, key=matches.__getitem__)]
    elif headed:
        return headed[0]
    else:
        found = [at for at in free if _share_of_symbols(table, at) >= 0.8]
        found = [at for at in found if holds_lists(table.texts(at))] or found
    if len(found) != 1:
        raise _unclear(table)
    return _said(table, found[0], "genes")


def _gene_side_of_pair(table: LongTable, known: Set[str]) -> int:
    """Take the second of two columns for the genes, unless the content says otherwise."""
    first, second = (_n_known(table, at, known) for at in (0, 1))
    if first or second:
        return _said(table, 0, "genes") if first > 2 * second else 1
    n_first, n_second = (len(set(table.some_genes(at))) for at in (0, 1))
    only_first_is_spelt_so = _share_of_names(table, 0) > _share_of_names(table, 1) + 0.5
    if n_first <= n_second:
        return _said(table, 1, "genes") if only_first_is_spelt_so else 1
    only_second_repeats = repeats(table.texts(1)) and not repeats(table.texts(0))
    return _said(table, 0 if only_second_repeats or only_first_is_spelt_so else 1, "genes")


def _set_column(table: LongTable, free: list[int], gene_at: int) -> int:
    header = table.header
    headed = [at for at in columns_headed(header, _SET_HEADINGS) if at in free]
    # A network has sources and targets. Elsewhere a source may be the paper that found a marker.
    if headed and (bare(header[headed[0]]) != "source" or bare(header[gene_at]) == "target"):
        return headed[0]
    if len(free) == 1:
        return free[0]
    has_lists = holds_lists(table.texts(gene_at))
    found = [at for at in free[:_COLUMNS_TRIED] if _may_name_sets(table, at, has_lists=has_lists)]
    if headed:
        source, others = headed[0], [at for at in found if at not in headed]
        if not others:
            return source
        cells = table.texts(source)[:_ROWS_JUDGED]
        if 2 * sum(_CITATION.search(cell) is not None for cell in cells) > len(cells):
            found = others
        elif not any(header[:source]) and gene_at == source + 1:
            found = [source]
    if len(found) != 1:
        raise _unclear(table)
    return _said(table, found[0], "sets")


def _may_name_sets(table: LongTable, position: int, *, has_lists: bool) -> bool:
    heading, cells = table.header[position], table.texts(position)
    distinct = set(cells) - MISSING
    if heads_genes(heading) or len(distinct) < 2 or holds_lists(cells):
        return False
    if all(map(is_number_like, distinct)):  # Seurat numbers its clusters.
        return all(map(str.isdecimal, distinct)) and repeats(cells)
    return repeats(cells) or (has_lists and not heads_row_numbers(heading))


def _n_known(table: LongTable, position: int, known: Set[str]) -> int:
    if not known:
        return 0
    cells = set(table.texts(position))
    lists = (split_list(cell) for cell in cells if "," in cell or ";" in cell)
    return sum(gene in known for gene in cells.union(*lists))


def _share_of_names(table: LongTable, position: int) -> float:
    genes = table.some_genes(position)
    return sum(style(gene) != "" for gene in genes) / max(len(genes), 1)


def _share_of_symbols(table: LongTable, position: int) -> float:
    """Measure how far a column is spelt like symbols, of which many have a digit."""
    genes = set(table.some_genes(position))
    if len(genes) < 2:  # A code that every row has.
        return 0
    styles = [style(gene) for gene in genes]
    has_digits = any(re.search(r"\d", gene) for gene in genes)
    n_symbols = sum(
        name == "upper" or (has_digits and name not in ("", "number")) for name in styles
    )
    return n_symbols / max(len(genes), 1)


def _said(table: LongTable, position: int, role: str) -> int:
    table.warn(
        f"Took column {position + 1}, {quote(table.header[position])}, for the {role}: "
        f"{examples(dict.fromkeys(table.texts(position)), 3)}. {table.advice}"
    )
    return position


def _unclear(table: LongTable) -> FileError:
    return FileError(
        f"Cannot tell which of the columns {examples(table.header, 20)} hold the set and the "
        f"gene. {table.advice}"
    )


def _first(positions: list[int]) -> int | None:
    return positions[0] if positions else None
