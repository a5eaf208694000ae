"""Writing a file so that an interrupted run leaves the earlier one whole."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PathLike = str | os.PathLike[str]


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path beside `path`, and rename it to `path` once the block has ended well."""
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"Cannot write {path}: its folder does not exist. Create it first.")
    if target.is_dir():
        raise IsADirectoryError(f"Cannot write {path}: it is a folder. Give a file name.")
    if target.exists() and not target.is_file():
        with naming_failures(path):
            yield Path(path)  # A pipe or device, which a rename would destroy.
        return
    scratch = target.with_name(f".{target.name}.{secrets.token_hex(4)}.part")
    with naming_failures(path, scratch):
        try:
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


@contextmanager
def naming_failures(path: PathLike, scratch: Path | None = None) -> Iterator[None]:
    """Put `path` in an error that names only its scratch file or, as for a full disk, no file."""
    try:
        yield
    except OSError as error:
        if error.errno is None or (error.filename and Path(error.filename) != scratch):
            raise
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
