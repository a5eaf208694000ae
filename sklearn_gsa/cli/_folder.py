"""The folder of results that ``test``, ``rank`` and ``enrich`` write."""

import shlex
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from .._report._themes import count_themes, network_files
from .._support.outputs import (
    files_recorded_in,
    remove_files,
    write_record,
    write_table,
    write_together,
)
from ..analysis._themes import SetNetwork
from ._console import Console, printable
from ._output import check_targets, translation_report


class ResultsFolder:
    """Made before any long work, so that output that cannot be written is refused at once."""

    def __init__(self, options: Namespace, console: Console) -> None:
        self._options, self._console = options, console
        folder = Path(options.out).expanduser()
        self._paths = [folder / name for name in ("results.tsv", "report.html", "run.json")]
        check_targets(self._paths, options)

    def write(
        self,
        table: pd.DataFrame,
        write_report: Callable[..., None],
        record: dict[str, Any],
        translation: pd.DataFrame | None,
        summary: str,
        network: SetNetwork | None = None,
    ) -> None:
        """Write the files together, and then print the summary."""
        results, report, run_json = self._paths
        warnings = self._console.warnings
        tables = {} if network is None else network_files(network)
        maps = {results.with_name(f"map_{name}"): data for name, data in tables.items()}
        check_targets(maps, self._options)
        outdated = files_recorded_in(run_json, "map_files").difference(path.name for path in maps)
        if maps:
            record = record | {"map_files": [path.name for path in maps]}
        write_together(
            {
                **{path: partial(Path.write_bytes, data=data) for path, data in maps.items()},
                results: lambda path: write_table(table, path),
                report: lambda path: write_report(
                    path, warnings=warnings, details=_details(record)
                ),
                run_json: lambda path: write_record(record | {"warnings": warnings}, path),
                **translation_report(self._options, translation),
            }
        )
        remove_files(results.parent, outdated)
        print(summary)
        if network is not None:
            print(f"\nThe report sums up the {count_themes(network)}.")
        print(f"\nWrote {results}, {report} and {run_json}.")


def _details(record: dict[str, Any]) -> dict[str, str]:
    details = {"Command": shlex.join(record["command"])}
    for file in record["inputs"]:
        details[f"SHA-256 of {file['path']}"] = file["sha256"] or "not known"
    return {printable(name): printable(text) for name, text in details.items()}
