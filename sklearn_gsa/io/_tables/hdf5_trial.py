"""Run as a script: read the parts of an h5ad file on standard input that we use, and keep nothing.

The HDF5 library can loop for ever or crash on damaged bytes. Here that harms only this process.
"""

import io
import sys
from contextlib import suppress
from typing import Any


def _read_all(part: Any, most_values: int) -> None:
    for name in part.attrs:
        with suppress(Exception):
            part.attrs[name]
    if hasattr(part, "values"):
        for name in part:
            with suppress(Exception):
                _read_all(part[name], most_values)
    elif part.size <= most_values:
        part[()]


def _main() -> None:
    import h5py

    data = sys.stdin.buffer.read()
    # The reader meets any ordinary error again, and reports it.
    with suppress(Exception), h5py.File(io.BytesIO(data)) as file:
        for name in ("X", "obs", "var"):
            with suppress(Exception):
                _read_all(file[name], len(data))


if __name__ == "__main__":
    _main()
