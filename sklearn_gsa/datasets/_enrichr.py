"""Enrichr's libraries, which include KEGG, Reactome and WikiPathways."""

import re
from pathlib import Path
from urllib.parse import urlencode

from .._gene_sets import GeneSets
from .._support.files import PathLike
from .._support.messages import quote
from ..io import read_gene_sets
from ._msigdb import GMT_LINE
from ._releases import Expected, dated_file

HOST = "https://maayanlab.cloud/Enrichr"
MAX_BYTES = 2**29

_LIBRARY = re.compile(r"\w[\w().+-]{0,150}", re.ASCII)
_WHERE_LISTED = "https://maayanlab.cloud/Enrichr/#libraries"


def fetch_enrichr(
    library: str, *, data_home: PathLike | None = None, download_if_missing: bool = True
) -> GeneSets:
    """Load one of Enrichr's libraries of human or mouse gene sets, by gene symbol.

    It is downloaded once, and kept with its date and checksum. The address has not been tried
    against the real server; if it fails, the error says which file to save by hand, and where.
    Enrichr is reported to need a licence for commercial use, and each library's source has terms
    of its own: KEGG's also need a licence outside academic use.

    Parameters
    ----------
    library : str
        Its name at Enrichr, such as ``"KEGG_2021_Human"``, ``"Reactome_2022"`` or
        ``"WikiPathways_2024_Human"``.
    data_home, download_if_missing
        As in `fetch_msigdb`.

    Returns
    -------
    GeneSets
        Different sets of one name are numbered, with a warning.

    Examples
    --------
    >>> from sklearn_gsa.datasets import fetch_enrichr
    >>> "TP53" in fetch_enrichr("KEGG_2021_Human")["Cell cycle"]  # doctest: +SKIP
    True
    """
    path = enrichr_file(library, data_home, download_if_missing)
    return read_gene_sets(path, format="gmt", duplicates="rename")


def enrichr_file(
    library: str, data_home: PathLike | None = None, download_if_missing: bool = True
) -> Path:
    """Return the path of a library's file."""
    if not isinstance(library, str) or not _LIBRARY.fullmatch(library):
        raise ValueError(
            f"{quote(library)} is not the name of an Enrichr library. Give one such as "
            f"'KEGG_2021_Human', from {_WHERE_LISTED}"
        )
    url = f"{HOST}/geneSetLibrary?{urlencode({'mode': 'text', 'libraryName': library})}"
    check_name = f"check the library's name at {_WHERE_LISTED}"
    expected = Expected(f"a GMT file ({check_name})", _is_library, MAX_BYTES, check_name)
    return dated_file(f"enrichr.{library}.gmt", url, expected, data_home, download_if_missing)


def _is_library(text: bytes) -> bool:
    """Unlike MSigDB's files, a library may have a few sets without genes, or with odd names."""
    lines = [line for line in text.splitlines() if line.strip()]
    n_sets = sum(GMT_LINE.fullmatch(line) is not None for line in lines)
    return 2 * n_sets > len(lines) and all(b"\t" in line for line in lines)
