"""Writing a run's tables and its record."""

import hashlib
import json
import os
import platform
from argparse import Namespace
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from .. import __version__
from .._support.files import replacing
from ._sources import name_tables, set_files

_LIBRARIES = ("numpy", "scipy", "pandas", "scikit-learn", "numba")
_ROLES = ("expression", "outcome", "ranking", "reference", "genes", "background", "chip")
_TOO_LARGE_TO_RECORD = ("gene_sets", "reference")


def input_paths(options: Namespace) -> list[tuple[str, str]]:
    """List the files that a run reads, each with its role."""
    roles = [(role, getattr(options, role, None)) for role in _ROLES]
    roles += [("sets", path) for path in set_files(options)]
    roles += [("translate", path) for path in name_tables(options)]
    return [(role, path) for role, path in roles if path]


def check_targets(targets: Iterable[Path], options: Namespace) -> None:
    """Refuse, before any long work, output that cannot be written or would replace an input."""
    inputs = {Path(path).expanduser().resolve() for _, path in input_paths(options)}
    resolved = list(map(Path.resolve, [*targets, *translation_report(options, None)]))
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


def translation_report(
    options: Namespace, report: pd.DataFrame | None
) -> dict[Path, Callable[[Path], object]]:
    """Give the writer of ``--translation-report``, if that is asked for."""
    if options.translation_report is None:
        return {}
    target = Path(options.translation_report).expanduser()
    separator = "," if target.suffix.lower() == ".csv" else "\t"
    return {target: lambda path: write_table(pd.DataFrame(report).map(_inert), path, separator)}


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
    table = table.rename(index=_inert, columns=_inert)
    for column in ("driver_genes", "genes"):
        if column in table and table[column].dtype == object:
            table[column] = [",".join(map(_inert, genes)) for genes in table[column]]
    table.to_csv(file, sep=separator, na_rep="NA", lineterminator="\n", encoding="utf-8")


def describe_run(options: Namespace, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Collect what is needed to repeat a run."""
    versions = {"sklearn-gsa": __version__, "python": platform.python_version()}
    return {
        "command": ["sklearn-gsa", *options.arguments],
        "versions": versions | {name: version(name) for name in _LIBRARIES},
        "inputs": [
            {"role": role, "path": path, "sha256": _checksum(Path(path).expanduser())}
            for role, path in input_paths(options)
        ],
        "options": {name: value for name, value in vars(options).items() if name != "arguments"},
        "parameters": {
            name: value for name, value in parameters.items() if name not in _TOO_LARGE_TO_RECORD
        },
    }


def write_record(record: Mapping[str, Any], path: Path) -> None:
    """Write the record of a run as JSON."""
    path.write_text(json.dumps(record, indent=2) + "\n", encoding="ascii")


def _checksum(path: Path) -> str | None:
    if not path.is_file():
        return None  # A pipe cannot be read twice.
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _inert(name: object) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula."""
    text = str(name)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
