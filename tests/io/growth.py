"""Measuring a reader's work without a clock."""

import sys
import tracemalloc
import warnings
from contextlib import suppress


def peak_bytes(read):
    """Measure the most memory that Python and NumPy hold during a call, which may be refused."""
    tracemalloc.start()
    try:
        _quietly(read)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def n_calls(read):
    """Count the calls of Python's and of C's functions, which unlike time is the same each run."""
    calls = 0

    def count(*_):
        nonlocal calls
        calls += 1

    sys.setprofile(count)
    try:
        _quietly(read)
    finally:
        sys.setprofile(None)
    return calls


def _quietly(read):
    with warnings.catch_warnings(action="ignore"), suppress(ValueError):
        read()
