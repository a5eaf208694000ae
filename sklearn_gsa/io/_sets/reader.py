"""Gene set files."""

import re
from collections.abc import Iterable

from ..._gene_sets import GeneSets
from ..._support.files import PathLike
from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.rows import any_lines, split_lines
from .._tables.source import Source, opened
from .formats import PARSERS, ListedSet, detect_format, json_sets

_WEIGHT = re.compile(r"(?<=[^,\s]),\s?[+-]?\d++(\.\d++)?([eE][+-]?\d++)?$")
_PREAMBLE = re.compile(r"\s*($|#|//|```)")
_JSON_OPENING = re.compile(r"""\s*(\{\s*["'}]|\[\s*[{\["])""")
_DECIMAL = re.compile(r"[+-]?\d++[.,]\d*[1-9]\d*")


def read_gene_sets(
    path: PathLike,
    *,
    format: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> GeneSets:
    r"""Read a collection of gene sets.

    A gene listed twice in a set counts once, and Enrichr's weights (``TP53,1.0``) are dropped.

    Parameters
    ----------
    path : str or path-like
        A text file, a workbook or a Parquet file, with or without gzip.
    format : {"gmt", "gmx", "grp", "table", "json"}, optional
        A set in each row (name, description, genes); a set in each column; one set, with a gene
        on each line; a row for each pair of set and gene; MSigDB's JSON. By default the content
        decides.
    encoding : str, optional
        The code page of text that is neither UTF-8 nor UTF-16.
    sheet : str, optional
        A workbook's sheet. Needed only if several hold tables.

    Returns
    -------
    GeneSets

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from sklearn_gsa import read_gene_sets
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "pathways.gmt")
    ...     _ = path.write_text("arrest\tG1 arrest\tTP53\tCDKN1A\nras\t\tKRAS\tNRAS\n")
    ...     sets = read_gene_sets(path)
    >>> sets["ras"]
    ('KRAS', 'NRAS')
    """
    formats = [*PARSERS, "json"]
    if format not in (None, *formats):
        raise ValueError(f"format must be one of {examples(formats)}, not {quote(format)}.")
    with opened(path) as source:
        lines = any_lines(source, encoding, sheet)
        start = next((i for i, line in enumerate(lines) if not _PREAMBLE.match(line)), 0)
        opening = "".join(line[:1000] for line in lines[start : start + 10])
        if format == "json" or (format is None and _JSON_OPENING.match(opening)):
            text = "\n" * start + "\n".join(lines[start:])
            return _collect(source, json_sets(text.rstrip().removesuffix("```")))
        rows = split_lines(lines, ragged=True).rows
        return _collect(source, PARSERS[format or detect_format(source, rows)](source, rows))


def _collect(source: Source, listed: Iterable[ListedSet]) -> GeneSets:
    genes: dict[str, list[str]] = {}
    descriptions: dict[str, str] = {}
    twice = []
    for name, description, cells, line in listed:
        members = [_WEIGHT.sub("", cell) if "," in cell else cell for cell in cells if cell]
        if not name:
            raise FileError(f"The set of {examples(members, 3)} has no name. Give it one.", line)
        if name not in genes:
            genes[name], descriptions[name] = members, description
        elif set(members) == set(genes[name]):
            twice.append(name)
        else:
            raise FileError(
                f"The set {quote(name)} occurs twice, with different genes. Rename or remove one.",
                line,
            )
    sets = GeneSets(genes, descriptions)
    _check_genes(source, sets)
    if twice:
        source.warn(f"Kept once {count(len(twice), 'set')} listed twice alike: {examples(twice)}.")
    return sets


def _check_genes(source: Source, sets: GeneSets) -> None:
    """Catch files that read without fault but hold something else than was meant."""
    genes = list(map(str, sets.genes))
    if not genes:
        raise FileError("It lists no genes. A GMT row is a name, a description and then genes.")
    if 2 * len(numbers := list(filter(_DECIMAL.fullmatch, genes))) > len(genes):
        raise FileError(
            f"It has numbers such as {examples(numbers, 3)} in place of genes. Check that this is "
            "the file of gene sets."
        )
    if lists := [gene for gene in genes if re.search("[,;]", gene)]:
        source.warn(
            f"Found {count(len(lists), 'gene name')} with a comma or semicolon: {examples(lists)}. "
            "If these are lists, give each gene its own cell."
        )
    if empty := [name for name in sets if not sets[name]]:
        source.warn(f"Found {count(len(empty), 'set')} without genes: {examples(empty)}.")
    known = set(genes)
    as_genes = [text for text in sets.descriptions.values() if text in known and text != "NA"]
    if 4 * len(as_genes) > len(sets):
        source.warn(
            f"The descriptions of {count(len(as_genes), 'set')} look like genes: "
            f"{examples(as_genes)}. The cell after a set's name is not read as a gene; if it is "
            "one, put a description before it."
        )
