"""Published formats that hold no gene sets, known by their signatures."""

import re
from collections.abc import Sequence

from .._tables.limits import FileError

_GIVE_ANNOTATIONS = "Give the species' annotations as a GAF, or a GMT file."
_GIVE_SETS = "Check that this is the file of gene sets."
_OBO = (
    f"an OBO file, which defines terms and lists no genes. {_GIVE_ANNOTATIONS} This file then "
    "goes to ontology=."
)
_GPAD = f"a GPAD file, which lacks the genes' names. {_GIVE_ANNOTATIONS}"
_GPI = f"a GPI file, which describes genes and lists no terms. {_GIVE_ANNOTATIONS}"
_GTF = f"a GTF or GFF file, which tells where genes lie. {_GIVE_SETS}"
_BY_OPENING = {
    ("format-version:", "[Term]"): _OBO,
    ("!gpa-version", "!gpad-version"): _GPAD,
    ("!gpi-version",): _GPI,
    ("##gff-version",): _GTF,
    ("##fileformat=VCF",): f"a VCF file of variants. {_GIVE_SETS}",
    ("!Series_title", "!series_matrix_table_begin"): f"a GEO series of expression. {_GIVE_SETS}",
}
_CHROMOSOMES = {f"chr{name}" for name in (*range(40), *"XYMI")}
_SEQUENCE = re.compile(r"[A-Za-z*-]{16,}")


def refuse_other_formats(comments: Sequence[str], lines: Sequence[str]) -> None:
    """Refuse a file by the `comments` at its top, and the first `lines` after those."""
    first, second = (*lines, "", "")[:2]
    for openings, what in _BY_OPENING.items():
        if any(line.startswith(openings) for line in (*comments, first)):
            raise FileError(f"It is {what}")
    if comments and comments[0].strip("\t, ") in ("#1.2", "#1.3"):
        raise FileError(f"It is a GCT file of expression. {_GIVE_SETS}")
    # These have no first line of their own, or are also met without it.
    cells = first.split("\t")
    if len(cells) > 9 and cells[3].startswith("GO:") and cells[5].startswith("ECO:"):
        raise FileError(f"It is {_GPAD}")
    if len(cells) == 9 and (cells[3] + cells[4]).isdecimal() and cells[6] in ("+", "-", "."):
        raise FileError(f"It is {_GTF}")
    if 3 <= len(cells) <= 12 and cells[0] in _CHROMOSOMES and (cells[1] + cells[2]).isdecimal():
        raise FileError(f"It is a BED file, which tells where genes lie. {_GIVE_SETS}")
    if first.startswith(">") and _SEQUENCE.fullmatch(second.strip()):
        raise FileError(f"It is a FASTA file of sequences. {_GIVE_SETS}")
