"""Which columns of a long table hold the sets, the genes and their weights."""

import re
from collections.abc import Sequence, Set
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from ..._inputs.vocabulary import MISSING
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
)
from .._tables.result_tools import result_columns
from .._tables.table import find_column_or_number
from .column_kinds import (
    ENOUGH_ROWS,
    ROWS_JUDGED,
    LongTable,
    are_numbers,
    holds_lists,
    holds_measures,
    is_stacked,
    may_be_genes,
    n_known,
    repeats,
    share_of_names,
    share_of_symbols,
)
from .members import lists_genes
from .options import SAME_COLUMN, SetOptions
from .terms import holds_go_terms, holds_terms

Item = TypeVar("Item")

# In order of preference, for tables such as msigdbr's that have several.
_SET_HEADINGS = (
    *("gsname", "set", "geneset", "setname", "genesetname", "pathway", "pathwayname", "term"),
    *("termname", "signature", "module", "ont", "goid", "pathwayid", "setid", "source"),
)
_DESCRIPTION_HEADINGS = ("gsdescription", "description", "setdescription")
_CLUSTER_WORDS = ("cluster", "group", "cell", "module", "ident", "population")
_CITATION = re.compile(r"et al|(?<!\d)(19|20)\d\d(?!\d)|\d{7}|doi|http|pmid", re.IGNORECASE)
_CELLS_JUDGED = 200_000
_ROWS_IN_A_STRETCH = 200
_COLUMNS_SHOWN = 20
COLUMNS_TRIED = 100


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


def find_columns(table: LongTable, options: SetOptions) -> Columns:
    """Take the columns that were named, and find the others by heading and by content."""
    guesses: list[str] = []
    columns = _find_columns(replace(table, warn=guesses.append), options)
    for guess in guesses:  # Not before now, when none can be followed by a refusal.
        table.warn(guess)
    return columns


def _find_columns(table: LongTable, options: SetOptions) -> Columns:
    header = table.header

    def named(column: str | int | None, argument: str) -> int | None:
        return None if column is None else find_column_or_number(header, column, argument)

    def headed(*headings: str) -> int | None:
        return next(iter(columns_headed(header, headings)), None)

    set_at = named(options.set_column, "set_column=")
    gene_at = named(options.gene_column, "gene_column=")
    weight_at = named(options.weight_column, "weight_column=")
    direction_at = None
    if weight_at is None:
        weight_at = headed("weight", "mor")  # As decoupler and its resources call it.
        direction_at = headed("direction", "sign", "regulation") if options.signs else None
    weighing = {weight_at, direction_at} if len(header) > 2 else set()
    taken = {set_at, gene_at, *weighing}
    free = [at for at in range(min(len(header), COLUMNS_TRIED)) if at not in taken]
    if gene_at is None:
        gene_at = _gene_column(table, free, options.known_genes, set_at)
    if set_at is None and gene_at is not None:
        set_at = _set_column(table, [at for at in free if at != gene_at], gene_at, options)
    if set_at is None or gene_at is None:
        raise _unclear(table, free, options, gene_at)
    if set_at == gene_at:
        raise FileError(SAME_COLUMN)
    further = (headed(*_DESCRIPTION_HEADINGS), weight_at, direction_at)
    return Columns(set_at, gene_at, *(None if at in (set_at, gene_at) else at for at in further))


def _gene_column(
    table: LongTable, free: list[int], known: Set[str], set_at: int | None
) -> int | None:
    """Take the genes by their heading, else by the expression's, else by their spelling."""
    header = table.header
    headed = [at for at in gene_columns(header) if at != set_at]
    if len(free) == 1 or (len(headed) == 1 and len(header) == 2):
        return (headed or free)[0]
    matches = {at: n_known(table, at, known) for at in headed[:COLUMNS_TRIED]}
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
    free = [at for at in free if may_be_genes(table, at)]
    matches = {at: n_known(table, at, known) for at in free}
    if any(matches.values()):
        found = [max(matches, key=matches.__getitem__)]
    elif headed:
        return headed[0]
    else:
        found = [at for at in free if share_of_symbols(table, at) >= 0.8]
        found = [at for at in found if holds_lists(table.texts(at))] or found
    return _said(table, found[0], "genes") if len(found) == 1 else None


def _gene_side_of_pair(table: LongTable, known: Set[str]) -> int | None:
    """Tell which of two columns has the genes. The usual order counts if nothing is against it."""
    first, second = (n_known(table, at, known) for at in (0, 1))
    if first or second:
        return _said(table, 0, "genes") if first > 2 * second else 1
    cells = table.texts(0), table.texts(1)
    if holds_go_terms(cells[1]) or (holds_terms(cells[1]) and holds_lists(cells[1])):
        return _said(table, 0, "genes")
    if holds_terms(cells[0]):
        return 1
    n_first, n_second = (len(set(table.some_genes(at))) for at in (0, 1))
    spelling = share_of_names(table, 0) - share_of_names(table, 1)
    only_second_repeats = repeats(cells[1]) and not repeats(cells[0])
    has_clusters = are_numbers(cells[1]) and not may_be_genes(table, 1)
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
        is_short = len(genes) < ENOUGH_ROWS and not holds_measures(table, free[0])
        fits = is_asked or is_short or _may_name_sets(table, free[0], genes)
        return free[0] if fits else None
    found = [at for at in free if _may_name_sets(table, at, genes)]
    found = [at for at in found if len(set(table.texts(at)) - MISSING) > 1]
    if found and not repeats(genes) and _holds_results(table, free):
        found = [at for at in found if _may_be_clusters(table, at)]
    if headed:
        source, others = headed[0], [at for at in found if at not in headed]
        if not others:
            return source
        cells = table.texts(source)[:ROWS_JUDGED]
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
    if is_about_genes or heads_samples(heading) or holds_measures(table, position):
        return False
    if not any(map(bare, cells[:ROWS_JUDGED])) or (not is_pair and holds_lists(cells)):
        return False
    some = genes[:ROWS_JUDGED]
    if 2 * sum(map(lists_genes, some)) >= len(some) and not repeats(cells):
        is_counter = bool(heading) and heads_row_numbers(heading)
        return is_pair or not (is_counter or are_numbers(cells))
    is_grouping = repeats(cells) or (is_pair and holds_lists(cells))
    return is_grouping and not _names_each_set(table, position, genes)


def _names_each_set(table: LongTable, set_at: int, genes: list[str]) -> bool:
    """Tell whether the supposed genes only repeat the sets, as their IDs or descriptions do."""
    names = table.texts(set_at)
    return repeats(names) and len(set(zip(names, genes, strict=True))) == len(set(names))


def _holds_results(table: LongTable, free: list[int]) -> bool:
    """Tell whether a table has the headings of results, or is numbers for the most part."""
    n_measures = sum(holds_measures(table, at) for at in free)
    return bool(result_columns(table.header[:COLUMNS_TRIED])) or n_measures > max(len(free) / 2, 2)


def _may_be_clusters(table: LongTable, position: int) -> bool:
    """Tell the clusters in a table of results from what else groups it, such as a biotype."""
    cells, heading = table.texts(position), bare(table.header[position])
    is_headed_so = any(word in heading for word in _CLUSTER_WORDS)
    return is_headed_so or (is_stacked(cells) and len(set(cells)) > 2)


def _said(table: LongTable, position: int, role: str) -> int:
    heading = f", {quote(table.header[position])}," if table.header[position] else ""
    table.warn(
        f"Took column {position + 1}{heading} for the {role}: "
        f"{examples(dict.fromkeys(table.texts(position)), 3)}. {table.advice.columns}"
    )
    return position


def _unclear(
    table: LongTable, free: list[int], options: SetOptions, gene_at: int | None
) -> FileError:
    """Show the columns, and ask which they are."""
    shown = [_shown(table, at) for at in range(min(len(table.header), _COLUMNS_SHOWN))]
    shown += ["and more"] * (len(table.header) > _COLUMNS_SHOWN)
    message = f"Cannot tell which of the columns hold the set and the gene: {'; '.join(shown)}."
    if free[2:] and all(set(table.texts(at)) <= {"0", "1"} for at in free[1:]):
        return FileError(
            "It marks each set's genes with 1 and 0. Give it a row for each pair of set and gene "
            "that has a 1, as pandas' melt and tidyr's pivot_longer help to do."
        )
    measures = [at for at in free[1:] if holds_measures(table, at)]
    if measures and (len(measures) == len(free) - 1 or _holds_results(table, free)):
        numbers = examples((table.texts(at)[0] for at in measures), 3)
        return FileError(
            f"It has numbers such as {numbers}, like a table of expression or results. Check that "
            f"this is the file of gene sets. {message} {table.advice.columns}"
        )
    message += f" {table.advice.columns}"
    if table.advice.takes_numbers and not options.columns:
        message += _suggestion(table, free, gene_at)
    if table.advice.takes_numbers and not options.columns and options.format is None:
        message += " If each row or column is a set, pass format='gmt' or format='columns'."
    return FileError(message)


def _shown(table: LongTable, position: int) -> str:
    heading = table.header[position]
    cells = filter(None, dict.fromkeys(table.texts(position)))
    some = ", ".join(map(quote, islice(cells, 2))) or "empty"
    return f"{position + 1} {quote(heading)} ({some})" if heading else f"{position + 1} ({some})"


def _suggestion(table: LongTable, free: list[int], gene_at: int | None) -> str:
    """Suggest a column of terms' IDs for the sets, and the genes or else the first words."""
    terms = [at for at in free if at != gene_at and holds_terms(table.texts(at))]
    words = (at for at in free if may_be_genes(table, at) and _are_single_words(table, at))
    if gene_at is None:
        gene_at = next(words, None)
    if not terms or gene_at is None:
        return ""
    return f" The likeliest are set_column={terms[0] + 1} and gene_column={gene_at + 1}."


def _are_single_words(table: LongTable, position: int) -> bool:
    names = set(table.some_genes(position))
    return len(names) > 1 and not any(" " in name or "/" in name for name in names)
