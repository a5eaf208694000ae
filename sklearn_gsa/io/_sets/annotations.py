"""A set for each term, from a GAF or another file that gives each gene its terms."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from itertools import dropwhile, islice
from operator import itemgetter

from ..._gene_sets import GeneSets
from ..._inputs.vocabulary import loose
from ..._support.messages import count, quote
from .._tables.limits import FileError
from .._tables.names import bare
from .._tables.source import Source
from .._tables.table import find_column_or_number
from .annotation_formats import (
    GAF,
    GAF_SPEC_HEADINGS,
    GENE_THEN_TERMS,
    LINES_JUDGED,
    AnnotationFormat,
    Line,
    before_terms,
    find_format,
    lists_terms,
)
from .options import SAME_COLUMN, SetOptions
from .terms import BLANKS, GO_ID, NO_TERM, holds_go_terms, terms_in


@dataclass
class Annotations:
    """A file's genes and terms, before the expression has told which of a gene's names to use."""

    format: AnnotationFormat
    #: Each gene's cells in the format's columns of names.
    genes: list[tuple[str, ...]]
    #: Each term's genes, by their positions in `genes`.
    members: dict[str, list[int]]
    n_negated: int
    n_termless: int

    def words(self) -> set[str]:
        """Collect every name of every gene."""
        return {name for at in self.format.names for names in self._names(at) for name in names}

    def sets(self, source: Source, options: SetOptions) -> GeneSets:
        """Make a set for each term, and say how. These files' names have no signs or weights."""
        if not self.members:
            raise FileError(
                f"It is {self.format.name}, but gives no gene a term. Export it with GO terms."
            )
        known = set(map(loose, options.known_genes))
        names_at = self._matching_column(known)
        names = self._chosen_names(names_at, known, is_asked=options.gene_column is not None)
        sets = {}
        for term, members in self.members.items():
            if genes := [name for gene in members for name in names[gene]]:
                sets[term] = genes
        if not sets:
            raise FileError(
                f"Its column {quote(self.format.header[names_at])} names no gene that has a term. "
                "Choose another with gene_column=."
            )
        source.note(self._account(len(sets), names_at, names.count([])))
        return GeneSets(sets)

    def _account(self, n_sets: int, names_at: int, n_nameless: int) -> str:
        told = f"Read it as {self.format.name}, with a set for each of {count(n_sets, 'term')}."
        heading = quote(self.format.header[names_at])
        if len(self.format.names) > 1:
            told += f" The genes go by {heading}; gene_column= chooses other names."
        if n_nameless:
            told += f" Left out {count(n_nameless, 'gene')} with no name in {heading}."
        if self.n_termless:
            told += f" Found no term in {count(self.n_termless, 'row')}."
        if self.n_negated:
            told += f" Left out {count(self.n_negated, 'row')} marked NOT."
        if holds_go_terms(islice(self.members, LINES_JUDGED)):
            told += (
                " Without the ontology, a term holds only its direct annotations, and gains no "
                "genes from the terms below it."
            )
        return told

    def _names(self, position: int) -> Iterator[list[str]]:
        """Yield each gene's names in one column."""
        mark = "|" if self.format.name == GAF.name else " "
        for cell in map(itemgetter(self.format.names.index(position)), self.genes):
            names = cell.split(mark) if position in self.format.synonyms else [cell]
            yield [name for item in names if (name := item.strip(" ;")) not in BLANKS]

    def _matching_column(self, known: Set[str]) -> int:
        """Take the likeliest column of names, unless another matches clearly more genes."""
        if not known:
            filled = (at for at in self.format.names if any(self._names(at)))
            return next(filled, self.format.names[0])
        n_known = {
            at: sum(not known.isdisjoint(map(loose, names)) for names in self._names(at))
            for at in self.format.names
        }
        return next(at for at in n_known if n_known[at] >= 0.9 * max(n_known.values()))

    def _chosen_names(self, position: int, known: Set[str], *, is_asked: bool) -> list[list[str]]:
        """Give a gene one name, lest it count twice, or all that were asked for if none matches."""
        listed = list(self._names(position))
        if position not in self.format.synonyms:
            return listed
        matching = [_first_known(names, known) for names in listed]
        if is_asked and not any(matching):
            return listed
        if known:
            # An ORF without a name of its own has it as its symbol, and may have no synonyms.
            usual = self._names(self.format.names[0])
            pairs = zip(matching, usual, strict=True)
            matching = [match or _first_known(names, known) for match, names in pairs]
        return [match or names[:1] for match, names in zip(matching, listed, strict=True)]


def _first_known(names: list[str], known: Set[str]) -> list[str]:
    return [name for name in names if loose(name) in known][:1] if known else []


def find_annotations(
    head: Sequence[Line], lines: Iterable[Line], options: SetOptions
) -> Annotations | None:
    """Read the `lines` of a file if its `head` has the signature of a file of annotations."""
    if options.format not in (None, "table") or options.weight_column is not None:
        return None
    if format := find_format(head):
        return _read(lines, format, options)
    if not options.columns and lists_terms(head):
        pairs = ((line, _gene_and_terms(text)) for line, text in lines if text.strip())
        return _read(pairs, GENE_THEN_TERMS, options)
    return None


def _gene_and_terms(text: str) -> str:
    gene = before_terms(text).partition("\t")[0]
    return f"{gene}\t{' '.join(GO_ID.findall(text))}"


def _read(lines: Iterable[Line], format: AnnotationFormat, options: SetOptions) -> Annotations:
    """Gather the genes of each term, without the rows that say a gene does NOT have it."""
    format = _with_named_columns(format, options)
    # The extra position makes each getter give a tuple, which for the terms has the qualifier.
    names_in = itemgetter(*format.names, format.names[0])
    terms_in_row = itemgetter(format.qualifier or format.terms[0], *format.terms)
    width = max(*format.names, *format.terms, format.qualifier or 0) + 1
    genes: dict[tuple[str, ...], int] = defaultdict(itertools.count().__next__)
    by_cells: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for line, text in dropwhile(lambda row: row[0] <= format.header_line, lines):
        if text[:1] in "!#":  # A comment, or an empty line.
            continue
        if len(cells := text.split("\t", width)) < width:
            if text.isspace():
                continue
            cells = _filled_up(cells, width, format, line)
        by_cells[terms_in_row(cells)].append(genes[names_in(cells)])

    negated = [cells for cells in by_cells if format.qualifier and _is_negation(cells[0])]
    n_negated = sum(len(by_cells.pop(cells)) for cells in negated)
    texts = [" ".join(cells[1:]).strip() for cells in by_cells]
    terms_of = _term_finder(set(texts), format, is_asked=options.set_column is not None)
    members: dict[str, list[int]] = defaultdict(list)
    n_termless = 0
    for text, annotated in zip(texts, by_cells.values(), strict=True):
        terms = terms_of(text)
        n_termless += 0 if terms else len(annotated)
        for term in terms:
            members[term] += annotated
    return Annotations(format, list(genes), dict(members), n_negated, n_termless)


def _with_named_columns(format: AnnotationFormat, options: SetOptions) -> AnnotationFormat:
    if (column := options.gene_column) is not None:
        if format.name == GAF.name:
            column = GAF_SPEC_HEADINGS.get(bare(str(column)), column)
        names_at = find_column_or_number(format.header, column, "gene_column=")
        format = replace(format, names=[names_at])
    if options.set_column is not None:
        terms_at = find_column_or_number(format.header, options.set_column, "set_column=")
        format = replace(format, terms=[terms_at])
    if format.names[0] in format.terms:
        raise FileError(SAME_COLUMN)
    return format


def _filled_up(cells: list[str], width: int, format: AnnotationFormat, line: int) -> list[str]:
    """Add the empty cells that tools leave off a row's end. A GAF's last cells are required."""
    if format.name == GAF.name:
        raise FileError(
            f"The row has {count(len(cells), 'cell')}, where a GAF has 15 or 17. The file may be "
            "cut short. Download it again.",
            line,
        )
    return cells + [""] * (width - len(cells))


def _is_negation(qualifier: str) -> bool:
    text = qualifier.upper()
    return "NOT" in text and "NOT" in text.replace("|", " ").replace("_", " ").split()


def _term_finder(
    cells: Collection[str], format: AnnotationFormat, *, is_asked: bool
) -> Callable[[str], list[str]]:
    """Choose how to find the terms in a cell. Only a GAF may be of another ontology unasked."""
    if holds_go_terms(cells) if is_asked else format.name != GAF.name:
        return GO_ID.findall
    lists = terms_in(cells, has_one_row_a_gene=True) if is_asked else {}
    return lambda cell: lists.get(cell, [] if cell in NO_TERM else [cell])
