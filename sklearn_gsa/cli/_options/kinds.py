"""The kinds of option that the commands have."""

import argparse
import math
from collections.abc import Callable
from typing import Any


def number(kind: type, least: float = -math.inf, word: str | None = None) -> Callable[[str], Any]:
    """Make a converter for numbers from `least` up, and perhaps one word."""

    def convert(text: str) -> Any:
        if text == word:
            return None if word == "none" else word
        try:
            if least <= (number := kind(text)) < 2**63 and number > -math.inf:
                return number
        except ValueError:
            pass
        wanted = "a whole number" if kind is int else "a number"
        wanted += f" from {least} up" * (least > -math.inf) + f" or '{word}'" * bool(word)
        raise argparse.ArgumentTypeError(f"expected {wanted}, not {text!r}")

    return convert


def choice(group: Any, option: str, choices: str, text: str) -> None:
    """Add an option whose first choice is the default."""
    default, *others = choices.split()
    group.add_argument(
        option,
        choices=[default, *others],
        default=default,
        metavar="NAME",
        help=f"{text}: {default} (default), {', '.join(others)}",
    )


def names(group: Any, option: str, text: str, default: list[str] | None) -> None:
    """Add an option that takes several names, and may be repeated."""
    group.add_argument(
        option, nargs="+", action="extend", default=default, metavar="NAME", help=text
    )


def add_naming(group: Any, prefix: str, file: str) -> None:
    """Add the options that find a table's names."""
    add = group.add_argument
    add(f"{prefix}name-column", metavar="NAME", help=f"the {file}'s column of row names")
    add(
        f"{prefix}name-part",
        type=number(int, 0),
        metavar="N",
        help="the part to keep of names such as TP53|7157, or 0 for the whole",
    )


def add_table_reading(group: Any, prefix: str, file: str, *, has_numbers: bool = True) -> None:
    """Add the options that any table has."""
    add = group.add_argument
    add(
        f"{prefix}header-line",
        type=number(int, 1),
        metavar="N",
        help=f"the {file}'s line of column names",
    )
    if has_numbers:
        add(
            f"{prefix}decimal",
            choices=[".", ","],
            metavar="MARK",
            help=f"the {file}'s decimal mark: . or ,",
        )
    add(f"{prefix}sheet", metavar="NAME", help=f"the {file}'s sheet in a workbook")


def add_reading_group(parser: argparse.ArgumentParser) -> Any:
    """Begin the group of options that overrule a reader's guess."""
    group = parser.add_argument_group("files that can be read in two ways (a message will say so)")
    group.add_argument(
        "--encoding",
        metavar="NAME",
        help="the code page of text that is not Unicode, such as cp1251",
    )
    return group
