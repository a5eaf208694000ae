"""Writing a run's tables and its record."""

import hashlib
import json
import os
import platform
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from contextlib import ExitStack
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from .. import __version__
from .files import PathLike, replacing

_LIBRARIES = ("numpy", "scipy", "pandas", "scikit-learn", "numba")


def check_writable(targets: Iterable[Path], input_files: Iterable[PathLike]) -> None:
    """Refuse output that cannot be written or would replace an input."""
    inputs = {Path(path).expanduser().resolve() for path in input_files}
    resolved = list(map(Path.resolve, targets))
    for target in resolved:
        folder = next(parent for parent in target.parents if parent.exists())
        if target in inputs:
            problem = "it is one of the input files"
        elif resolved.count(target) > 1:
            problem = "two outputs have this name"
        elif target.is_dir():
            problem = "it is a folder"
        elif not folder.is_dir():
            problem = f"{folder} is a file, not a folder"
        elif not os.access(folder, os.W_OK):
            problem = f"{folder} is read-only"
        else:
            continue
        raise ValueError(f"Cannot write {target}: {problem}. Choose another --out.")


def write_together(writers: Mapping[Path, Callable[[Path], object]]) -> None:
    """Write every file under another name, and rename them only once all are whole."""
    with ExitStack() as stack:
        for target, write in writers.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            write(scratch := stack.enter_context(replacing(target)))
            if scratch.is_file():
                # Flushed now, so that no wait for the disk comes between the renames.
                with scratch.open("rb+") as written:
                    os.fsync(written.fileno())


def write_table(table: pd.DataFrame, file: Any, separator: str = "\t") -> None:
    """Write a table whose names stay text in a spreadsheet, and whose lists become cells."""
    table = table.rename(index=inert, columns=inert)
    for column in ("driver_genes", "genes"):
        if column in table and table[column].dtype == object:
            table[column] = [",".join(map(inert, genes)) for genes in table[column]]
    table.to_csv(file, sep=separator, na_rep="NA", lineterminator="\n", encoding="utf-8")


def versions() -> dict[str, str]:
    """List the software that decides the numbers."""
    own = {"sklearn-gsa": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in _LIBRARIES}


def describe_input(role: str, path: PathLike, files: Sequence[Path] = ()) -> dict[str, Any]:
    """Record what a run reads. If `path` stands for several `files`, its checksum is of theirs."""
    place, record = Path(path).expanduser(), {"role": role, "path": os.fspath(path)}
    if not files:
        return record | {"sha256": _checksum(place)}
    folder = place if place.is_dir() else place.parent
    checksums = {file.relative_to(folder).as_posix(): _checksum(file) for file in files}
    listing = "".join(f"{checksums[name]}  {name}\n" for name in sorted(checksums))
    return record | {"sha256": hashlib.sha256(os.fsencode(listing)).hexdigest(), "files": checksums}


def write_record(record: Mapping[str, Any], path: Path) -> None:
    """Write the record of a run as JSON."""
    text = json.dumps(record, indent=2, default=lambda numpy_number: numpy_number.item())
    path.write_text(text + "\n", encoding="ascii")


def files_recorded_in(record: Path, key: str) -> set[str]:
    """List the further files that an earlier run says that it wrote."""
    try:
        return set(json.loads(record.read_bytes())[key])
    except (OSError, ValueError, KeyError, TypeError):
        return set()  # Then nothing there is known to be ours.


def remove_files(folder: Path, names: Container[str]) -> None:
    """Remove the files of these names, and nothing outside the folder whatever the names say."""
    for path in folder.iterdir():
        if path.name in names and path.is_file():
            path.unlink()


def _checksum(path: Path) -> str | None:
    if not path.is_file():
        return None  # A pipe cannot be read twice.
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def inert(name: object) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula."""
    text = str(name)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
