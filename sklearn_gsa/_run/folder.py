"""The folder that holds a study's results."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from .._report._figures import figure_style
from .._support.files import PathLike
from .._support.messages import examples, warn
from .._support.outputs import (
    check_writable,
    files_recorded_in,
    remove_files,
    write_record,
    write_table,
    write_together,
)
from . import findings
from .analysis import Analysis
from .figures import StudyDrawings, letters_without_glyphs
from .methods import describe_methods
from .page import study_page
from .tables import results_table, workbook

_FILES = ("report.html", "results.tsv", "results.xlsx", "methods.md", "run.json")
_FIGURES = "figures"
Writers = Mapping[Path, Callable[[Path], object]]


def targets_in(folder: PathLike) -> list[Path]:
    """List the files that every study writes, to check them before any long work."""
    names = [*_FILES, f"{_FIGURES}/samples.pdf"]
    return [Path(folder).expanduser() / name for name in names]


def save_folder(analysis: Analysis, folder: PathLike, further: Writers | None = None) -> None:
    """Write all files together, and then remove the figures that only an earlier run had."""
    report, table, book, paragraph, record, any_figure = targets_in(folder)
    inputs = [file["path"] for file in analysis.input_files]
    check_writable(targets_in(folder), inputs)
    methods = describe_methods(analysis)
    with figure_style():
        drawings = StudyDrawings(analysis)
        contents = {report: study_page(analysis, drawings, methods)}
        figures = drawings.files()
        lacking = letters_without_glyphs(analysis)
    if lacking:
        warn(
            f"The PDF and PNG figures show boxes for letters such as {examples(lacking, 3)}, which "
            "their font lacks. The report is right. For those files, use names in Latin letters."
        )
    contents[book] = workbook(analysis, methods)
    contents[paragraph] = methods.markdown().encode(errors="backslashreplace")
    contents |= {any_figure.with_name(name): content for name, content in figures.items()}
    check_writable(contents, inputs)

    outdated = files_recorded_in(record, "figures").difference(figures)
    write_together(
        {
            **{path: partial(Path.write_bytes, data=data) for path, data in contents.items()},
            table: partial(write_table, results_table(analysis)),
            record: partial(write_record, _record(analysis, figures)),
            **(further or {}),
        }
    )
    remove_files(any_figure.parent, outdated)


def _record(analysis: Analysis, figures: Iterable[str]) -> dict[str, Any]:
    comparisons = {}
    for name, tested in analysis.tested.items():
        parameters = tested.test.get_params(deep=False)
        del parameters["gene_sets"]
        weights = tested.comparison.contrast
        parameters["contrast"] = weights and {str(label): weights[label] for label in weights}
        comparisons[name] = {
            "finding": findings.finding(analysis, tested),
            "comparison": tested.test.comparison_,
            "up_means": tested.comparison.up,
            "explicit_call": analysis.calls[name],
            "parameters": parameters,
            "samples": tested.samples.names.tolist(),
        }
    return {
        "command": analysis.command,
        "versions": analysis.versions,
        "inputs": analysis.input_files,
        "choices": analysis.choices,
        "comparisons": comparisons,
        "routine_steps": analysis.routine_steps,
        "warnings": analysis.warnings,
        "figures": list(figures),
    }
