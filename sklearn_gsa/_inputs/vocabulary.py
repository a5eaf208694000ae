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
#: Affymetrix and GEO put this between the genes of a probe that measures several.
BETWEEN_GENES = "///"

_NOT_IN_R_NAMES = re.compile(r"[^\w.]")
_STARTS_FROM_R = tuple(f"X{sign}" for sign in "0123456789_")
_RESERVED_IN_R = frozenset(
    [
        *("if", "else", "repeat", "while", "function", "for", "in", "next", "break"),
        *("TRUE", "FALSE", "NULL", "Inf", "NaN", "NA"),
    ]
)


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


def has_refseq_version(name: str) -> bool:
    """Tell whether a name is like ``NM_000546.6``."""
    return name[2:3] == "_" and plain(name) != name


def genes_in(name: str) -> list[str]:
    """List the genes of a name such as ``HBA1 /// HBA2``."""
    if BETWEEN_GENES not in name:
        return [name]
    parts = map(str.strip, name.split(BETWEEN_GENES))
    return list(dict.fromkeys(part for part in parts if part not in NO_NAME))


def as_in_r(name: str) -> str:
    """Spell a name as R's ``make.names`` does: ``HLA.DRA``, ``X7157``."""
    if name.isidentifier() and name[0] != "_":
        return f"{name}." if name in _RESERVED_IN_R else name
    starts_well = name[:1].isalpha() or (name[:1] == "." and not name[1:2].isdecimal())
    return ("" if starts_well else "X") + _NOT_IN_R_NAMES.sub(".", name)


def may_be_from_r(names: Iterable[str]) -> set[str]:
    """Pick the names that `as_in_r` could have made of others."""
    picked = {name for name in names if "." in name or name.startswith(_STARTS_FROM_R)}
    # R also calls columns without names X1, X2 and so on. Entrez IDs have gaps: there is no 4.
    if picked.issuperset(f"X{number}" for number in range(1, 9)):
        return {name for name in picked if not name[1:].isdecimal()}
    return picked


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
