"""The options that pick the outcome and the design from a sample sheet."""

import argparse
from typing import Any

from .kinds import add_table_reading, names


def add_outcome(parser: argparse.ArgumentParser) -> Any:
    """Add the outcome's columns, and return their group."""
    group = parser.add_argument_group("columns of the sample sheet")
    add = group.add_argument
    add("--column", metavar="NAME", help="the outcome: classes or numbers")
    add_survival(group)
    add("--as-labels", action="store_true", help="take the outcome's numbers for class names")
    add_sample_column(group)
    return group


def add_sample_column(group: Any) -> None:
    """Add the column that names the samples."""
    group.add_argument(
        "--sample-column", metavar="NAME", help="the sample names (default: the best match)"
    )


def add_survival(group: Any) -> None:
    """Add the columns of a survival outcome."""
    add = group.add_argument
    add("--time", metavar="NAME", help="survival: the follow-up time")
    add("--event", metavar="NAME", help="survival: whether the event was seen")
    add(
        "--invert-event",
        action=argparse.BooleanOptionalAction,
        help="survival: yes or 1 means no event, as in a column 'censored'",
    )


def add_adjustments(group: Any) -> None:
    """Add what a comparison must allow for."""
    group.add_argument("--blocks", metavar="NAME", help="pairs, batches or Cox strata")
    group.add_argument("--subjects", metavar="NAME", help="who or what was measured repeatedly")
    names(group, "--covariates", "what to adjust for: numbers, or text for categories", [])
    names(group, "--categorical", "covariates that are categories even if numbered", [])


def add_design(group: Any) -> None:
    """Add what only a test takes from the sample sheet."""
    names(group, "--cross", "join these to --column with a dot, for classes such as KO.drug", [])
    add_adjustments(group)
    group.add_argument(
        "--subset",
        type=_column_and_label,
        metavar="COLUMN=LABEL",
        help="test only the samples with this label, such as tissue=liver",
    )


def add_outcome_reading(group: Any) -> None:
    """Add what settles an outcome's file that can be read in two ways."""
    add_table_reading(group, "--outcome-", "outcome")
    group.add_argument(
        "--cls-convention",
        choices=["gsea", "genepattern"],
        help="whose rule names numbered classes",
    )


def _column_and_label(text: str) -> tuple[str, str]:
    column, _, label = text.partition("=")
    if not (column and label):
        raise argparse.ArgumentTypeError(f"expected COLUMN=LABEL, not {text!r}")
    return column, label
