"""``sklearn-gsa run``."""

from argparse import Namespace
from dataclasses import replace

from .._run import findings
from .._run.analysis import analyse
from .._run.folder import save_folder, targets_in
from .._run.request import Request, compared_columns
from .._study.options import Columns, Preparation, Reading
from .._study.sources import Downloads
from .._support.outputs import check_writable
from ._console import Console
from ._output import translation_report
from ._study import collect

_TOP_SETS = 10


def run(options: Namespace, console: Console) -> None:
    """Choose the settings, test the sets, and write the folder."""
    targets = targets_in(options.out)
    inputs = [options.expression, options.samples, *options.sets, *options.translate]
    check_writable([*targets, *translation_report(options, None)], inputs)
    settings = {
        name: getattr(options, name) for name in ("fdr", "min_size", "max_size", "nan_policy")
    }
    request = Request(
        options.expression,
        options.samples,
        options.sets,
        compared_columns(collect(Columns, options), options.compare, options.control),
        options.control,
        settings | {"random_state": options.seed, "n_jobs": options.jobs},
        Downloads(options.offline, announces=True),
        collect(Reading, options),
        collect(Preparation, options),
    )
    analysis = analyse(request, _show)
    analysis = replace(
        analysis,
        routine_steps=list(map(console.reworded, analysis.routine_steps)),
        warnings=console.warnings,
        command=["sklearn-gsa", *options.arguments],
    )
    for step in findings.brief_steps(analysis):
        _show(step)
    print(f"\n{findings.summarize(analysis, _TOP_SETS)}\n\nDrawing the figures...", flush=True)
    save_folder(analysis, options.out, translation_report(options, analysis.translation))
    print(f"Open {targets[0]}. The tables, the figures and methods.md are beside it.")


def _show(line: str) -> None:
    print(f"- {line}", flush=True)
