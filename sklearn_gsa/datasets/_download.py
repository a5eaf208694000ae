"""Where the public files are, and getting each of them once."""

import atexit
import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from http.client import HTTPException
from pathlib import Path
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.request import urlopen

from .._support.files import PathLike, replacing
from .._support.messages import warn


class WrongReplyError(OSError):
    """The server answered in full, with something else. Asking again would not help."""


class NotDownloadedError(FileNotFoundError):
    """A public file is not in the data folder, and may not be fetched."""

    url: str
    path: Path


class Reply(NamedTuple):
    """What a server sent, and whether there is proof that all of it arrived."""

    content: bytes
    is_whole: bool = True


class Source(NamedTuple):
    """A file's folder on `HOST`, pinned to a commit, and what the file must be."""

    folder: str
    n_bytes: int
    sha256: str


HOST = "https://raw.githubusercontent.com"
TIMEOUT_SECONDS = 60.0
#: The waits before each further attempt at a broken download.
PAUSES_SECONDS = (0.5, 2.0)
_WORTH_RETRYING = (408, 429)

_P53 = "jokergoo/GSEAtraining/01c9cc55ecf60b9e6a8ca5ab43490648334cffb3/bk"
_BREAST = "cran/survJamda.data/1bc198461f0eddd69cfd67c4c759615f7eec73c5/data"
_GSEA = "GSEA-MSigDB/GSEA_R/b49beee596ec188deaf62cb3d40d1c7c006af347/inst/extdata"
_C2 = "KwatMDPhD/CCAL.TODO/3eb899eb965819cf692eb25cafed18e95cb8c3e8/nb/data"
_AIRWAY = "bioconnector/workshops/68ff3e4868b0e5673a1c4399828a3e0adc72f8e4/data"
_FIBROBLASTS = (
    "sheffield-bioinformatics-core/rnaseq-r-online/33e15f86736d2ebc7702ffb8e3a2ad5bc5fb0b08"
)
_NAMES = "maximilianh/phenotypes/0236d05ae3c522657167250a4868bcb776f4d04e/data"

SOURCES = {
    "P53.cls": Source(
        _P53, 199, "6c882c4fa660eb341ca5ff0d0f45adc2f08c7b3d4e18ffeb7f7f8019f8301975"
    ),
    "P53_collapsed_symbols.gct": Source(
        _P53, 3_236_734, "d80112a099874e3069af37bd954c3c49728c75d886956790abb47fd15dd0b5da"
    ),
    "c2.symbols.gmt": Source(
        _P53, 128_583, "4c5e98ac7f97aaab810b47c0e4a41dd7fa6b825535d5859bc219443903515fc7"
    ),
    "gse3143.rda": Source(
        _BREAST, 3_096_888, "69f128fd83506b39e8970e7ba248acb98dc50479643af469c3c895eaf7e31a9c"
    ),
    "gse3143pheno.rda": Source(
        _BREAST, 2_217, "a91586082665e0259f5cf9f5370b85b287eb5595f78b2053c2c65cc735daeb2a"
    ),
    "Human_AFFY_HG_U95_MSigDB_7_0_final.chip": Source(
        _GSEA, 3_772_610, "b9176375e48a01722f898fcb973980568479288f33a38245bc54f3b189a0dfb0"
    ),
    "Leukemia.cls": Source(
        _GSEA, 212, "87831b330868d7461e9ecd203cdab9bb7daeff382b3c8f90583064549168cd58"
    ),
    "Leukemia_hgu95av2.gct": Source(
        _GSEA, 4_088_022, "0c333ad63e5c503b0921c14d263387ea6c53bb6e6954053e3739793d41b4fd52"
    ),
    "h.all.v7.0.symbols.gmt": Source(
        _GSEA, 48_334, "4803c09aae50bbd96d53fc681bd5545a4c89278993c15145dd7b7c994f893516"
    ),
    "c2.all.v7.1.symbols.gmt": Source(
        _C2, 3_592_260, "f83da3ed094af27fd7c042c5e259f7a1b0d68a5668839b35f2691538afcd386c"
    ),
    "airway_rawcounts.csv": Source(
        _AIRWAY, 2_297_790, "504f3148e23e84061f3f28d109a37732ccc9f1f8e4833b00b105307f2f8eb326"
    ),
    "airway_metadata.csv": Source(
        _AIRWAY, 325, "05bd7e78a0ca5b2a2f60ec715296381ca19f31a8c5a51e70c9f60583fa9fcf97"
    ),
    "raw_counts_matrix.tsv": Source(
        f"{_FIBROBLASTS}/raw_counts",
        2_320_647,
        "17f20319549bbe9b165bb0860f261aa5f2e70f2a16a9edcaf82abbdd75ac33a4",
    ),
    "sampleInfo_corrected.txt": Source(
        f"{_FIBROBLASTS}/meta_data",
        257,
        "eff5afaf0f0ed905d4725aa876a4496da0287507d35d2f0ca542d1cf098947c6",
    ),
    "hgnc_complete_set.txt.gz": Source(
        _NAMES, 3_953_073, "aea1f28b19ca56552a74a28702ebb70dbea3ad134c0e4eafde164cb6e3ef0326"
    ),
    "HGNC_AllianceHomology.rpt.gz": Source(
        _NAMES, 2_683_478, "9c073af72adea8d84c82638db6955145b658666704b8094bd4b8294b9622fd47"
    ),
}


def local_file(name: str, data_home: PathLike | None, download_if_missing: bool) -> Path:
    """Return the path of one of the `SOURCES`."""
    source = SOURCES[name]
    url = f"{HOST}/{source.folder}/{name}"
    return kept_file(name, url, lambda: _download(url, source), data_home, download_if_missing)


def kept_file(
    name: str,
    url: str,
    download: Callable[[], Reply],
    data_home: PathLike | None,
    download_if_missing: bool,
) -> Path:
    """Return the path of a public file. One that is already there is used as it is."""
    folder = data_home or os.environ.get("SKLEARN_GSA_DATA") or "~/.cache/sklearn_gsa"
    path = Path(folder).expanduser() / name
    if path.is_file():
        return path
    by_hand = f"save {url} as {path}"
    if not download_if_missing:
        absent = NotDownloadedError(
            f"{name} is not in {path.parent}. Pass download_if_missing=True, or {by_hand}"
        )
        absent.url, absent.path = url, path
        raise absent
    try:
        content, is_whole = _with_retries(download)
    except (OSError, HTTPException) as error:
        raise OSError(
            f"Could not download {name}: {getattr(error, 'reason', error)}. Nothing was kept. "
            f"Check the network and try again, or {by_hand}"
        ) from error
    if not is_whole:
        warn(
            f"The server did not say how long {name} is, so a transfer that broke off would look "
            "whole, and sets may be missing. The file is used this once and not kept. To keep "
            f"it, {by_hand}"
        )
        return _passing_file(name, content)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch:
            scratch.write_bytes(content)
    except OSError as error:
        raise OSError(
            f"Could not save {name} in {path.parent}: {error.strerror or error}. Set "
            "SKLEARN_GSA_DATA or data_home to a folder that you can write to."
        ) from error
    return path


def _passing_file(name: str, content: bytes) -> Path:
    """Save a file that no later call will find, and that goes when Python exits."""
    folder = tempfile.mkdtemp(prefix="sklearn_gsa_")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    path = Path(folder) / name
    path.write_bytes(content)
    return path


def _with_retries(download: Callable[[], Reply]) -> Reply:
    pauses = list(PAUSES_SECONDS)
    while True:
        try:
            return download()
        except (OSError, HTTPException) as error:
            if isinstance(error, HTTPError):
                error.close()
            if not pauses or _is_final(error):
                raise
        time.sleep(pauses.pop(0))


def _is_final(error: Exception) -> bool:
    if isinstance(error, HTTPError):
        return error.code < 500 and error.code not in _WORTH_RETRYING
    return isinstance(error, WrongReplyError)


def _download(url: str, source: Source) -> Reply:
    with urlopen(url, timeout=TIMEOUT_SECONDS) as response:
        # One byte more than expected is enough to fail the checksum of an endless answer.
        content = response.read(source.n_bytes + 1)
    if len(content) < source.n_bytes:
        raise OSError(f"the transfer ended after {len(content):,} of {source.n_bytes:,} bytes")
    if (found := hashlib.sha256(content).hexdigest()) != source.sha256:
        raise OSError(f"its SHA-256 checksum is {found}, not {source.sha256}")
    return Reply(content)
