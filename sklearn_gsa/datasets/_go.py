"""The Gene Ontology and its annotations, from the GO Consortium's own server."""

from pathlib import Path

from .._gene_sets import GeneSets
from .._inputs.parameters import check_choice
from .._support.files import PathLike
from .._support.messages import quote
from ..io import read_gene_sets
from ..io._sets.terms import ASPECTS
from ._releases import Expected, dated_file

HOST = "https://current.geneontology.org"
# Several times the size of the largest file, unpacked.
MAX_BYTES = 2**30

#: A species' own database names genes as its expression data do. Human has only UniProt's file.
_FILES = {
    "human": "HUMAN-uniprot",
    "mouse": "MOUSE-mod",
    "rat": "RAT-mod",
    "zebrafish": "DANRE-mod",
    "fly": "DROME-mod",
    "worm": "CAEEL-mod",
    "yeast": "YEAST-mod",
    "fission_yeast": "SCHPO-mod",
    "arabidopsis": "ARATH-mod",
}
_IF_ABSENT = "look for its new address at geneontology.org"


def fetch_go(
    species: str,
    aspect: str | None = None,
    *,
    data_home: PathLike | None = None,
    download_if_missing: bool = True,
) -> GeneSets:
    """Load the Gene Ontology for a model organism, as `read_gene_sets` reads its GAF and OBO file.

    Both are downloaded once, and kept with their date and checksum; delete both for a newer
    release. The addresses have not been tried against the real server; if one fails, the error says
    which file to save by hand, and where. GO is CC BY 4.0, by the Gene Ontology Consortium.

    Parameters
    ----------
    species : str
        ``"human"``, ``"mouse"``, ``"rat"``, ``"zebrafish"``, ``"fly"``, ``"worm"``, ``"yeast"``,
        ``"fission_yeast"`` or ``"arabidopsis"``.
    aspect : {"process", "function", "component"}, optional
        The part of GO to keep. By default all three.
    data_home, download_if_missing
        As in `fetch_msigdb`.

    Returns
    -------
    GeneSets
        Named like ``DNA repair (GO:0006281)``, with the genes' symbols.

    Examples
    --------
    >>> from sklearn_gsa.datasets import fetch_go
    >>> "RAD51" in fetch_go("yeast", aspect="process")["DNA repair (GO:0006281)"]  # doctest: +SKIP
    True
    """
    check_choice("aspect", aspect, [*ASPECTS, None])
    annotations = annotation_file(species, data_home, download_if_missing)
    return read_gene_sets(annotations, ontology_file(data_home, download_if_missing), aspect)


def annotation_file(
    species: str, data_home: PathLike | None = None, download_if_missing: bool = True
) -> Path:
    """Return the path of a species' GAF."""
    key = str(species).lower().replace(" ", "_").replace("-", "_")
    if key not in _FILES:
        raise ValueError(
            f"There is no download of GO for {quote(species)}. Choose one of {', '.join(_FILES)}. "
            "For another species, give its GAF or a table of genes and GO terms as the sets, with "
            "go-basic.obo as ontology=."
        )
    name, expected = f"{_FILES[key]}.gaf.gz", Expected("a GAF", _is_gaf, MAX_BYTES, _IF_ABSENT)
    url = f"{HOST}/annotations/gaf/{name}"
    return dated_file(name, url, expected, data_home, download_if_missing)


def ontology_file(data_home: PathLike | None = None, download_if_missing: bool = True) -> Path:
    """Return the path of the ontology."""
    name, expected = "go-basic.obo", Expected("an OBO file", _is_obo, MAX_BYTES, _IF_ABSENT)
    return dated_file(name, f"{HOST}/ontology/{name}", expected, data_home, download_if_missing)


def _is_gaf(text: bytes) -> bool:
    last_row = text[-(2**16) :].rstrip(b"\r\n").rpartition(b"\n")[2].split(b"\t")
    return b"!gaf-version" in text[: 2**16] and len(last_row) >= 15 and b"GO:" in last_row[4]


def _is_obo(text: bytes) -> bool:
    return text.startswith(b"format-version:") and b"[Term]" in text and b"\nid: GO:" in text
