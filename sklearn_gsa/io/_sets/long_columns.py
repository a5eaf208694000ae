"""Which columns of a long table hold the sets, the genes and their weights."""

import re
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import chain, groupby, islice
from typing import NamedTuple, TypeVar

from ..._inputs.vocabulary import MISSING, as_text
from ..._support.messages import examples, quote
from .._tables.limits import FileError
from .._tables.names import (
    bare,
    columns_headed,
    gene_columns,
    heads_annotation,
    heads_genes,
    heads_row_numbers,
    heads_samples,
    look_like_row_numbers,
)
from .._tables.numbers import is_number_like
from .._tables.result_tools import result_columns
from .._tables.table import find_column_or_number
from .members import is_list, lists_genes, split_list, style
from .options import SAME_COLUMN, SetOptions
from .terms import holds_go_terms, holds_terms

Item = TypeVar("Item")

# In order of preference, for tables such as msigdbr's that have several.
_SET_HEADINGS = (
    *("gsname", "set", "geneset", "setname", "genesetname", "pathway", "pathwayname", "term"),
    *("termname", "signature", "module", "ont", "goid", "pathwayid", "setid", "source"),
)
_DESCRIPTION_HEADINGS = ("gsdescription", "description", "setdescription")
# What decoupler and its resources call a gene's weight in a set.
_WEIGHT_HEADINGS = ("weight", "mor")
_DIRECTION_HEADINGS = ("direction", "sign", "regulation")
_CLUSTER_WORDS = ("cluster", "group", "cell", "module", "ident", "population")
_CITATION = re.compile(r"et al|(?<!\d)(19|20)\d\d(?!\d)|\d{7}|doi|http|pmid", re.IGNORECASE)
_ROWS_JUDGED = 2000
_CELLS_JUDGED = 200_000
_ROWS_IN_A_STRETCH = 200
_COLUMNS_SHOWN = 20
COLUMNS_TRIED = 100
#: In fewer rows than this, a pattern may be chance.
ENOUGH_ROWS = 6


class Advice(NamedTuple):
    """How the caller chooses columns. These are a file's arguments, which a DataFrame lacks."""

    columns: str = "Pass set_column= and gene_column= to say which they are."
    other_sets: str = "choose another column with set_column="
    other_weights: str = "Choose another with weight_column="
    takes_numbers: bool = True


@dataclass
class LongTable:
    """A header, a way to get a column's `cells`, and where to `warn` of a guess."""

    header: list[str]
    cells: Callable[[int], list]
    warn: Callable[[str], None]
    advice: Advice = field(default_factory=Advice)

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


def judged(rows: Sequence[Item], n_columns: int) -> Sequence[Item]:
    """Take stretches from all over a long table, whose rows may be sorted by any column."""
    step = len(rows) * min(n_columns, COLUMNS_TRIED) // _CELLS_JUDGED + 1
    if step == 1 or n_columns == 2:
        return rows
    starts = range(0, len(rows), step * _ROWS_IN_A_STRETCH)
    return list(chain.from_iterable(rows[start : start + _ROWS_IN_A_STRETCH] for start in starts))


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
    taken = {set_at, gene_at, *weighing}
    free = [at for at in range(min(len(header), COLUMNS_TRIED)) if at not in taken]
    if gene_at is None:
        gene_at = _gene_column(table, free, options.known_genes, set_at)
    if set_at is None and gene_at is not None:
        set_at = _set_column(table, [at for at in free if at != gene_at], gene_at, options)
    if set_at is None or gene_at is None:
        raise _unclear(table, free, options, set_at, gene_at)
    if set_at == gene_at:
        raise FileError(SAME_COLUMN)
    further = (_first(columns_headed(header, _DESCRIPTION_HEADINGS)), weight_at, direction_at)
    return Columns(set_at, gene_at, *(None if at in (set_at, gene_at) else at for at in further))


def _named(header: Sequence[str], column: str | int | None, argument: str) -> int | None:
    return None if column is None else find_column_or_number(header, column, argument)


def _gene_column(
    table: LongTable, free: list[int], known: Set[str], set_at: int | None
) -> int | None:
    """Take the genes by their heading, else by the expression's, else by their spelling."""
    header = table.header
    headed = [at for at in gene_columns(header) if at != set_at]
    if len(free) == 1 or (len(headed) == 1 and len(header) == 2):
        return (headed or free)[0]
    matches = {at: _n_known(table, at, known) for at in headed[:COLUMNS_TRIED]}
    if any(matches.values()):
        # The likeliest heading holds unless another column matches far better.
        return next(at for at in matches if 2 * matches[at] >= max(matches.values()))
    if set_at is None:
        named_sets = columns_headed(header, _SET_HEADINGS)[:1]
        free = [at for at in free if at not in named_sets]
    if any(map(heads_samples, header[:1])) and not headed:
        free = free[1:] if len(header) > 2 else []
    if len(header) == 2 and free:
        return free[0] if len(free) == 1 else _gene_side_of_pair(table, known)
    free = [at for at in free if _may_be_genes(table, at)]
    matches = {at: _n_known(table, at, known) for at in free}
    if any(matches.values()):
        found = [max(matches, key=matches.__getitem__)]
    elif headed:
        return headed[0]
    else:
        found = [at for at in free if _share_of_symbols(table, at) >= 0.8]
        found = [at for at in found if holds_lists(table.texts(at))] or found
    return _said(table, found[0], "genes") if len(found) == 1 else None


def _gene_side_of_pair(table: LongTable, known: Set[str]) -> int | None:
    """Tell which of two columns has the genes. The usual order counts if nothing is against it."""
    first, second = (_n_known(table, at, known) for at in (0, 1))
    if first or second:
        return _said(table, 0, "genes") if first > 2 * second else 1
    cells = table.texts(0), table.texts(1)
    if holds_go_terms(cells[1]) or (holds_terms(cells[1]) and holds_lists(cells[1])):
        return _said(table, 0, "genes")
    if holds_terms(cells[0]):
        return 1
    n_first, n_second = (len(set(table.some_genes(at))) for at in (0, 1))
    spelling = _share_of_names(table, 0) - _share_of_names(table, 1)
    only_second_repeats = repeats(cells[1]) and not repeats(cells[0])
    has_clusters = _are_numbers(cells[1]) and not _may_be_genes(table, 1)
    is_many_to_few = n_first > n_second and (only_second_repeats or has_clusters)
    if is_many_to_few or (spelling > 0.5 and (n_first > n_second or holds_terms(cells[1]))):
        return _said(table, 0, "genes")
    if holds_terms(cells[1]) or (n_first > n_second and spelling > -0.5):
        return None
    return 1 if n_first <= n_second and spelling <= 0.5 else _said(table, 1, "genes")


def _set_column(table: LongTable, free: list[int], gene_at: int, options: SetOptions) -> int | None:
    """Take the sets by their heading, or else the only column that groups the genes."""
    header = table.header
    headed = [at for at in columns_headed(header, _SET_HEADINGS) if at != gene_at]
    genes = table.texts(gene_at)
    is_gene_guessed = options.gene_column is None and not heads_genes(header[gene_at])
    # A network has sources and targets. Elsewhere a source may be the paper that found a marker.
    if headed and (bare(header[headed[0]]) != "source" or bare(header[gene_at]) == "target"):
        is_idle = is_gene_guessed and len(header) > 2 and _names_each_set(table, headed[0], genes)
        return None if is_idle else headed[0]
    if len(free) == 1:
        is_asked = bool(options.columns or options.format or headed)
        is_short = len(genes) < ENOUGH_ROWS and not _holds_measures(table, free[0])
        fits = is_asked or is_short or _may_name_sets(table, free[0], genes)
        return free[0] if fits else None
    found = [at for at in free if _may_name_sets(table, at, genes) and _varies(table, at)]
    if found and not repeats(genes) and _holds_results(table, free):
        found = [at for at in found if _may_be_clusters(table, at)]
    if headed:
        source, others = headed[0], [at for at in found if at not in headed]
        if not others:
            return source
        cells = table.texts(source)[:_ROWS_JUDGED]
        if 2 * sum(_CITATION.search(cell) is not None for cell in cells) > len(cells):
            found = others
        elif not any(header[:source]) and gene_at == source + 1:
            found = [source]
    return _said(table, found[0], "sets") if len(found) == 1 else None


def _may_name_sets(table: LongTable, position: int, genes: list[str]) -> bool:
    """Tell whether a column's values are labels that have several genes each."""
    heading, cells = table.header[position], table.texts(position)
    if holds_terms(cells):
        return not _names_each_set(table, position, genes)
    is_pair = len(table.header) == 2
    is_about_genes = heads_annotation(heading) and bare(heading) not in _DESCRIPTION_HEADINGS
    if is_about_genes or heads_samples(heading) or _holds_measures(table, position):
        return False
    if not any(map(bare, cells[:_ROWS_JUDGED])) or (not is_pair and holds_lists(cells)):
        return False
    if _lists_several(genes) and not repeats(cells):
        is_counter = bool(heading) and heads_row_numbers(heading)
        return is_pair or not (is_counter or _are_numbers(cells))
    is_grouping = repeats(cells) or (is_pair and holds_lists(cells))
    return is_grouping and not _names_each_set(table, position, genes)


def _lists_several(genes: list[str]) -> bool:
    some = genes[:_ROWS_JUDGED]
    return 2 * sum(map(lists_genes, some)) >= len(some)


def _names_each_set(table: LongTable, set_at: int, genes: list[str]) -> bool:
    """Tell whether the supposed genes only repeat the sets, as their IDs or descriptions do."""
    names = table.texts(set_at)
    return repeats(names) and len(set(zip(names, genes, strict=True))) == len(set(names))


def _varies(table: LongTable, position: int) -> bool:
    return len(set(table.texts(position)) - MISSING) > 1


def _holds_results(table: LongTable, free: list[int]) -> bool:
    """Tell whether a table has the headings of results, or is numbers for the most part."""
    n_measures = sum(_holds_measures(table, at) for at in free)
    return bool(result_columns(table.header[:COLUMNS_TRIED])) or n_measures > max(len(free) / 2, 2)


def _may_be_clusters(table: LongTable, position: int) -> bool:
    """Tell the clusters in a table of results from what else groups it, such as a biotype."""
    cells, heading = table.texts(position), bare(table.header[position])
    is_headed_so = any(word in heading for word in _CLUSTER_WORDS)
    return is_headed_so or (_is_stacked(cells) and len(set(cells)) > 2)


def _is_stacked(cells: list[str]) -> bool:
    """Tell whether the rows of each value lie together, as a table of markers has them."""
    return sum(1 for _ in groupby(cells)) == len(set(cells))


def _are_numbers(cells: Sequence[str]) -> bool:
    distinct = set(cells) - MISSING
    return bool(distinct) and all(map(is_number_like, distinct))


def _holds_measures(table: LongTable, position: int) -> bool:
    """Tell whether a column is numbers, and not the close and recurring ones that label sets."""
    cells = table.texts(position)
    if not _are_numbers(cells):
        return False
    distinct = set(cells) - MISSING
    if not all(cell.isdecimal() and len(cell) < 18 for cell in distinct):
        return True
    are_close = max(map(int, distinct)) <= 2 * len(distinct) + 20
    return not (are_close or (_is_stacked(cells) and repeats_names(cells)))


def _may_be_genes(table: LongTable, position: int) -> bool:
    """Rule out terms, and numbers that are fractions or too small to be Entrez IDs."""
    names = list(set(table.some_genes(position)))
    if not _are_numbers(names):
        return not holds_terms(names)
    are_whole = all(name.isdecimal() and len(name) < 18 for name in names)
    return are_whole and not look_like_row_numbers(names)


def _n_known(table: LongTable, position: int, known: Set[str]) -> int:
    if not known:
        return 0
    cells = set(table.texts(position))
    lists = (split_list(cell, at_any_mark=True) for cell in cells if _may_list(cell, known))
    return len(known & cells.union(chain.from_iterable(lists)))


def _may_list(cell: str, known: Set[str]) -> bool:
    """Tell a list from a phrase that has a gene in it, such as ``TP53 signaling``."""
    if cell in known:
        return False
    items = split_list(cell, at_any_mark=True)
    return len(items) > 1 and (" " not in cell or is_list(cell) or known >= set(items[:2]))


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
    heading = f", {quote(table.header[position])}," if table.header[position] else ""
    table.warn(
        f"Took column {position + 1}{heading} for the {role}: "
        f"{examples(dict.fromkeys(table.texts(position)), 3)}. {table.advice.columns}"
    )
    return position


def _unclear(
    table: LongTable, free: list[int], options: SetOptions, set_at: int | None, gene_at: int | None
) -> FileError:
    """Show the columns, and ask with the likeliest two."""
    shown = [_shown(table, at) for at in range(min(len(table.header), _COLUMNS_SHOWN))]
    shown += ["and more"] * (len(table.header) > _COLUMNS_SHOWN)
    message = f"Cannot tell which of the columns hold the set and the gene: {'; '.join(shown)}."
    measures = [at for at in free[1:] if _holds_measures(table, at)]
    if measures and (len(measures) == len(free) - 1 or _holds_results(table, free)):
        numbers = examples((table.texts(at)[0] for at in measures), 3)
        return FileError(
            f"It has numbers such as {numbers}, like a table of expression or results. Check that "
            f"this is the file of gene sets. {message} {table.advice.columns}"
        )
    message += f" {table.advice.columns}"
    if table.advice.takes_numbers and (likeliest := _likeliest(table, free, set_at, gene_at)):
        message += " The likeliest are set_column={} and gene_column={}.".format(*likeliest)
    if table.advice.takes_numbers and not options.columns and options.format is None:
        message += " If each row or column is a set, pass format='gmt' or format='columns'."
    return FileError(message)


def _is_word(cell: str) -> bool:
    is_fraction = is_number_like(cell) and not cell.isdecimal()
    return not (is_fraction or " " in cell or "/" in cell)


def _shown(table: LongTable, position: int) -> str:
    heading = table.header[position]
    cells = filter(None, dict.fromkeys(table.texts(position)))
    some = ", ".join(map(quote, islice(cells, 2))) or "empty"
    return f"{position + 1} {quote(heading)} ({some})" if heading else f"{position + 1} ({some})"


def _likeliest(
    table: LongTable, free: list[int], set_at: int | None, gene_at: int | None
) -> tuple[int, int] | None:
    """Number the likeliest columns of sets and genes from 1, for the user to confirm."""
    if set_at is None:
        terms = [at for at in free if at != gene_at and holds_terms(table.texts(at))]
        set_at = _first(terms)
    if gene_at is None:
        others = (at for at in free if at != set_at)
        names = {at: set(table.some_genes(at)) for at in others}
        # Genes are many, and each is one word that is no term and no link.
        n_genes = {at: sum(map(_is_word, names[at])) for at in names if not holds_terms(names[at])}
        gene_at = _first([at for at in n_genes if 2 * n_genes[at] > max(n_genes.values())])
    if set_at is None and gene_at is not None:
        genes = table.texts(gene_at)
        groups = (at for at in free if at != gene_at and _may_name_sets(table, at, genes))
        set_at = max(groups, key=lambda at: len(set(table.texts(at))), default=None)
    return None if set_at is None or gene_at is None else (set_at + 1, gene_at + 1)


def _first(positions: list[int]) -> int | None:
    return positions[0] if positions else None
