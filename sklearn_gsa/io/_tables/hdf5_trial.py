"""Run as a script: read the parts of an HDF5 file on standard input that we use, and keep none.

The HDF5 library can loop for ever or crash on damaged bytes. Here that harms only this process.
The arguments are the matrix to read, and the caller's ``sys.path``, so that h5py is found wherever
the caller found it.
"""

import io
import sys
from contextlib import suppress
from typing import Any


def old_categories(file: Any) -> dict[str, Any]:
    """Find the labels of each coded column, which anndata before 0.7 kept apart in ``uns``."""
    names = [name for name in file.get("uns", ()) if name.endswith("_categories")]
    return {name.removesuffix("_categories"): file["uns"][name] for name in names}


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
    data = sys.stdin.buffer.read()
    matrix, *sys.path[:] = sys.argv[1:]
    try:
        import h5py
    except ImportError:
        return  # That says nothing about the file.

    # The reader meets any ordinary error again, and reports it.
    with suppress(Exception), h5py.File(io.BytesIO(data)) as file:
        list(file.get("layers", ()))
        # 10x's files have no obs, and are read whole.
        for name in (matrix, "obs", "var") if "obs" in file else file:
            with suppress(Exception):
                _read_all(file[name], len(data))
        for part in old_categories(file).values():
            _read_all(part, len(data))


if __name__ == "__main__":
    _main()
