"""Telling a species by its taxon, or by the IDs of its genes."""

import re
from collections.abc import Sequence
from typing import NamedTuple


class _Species(NamedTuple):
    #: NCBI's numbers for it and for its reference strain.
    taxa: tuple[str, ...]
    ids: str


_SPECIES = {
    "human": _Species(("9606",), r"ENSG\d{11}"),
    "mouse": _Species(("10090",), r"ENSMUSG\d{11}|MGI:\d"),
    "rat": _Species(("10116",), r"ENSRNOG\d{11}"),
    "zebrafish": _Species(("7955",), r"ENSDARG\d{11}|ZDB-"),
    "fly": _Species(("7227",), r"FBgn\d{7}"),
    "worm": _Species(("6239",), r"WBGene\d{8}"),
    "yeast": _Species(("4932", "559292"), r"Y[A-P][LR]\d{3}[WC]"),
    "fission yeast": _Species(("4896", "284812"), r"SP[ABC][CP]\w+\.\d"),
    "Arabidopsis": _Species(("3702",), r"AT[1-5CM]G\d{5}"),
}
#: Those for which there are tables of names.
TRANSLATED = ("human", "mouse")


def species_of_taxon(cell: str) -> str:
    """Name the gene's own organism. In ``taxon:a|taxon:b``, b is one that it interacts with."""
    number = cell.partition("|")[0].rpartition(":")[2].strip()
    known = (name for name, species in _SPECIES.items() if number in species.taxa)
    return next(known, f"taxon {number}" if number else "")


def species_of_genes(genes: Sequence[str]) -> str | None:
    """Name the species whose IDs most of the genes have. Symbols and numbers do not tell."""
    some = genes[:: len(genes) // 200 + 1]
    for name, species in _SPECIES.items():
        if 2 * sum(bool(re.match(species.ids, gene, re.IGNORECASE)) for gene in some) > len(some):
            return name
    return None
