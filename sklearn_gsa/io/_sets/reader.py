"""Gene set files."""

import re
from collections.abc import Sequence, Set
from dataclasses import replace
from itertools import chain

from ..._gene_sets import GeneSets
from ..._inputs.parameters import check_choice
from ..._inputs.vocabulary import without_float_tails
from ..._support.files import PathLike
from ..._support.messages import count, examples
from .._tables.limits import FileError
from .._tables.rows import Row, Rows, any_lines, split_lines
from .._tables.source import Source, naming, opened
from .._tables.workbook import refuse_uncalculated
from .annotation_formats import LINES_JUDGED
from .annotations import Annotations, find_annotations
from .cache import cached
from .collect import DUPLICATE_RULES, collect
from .detection import detect_format, look_like_genes
from .formats import PARSERS, json_sets
from .members import ListedSet, is_one_name, split_list, stem, without_sign, without_weight
from .obo import read_ontology
from .ontology import propagated
from .options import SetOptions
from .other_formats import refuse_other_formats
from .terms import ASPECTS

_PREAMBLE = re.compile(r"\s*($|[#!]|//|```)")
_JSON_OPENING = re.compile(r"""\s*(\{\s*["'}]|\[\s*[{\["])""")
_DECIMAL = re.compile(r"[+-]?\d++[.,]\d*[1-9]\d*")


def read_gene_sets(
    path: PathLike,
    ontology: PathLike | None = None,
    aspect: str | None = None,
    *,
    format: str | None = None,
    set_column: str | int | None = None,
    gene_column: str | int | None = None,
    weight_column: str | int | None = None,
    duplicates: str = "error",
    signs: bool = True,
    encoding: str | None = None,
    sheet: str | None = None,
) -> GeneSets:
    r"""Read a collection of gene sets.

    A gene listed twice in a set counts once. Signs and weights are kept in `GeneSets.weights`.
    A GAF, or a table of genes and their GO terms, gives a set for each term. Where the layout is
    unclear, the error shows the columns and says what to pass.

    Parameters
    ----------
    path : str or path-like
        A text file, a workbook or a Parquet file, with or without gzip.
    ontology : str or path-like, optional
        An OBO file such as ``go-basic.obo``, with or without gzip. Each term then gains the genes
        of the terms below it by is_a and part_of, and is named like ``DNA repair (GO:0006281)``.
        The sets of large files are kept in ``~/.cache/sklearn_gsa``, so a second reading is quick.
    aspect : {"process", "function", "component"}, optional
        The part of GO to keep. By default all three. It needs `ontology`, or a file such as a GAF
        that tells each term's aspect.
    format : {"gmt", "gmx", "rows", "columns", "grp", "table", "json"}, optional
        A set in each row (name, description, genes), or in each column; the same two without
        descriptions; one set, with a gene on each line; a row for each pair of set and gene;
        MSigDB's JSON. By default the content decides.
    set_column, gene_column, weight_column : str or int, optional
        A table's columns, by heading or by number from 1. A cell of genes may be a list. A weight
        is a number, ``up`` or ``down``. By default the headings and the content decide. A GAF's
        `gene_column` is ``"symbol"``, ``"ID"`` or ``"synonyms"``.
    duplicates : {"error", "union", "rename"}, default="error"
        What becomes of different sets under one name. ``"rename"`` calls the second ``name (2)``.
    signs : bool, default=True
        Read ``CD4-``, ``CD4+``, ``CD4;d``, ``CD4;u`` and a column ``direction`` as signs.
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
    options = SetOptions(format, set_column, gene_column, weight_column, duplicates, signs)
    options = replace(options, aspect=aspect, has_ontology=ontology is not None)

    def read() -> GeneSets:
        file = SetFile(path, options, encoding, sheet)
        if ontology is not None:
            return propagated(file.sets(), read_ontology(ontology, encoding), aspect)
        check_aspect(aspect, [file])
        return file.sets()

    if ontology is None:
        return read()
    return cached(read, [path, ontology], repr([options, encoding, sheet]))


def check_aspect(aspect: str | None, files: Sequence["SetFile"]) -> None:
    """Refuse an aspect that, without an ontology, none of the files can tell."""
    if aspect is not None and not any(file.has_aspects for file in files):
        raise ValueError(
            "The sets do not tell which aspect of GO each is of, as a GAF does. Give go-basic.obo "
            "as ontology=, or leave out aspect=."
        )


class SetFile:
    """A file that is loaded but not yet understood, so that the expression can help with that."""

    def __init__(
        self,
        path: PathLike,
        options: SetOptions,
        encoding: str | None = None,
        sheet: str | None = None,
    ) -> None:
        format = options.format
        check_choice("format", format, [*PARSERS, "json", None])
        check_choice("duplicates", options.duplicates, DUPLICATE_RULES)
        check_choice("aspect", options.aspect, [*ASPECTS, None])
        self._path, self._options = path, options
        #: That of a GAF's genes, once `sets` has chosen them. Else empty.
        self.species = ""
        self._rows: Sequence[Row] = []
        self._listed: list[ListedSet] = []
        self._annotations: Annotations | None = None
        with opened(path) as self._source:
            self._load(any_lines(self._source, encoding, sheet))

    def _load(self, lines: list[str]) -> None:
        options = self._options
        start = next((i for i, line in enumerate(lines) if not _PREAMBLE.match(line)), 0)
        first_lines = [line[:1000] for line in lines[start : start + 10]]
        opening = "".join(first_lines)
        if options.format is None:
            refuse_other_formats(lines[:start], first_lines)
        if options.format == "json" or (options.format is None and _JSON_OPENING.match(opening)):
            text = "\n" * start + "\n".join(lines[start:])
            self._listed = list(json_sets(text.rstrip().removesuffix("```")))
            return
        # A GAF is long and has tabs and no quotes, so its lines need no splitting into rows.
        head = list(enumerate(lines[: start + LINES_JUDGED], 1))
        if not any(line.startswith('"') or '\t"' in line for line in first_lines):
            self._annotations = find_annotations(head, enumerate(lines, 1), options)
        if self._annotations is None:
            self._rows = _split(lines, first_lines, options)
            head = [(row.line, row.text) for row in self._rows[: start + LINES_JUDGED]]
            texts = ((row.line, row.text) for row in self._rows)
            self._annotations = find_annotations(head, texts, options)

    @property
    def has_aspects(self) -> bool:
        """Whether the file tells the aspects of its terms."""
        return self._annotations is not None and any(self._annotations.aspects.values())

    def words(self) -> set[str]:
        """Collect all that could be a gene, whatever the layout turns out to be."""
        if self._annotations is not None:
            return self._annotations.genes.words()
        cells = chain((row.cells for row in self._rows), (one.genes for one in self._listed))
        words = set(chain.from_iterable(cells)) - {""}
        items = {item for word in words for item in split_list(word)}
        return words | items | {without_sign(without_weight(item)[0])[0] for item in items}

    def sets(self, known_genes: Set[str] = frozenset()) -> GeneSets:
        """Understand the file, with the expression's genes as evidence."""
        options = replace(self._options, known_genes=known_genes)
        is_table = options.format in (None, "table") and (self._rows or self._annotations)
        if options.columns and not is_table:
            raise ValueError(
                "set_column=, gene_column= and weight_column= are for tables. Leave them out, or "
                "pass format='table' if this is one."
            )
        source, listed, layout = self._source, self._listed, "json"
        with naming(self._path):
            if self._annotations is not None:
                sets, self.species = self._annotations.sets(source, options)
                return sets
            if self._rows:
                layout = options.format or detect_format(source, self._rows, options)
                listed = PARSERS[layout](source, self._rows, options)
            sets = collect([_checked(source, one) for one in listed], options, source.warn)
            genes = list(map(str, dict.fromkeys(chain.from_iterable(sets.values()))))
            _check_genes(source, sets, genes)
            if options.format is None and layout in ("gmt", "gmx"):
                _check_descriptions(source, sets, genes, "rows" if layout == "gmt" else "columns")
        return sets


def _split(lines: list[str], first_lines: list[str], options: SetOptions) -> Sequence[Row]:
    if not options.columns and _is_one_column(lines):
        return Rows(Row(n, line, 1) for n, line in enumerate(lines, 1) if line.strip())
    # Only a table, as R writes it, can have spaces between its cells.
    is_spaced = bool(options.columns) and not re.search("[\t,;]", "".join(first_lines))
    return split_lines(lines, ragged=not is_spaced).rows


def _is_one_column(lines: list[str]) -> bool:
    """Tell whether the only marks in a file are those of a few names such as ``ARG5,6``."""
    filled = [line.strip() for line in lines[:4000] if not _PREAMBLE.match(line)]
    marked = [line for line in filled if "," in line or ";" in line]
    is_plain = not any("\t" in line or '"' in line for line in filled)
    return is_plain and 0 < 2 * len(marked) <= len(filled) and all(map(is_one_name, marked))


def _checked(source: Source, listed: ListedSet) -> ListedSet:
    if source.kind == "xlsx":
        refuse_uncalculated([listed.name, *listed.genes], listed.line)
    if not listed.name:
        genes = examples(filter(None, listed.genes), 3)
        raise FileError(f"The set of {genes} has no name. Give it one.", listed.line)
    return listed._replace(genes=without_float_tails(listed.genes))


def _check_genes(source: Source, sets: GeneSets, genes: list[str]) -> None:
    """Catch files that read without fault but hold something else than was meant."""
    if not genes:
        raise FileError("It lists no genes. A GMT row is a name, a description and then genes.")
    if 2 * len(numbers := list(filter(_DECIMAL.fullmatch, genes))) > len(genes):
        raise FileError(
            f"It has numbers such as {examples(numbers, 3)} in place of genes. Check that this is "
            "the file of gene sets."
        )
    marked = (gene for gene in genes if "," in gene or ";" in gene)
    if lists := [gene for gene in marked if not is_one_name(gene)]:
        source.warn(
            f"Found {count(len(lists), 'gene name')} with a comma or semicolon: {examples(lists)}. "
            "If these are lists in a table, name their column with gene_column=, and that of the "
            "sets with set_column=."
        )
    if empty := [name for name in sets if not sets[name]]:
        source.warn(f"Found {count(len(empty), 'set')} without genes: {examples(empty)}.")


def _check_descriptions(
    source: Source, sets: GeneSets, genes: list[str], format_without: str
) -> None:
    """Warn if each set seems to have lost its first gene to the description."""
    known = set(genes)
    texts = [text for name, text in sets.descriptions.items() if not text or text not in name]
    as_genes = [text for text in texts if text in known and text != "NA"]
    # One word alone, such as KEGG, tells nothing unless it has a symbol's digit or the genes' stem.
    word = "".join(texts[:1])
    is_an_id = stem(word) != word and stem(word) in set(map(stem, genes[:100])) - {""}
    is_telling = len(texts) > 1 or is_an_id or re.search(r"\D\d\d?$", word)
    if is_telling and look_like_genes(texts, genes[:2000]):
        as_genes = texts
    if 4 * len(as_genes) > len(sets):
        source.warn(
            f"The descriptions of {count(len(as_genes), 'set')} look like genes: "
            f"{examples(as_genes)}. The cell after a set's name is not read as a gene; if it is "
            f"one, pass format={format_without!r}."
        )
