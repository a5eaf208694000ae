"""Which columns of an expression table hold the values."""

from collections.abc import Sequence

from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import heads_annotation, heads_names, heads_row_numbers
from .._tables.result_tools import result_columns
from .._tables.source import Source
from .._tables.table import find_columns
from .layout import Layout, Preview
from .naming import Naming
from .other_tables import (
    check_one_measure,
    is_bare_measure,
    kinds_of_measure,
    refuse_long_table,
    refuse_results,
)


def value_positions(source: Source, table: Preview, naming: Naming, layout: Layout) -> list[int]:
    """List the columns of numbers to read, and say which were left out."""
    header = table.header
    others = [i for i in range(len(header)) if i != naming.position]
    named = find_columns(header, layout.annotations or (), "annotations=")
    if layout.sample_columns is not None:
        others = [i for i in others if i not in named]
        kept = asked_for(source, header, others, layout.sample_columns)
    elif table.n_fields is not None:
        kept = [i for i in others if i > table.n_fields and i not in named]
    else:
        others = [i for i in others if header[i] or any(table.cells[i])]
        if layout.annotations is not None:
            kept = [i for i in others if i not in named and (i > 0 or header[0])]
        else:
            kept = _guessed(source, table, naming, others)
    _check_headings(table, kept)
    return kept


def asked_for(
    source: Source, header: list[str], others: list[int], wanted: str | Sequence[str]
) -> list[int]:
    """Find the `wanted` columns: those in a list, or the `others` whose headings contain a text."""
    if not isinstance(wanted, str):
        return sorted(find_columns(header, wanted, "sample_columns="))
    kept = [i for i in others if wanted in header[i]]
    kept = kept or [i for i in others if wanted.casefold() in header[i].casefold()]
    if not kept:
        raise FileError(
            f"No heading contains {quote(wanted)}, which sample_columns= asks for. The headings "
            f"are {examples(header, 20)}."
        )
    # MaxQuant has "Intensity", the total, beside "Intensity a" and "Intensity b".
    totals = [i for i in kept if is_bare_measure(header[i])]
    if 0 < len(totals) < len(kept):
        source.warn(
            f"Left out {examples(header[i] for i in totals)}, which names no sample. To keep it, "
            "give sample_columns= the whole list."
        )
        kept = sorted(set(kept).difference(totals))
    if len(kinds := kinds_of_measure([header[i] for i in kept])) > 1:
        source.warn(
            f"The headings with {quote(wanted)} in them hold several kinds of measure, such as "
            f"{examples(kinds)}. All were taken for samples. To keep one kind, give "
            "sample_columns= longer text, or the whole list."
        )
    return kept


def _guessed(source: Source, table: Preview, naming: Naming, others: list[int]) -> list[int]:
    header = table.header
    results = result_columns(header) if naming.genes_in_rows else set()
    left_out = {
        i
        for i in others
        if table.is_text(i)
        or i in results
        or (naming.genes_in_rows and heads_annotation(header[i]))
        or (i < naming.position and heads_row_numbers(header[i]))
        or (i == 0 and (heads_names(header[0]) or naming.is_by_evidence))
    }
    kept = [i for i in others if i not in left_out]
    if results and len(kept) < 2:
        refuse_results(header, results)
    refuse_long_table(table, naming.position, others, len(kept))
    if naming.genes_in_rows:
        check_one_measure([header[i] for i in kept])
    if left_out and kept:
        headings = (header[i] or f"column {i + 1}" for i in sorted(left_out))
        message = (
            f"Left out {count(len(left_out), 'column')} as annotation: {examples(headings, 10)}. "
            "If that is wrong, list the columns to leave out in annotations=."
        )
        if results:
            message += (
                " Some are results of differential expression, so check that "
                f"{examples(header[i] for i in kept)} are samples, and not more statistics or "
                "means of groups. Choose with sample_columns=."
            )
        (source.warn if results else source.note)(message)
    return kept


def _check_headings(table: Preview, kept: list[int]) -> None:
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
