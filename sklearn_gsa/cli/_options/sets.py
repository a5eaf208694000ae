"""The options that read the gene sets, and bring them and the data to the same names."""

import argparse

from .kinds import choice


def add_sets(parser: argparse.ArgumentParser) -> None:
    """Add the files of gene sets."""
    add = parser.add_argument
    add(
        "--sets",
        metavar="FILE",
        required=True,
        action="append",
        help="GMT, GMX, GRP, JSON, a GAF, a table of set and gene, or a download such as "
        "msigdb:h.all, go:yeast or enrichr:KEGG_2021_Human; repeat it to join collections",
    )
    add("--ontology", metavar="FILE", help="an OBO file, to give each term the genes below it")
    add(
        "--aspect",
        choices=["process", "function", "component"],
        metavar="NAME",
        help="the part of GO to test: process, function or component (default: all three)",
    )


def add_translation(parser: argparse.ArgumentParser) -> None:
    """Add --translate and its rules."""
    group = parser.add_argument_group("gene names")
    add = group.add_argument
    add(
        "--translate",
        metavar="FILE",
        action="append",
        default=[],
        help="bring the genes and the sets to the same symbols: human or mouse (a download), or a "
        "table, GTF or CHIP file; repeat it for a chain",
    )
    choice(group, "--ambiguous", "namesake drop all", "for a name that fits several genes")
    add("--keep-unmatched", action="store_true", help="keep genes that get no new name")
    add("--from-column", metavar="NAME", help="the first table's column of the data's names")
    add("--to-column", metavar="NAME", help="the last table's column of new names")
    add("--translation-report", metavar="FILE", help="write what became of every gene")


def add_set_reading(parser: argparse.ArgumentParser, *, has_weights: bool = True) -> None:
    """Add what settles a file of sets that can be read in two ways."""
    group = parser.add_argument_group("the gene sets")
    add = group.add_argument
    add("--msigdb-version", metavar="V", help="the release for msigdb: (default: 2026.1)")
    add("--msigdb-species", choices=["human", "mouse"], help="default: the collection's own")
    add("--sets-sheet", metavar="NAME", help="their sheet in a workbook")
    add(
        "--sets-format",
        choices=["gmt", "gmx", "rows", "columns", "grp", "table", "json"],
        help="their layout",
    )
    for column in ("set", "gene", "weight"):
        add(
            f"--{column}-column",
            metavar="NAME",
            help=f"a table's column of {column}s, or its number",
        )
    choice(group, "--sets-duplicates", "error union rename", "for different sets of one name")
    if has_weights:
        add("--join-up-down", action="store_true", help="make X_UP and X_DN one set X, with signs")
    add("--no-signs", dest="signs", action="store_false", help="a final - or + is part of a name")
