"""The words for a missing value, and the spellings of one gene's name. Every reader uses these."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

#: What stands in place of a number or a label. C programs write a sign before their ``nan``.
MISSING = frozenset(
    [
        *("", "NA", "na", "N/A", "n/a", "#N/A", "<NA>", "null", "NULL", "Null"),
        *("NaN", "nan", "NAN", "-nan", "-NaN", "+nan", "-nan(ind)"),
    ]
)
#: What stands in place of a gene in a column that need not have one. ``na`` is a gene of the fly.
NO_NAME = MISSING - {"na"} | {"-", "--", "---", "?"}

# GENCODE's files for GRCh37 put a second number after Ensembl's version: ENSG00000141510.16_3.
_VERSION_OR_FLOAT = re.compile(r"(ENS[A-Z]*\d+|[NX][MRP]_\d+)\.\d+(?:_\d+)?|(\d+)\.0")


def as_text(names: Iterable[object]) -> list[str]:
    """Spell names alike, whether they are ``7157``, ``7157.0`` or ``" 7157"``."""
    listed: list = names.tolist() if isinstance(names, np.ndarray | pd.Index) else list(names)
    try:
        return list(map(str.strip, listed))
    except TypeError:
        return list(map(_spell, listed))


def plain(name: str) -> str:
    """Spell a name as it is looked up: without Ensembl's or RefSeq's version, or a float's tail."""
    found = _VERSION_OR_FLOAT.fullmatch(name) if "." in name else None
    return name if found is None else found[1] or found[2]


def loose(name: object) -> str:
    """Spell a name without case, version or R's dots, to count how far two lists agree."""
    text = plain(str(name)).casefold()
    stem, _, version = text.partition(".")
    return (stem if version.isdecimal() else text).replace("-", ".")


def without_float_tails(names: list[str]) -> list[str]:
    """Undo what storing a whole column of Entrez IDs as floats did: ``7157.0`` to ``7157``."""
    if all(name == f"{plain(name)}.0" for name in names if name):
        return list(map(plain, names))
    return names


def _spell(name: object) -> str:
    return str(int(name) if isinstance(name, float) and name.is_integer() else name).strip()
