"""Which column of a sample sheet names the samples."""

from collections.abc import Collection

from ..._support.messages import examples, quote, warn
from .._tables.names import (
    are_row_numbers,
    heads_names,
    heads_row_numbers,
    heads_samples,
    look_like_row_numbers,
    may_be_row_numbers,
)
from .._tables.numbers import is_number_like
from .._tables.table import Table
from .pairing import fitting_names

_COLUMNS_TRIED = 200


def name_position(table: Table, free: list[int], known: set[str]) -> int | None:
    """Choose among the `free` columns: by the `known` samples, and else by heading and place."""
    if not free:
        return None
    tried = free[:_COLUMNS_TRIED]
    shared = {i: len(known.intersection(table.column(i))) for i in tried} if known else {}
    if any(shared.values()):
        # Row numbers would match samples that are called 1, 2, 3 as well as their names do.
        return max(shared, key=lambda i: (shared[i], heads_samples(table.header[i])))
    usual = _usual_name_position(table, free)
    if not known:
        return usual
    # Ages and batch numbers would fit the numbers within barcodes.
    texts = [i for i in tried if not all(map(is_number_like, table.column(i)))]
    fits = {i: _n_fitting(known, table.column(i)) for i in [usual, *texts]}
    return max(fits, key=fits.__getitem__)


def _usual_name_position(table: Table, free: list[int]) -> int:
    header = table.header
    first, *later = free
    headed = [i for i in free if heads_names(header[i]) and not heads_row_numbers(header[i])]
    headed.sort(key=lambda i: not header[i].casefold().startswith("sample"))
    if not heads_row_numbers(header[first]):
        return headed[0] if headed else first
    names = table.column(first)
    if not may_be_row_numbers(header[first], names):
        return headed[0] if headed and header[first] else first
    is_plain_counter = bool(header[first]) or are_row_numbers(names) or "0" in names
    if is_plain_counter and headed:
        return headed[0]
    if are_row_numbers(names) and len(later) > 1:
        return later[0]
    # Row numbers, or numbers as names: another column of names decides.
    other = next(iter(headed or later), None)
    if other is None or len(header) == 2:
        return first
    is_counter = look_like_row_numbers(names) or header[other].casefold().startswith("sample")
    chosen = other if is_counter and _may_be_names(table, other) else first
    is_filtered = "0" in names and not are_row_numbers(names)
    if headed or chosen == other or is_filtered:
        warn(
            f"The first column holds row numbers or sample names: {examples(names, 3)}. "
            f"Took {'it' if chosen == first else quote(header[other])} for the sample names. "
            "Pass sample_column= to choose."
        )
    return chosen


def _may_be_names(table: Table, position: int) -> bool:
    cells = table.column(position)
    return len(set(cells)) == len(cells) and not all(map(is_number_like, cells))


def _n_fitting(known: Collection[str], names: list[str]) -> int:
    """Count the samples that a column could pair, one to one."""
    pairs = fitting_names(known, dict.fromkeys(names))
    return min(len({ours for ours, _ in pairs}), len({theirs for _, theirs in pairs}))
