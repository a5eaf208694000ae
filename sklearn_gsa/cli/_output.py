"""The files that the commands read and write, and the record of a run."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from .._study.sources import Downloads, describe_source, parts_of
from .._support.outputs import check_writable, versions
from .._support.table_files import table_writer
from ._study import set_files

_ROLES = ("expression", "outcome", "ranking", "reference", "genes", "background", "chip")
_NO_OPTIONS = ("arguments", "set_files")
_TOO_LARGE_TO_RECORD = ("gene_sets", "reference")


def input_paths(options: Namespace) -> list[tuple[str, str]]:
    """List the files that a run reads, each with its role."""
    roles = [(role, getattr(options, role, None)) for role in _ROLES]
    roles += [("sets", path) for path in set_files(options)]
    roles += [("ontology", options.ontology)]
    roles += [("translate", path) for path in Downloads().name_tables(options.translate)]
    return [(role, path) for role, path in roles if path]


def check_targets(targets: Iterable[Path], options: Namespace) -> None:
    """Refuse, before any long work, output that cannot be written or would replace an input."""
    paths = input_paths(options)
    inputs = [file for role, path in paths for file in parts_of(role, path) or [Path(path)]]
    check_writable([*targets, *translation_report(options, None)], inputs)


def translation_report(
    options: Namespace, report: pd.DataFrame | None
) -> dict[Path, Callable[[Path], object]]:
    """Give the writer of ``--translation-report``, if that is asked for."""
    if options.translation_report is None:
        return {}
    target = Path(options.translation_report).expanduser()
    write = table_writer(target, "Translation")
    return {target: lambda path: write(pd.DataFrame(report), path)}


def describe_run(options: Namespace, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Collect what is needed to repeat a run."""
    return {
        "command": ["sklearn-gsa", *options.arguments],
        "versions": versions(),
        "inputs": [describe_source(role, path) for role, path in input_paths(options)],
        "options": {
            name: value for name, value in vars(options).items() if name not in _NO_OPTIONS
        },
        "parameters": {
            name: value for name, value in parameters.items() if name not in _TOO_LARGE_TO_RECORD
        },
    }
