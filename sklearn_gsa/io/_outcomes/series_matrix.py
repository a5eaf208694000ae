"""The samples of a GEO series matrix, as a sample sheet."""

from collections import Counter
from collections.abc import Iterator

from ..._support.messages import count, quote
from .._tables.binary import check_cells
from .._tables.limits import FileError
from .._tables.rows import Row, Rows, Sheet, split_lines
from .._tables.source import Source

ACCESSION = "geo_accession"
_PREFIX = "!Sample_"
# The other fields are protocols and addresses.
_FIELDS = (ACCESSION, "title", "source_name", "organism", "description", "platform_id")


def series_sheet(source: Source, lines: list[str]) -> Sheet | None:
    """Make a row of each sample, or return None if the lines are no series matrix."""
    described = [line if line.lstrip('" ').startswith(_PREFIX) else "" for line in lines]
    is_accession = (line.lstrip('" ').startswith(_PREFIX + ACCESSION) for line in described)
    # A sheet that was made from one has these words in its one line of header.
    if not any(is_accession) or sum(map(bool, described)) < 2:
        return None
    rows = sorted(split_lines(described).rows, key=_place)
    n_samples = len(rows[0].cells) - 1
    samples: list[dict[str, str]] = [{} for _ in range(n_samples)]
    n_seen: Counter[tuple[int, str]] = Counter()
    header: dict[str, str] = {}
    for row in rows:
        if not row.width > n_samples >= len(row.cells) - 1:
            raise FileError(
                f"The line {quote(row.cell(0))} does not fit the {count(n_samples, 'sample')} of "
                "the series. The file may be cut short. Download it again.",
                row.line,
            )
        for at, heading, value in _entries(row):
            n_seen[at, heading.casefold()] += 1
            if (number := n_seen[at, heading.casefold()]) > 1:
                heading = f"{heading} {number}"
            samples[at][header.setdefault(heading.casefold(), heading)] = value
    headings = list(header.values())
    check_cells(source, n_samples, len(headings))
    grid = ([sample.get(heading, "") for heading in headings] for sample in samples)
    texts = ["\t".join(headings), *map("\t".join, grid)]
    return Sheet(Rows(Row(rows[0].line, text, len(headings)) for text in texts), "\t")


def _place(row: Row) -> tuple[bool, bool]:
    """Put the accession first, and then what the authors say of their samples."""
    field = row.cell(0).removeprefix(_PREFIX)
    return field != ACCESSION, not field.startswith("characteristics")


def _entries(row: Row) -> Iterator[tuple[int, str, str]]:
    """Give the sample, heading and value of each thing that a line says.

    A characteristic has its heading in its cell, since samples may list them in different lines.
    """
    field, *cells = row.cells
    field = field.removeprefix(_PREFIX)
    channel = " (ch2)" if field.endswith("_ch2") else ""
    field = field.removesuffix("_ch1").removesuffix("_ch2")
    for at, cell in enumerate(cells):
        if cell and field in _FIELDS:
            yield at, field + channel, cell
        elif cell and field == "characteristics":
            for heading, value in _characteristics(cell):
                yield at, heading + channel, value


def _characteristics(cell: str) -> Iterator[tuple[str, str]]:
    """Split ``age: 61``. Old series have several in a cell, or a value without a heading."""
    parts = cell.split(";")
    for part in parts if all(": " in part for part in parts) else [cell]:
        heading, colon, value = part.partition(": " if ": " in part else ":")
        if colon and heading.strip():
            yield heading.strip(), value.strip()
        else:
            yield "characteristics", part
