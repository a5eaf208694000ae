"""MSigDB's collections, from the Broad Institute's own server."""

import re
from pathlib import Path

from .._gene_sets import GeneSets
from .._inputs.parameters import check_choice
from .._support.files import PathLike
from .._support.messages import quote
from ..io import read_gene_sets
from ._download import kept_file
from ._releases import Expected, download_text

HOST = "https://data.broadinstitute.org/gsea-msigdb/msigdb/release"
# Several times the size of all collections together.
MAX_BYTES = 128 * 2**20

_DEFAULT_VERSION = "2026.1"
_SUFFIXES = {"human": "Hs", "mouse": "Mm"}
_COLLECTION = re.compile(r"[a-z][a-z0-9_]*(\.[a-z0-9_]+)*")
_VERSION = re.compile(r"v?(\d+(?:\.\d+){1,2})(?:\.(Hs|Mm))?")
# A name without markup, a description, and a first gene that is no measurement.
GMT_LINE = re.compile(rb"[^\t<{\x00]++\t[^\t]*+\t(?!-?\d*\.\d+(\t|$))[^\t\x00][^\x00]*+")
_FIRST_YEAR_BY_SPECIES = 2022
#: The human collections that have a mouse counterpart. Mouse has none of the legacy target sets.
_MOUSE_NAMES = {
    "h.all": "mh.all",
    "c1.all": "m1.all",
    "c2.all": "m2.all",
    "c2.cgp": "m2.cgp",
    "c2.cp": "m2.cp",
    "c2.cp.biocarta": "m2.cp.biocarta",
    "c2.cp.reactome": "m2.cp.reactome",
    "c2.cp.wikipathways": "m2.cp.wikipathways",
    "c3.all": "m3.all",
    "c3.mir": "m3.mirdb",
    "c3.mir.mirdb": "m3.mirdb",
    "c3.tft": "m3.gtrd",
    "c3.tft.gtrd": "m3.gtrd",
    "c5.all": "m5.all",
    "c5.go": "m5.go",
    "c5.go.bp": "m5.go.bp",
    "c5.go.cc": "m5.go.cc",
    "c5.go.mf": "m5.go.mf",
    "c7.all": "m7.all",
    "c8.all": "m8.all",
    "msigdb": "msigdb",
}


def fetch_msigdb(
    collection: str,
    *,
    version: str | None = None,
    species: str | None = None,
    data_home: PathLike | None = None,
    download_if_missing: bool = True,
) -> GeneSets:
    """Load a collection of the Molecular Signatures Database (MSigDB), by gene symbol.

    Each version is downloaded once and then kept. The address has not been tried against the real
    server; if it fails, the error says which file to save by hand, and where. MSigDB is reported to
    be CC BY 4.0, with further terms for its KEGG and BioCarta sets.

    Parameters
    ----------
    collection : str
        The start of MSigDB's file name, such as ``"h.all"`` (Hallmark), ``"c2.cp.reactome"``,
        ``"c5.go.bp"`` or, for mouse, ``"mh.all"``.
    version : str, optional
        A release, such as ``"2024.1"`` or ``"2024.1.Hs"``. By default 2026.1.
    species : {"human", "mouse"}, optional
        By default the collection's own. With ``"mouse"``, ``"h.all"`` stands for ``"mh.all"`` and
        ``"c3.tft.gtrd"`` for ``"m3.gtrd"``. A collection that mouse lacks is an error.
    data_home, download_if_missing
        As in `fetch_p53`. No checksum is published, so a download is checked to be a whole GMT.
        If the reply cannot show that, it is used with a warning and not kept.

    Returns
    -------
    GeneSets

    Examples
    --------
    >>> from sklearn_gsa.datasets import fetch_msigdb
    >>> len(fetch_msigdb("h.all", version="7.0"))  # doctest: +SKIP
    50
    """
    path = msigdb_file(collection, version, species, data_home, download_if_missing)
    return read_gene_sets(path, format="gmt")


def msigdb_file(
    collection: str,
    version: str | None,
    species: str | None,
    data_home: PathLike | None = None,
    download_if_missing: bool = True,
) -> Path:
    """Return the path of a collection's file."""
    collection, release = _collection_and_release(collection, version, species)
    name = f"{collection}.v{release}.symbols.gmt"
    url = f"{HOST}/{release}/{name}"
    gmt = Expected("a GMT file", _is_gmt, MAX_BYTES, "check the collection's name and version=")
    return kept_file(name, url, lambda: download_text(url, gmt), data_home, download_if_missing)


def _collection_and_release(
    collection: str, version: str | None, species: str | None
) -> tuple[str, str]:
    check_choice("species", species, [*_SUFFIXES, None])
    if not isinstance(collection, str) or not _COLLECTION.fullmatch(
        collection := collection.lower()
    ):
        raise ValueError(
            f"{quote(collection)} is not the name of an MSigDB collection. Give one such as "
            "'h.all', 'c2.cp.reactome' or 'mh.all'."
        )
    parsed = _VERSION.fullmatch(_DEFAULT_VERSION if version is None else str(version))
    if parsed is None:
        raise ValueError(f"version={quote(version)} is not a release. Give one such as '2024.1'.")
    number, suffix = parsed.groups()
    is_mouse_collection = re.match(r"m[h\d]", collection) is not None
    suffixes = {suffix, _SUFFIXES.get(species or ""), "Mm" if is_mouse_collection else None}
    if {"Hs", "Mm"} <= suffixes:
        raise ValueError(
            f"The collection {quote(collection)}, version={quote(version)} and "
            f"species={quote(species)} are not all of one species. Leave out species=."
        )
    is_mouse = "Mm" in suffixes
    if re.fullmatch(r"m?h|[cm]\d", collection):
        collection += ".all"
    if is_mouse and not is_mouse_collection:
        collection = _mouse_name(collection)
    if int(number.partition(".")[0]) >= _FIRST_YEAR_BY_SPECIES:
        return collection, f"{number}.{'Mm' if is_mouse else 'Hs'}"
    if is_mouse:
        raise ValueError(f"version={quote(version)} has no mouse collections. Choose a later one.")
    return collection, number


def _mouse_name(collection: str) -> str:
    # Such as c3.gtrd, which is a mouse name but for its first letter.
    known = _MOUSE_NAMES | {f"c{name[1:]}": name for name in ("m3.gtrd", "m3.mirdb", "m5.mpt")}
    if collection not in known:
        raise ValueError(
            f"MSigDB has no mouse counterpart of {quote(collection)}. Leave out species= to get "
            "the human sets, and translate your genes to match them. Or name a mouse collection: "
            f"{', '.join(sorted(set(known.values()) - {'msigdb'}))}."
        )
    return known[collection]


def _is_gmt(content: bytes) -> bool:
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    lines = (line[0] for line in re.finditer(rb"[^\r\n]+", content))
    return bool(content.strip()) and all(map(GMT_LINE.fullmatch, lines))
