"""A set for each term, from a GAF or another file that gives each gene its terms."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, dropwhile, islice
from operator import itemgetter

from ..._gene_sets import GeneSets
from ..._support.messages import count, quote
from .._tables.limits import FileError
from .._tables.names import bare
from .._tables.source import Source
from .._tables.table import find_column_or_number
from .annotated_genes import AnnotatedGenes, ChosenNames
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
    pairs_format,
)
from .options import SAME_COLUMN, SetOptions
from .terms import ASPECT_OF, GO_ID, NO_TERM, describe_aspects, holds_go_terms, terms_in


@dataclass
class Annotations:
    """A file's genes and terms, before the expression has told which of a gene's names to use."""

    genes: AnnotatedGenes
    #: Each term's genes, by their positions in `genes`.
    members: dict[str, list[int]]
    #: Each term's aspect, where the file tells it.
    aspects: dict[str, str | None]
    n_negated: int
    n_termless: int
    n_without_data: int

    def sets(self, source: Source, options: SetOptions) -> tuple[GeneSets, str]:
        """Make a set for each term, and name their species if that is known.

        These files' names have no signs or weights.
        """
        format = self.genes.format
        if not self.members:
            raise FileError(
                f"It is {format.name}, but gives no gene a term, as rows marked NOT or ND do not "
                "count. Export it with GO terms."
            )
        is_asked = options.gene_column is not None
        chosen = self.genes.choose(options.known_genes, source.warn, is_asked=is_asked)
        sets = {}
        for term in self._wanted_terms(options):
            if genes := list(
                chain.from_iterable(map(chosen.names.__getitem__, self.members[term]))
            ):
                sets[term] = genes
        if not sets:
            raise FileError(
                f"Its column {quote(chosen.heading)} names no gene that has a term. "
                "Choose another with gene_column=."
            )
        source.note(self._account(sets, chosen, options))
        is_open = format.name == GAF.name and not (options.known_genes or is_asked)
        is_open = is_open and chosen.heading == "symbol"
        return GeneSets(sets)._with_gaf_genes(self.genes.cells if is_open else ()), chosen.species

    def _wanted_terms(self, options: SetOptions) -> Iterable[str]:
        if options.aspect is None or options.has_ontology or not any(self.aspects.values()):
            return self.members
        if terms := [term for term in self.members if self.aspects[term] == options.aspect]:
            return terms
        raise FileError(f"No term in it is a {options.aspect}. Change or leave out aspect=.")

    def _account(self, terms: Collection[str], chosen: ChosenNames, options: SetOptions) -> str:
        format, heading = self.genes.format, quote(chosen.heading)
        told = f"Read it as {format.name}" + f" of {chosen.species}" * bool(chosen.species)
        told += f", with a set for each of {count(len(terms), 'term')}"
        if not options.has_ontology:
            told += describe_aspects(Counter(map(self.aspects.get, terms)))
        told += "."
        if len(format.names) > 1:
            told += f" The genes go by {heading}; gene_column= chooses other names."
        if chosen.n_nameless:
            told += f" Left out {count(chosen.n_nameless, 'gene')} with no name in {heading}."
        if self.n_termless:
            told += f" Found no term in {count(self.n_termless, 'row')}."
        if self.n_negated:
            told += f" Left out {count(self.n_negated, 'row')} marked NOT."
        if self.n_without_data:
            told += f" Left out {count(self.n_without_data, 'row')} of the evidence ND (no data)."
        if not options.has_ontology and holds_go_terms(islice(terms, LINES_JUDGED)):
            told += (
                " Without the ontology, a term holds only its direct annotations, and gains no "
                "genes from the terms below it. Give go-basic.obo as ontology=."
            )
        return told


def find_annotations(
    head: Sequence[Line], lines: Iterable[Line], options: SetOptions
) -> Annotations | None:
    """Read the `lines` of a file if its `head` has the signature of a file of annotations."""
    if options.format not in (None, "table") or options.weight_column is not None:
        return None
    if format := find_format(head):
        return _read(lines, format, options)
    # Without an ontology, a few pairs could as well be sets and their descriptions.
    if options.has_ontology and not options.columns and (format := pairs_format(head)):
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
    # A column that the format lacks is stood in for by one that is read anyway.
    details = format.qualifier, format.aspect, format.evidence
    qualifier_at, aspect_at, evidence_at = (format.terms[0] if at is None else at for at in details)
    of_gene = [*format.names, format.taxon or format.names[0]]
    of_terms = [qualifier_at, aspect_at, *format.terms]
    gene_in, terms_in_row = itemgetter(*of_gene), itemgetter(*of_terms)
    width = max(*of_gene, *of_terms, evidence_at) + 1
    genes: dict[tuple[str, ...], int] = defaultdict(itertools.count().__next__)
    by_cells: dict[tuple[str, ...], list[int]] = defaultdict(list)
    n_without_data = 0
    for line, text in dropwhile(lambda row: row[0] <= format.header_line, lines):
        if text[:1] in "!#":  # A comment, or an empty line.
            continue
        if len(cells := text.split("\t", width)) < width:
            if text.isspace():
                continue
            cells = _filled_up(cells, width, format, line)
        if cells[evidence_at] == "ND":  # A curator looked, and found that nothing is known.
            n_without_data += 1
        else:
            by_cells[terms_in_row(cells)].append(genes[gene_in(cells)])

    qualifiers = () if format.qualifier is None else {cells[0] for cells in by_cells}
    negations = set(filter(_is_negation, qualifiers))
    negated = [cells for cells in by_cells if cells[0] in negations]
    n_negated = sum(len(by_cells.pop(cells)) for cells in negated)
    texts = [" ".join(cells[2:]).strip() for cells in by_cells]
    terms_of = _term_finder(set(texts), format, is_asked=options.set_column is not None)
    members: dict[str, list[int]] = defaultdict(list)
    aspects, n_termless = {}, 0
    for text, (key, annotated) in zip(texts, by_cells.items(), strict=True):
        terms = terms_of(text)
        n_termless += 0 if terms else len(annotated)
        for term in terms:
            members[term] += annotated
            aspects[term] = ASPECT_OF.get(key[1].strip())
    annotated_genes = AnnotatedGenes(format, list(genes))
    return Annotations(
        annotated_genes, dict(members), aspects, n_negated, n_termless, n_without_data
    )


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
