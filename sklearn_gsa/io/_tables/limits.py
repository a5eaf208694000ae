"""The largest input that the readers take. docs/inputs.md lists these."""

MAX_BYTES = 8 * 2**30
MAX_LINE_BYTES = 64 * 2**20
MAX_LINES = 10_000_000
MAX_COLUMNS = 2_000_000
MAX_CELLS = 1_000_000_000
# Real tables pack 3 to 20 times; only what repeats itself packs beyond 100.
MAX_PACKING = 100
ANY_PACKING_BYTES = 32 * 2**20


class FileError(ValueError):
    """A problem in the file being read. `opened` adds the file's name."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


def check_size(size: int, packed_size: int | None = None) -> None:
    """Refuse too many bytes, or too many for the size that they were packed into."""
    if size > MAX_BYTES:
        raise FileError(f"It holds more than the limit of {MAX_BYTES / 2**30:g} GiB. Split it.")
    if packed_size is not None and size > max(ANY_PACKING_BYTES, MAX_PACKING * packed_size):
        raise FileError(
            f"It unpacks to more than the limit of {MAX_PACKING} times its size. If it is a real "
            "table, give it as plain text."
        )


def check_shape(rows: int, columns: int) -> None:
    """Refuse a table that is too large, before anything is allocated for it."""
    for number, limit, noun in (
        (rows, MAX_LINES, "lines"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if number > limit:
            raise FileError(f"It has more than the limit of {limit:,} {noun}. Split it.")
