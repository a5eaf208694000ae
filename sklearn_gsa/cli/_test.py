"""``sklearn-gsa test``."""

import shlex
from argparse import Namespace
from pathlib import Path
from typing import Any

from .._report import write_report
from .._significance import GeneSetTest
from ._console import Console, printable
from ._output import (
    check_targets,
    describe_run,
    translation_report,
    write_record,
    write_table,
    write_together,
)
from ._study import read_study, shared_parameters


def run(options: Namespace, console: Console) -> None:
    """Test the sets, and write the results, the report and the record."""
    folder = Path(options.out).expanduser()
    results, report, run_json = (
        folder / name for name in ("results.tsv", "report.html", "run.json")
    )
    check_targets([results, report, run_json], options)
    study = read_study(options, console)
    test = GeneSetTest(
        study.sets,
        statistic=options.statistic,
        null_model=options.null_model,
        n_permutations=options.permutations,
        alternative=options.alternative,
        fdr=options.fdr,
        positive_class=options.positive_class,
        z_transform=options.z_transform,
        s0=options.s0,
        random_state=options.seed,
        studentize=options.studentize,
        contrast=options.contrast,
        **shared_parameters(options),
    )
    record = describe_run(options, test.get_params(deep=False))
    test.fit(study.X, study.y, blocks=study.blocks, covariates=study.covariates)
    test.warnings_ = []  # The console has shown them, and holds them in the command's words.
    record |= {
        "comparison": test.comparison_,
        "up_means": test.up_means_,
        "permutations_made": int(test.n_permutations_),
        "samples": list(study.X.index),
        "warnings": console.warnings,
    }
    write_together(
        {
            results: lambda path: write_table(test.results_, path),
            report: lambda path: write_report(
                test, path, warnings=console.warnings, details=_details(record)
            ),
            run_json: lambda path: write_record(record, path),
            **translation_report(options, study.translation),
        }
    )
    print(test.summary())
    print(f"\nWrote {results}, {report} and {run_json}.")


def _details(record: dict[str, Any]) -> dict[str, str]:
    details = {"Command": shlex.join(record["command"])}
    for file in record["inputs"]:
        details[f"SHA-256 of {file['path']}"] = file["sha256"] or "not known"
    return {printable(name): printable(text) for name, text in details.items()}
