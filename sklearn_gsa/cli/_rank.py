"""``sklearn-gsa rank``."""

from argparse import Namespace
from typing import NamedTuple

import pandas as pd
from sklearn.base import clone

from .._gene_lists import RankedSetTest
from .._gene_sets import GeneSets
from .._report._groups import ranked_groups
from .._study.genes import read_values
from .._study.options import Preparation, Reading
from .._study.preparation import prepared
from .._support.messages import reading_file, warnings_about
from ..io._rankings.reader import load_rankings
from ..io._rankings.scores import ScoreColumns
from ._console import Console
from ._folder import ResultsFolder
from ._groups import each_group, write_groups
from ._lists import all_genes, list_options, options_for
from ._output import describe_run
from ._study import collect, load_evidence
from ._test import draw_parameters, write_test


class _Inputs(NamedTuple):
    rankings: dict[str, pd.Series]
    sets: GeneSets
    reference: pd.DataFrame | None
    translation: pd.DataFrame | None


def run(options: Namespace, console: Console) -> None:
    """Test the sets, and write the results, the report and the record."""
    folder = ResultsFolder(options, console)
    rankings, sets, reference, translation = _read(options)
    test = RankedSetTest(
        sets,
        reference,
        signed=options.signed,
        duplicates=options.duplicates,
        **draw_parameters(options),
    )
    record = describe_run(options, test.get_params(deep=False))
    record["reference_samples"] = [] if reference is None else list(reference.index)
    if not options.each_group or "" in rankings:
        (scores,) = rankings.values()
        write_test(folder, test.fit(scores), record | {"ranked_by": scores.name}, translation)
        return
    tests = each_group(list(rankings), lambda name: clone(test).fit(rankings[name]))
    record["ranked_by"] = {name: rankings[name].name for name in tests}
    write_groups(folder, ranked_groups(tests), record, translation)


def _read(options: Namespace) -> _Inputs:
    of_reference = options_for("reference", options)
    evidence = load_evidence(of_reference)
    columns = ScoreColumns(options.score_column, options.p_column, options.sign_column)
    reading = list_options(options)._replace(columns=columns)
    rankings = load_rankings(options.ranking, reading, evidence.known_genes)
    genes = all_genes(scores.index for scores in rankings.values())
    listed_sets = sets = evidence.sets(genes)
    translator, reports = evidence.translator, []
    if translator is not None:
        translation, sets, report = translator.meet(genes, sets, "the ranking")
        rankings = {
            name: translator.renamed_scores(scores, translation, "the ranking")
            for name, scores in rankings.items()
        }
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
    return _Inputs(rankings, sets, reference, pd.concat(reports) if reports else None)
