"""The options of ``run``. Its help shows the design, and keeps the rest for ``--help-all``."""

import argparse
from typing import Any

from . import method, outcome
from .kinds import names

#: Written out, since argparse's own layout would not fit one screen.
SHORT_HELP = """\
usage: sklearn-gsa run EXPRESSION SAMPLES --compare COLUMN --sets SETS [options]

Find the gene sets that stand out in a study, and write a report with figures.
The settings are chosen from the design, and each choice is printed.

  EXPRESSION           counts or logs, genes by samples: CSV, TSV, xlsx, GCT ...
  SAMPLES              a table with a row for each sample; for an h5ad, itself
  --sets SETS          a file of sets, or a download: msigdb:h.all, go:yeast
  --ontology FILE, --aspect NAME   for GO: an OBO file; the part to test
  --compare COLUMN     classes or numbers; two columns test an interaction
  --control LABEL      the class to compare with, if its name does not tell
  --time, --event COLUMN   survival, in place of --compare
  --blocks COLUMN      pairs or batches
  --subjects COLUMN    people, animals or cultures that gave several samples
  --covariates COLUMN ...  what to adjust for
  --by COLUMN          test each tissue or cell type on its own
  --fdr Q              the false discovery rate (default: 0.1)
  --out FOLDER         for the report, tables and figures (default: gsa_results)
  --offline            never download gene names or sets
  --seed N, --jobs N   the random seed (default: 0); the cores (default: all)
  --help-all           also list the options for files that are hard to read
"""


class _ShortHelp(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(SHORT_HELP, end="")
        parser.exit()


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add all but the files and the options that read them."""
    add = parser.add_argument
    add("-h", "--help", action=_ShortHelp, nargs=0, help="show the usual options")
    add("--help-all", action="help", help="show all options")
    add("--out", metavar="FOLDER", default="gsa_results", help="default: %(default)s")
    add("--offline", action="store_true", help="never download gene names or sets")

    group = parser.add_argument_group("columns of the sample sheet")
    names(group, "--compare", "classes or numbers; two columns test an interaction", [])
    names(group, "--control", "the class to compare with, for each compared column", [])
    outcome.add_survival(group)
    outcome.add_adjustments(group)
    group.add_argument("--by", metavar="NAME", help="test each tissue or cell type on its own")
    outcome.add_sample_column(group)

    group = parser.add_argument_group("method")
    method.add_fdr(group)
    method.add_sizes(group)
    method.add_seed(group)
    method.add_computing(group)
