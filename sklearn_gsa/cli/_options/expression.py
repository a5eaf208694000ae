"""The options that read and prepare an expression table."""

import argparse
from typing import Any

from .kinds import add_naming, add_table_reading, choice, names, number


def add_preparation(parser: argparse.ArgumentParser, prefix: str, file: str) -> None:
    """Add the steps before a fit. `prefix` begins the options that another file has too."""
    group = parser.add_argument_group(f"preparing the {file}, in this order")
    add = group.add_argument
    add("--layer", metavar="NAME", help="read this layer of an h5ad file in place of its X")
    add("--chip", metavar="FILE", help="collapse probes to genes with this CHIP table")
    choice(
        group,
        f"{prefix}duplicates",
        "mean median max sum highest_mean first error",
        "for a gene with several rows or probes (by default --translate sums counts)",
    )
    add("--floor", type=number(float), metavar="X", help="raise smaller values to X")
    scale = group.add_mutually_exclusive_group()
    scale.add_argument(
        "--normalize-counts", action="store_true", help="RNA-seq counts to TMM log2 CPM"
    )
    add(
        "--min-count",
        type=number(float, 0),
        metavar="N",
        help="with --normalize-counts, drop genes that rarely reach N reads; 10 is usual",
    )
    scale.add_argument("--log2", action="store_true", help="take the logarithm")
    add(
        "--pseudocount",
        type=number(float, 0),
        default=0.0,
        metavar="X",
        help="add X before --log2",
    )
    add(
        "--standardize-samples", action="store_true", help="give each sample mean 0 and deviation 1"
    )


def add_reading(group: Any, prefix: str, file: str) -> None:
    """Add what settles a table that can be read in two ways."""
    add = group.add_argument
    choice(group, "--genes-in", "auto rows columns", f"where the {file} has its genes")
    add_naming(group, prefix, file)
    names(group, "--sample-columns", "its samples, or one text that their headings contain", None)
    add(
        "--missing-values",
        nargs="*",
        action="extend",
        type=number(float),
        metavar="X",
        help="its numbers that stand for a missing value",
    )
    add(
        "--annotations",
        nargs="*",
        action="extend",
        metavar="NAME",
        help="all its other columns that hold no expression",
    )
    add_table_reading(group, prefix, file)
