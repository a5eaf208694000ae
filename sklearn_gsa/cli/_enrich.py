"""``sklearn-gsa enrich``."""

from argparse import Namespace
from functools import partial
from typing import NamedTuple

import pandas as pd

from .._gene_lists.overrepresentation import Overrepresentation, find_overrepresented
from .._gene_lists.summary import summarize_overrepresentation
from .._gene_sets import GeneSets
from .._report import write_overrepresentation_report
from .._report._groups import overrepresented_groups
from .._report._themes import leading_network
from .._significance.parameters import check_fdr
from .._support.messages import reading_file
from ..io._rankings.gene_list import load_backgrounds, load_gene_lists
from ..io._tables.source import naming
from ._console import Console
from ._folder import ResultsFolder
from ._groups import each_group, write_groups
from ._lists import all_genes, list_options, options_for
from ._output import describe_run
from ._study import load_evidence


class _Inputs(NamedTuple):
    """Each list and its background, by the list's name."""

    lists: dict[str, list[str]]
    backgrounds: dict[str, list[str]]
    sets: GeneSets
    translation: pd.DataFrame | None = None


def run(options: Namespace, console: Console) -> None:
    """Test the sets, and write the results, the report and the record."""
    check_fdr(options.fdr)
    folder = ResultsFolder(options, console)
    lists, backgrounds, sets, translation = _read(options)
    parameters = {"min_size": options.min_size, "max_size": options.max_size, "fdr": options.fdr}
    record = describe_run(options, parameters)

    def test(name: str) -> Overrepresentation:
        sizes = options.min_size, options.max_size
        return find_overrepresented(lists[name], sets, backgrounds[name], *sizes)

    if options.each_group and "" not in lists:
        results = each_group(list(lists), test)
        record["groups"] = {name: _findings(found) for name, found in results.items()}
        write_groups(folder, overrepresented_groups(results, parameters), record, translation)
        return
    found = test(*lists)
    report = partial(write_overrepresentation_report, found, parameters)
    summary = summarize_overrepresentation(found, options.fdr)
    network = leading_network(found.table, options.fdr)
    folder.write(found.table, report, record | _findings(found), translation, summary, network)


def _findings(found: Overrepresentation) -> dict[str, object]:
    return {"comparison": found.comparison, "genes": found.genes, "genes_left_out": found.outside}


def _read(options: Namespace) -> _Inputs:
    evidence = load_evidence(options)
    with reading_file("background"):
        reading = list_options(options_for("background", options))
        tested = load_backgrounds(options.background, reading, evidence.known_genes)
    measured = all_genes(background.genes for background in tested.parts.values())
    known_genes = evidence.known_genes.union(measured)
    lists, backgrounds = {}, {}
    for name, listed in load_gene_lists(options.genes, list_options(options), known_genes).items():
        with reading_file("background"), naming(options.background):
            background = tested.matching(name)
        lists[name], backgrounds[name] = background.named_alike(listed.genes), background.genes
    sets, translator = evidence.sets(measured), evidence.translator
    if translator is None:
        return _Inputs(lists, backgrounds, sets)

    of_list, _, list_report = translator.meet(all_genes(lists.values()), sets, "the list")
    of_background, sets, report = translator.meet(measured, sets, "the background")
    for name in lists:
        lists[name] = translator.renamed_genes(lists[name], of_list, "the list")
        backgrounds[name] = translator.renamed_genes(
            backgrounds[name], of_background, "the background"
        )
    translation = pd.concat([list_report[list_report["side"] != "sets"], report])
    return _Inputs(lists, backgrounds, sets, translation)
