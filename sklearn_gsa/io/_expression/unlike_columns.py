"""Columns that were taken for samples, although their numbers are unlike the others'."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from ..._support.messages import examples
from .._tables.source import Source
from .other_tables import is_bare_measure, names_a_measure

_ROWS_JUDGED = 200
# With fewer numbers than this, a sample could be whole or small by chance.
_LEAST_NUMBERS = 20
# How far samples may differ in size: in any table, and where a heading raises doubt.
_MOST_SIZE_RATIO = 1000
_MOST_DOUBTED_SIZE_RATIO = 1.5
_MOST_COLUMNS_OF_ONE_SAMPLE = 3
# Sums and multiples of larger numbers would overflow.
_LARGEST = 1e300


def warn_of_unlike_columns(source: Source, values: np.ndarray, headings: Sequence[str]) -> None:
    """Warn if the columns of a table, genes by samples, seem to be of several kinds."""
    some = values[:: len(values) // _ROWS_JUDGED + 1]
    judged = np.nan_to_num(some).clip(-_LARGEST, _LARGEST)
    for is_odd, is_usual, reason in _splits(judged, headings):
        if is_odd.any() and is_usual.any():
            source.warn(
                f"Took all columns of numbers for samples, but {reason}: "
                f"{examples(compress(headings, is_odd), 3)} against "
                f"{examples(compress(headings, is_usual), 3)}. If they are different measures, "
                "pass sample_columns= with text that only the wanted headings contain, or with "
                "their list."
            )
            return


def _splits(
    values: np.ndarray, headings: Sequence[str]
) -> Iterator[tuple[np.ndarray, np.ndarray, str]]:
    """Give each way to part the columns in two. Zeros, and so missing values, tell nothing."""
    n_numbers = np.count_nonzero(values, axis=0)
    n_fractions = np.count_nonzero(values != np.floor(values), axis=0)
    sizes = np.abs(values).sum(axis=0) / np.maximum(n_numbers, 1)
    is_telling = n_numbers >= _LEAST_NUMBERS
    is_whole = is_telling & (n_fractions == 0)
    # Estimated counts have a few fractions, in some samples only.
    is_fractional = is_telling & (n_fractions > 0.8 * n_numbers)
    yield is_whole, is_fractional, "some hold only whole numbers and others do not"

    is_share = is_fractional & (values.min(axis=0) >= 0) & (values.max(axis=0) <= 1)
    is_beyond = is_telling & ((sizes > 2) | (values.min(axis=0) < -2))
    yield is_share, is_beyond, "some lie between 0 and 1, as p-values do, and others do not"

    is_small = is_telling & (sizes * _MOST_SIZE_RATIO < sizes.max())
    yield is_small, is_telling & ~is_small, "some are over a thousand times smaller than others"

    if not names_a_measure("\t".join(headings)):
        return
    is_measure = np.array(list(map(names_a_measure, headings)))
    least = sizes[is_measure].min() / _MOST_DOUBTED_SIZE_RATIO
    most = sizes[is_measure].max() * _MOST_DOUBTED_SIZE_RATIO
    is_apart = (sizes < least) | (sizes > most)
    yield is_apart, is_measure, "some differ in size from those whose headings name a measure"

    if len(headings) <= _MOST_COLUMNS_OF_ONE_SAMPLE:
        is_bare = np.array(list(map(is_bare_measure, headings)))
        yield is_bare, ~is_bare, "a heading names only a measure, as in the table of one sample"
