"""Where an expression table has its genes: which side, which column, and which part of a name."""

from collections.abc import Sequence
from typing import NamedTuple

from ..._inputs.compound_names import matching_part, name_parts
from ..._inputs.vocabulary import MISSING, without_float_tails
from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import (
    are_row_numbers,
    heads_genes,
    heads_names,
    heads_row_numbers,
    look_like_row_numbers,
    may_be_row_numbers,
)
from .._tables.numbers import is_number_like
from .._tables.source import Source
from .._tables.table import find_column
from .layout import Layout, Preview

_COLUMNS_TRIED = 100


class Naming(NamedTuple):
    """The column that names the rows. `is_by_evidence`: the known genes chose it."""

    position: int
    genes_in_rows: bool
    is_by_evidence: bool = False


def find_naming(source: Source, table: Preview, layout: Layout) -> Naming:
    """Find the column of names, and whether they are genes."""
    position = _name_position(table, layout)
    best = position
    if layout.name_column is None and layout.genes_in != "columns":
        others = [i for i in range(len(table.header)) if _may_name_genes(table, i, layout)]
        best = matching_column(table, position, others, layout)
    if not _has_genes_in_rows(table, best, layout):
        return Naming(position, genes_in_rows=False)
    if best != position:
        say_chosen_column(source, table, best, position)
    elif position == 0 and layout.name_column is None and table.n_fields is None:
        _warn_of_numbers_as_genes(source, table, layout)
    return Naming(best, genes_in_rows=True, is_by_evidence=best != position)


def matching_column(table: Preview, usual: int, others: Sequence[int], layout: Layout) -> int:
    """Keep the `usual` column unless another has over twice as many known genes."""
    if not layout.known_genes or not layout.may_be_bettered(table.whole(usual)):
        return usual
    matches = {i: _n_known_in_a_part(table.whole(i), layout) for i in others[:_COLUMNS_TRIED]}
    best = max(matches, key=matches.__getitem__, default=usual)
    is_better = matches.get(best, 0) > 2 * _n_known_in_a_part(table.whole(usual), layout)
    return best if is_better else usual


def say_chosen_column(source: Source, table: Preview, chosen: int, usual: int) -> None:
    """Say that the known genes chose another column than the usual one."""
    source.note(
        f"Took the genes from the column {quote(table.header[chosen])} "
        f"({examples(table.cells[chosen], 2)}), which matches the gene sets better than "
        f"{examples(table.cells[usual], 2)} do. Pass name_column= to choose."
    )


def plain_genes(source: Source, genes: list[str], layout: Layout) -> list[str]:
    """Cut names such as ``TP53|7157`` to the part that was asked for, or that is known."""
    genes = without_float_tails(genes)
    if layout.name_part:
        parts = name_parts(genes)
        if layout.name_part > len(parts):
            raise FileError(
                f"name_part={layout.name_part} is past the end of names such as "
                f"{examples(genes, 2)}, which have {count(len(parts) or 1, 'part')}. Leave it out "
                "or lower it."
            )
        return parts[layout.name_part - 1]
    if layout.name_part == 0 or not layout.known_genes or not layout.may_be_bettered(genes):
        return genes
    place, parts_taken = matching_part(genes, layout.n_known)
    if place:
        whole, part = next(
            pair for pair in zip(genes, parts_taken, strict=True) if pair[0] != pair[1]
        )
        source.note(
            f"Took part {place} of each gene's name, as in {quote(part)} for {quote(whole)}, "
            "because it matches the gene sets. Pass name_part= to choose; 0 keeps them whole."
        )
    return list(parts_taken)


def _n_known_in_a_part(names: list[str], layout: Layout) -> int:
    names = without_float_tails(names)
    if not layout.may_be_bettered(names):
        return layout.n_known(names)
    return layout.n_known(matching_part(names, layout.n_known)[1])


def _may_name_genes(table: Preview, position: int, layout: Layout) -> bool:
    """Rule out the samples: their counts would match Entrez IDs."""
    if not layout.known_genes:
        return False
    is_field = 0 < position <= (table.n_fields or 0)
    return is_field or heads_genes(table.header[position]) or table.is_text(position)


def _has_genes_in_rows(table: Preview, position: int, layout: Layout) -> bool:
    if layout.genes_in != "auto" or layout.sample_columns is not None:
        return layout.genes_in != "columns"
    in_rows = _n_known_in_a_part(table.whole(position), layout)
    return in_rows >= _n_known_in_a_part(table.header, layout)


def _name_position(table: Preview, layout: Layout) -> int:
    header, first_cells = table.header, table.cells[0]
    if layout.name_column is not None:
        return find_column(header, layout.name_column, "name_column=")
    are_numbers = all(is_number_like(cell) or cell in MISSING for cell in first_cells)
    if table.n_fields is not None or not are_numbers:
        return 0
    first = table.whole(0)
    headed, texts = _other_names(table)
    is_counter = may_be_row_numbers(header[0], first) and _are_no_entrez_ids(first, header)
    found = sorted(set(texts) & set(headed)) + (headed + texts if is_counter else [])
    if found and (is_counter or not heads_names(header[0])):
        return found[0]
    are_whole = all(map(str.isdecimal, first_cells))
    are_identifiers = are_whole and 2 * len(set(first)) > len(first)
    if any(first) and not heads_names(header[0]) and not are_identifiers:
        raise FileError(
            f"The first column, {quote(header[0])}, holds values such as {quote(first[0])} and not "
            "names. Add a column of names, or pass name_column= to say which it is."
        )
    return 0


def _are_no_entrez_ids(numbers: list[str], header: list[str]) -> bool:
    has_own_column = any(heading.casefold().startswith("entrez") for heading in header)
    # Among this many genes, some have an ID of six digits.
    are_all_short = len(numbers) >= 100 and max(map(len, without_float_tails(numbers))) < 6
    return has_own_column or are_all_short or look_like_row_numbers(numbers)


def _other_names(table: Preview) -> tuple[list[int], list[int]]:
    """List the later columns that are headed like names, and those that hold text."""
    later = range(1, len(table.header))
    headed = [
        i
        for i in later
        if heads_names(table.header[i])
        and (not heads_row_numbers(table.header[i]) or (table.header[i] and table.is_text(i)))
    ]
    return headed, list(filter(table.is_text, later))


def _warn_of_numbers_as_genes(source: Source, table: Preview, layout: Layout) -> None:
    first = table.whole(0)
    if not may_be_row_numbers(table.header[0], first):
        return
    headed, _ = _other_names(table)
    if headed or (len(first) > 2 and ("0" in first or are_row_numbers(first))):
        others = f", such as {quote(table.header[headed[0]])}" if headed else ""
        source.warn(
            f"Took the numbers in the first column for genes: {examples(first, 3)}. If they only "
            f"number the rows, pass name_column= with the column of genes{others}."
        )
