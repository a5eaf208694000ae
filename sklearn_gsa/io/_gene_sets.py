"""Gene set files."""

from pathlib import Path

from .._files import PathLike
from .._gene_sets import GeneSets


def read_gene_sets(path: PathLike) -> GeneSets:
    """Read a GMT file."""
    rows = [line.split("\t") for line in Path(path).read_text("utf-8").splitlines() if line]
    sets = {row[0]: list(filter(None, row[2:])) for row in rows}
    return GeneSets(sets, {row[0]: row[1] for row in rows})
