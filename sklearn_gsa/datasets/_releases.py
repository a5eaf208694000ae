"""Files that change with each release, so that no checksum is known before the download."""

import gzip
import hashlib
import json
import zlib
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from .._support.files import PathLike, replacing
from .._support.messages import quote
from . import _download
from ._download import Reply, WrongReplyError, kept_file

_GZIP = b"\x1f\x8b"
# The end of a gzip is marked and checked. Some servers refuse Python's own User-Agent.
_HEADERS = {"Accept-Encoding": "gzip", "User-Agent": "sklearn-gsa"}


class Expected(NamedTuple):
    """What a reply must be, once it is unpacked."""

    kind: str
    is_kind: Callable[[bytes], bool]
    max_bytes: int
    #: What to do if the server has no such file.
    if_absent: str


def dated_file(
    name: str, url: str, expected: Expected, data_home: PathLike | None, download_if_missing: bool
) -> Path:
    """Return the path of a public file, and put a receipt beside one that is downloaded."""
    receipt: dict[str, str] = {}

    def download() -> Reply:
        reply = download_text(url, expected)
        today = datetime.now(UTC).date().isoformat()
        receipt.update(url=url, downloaded=today, sha256=hashlib.sha256(reply.content).hexdigest())
        return reply

    path = kept_file(name, url, download, data_home, download_if_missing)
    if receipt:
        with replacing(_receipt_of(path)) as scratch:
            scratch.write_text(json.dumps(receipt, indent=2) + "\n", encoding="ascii")
    return path


def origin_of(path: PathLike, sha256: str | None) -> dict[str, str]:
    """Tell from where and when a file was downloaded, if it still has the checksum it had then."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        receipt = json.loads(_receipt_of(Path(path).expanduser()).read_bytes())
        if receipt["sha256"] == sha256:
            return {"url": str(receipt["url"]), "downloaded": str(receipt["downloaded"])}
    return {}


def download_text(url: str, expected: Expected) -> Reply:
    """Download a text file and check it. It stays packed only if its address ends in ``.gz``."""
    try:
        response = urlopen(Request(url, headers=_HEADERS), timeout=_download.TIMEOUT_SECONDS)
    except HTTPError as error:
        if error.code not in (403, 404):
            raise
        error.close()
        raise WrongReplyError(
            f"the server has no such file ({error.code} {error.reason}), so {expected.if_absent}"
        ) from error
    with response:
        # One byte past the limit is enough to refuse an endless answer.
        content = text = response.read(expected.max_bytes + 1)
    _check_size(content, expected.max_bytes)
    declared = response.headers.get("Content-Length", "").strip()
    if declared.isdecimal() and len(content) < int(declared):
        raise OSError(f"the transfer ended after {len(content):,} of {int(declared):,} bytes")
    # A chunked reply without its last chunk has raised already.
    is_chunked = response.headers.get("Transfer-Encoding", "").lower() == "chunked"
    if is_packed := content.startswith(_GZIP):
        text = _unpacked(content, expected.max_bytes)
    if text.startswith(_GZIP):  # A packed file, which the server packed again to send it.
        content, text = text, _unpacked(text, expected.max_bytes)
    if not expected.is_kind(text):
        raise WrongReplyError(f"the reply is not {expected.kind}, and starts {quote(text[:40])}")
    is_measured = declared.isdecimal() or is_packed
    if not is_measured and not text.endswith(b"\n"):
        raise OSError("the transfer ended within a line")
    return Reply(content if url.endswith(".gz") else text, is_whole=is_measured or is_chunked)


def _receipt_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.download.json")


def _unpacked(packed: bytes, max_bytes: int) -> bytes:
    try:
        content = gzip.GzipFile(fileobj=BytesIO(packed)).read(max_bytes + 1)
    except (EOFError, zlib.error) as error:
        raise OSError("the compressed reply is cut short or damaged") from error
    _check_size(content, max_bytes)
    return content


def _check_size(content: bytes, max_bytes: int) -> None:
    if len(content) > max_bytes:
        raise WrongReplyError(f"the reply is larger than the limit of {max_bytes / 2**20:g} MiB")
