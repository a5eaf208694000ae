"""``sklearn-gsa rank``."""

from argparse import Namespace
from typing import NamedTuple

import pandas as pd

from .._gene_lists import RankedSetTest
from .._gene_sets import GeneSets
from .._study.genes import read_values
from .._study.options import Preparation, Reading
from .._study.preparation import prepared
from .._support.messages import reading_file, warnings_about
from ..io._rankings.reader import load_ranking
from ..io._rankings.scores import ScoreColumns
from ._console import Console
from ._folder import ResultsFolder
from ._lists import list_options, options_for
from ._output import describe_run
from ._study import collect, load_evidence
from ._test import draw_parameters, write_test


class _Inputs(NamedTuple):
    scores: pd.Series
    sets: GeneSets
    reference: pd.DataFrame | None
    translation: pd.DataFrame | None


def run(options: Namespace, console: Console) -> None:
    """Test the sets, and write the results, the report and the record."""
    folder = ResultsFolder(options, console)
    scores, sets, reference, translation = _read(options)
    test = RankedSetTest(
        sets,
        reference,
        signed=options.signed,
        duplicates=options.duplicates,
        **draw_parameters(options),
    )
    record = describe_run(options, test.get_params(deep=False))
    test.fit(scores)
    record |= {
        "ranked_by": scores.name,
        "reference_samples": [] if reference is None else list(reference.index),
    }
    write_test(folder, test, record, translation)


def _read(options: Namespace) -> _Inputs:
    of_reference = options_for("reference", options)
    evidence = load_evidence(of_reference)
    columns = ScoreColumns(options.score_column, options.p_column, options.sign_column)
    reading = list_options(options)._replace(columns=columns)
    scores = load_ranking(options.ranking, reading, evidence.known_genes)
    listed_sets = sets = evidence.sets(scores.index)
    translator, reports = evidence.translator, []
    if translator is not None:
        translation, sets, report = translator.meet(scores.index, sets, "the ranking")
        scores = translator.renamed_scores(scores, translation, "the ranking")
        reports.append(report)

    reference = None
    if options.reference is not None:
        with reading_file("reference"):
            reference = read_values(
                options.reference, collect(Reading, of_reference), evidence.known_genes
            )
            if translator is not None:
                reference, _, report = translator.for_another_file().to_common_names(
                    reference, listed_sets, "the reference"
                )
                reports.append(report[report["side"] != "sets"])
            with warnings_about("The reference"):
                reference = prepared(reference, collect(Preparation, of_reference))
    return _Inputs(scores, sets, reference, pd.concat(reports) if reports else None)
