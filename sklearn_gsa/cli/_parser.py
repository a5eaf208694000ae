"""The commands and their options. Imports nothing slow, so that --help answers at once."""

import argparse
import re
from typing import Any, NoReturn

from .. import __version__
from ._options import expression, lists, method, outcome, run, sets
from ._options.kinds import add_reading_group
from ._options.usage import check_usage

_RUN_EXAMPLE = "  sklearn-gsa run counts.csv samples.csv --compare treatment --sets msigdb:h.all"
_TEST_EXAMPLES = """\
  sklearn-gsa test tumours.gct --sets hallmark.gmt --outcome tumours.cls --out results
  sklearn-gsa test counts.csv --normalize-counts --translate human --sets msigdb:h.all \\
      --outcome samples.csv --column treatment --positive-class drug --blocks patient
  sklearn-gsa test mice.tsv --sets hallmark.gmt --outcome samples.csv \\
      --column genotype --cross treatment --contrast KO.drug KO.none --studentize
  sklearn-gsa test tumours.tsv --sets hallmark.gmt \\
      --outcome clinical.csv --time months --event status --covariates age"""
_SCORE_EXAMPLE = "  sklearn-gsa score tumours.gct --sets hallmark.gmt --out scores.tsv"
_RANK_EXAMPLES = """\
  sklearn-gsa rank deseq2.csv --sets hallmark.gmt --reference cohort.tsv --out results
  sklearn-gsa rank edger.tsv --translate human --sets msigdb:h.all \\
      --reference cohort_counts.csv --normalize-counts --min-count 10
  sklearn-gsa rank scanpy.csv --each-group --sets hallmark.gmt"""
_ENRICH_EXAMPLE = "  sklearn-gsa enrich hits.txt --background tested.txt --sets hallmark.gmt"
_EXPRESSION_FORMATS = "a table, GCT, GEO matrix, h5ad, 10x's files, or a folder of a file a sample"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today could become ambiguous with the next option.
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings
        )

    def error(self, message: str) -> NoReturn:
        if re.search("expected (at least )?one argument", message):
            message += ". If it begins with a dash, join the two with =, as in --control=-/-"
        self.exit(2, f"error: {message}\nSee '{self.prog} --help'.\n")


def parse(argv: list[str]) -> argparse.Namespace:
    """Parse the arguments, or exit with the help or a short message."""
    parser = _Parser(
        prog="sklearn-gsa",
        description="Gene set analysis (Efron and Tibshirani 2007).\n\nexamples:\n"
        f"  sklearn-gsa demo\n{_RUN_EXAMPLE}\n{_TEST_EXAMPLES.splitlines()[0]}\n{_SCORE_EXAMPLE}\n"
        f"{_RANK_EXAMPLES.splitlines()[0]}\n{_ENRICH_EXAMPLE}",
    )
    parser.add_argument("--version", action="version", version=f"sklearn-gsa {__version__}")
    commands = parser.add_subparsers(dest="command", title="commands", required=True)
    for add in (_add_demo, _add_run, _add_test, _add_score, _add_rank, _add_enrich):
        add(commands)

    options = parser.parse_args(argv or ["--help"])
    options.arguments = argv
    if options.command != "demo":
        check_usage(options, commands.choices[options.command])
    return options


def _add_demo(commands: Any) -> None:
    demo = _add_command(commands, "demo", "analyse a simulated study", "", "  sklearn-gsa demo")
    method.add_seed(demo)


def _add_run(commands: Any) -> None:
    purpose = "take a study's files to a report, with no settings to know"
    needs = "EXPRESSION SAMPLES --compare COLUMN --sets SETS "
    command = _add_command(commands, "run", purpose, needs, _RUN_EXAMPLE, add_help=False)
    command.add_argument("expression", metavar="EXPRESSION", help=_EXPRESSION_FORMATS)
    command.add_argument(
        "samples", metavar="SAMPLES", help="a sample sheet, a CLS file, or the h5ad again"
    )
    sets.add_sets(command)
    run.add_options(command)
    _add_study_reading(command)


def _add_test(commands: Any) -> None:
    purpose = "test which gene sets go with an outcome, with settings of your own"
    needs = "EXPRESSION --sets FILE --outcome FILE "
    test = _add_command(commands, "test", purpose, needs, _TEST_EXAMPLES)
    _add_study_files(test, needs_outcome=True)
    _add_folder(test)
    outcome.add_design(outcome.add_outcome(test))
    method.add_test_settings(method.add_settings(test))
    _add_study_reading(test)


def _add_score(commands: Any) -> None:
    purpose = "give each sample a score for each gene set"
    score = _add_command(commands, "score", purpose, "EXPRESSION --sets FILE ", _SCORE_EXAMPLE)
    _add_study_files(score, needs_outcome=False)
    score.add_argument(
        "--out",
        metavar="FILE",
        default="gsa_scores.tsv",
        help="the table of samples by sets, or - for standard output (default: %(default)s)",
    )
    outcome.add_outcome(score)
    method.add_score_settings(method.add_settings(score))
    score.set_defaults(subset=None)
    _add_study_reading(score)


def _add_rank(commands: Any) -> None:
    purpose = "test gene sets on a ranked list or a table of differential expression"
    rank = _add_command(commands, "rank", purpose, "RANKING --sets FILE ", _RANK_EXAMPLES)
    add = rank.add_argument
    add("ranking", metavar="RANKING", help="RNK, or a table of DESeq2, edgeR, limma or the like")
    sets.add_sets(rank)
    add(
        "--reference",
        metavar="FILE",
        help="expression of any cohort, for the correlation between genes; without it the test is "
        "liberal",
    )
    _add_folder(rank)
    lists.add_each_group(rank)
    lists.add_score_columns(rank)
    method.add_draws(method.add_settings(rank, has_samples=False))
    sets.add_translation(rank)
    expression.add_preparation(rank, "--reference-", "reference")
    sets.add_set_reading(rank)
    reading = add_reading_group(rank)
    lists.add_list_reading(reading, "--", "ranking", has_numbers=True)
    expression.add_reading(reading, "--reference-", "reference")


def _add_enrich(commands: Any) -> None:
    purpose = "test which gene sets are over-represented in a list of genes"
    needs = "GENES --background FILE --sets FILE "
    enrich = _add_command(commands, "enrich", purpose, needs, _ENRICH_EXAMPLE)
    add = enrich.add_argument
    add("genes", metavar="GENES", help="a gene on each line, or a table of the chosen genes")
    add(
        "--background",
        metavar="FILE",
        required=True,
        help="every gene that could have made the list: a list, or the whole table of results",
    )
    sets.add_sets(enrich)
    _add_folder(enrich)
    lists.add_each_group(enrich)
    settings = enrich.add_argument_group("method")
    method.add_sizes(settings)
    method.add_fdr(settings)
    sets.add_translation(enrich)
    sets.add_set_reading(enrich, has_weights=False)
    reading = add_reading_group(enrich)
    lists.add_list_reading(reading, "--", "list", has_numbers=False)
    lists.add_list_reading(reading, "--background-", "background", has_numbers=False)


def _add_study_files(parser: argparse.ArgumentParser, *, needs_outcome: bool) -> None:
    add = parser.add_argument
    add("expression", metavar="EXPRESSION", help=_EXPRESSION_FORMATS)
    sets.add_sets(parser)
    add("--outcome", metavar="FILE", required=needs_outcome, help="a CLS file or a sample sheet")


def _add_study_reading(parser: argparse.ArgumentParser) -> None:
    expression.add_preparation(parser, "--", "expression")
    sets.add_translation(parser)
    sets.add_set_reading(parser)
    reading = add_reading_group(parser)
    expression.add_reading(reading, "--", "expression")
    outcome.add_outcome_reading(reading)


def _add_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        metavar="DIR",
        default="gsa_results",
        help="the folder for results.tsv, report.html and run.json (default: %(default)s)",
    )


def _add_command(
    commands: Any, name: str, purpose: str, needs: str, examples: str, add_help: bool = True
) -> argparse.ArgumentParser:
    return commands.add_parser(
        name,
        help=purpose,
        add_help=add_help,
        usage=f"%(prog)s {needs}[options]",
        description=f"{purpose.capitalize()}.\n\nexamples:\n{examples}",
    )
