"""``sklearn-gsa test``."""

from argparse import Namespace
from functools import partial
from typing import Any

import pandas as pd

from .._report import write_report
from .._report._themes import leading_network
from .._significance import BaseSetTest, GeneSetTest
from ._console import Console
from ._folder import ResultsFolder
from ._output import describe_run
from ._study import read_study, shared_parameters


def run(options: Namespace, console: Console) -> None:
    """Test the sets, and write the results, the report and the record."""
    folder = ResultsFolder(options, console)
    study = read_study(options)
    assert study.samples is not None
    test = GeneSetTest(
        study.sets,
        null_model=options.null_model,
        positive_class=options.positive_class,
        z_transform=options.z_transform,
        s0=options.s0,
        studentize=options.studentize,
        contrast=options.contrast,
        **draw_parameters(options),
    )
    record = describe_run(options, test.get_params(deep=False))
    test.fit(study.X, study.samples.y, **study.samples.design)
    write_test(folder, test, record | {"samples": list(study.X.index)}, study.translation)


def draw_parameters(options: Namespace) -> dict[str, Any]:
    """Collect the parameters that a test has with samples and without."""
    return {
        "statistic": options.statistic,
        "n_permutations": options.permutations,
        "alternative": options.alternative,
        "fdr": options.fdr,
        "pool": options.pool,
        "random_state": options.seed,
        **shared_parameters(options),
    }


def write_test(
    folder: ResultsFolder,
    test: BaseSetTest,
    record: dict[str, Any],
    translation: pd.DataFrame | None,
) -> None:
    """Write a fitted test's files, and print its summary."""
    test.warnings_ = []  # The console has shown them, and holds them in the command's words.
    findings = {
        "comparison": test.comparison_,
        "up_means": test.up_means_,
        "permutations_made": int(test.n_permutations_),
    }
    report = partial(write_report, test)
    network = leading_network(test, test.fdr)
    folder.write(test.results_, report, record | findings, translation, test.summary(), network)
