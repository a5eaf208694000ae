"""A file's bytes: unpacked, within the limits, and told apart by their content."""

import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from ..._support.files import PathLike
from ..._support.messages import note, warn
from . import limits
from .limits import FileError, check_shape, check_size

Kind = Literal["text", "xlsx", "parquet", "h5ad", "mtx", "folder"]

_CHUNK_BYTES = 2**20
_TAR_MAGIC, _TAR_MAGIC_AT = (b"ustar\x00", b"ustar  \x00"), 257
_KINDS: dict[bytes, Kind] = {
    b"PK\x03\x04": "xlsx",
    b"PAR1\x15": "parquet",
    b"\x89HDF\r\n\x1a\n": "h5ad",
    b"%%MatrixMarket": "mtx",
}
_UNREAD_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as xlsx or CSV",
    b"BZh91AY": "packed with bzip2. Unpack it first",
    b"\xfd7zXZ\x00": "packed with xz. Unpack it first",
    b"\x28\xb5\x2f\xfd": "packed with zstd. Unpack it first",
    b"\x1f\x8b": "packed with gzip twice. Unpack it first",
    b"RDX3\n": "an R workspace. Save the table with write.csv",
    b"RDX2\n": "an R workspace. Save the table with write.csv",
    b"X\n\x00\x00\x00": "an R object (RDS). Save the table with write.csv",
    b"%PDF-": "a PDF, and not text. Give the table itself",
    b"<!DOCTYPE html": "a web page, as a failed download leaves. Download the file again",
    b"<!doctype html": "a web page, as a failed download leaves. Download the file again",
    b"<html": "a web page, as a failed download leaves. Download the file again",
    b"<?xml": "XML. Give a table, gene sets as GMT, or an ontology as OBO",
    b"version https://git-lfs": "a Git LFS pointer. Get the file itself with 'git lfs pull'",
}


@dataclass
class Source:
    """An opened file. `content` is emptied once it has been decoded."""

    path: Path
    kind: Kind
    content: io.BytesIO

    def __post_init__(self) -> None:
        #: The number of bytes that `content` had.
        self.size = len(self.content.getvalue())

    def warn(self, message: str) -> None:
        """Warn about this file."""
        warn(f"{self.path}: {message}")

    def note(self, message: str) -> None:
        """Tell of a routine step in reading this file."""
        note(f"{self.path}: {message}")


@contextmanager
def opened(path: PathLike) -> Iterator[Source]:
    """Load a file, and put its name on every `FileError` raised in the block."""
    with naming(path):
        yield _load(Path(path).expanduser())


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put a file's name on every `FileError` raised in the block."""
    try:
        yield
    except FileError as error:
        line = f", line {error.line}" if error.line else ""
        raise ValueError(f"{path}{line}: {error}") from error.__cause__


def first_bytes(path: Path, size: int) -> bytes:
    """Read only the start of a text file, unpacked. Other files have none."""
    with path.open("rb") as file:
        try:
            is_packed = file.peek(2).startswith(b"\x1f\x8b")
            start = (gzip.GzipFile(fileobj=file, mode="rb") if is_packed else file).read(size)
        except (gzip.BadGzipFile, EOFError, zlib.error):
            return b""
    return start if _kind(start) == "text" else b""


def count_byte(data: bytes, character: str) -> int:
    """Count an ASCII character, several times faster than ``count`` does in long data."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(character)))


def _load(path: Path) -> Source:
    if not path.exists():
        raise FileNotFoundError(f"{path}: There is no such file. Check the name and the folder.")
    if path.is_dir():
        raise IsADirectoryError(f"{path}: It is a folder. Give a file in it.")
    check_size(path.stat().st_size)
    with path.open("rb") as file:
        is_packed = file.peek(2).startswith(b"\x1f\x8b")
        content = _gunzip(file) if is_packed else _gather(_checked_chunks(file))
    start = _start(content)
    for magic, advice in _UNREAD_KINDS.items():
        if start.startswith(magic):
            raise FileError(f"It is {advice}.")
    if start.startswith(_TAR_MAGIC, _TAR_MAGIC_AT):
        raise FileError("It is a tar archive, and not text. Unpack it first.")
    return Source(path, _kind(start), content)


def _kind(start: bytes) -> Kind:
    return next((kind for magic, kind in _KINDS.items() if start.startswith(magic)), "text")


def _start(content: io.BytesIO) -> bytes:
    start = content.read(512)
    content.seek(0)
    return start


class _Recorder(io.RawIOBase):
    """Keeps what is read from a file, which may be a pipe."""

    def __init__(self, file: io.BufferedIOBase) -> None:
        self._file = file
        self.seen = io.BytesIO()

    def read(self, size: int = -1, /) -> bytes:
        chunk = self._file.read(size)
        self.seen.write(chunk)
        check_size(self.seen.tell())
        return chunk


def _gunzip(file: io.BufferedIOBase) -> io.BytesIO:
    packed = _Recorder(file)
    try:
        # The first pass keeps nothing unpacked, so a file past a limit is refused in little memory.
        for _ in _checked_chunks(gzip.GzipFile(fileobj=packed, mode="rb"), packed.seen):
            pass
        packed.seen.seek(0)
        return _gather(_checked_chunks(gzip.GzipFile(fileobj=packed.seen, mode="rb")))
    except (OSError, EOFError, zlib.error) as error:
        raise FileError("The gzip file is damaged or cut short. Get it again.") from error


def _gather(chunks: Iterator[bytes]) -> io.BytesIO:
    content = io.BytesIO()
    content.writelines(chunks)
    content.seek(0)
    return content


def _checked_chunks(file: io.BufferedIOBase, packed: io.BytesIO | None = None) -> Iterator[bytes]:
    size = lines = open_line = 0
    is_text = True
    while chunk := file.read(_CHUNK_BYTES):
        if not size:
            is_text = _kind(chunk) == "text"
        size += len(chunk)
        check_size(size, None if packed is None else packed.tell())
        if is_text:
            lines += count_byte(chunk, "\n") or count_byte(chunk, "\r")
            check_shape(lines, 1)
            last_end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
            open_line = open_line + len(chunk) if last_end < 0 else len(chunk) - last_end
            if open_line > limits.MAX_LINE_BYTES:
                raise FileError(
                    f"The line is longer than the limit of {limits.MAX_LINE_BYTES / 2**20:g} "
                    "MiB. Check that this is the right file.",
                    lines + 1,
                )
        yield chunk
