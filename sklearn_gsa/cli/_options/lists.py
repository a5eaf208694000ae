"""The options that read a ranked list or a plain list of genes."""

import argparse
from typing import Any

from .kinds import add_naming, add_table_reading, choice


def add_score_columns(parser: argparse.ArgumentParser) -> None:
    """Add the options that overrule the choice of each gene's score."""
    group = parser.add_argument_group("the genes' scores (by default the signed test statistic)")
    add = group.add_argument
    add("--score-column", metavar="NAME", help="take this column as it is")
    add("--p-column", metavar="NAME", help="make z-values from these unadjusted p-values")
    add("--sign-column", metavar="NAME", help="give them the sign of this column")
    add(
        "--unsigned",
        dest="signed",
        action="store_false",
        help="the scores have no direction, and large means changed",
    )
    choice(group, "--duplicates", "mean median strongest first error", "for a repeated gene")


def add_each_group(parser: argparse.ArgumentParser) -> None:
    """Add the option that tests all of a file's comparisons."""
    parser.add_argument(
        "--each-group",
        action="store_true",
        help="test each cluster, contrast or list in the file, into one table and one report",
    )


def add_list_reading(group: Any, prefix: str, file: str, *, has_numbers: bool) -> None:
    """Add what settles a list or a table of results that can be read in two ways."""
    add = group.add_argument
    add_naming(group, prefix, file)
    add(
        f"{prefix}group",
        action="append",
        metavar="NAME",
        help=f"the comparison to read, if the {file} has several; repeat it for each column",
    )
    add(
        f"{prefix}group-column",
        action="append",
        metavar="NAME",
        help="a column that names the comparisons, or 0 if there is only one",
    )
    add_table_reading(group, prefix, file, has_numbers=has_numbers)
