"""Reading the expression and the gene sets, each with the other as evidence, and translating."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import pandas as pd

from .._gene_sets import GeneSets
from .._inputs.lazy import in_memory
from .._inputs.vocabulary import as_text
from .._support.files import PathLike
from .._support.messages import reading_file, warn
from ..io._expression.layout import Layout
from ..io._expression.reader import load_expression
from ..io._sets.annotated_genes import AnnotatedGenes, named_as_measured
from ..io._sets.annotation_formats import GAF
from ..io._sets.collect import joined
from ..io._sets.collection import as_gene_sets
from ..io._sets.obo import read_ontology
from ..io._sets.ontology import propagated
from ..io._sets.options import SetOptions
from ..io._sets.reader import SetFile, check_aspect
from ..io._translation.translator import Rules, Translator
from .options import Preparation, Reading
from .sources import is_path
from .species import check_species


class SetsAndNames:
    """The sets and the tables of names, which are evidence for reading the other files."""

    def __init__(
        self, sources: Sequence[Any], reading: Reading, translator: Translator | None = None
    ) -> None:
        self._reading, self.translator = reading, translator
        with reading_file("sets"):
            self._loaded = [_load(source, reading) for source in sources]
            if reading.ontology is None:
                check_aspect(reading.aspect, [f for f in self._loaded if isinstance(f, SetFile)])
        self._translatable = set() if translator is None else translator.names()
        #: All that could be a gene.
        self.known_genes = self._translatable.union(*map(_words, self._loaded))

    def sets(self, measured: Iterable[str]) -> GeneSets:
        """Understand the sets, with the measured genes as evidence."""
        reading, genes = self._reading, as_text(measured)
        known = self._translatable.union(genes)
        with reading_file("sets"):
            collections = [self._understood(loaded, genes, known) for loaded in self._loaded]
            sets = joined(collections, reading.sets_duplicates, warn)
            if reading.ontology is not None:
                ontology = read_ontology(reading.ontology, reading.encoding)
                sets = propagated(sets, ontology, reading.aspect)
        return sets.join_up_down() if reading.join_up_down else sets

    def _understood(self, loaded: Any, measured: list[str], known: set[str]) -> GeneSets:
        if isinstance(loaded, SetFile):
            sets, species = loaded.sets(known), loaded.species
        elif isinstance(loaded, GeneSets) and loaded._gaf_genes:
            sets, species = named_as_measured(loaded, known)
        else:
            sets, species = as_gene_sets(loaded, known, signs=self._reading.signs), ""
        if species and not self._reading.translate:
            check_species(measured, sets.genes, species)
        return sets


def load_translator(
    tables: Sequence[str], reading: Reading, preparation: Preparation
) -> Translator | None:
    """Load the chain of tables, if there is one. Counts that get one name are summed."""
    if not tables:
        return None
    rules = Rules(
        reading.duplicates or ("sum" if preparation.normalize_counts else "auto"),
        reading.ambiguous,
        reading.keep_unmatched,
        reading.from_column,
        reading.to_column,
    )
    return Translator(tables, rules, reading.encoding)


def read_values(path: PathLike, reading: Reading, known_genes: Collection[str]) -> pd.DataFrame:
    """Read the expression as its file has it."""
    samples = reading.sample_columns
    layout = Layout(
        genes_in=reading.genes_in,
        name_column=reading.name_column,
        annotations=reading.annotations,
        decimal=reading.decimal,
        sample_columns=samples[0] if samples and len(samples) == 1 else samples,
        name_part=reading.name_part,
        missing_values=reading.missing_values,
        known_genes=known_genes,
        layer=reading.layer,
    )
    return load_expression(
        path,
        layout,
        chip=reading.chip,
        duplicates=reading.duplicates,
        header_line=reading.header_line,
        encoding=reading.encoding,
        sheet=reading.sheet,
    )


def _load(source: Any, reading: Reading) -> Any:
    if not is_path(source):
        # A table's layout and a name's sign are settled with the measured genes as evidence.
        return in_memory(source)
    options = SetOptions(
        format=reading.sets_format,
        set_column=reading.set_column,
        gene_column=reading.gene_column,
        weight_column=reading.weight_column,
        duplicates=reading.sets_duplicates,
        signs=reading.signs,
        aspect=reading.aspect,
        has_ontology=reading.ontology is not None,
    )
    return SetFile(source, options, reading.encoding, reading.sets_sheet)


def _words(loaded: Any) -> Iterable[str]:
    if isinstance(loaded, SetFile):
        return loaded.words()
    if isinstance(loaded, GeneSets) and loaded._gaf_genes:
        return AnnotatedGenes(GAF, list(loaded._gaf_genes)).words().union(map(str, loaded.genes))
    if hasattr(loaded, "columns"):
        return map(str, loaded.to_numpy().ravel())
    return map(str, as_gene_sets(loaded, signs=False).genes)
