"""Choosing among the names, and the organisms, that a file of annotations gives its genes."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import NamedTuple

from ..._gene_sets import Gene, GeneSets
from ..._inputs.names import LEAST_OVERLAP
from ..._inputs.vocabulary import loose
from ..._support.messages import count, note
from .annotation_formats import GAF, AnnotationFormat
from .species import species_of_taxon
from .terms import BLANKS


class ChosenNames(NamedTuple):
    """For each gene its names in the column `heading`: one, or none if it is left out."""

    names: list[list[str]]
    heading: str
    n_nameless: int
    #: Empty if it is not known, or if there are several.
    species: str


@dataclass
class AnnotatedGenes:
    """Each gene's `cells` are those in the format's columns of names, and then its taxon."""

    format: AnnotationFormat
    cells: list[tuple[str, ...]]

    def words(self) -> set[str]:
        """Collect every name of every gene."""
        return {name for at in self.format.names for names in self._names(at) for name in names}

    def choose(
        self, measured: Set[str], warn: Callable[[str], None], *, is_asked: bool = False
    ) -> ChosenNames:
        """Take the names and the organism that fit the `measured` genes, if those are known."""
        known = set(map(loose, measured))
        position = self._matching_column(known)
        names = self._chosen_names(position, known, is_asked=is_asked)
        n_nameless = names.count([])
        names, species = self._of_one_organism(names, measured, warn)
        return ChosenNames(names, self.format.header[position], n_nameless, species)

    def _names(self, position: int) -> Iterator[list[str]]:
        """Yield each gene's names in one column."""
        mark = "|" if self.format.name == GAF.name else " "
        for cell in map(itemgetter(self.format.names.index(position)), self.cells):
            names = cell.split(mark) if position in self.format.synonyms else [cell]
            yield [name for item in names if (name := item.strip(" ;")) not in BLANKS]

    def _matching_column(self, known: Set[str]) -> int:
        """Take the likeliest column of names, unless another matches clearly more genes."""
        n_known = {
            at: sum(not known.isdisjoint(map(loose, names)) for names in self._names(at))
            for at in (self.format.names if known else ())
        }
        most = max(n_known.values(), default=0)
        # Among many synonyms, a few match any kind of name by accident.
        if most > LEAST_OVERLAP * min(len(known), len(self.cells)):
            return next(at for at in n_known if n_known[at] >= 0.9 * most)
        filled = (at for at in self.format.names if any(self._names(at)))
        return next(filled, self.format.names[0])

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

    def _of_one_organism(
        self, names: list[list[str]], measured: Set[str], warn: Callable[[str], None]
    ) -> tuple[list[list[str]], str]:
        """Keep the organism with most measured genes, since others may have the same symbols."""
        if self.format.taxon is None:
            return names, ""
        taxa = [cells[-1] for cells in self.cells]
        species_of = {taxon: species_of_taxon(taxon) for taxon in dict.fromkeys(taxa)}
        if len(named := set(species_of.values()) - {""}) < 2:
            return names, "".join(named)
        organisms = [species_of[taxon] for taxon in taxa]
        genes: dict[str, set[str]] = defaultdict(set)
        for organism, gene in zip(organisms, names, strict=True):
            genes[organism].update(gene)
        sizes = Counter({organism: len(genes[organism]) for organism in genes}).most_common()
        shown = ", ".join(f"{name} ({count(size, 'gene')})" for name, size in sizes[:5])
        found = f"It mixes {len(sizes):,} organisms: {shown}{' and more' * (len(sizes) > 5)}."
        remedy = "keep only the rows with your organism's taxon in column 13"
        best = max(dict(sizes), key=lambda organism: len(genes[organism] & measured))
        if genes[best].isdisjoint(measured):
            warn(f"{found} A name that two of them share gets the terms of both, so {remedy}.")
            return names, ""
        warn(f"{found} Kept only {best}, which has most of the measured genes. Or {remedy}.")
        pairs = zip(organisms, names, strict=True)
        return [gene if organism == best else [] for organism, gene in pairs], best


def named_as_measured(sets: GeneSets, measured: Set[str]) -> tuple[GeneSets, str]:
    """Give sets that were read from a GAF the names that match, and tell their species."""
    if not sets._gaf_genes or not measured:
        return sets, ""
    genes = AnnotatedGenes(GAF, list(sets._gaf_genes))
    # The reader has warned of several organisms, and their symbols are merged by now.
    chosen = replace(genes, format=replace(GAF, taxon=None)).choose(measured, note)
    species = {species_of_taxon(taxon) for taxon in {cells[-1] for cells in genes.cells}}
    if chosen.heading != "symbol" and not sets.weights:
        names_of: dict[Gene, list[str]] = defaultdict(list)
        for (symbol, *_), names in zip(genes.cells, chosen.names, strict=True):
            names_of[symbol.strip(" ;")] += names
        renamed = {
            name: [new for gene in listed for new in names_of.get(gene, [gene])]
            for name, listed in sets.items()
        }
        sets = GeneSets(renamed, sets.descriptions)
        note(f"The sets' genes go by their GAF's {chosen.heading!r}, which match the data best.")
    return sets, species.pop() if len(species) == 1 else ""


def _first_known(names: list[str], known: Set[str]) -> list[str]:
    return [name for name in names if loose(name) in known][:1] if known else []
