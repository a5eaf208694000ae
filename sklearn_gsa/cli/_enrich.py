"""``sklearn-gsa enrich``."""

from argparse import Namespace
from functools import partial
from typing import NamedTuple

import pandas as pd

from .._gene_lists.overrepresentation import find_overrepresented
from .._gene_lists.summary import summarize_overrepresentation
from .._gene_sets import GeneSets
from .._report import write_overrepresentation_report
from .._significance.parameters import check_fdr
from .._support.messages import reading_file
from ..io._rankings.gene_list import load_gene_list
from ._console import Console
from ._folder import ResultsFolder
from ._lists import list_options, options_for
from ._output import describe_run
from ._study import load_evidence


class _Inputs(NamedTuple):
    genes: list[str]
    background: list[str]
    sets: GeneSets
    translation: pd.DataFrame | None = None


def run(options: Namespace, console: Console) -> None:
    """Test the sets, and write the results, the report and the record."""
    check_fdr(options.fdr)
    folder = ResultsFolder(options, console)
    genes, background, sets, translation = _read(options)
    parameters = {"min_size": options.min_size, "max_size": options.max_size, "fdr": options.fdr}
    record = describe_run(options, parameters)
    found = find_overrepresented(genes, sets, background, options.min_size, options.max_size)
    record |= {
        "comparison": found.comparison,
        "genes": found.genes,
        "genes_left_out": found.outside,
    }
    report = partial(write_overrepresentation_report, found, parameters)
    summary = summarize_overrepresentation(found, options.fdr)
    folder.write(found.table, report, record, translation, summary)


def _read(options: Namespace) -> _Inputs:
    evidence = load_evidence(options)
    with reading_file("background"):
        reading = list_options(options_for("background", options))
        background = load_gene_list(options.background, reading, evidence.known_genes)
    known_genes = evidence.known_genes.union(background)
    genes = load_gene_list(options.genes, list_options(options), known_genes)
    sets, translator = evidence.sets(background), evidence.translator
    if translator is None:
        return _Inputs(genes, background, sets)

    of_list, _, list_report = translator.meet(genes, sets, "the list")
    of_background, sets, report = translator.meet(background, sets, "the background")
    return _Inputs(
        translator.renamed_genes(genes, of_list, "the list"),
        translator.renamed_genes(background, of_background, "the background"),
        sets,
        pd.concat([list_report[list_report["side"] != "sets"], report]),
    )
