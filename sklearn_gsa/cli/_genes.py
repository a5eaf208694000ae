"""Reading the expression and the gene sets, each with the other as evidence, and translating."""

from argparse import Namespace
from collections.abc import Collection, Iterable
from typing import NamedTuple

import pandas as pd

from .._core.features import METHODS
from .._gene_sets import GeneSets
from .._inputs.expression import NEEDS_A_COHORT
from .._inputs.scale import telling_samples, warn_of_scale
from .._support.messages import quote, warn
from ..io._expression.layout import Layout
from ..io._expression.reader import load_expression
from ..io._sets.collect import joined
from ..io._sets.options import SetOptions
from ..io._sets.reader import SetFile
from ..io._translation.translator import Rules, Translator
from ._console import Console
from ._sources import name_tables, set_files


class Genes(NamedTuple):
    """The two sides, under the same names, and with ``--translate`` what became of each gene."""

    X: pd.DataFrame
    sets: GeneSets
    translation: pd.DataFrame | None = None


class SetsAndNames:
    """The files of sets and the tables of names, which are evidence for reading the other files."""

    def __init__(self, options: Namespace, console: Console, duplicates: str = "auto") -> None:
        self._options, self._console = options, console
        with console.reading("sets"):
            self._files = [
                SetFile(path, _set_options(options), options.encoding, options.sets_sheet)
                for path in set_files(options)
            ]
        self.translator = _translator(options, duplicates)
        self._translatable = set() if self.translator is None else self.translator.names()
        #: All that could be a gene.
        self.known_genes = self._translatable.union(*(file.words() for file in self._files))

    def sets(self, measured: Iterable[str]) -> GeneSets:
        """Understand the files of sets, with the measured genes as evidence."""
        known = self._translatable.union(measured)
        with self._console.reading("sets"):
            collections = [file.sets(known) for file in self._files]
            sets = joined(collections, self._options.sets_duplicates, warn)
        return sets.join_up_down() if self._options.join_up_down else sets


def read_genes(options: Namespace, console: Console) -> Genes:
    """Read the expression and the sets."""
    evidence = SetsAndNames(options, console, rule_for_translation(options))
    X = read_values(options, evidence.known_genes)
    sets, translator = evidence.sets(X.columns), evidence.translator
    only_ranks = options.command == "score" and METHODS[options.method].within_sample
    if len(X) == 1 and not only_ranks:
        raise ValueError(
            f"{options.expression} has one sample, {quote(X.index[0])}. {NEEDS_A_COHORT}"
        )
    if not (options.normalize_counts or only_ranks):
        warn_of_scale(telling_samples(X.to_numpy()), will_be_logged=options.log2)
    return Genes(X, sets) if translator is None else Genes(*translator.to_common_names(X, sets))


def rule_for_translation(options: Namespace) -> str:
    """Choose how the expression's genes are joined when they get one name."""
    return _chosen_rule(options) or ("sum" if options.normalize_counts else "auto")


def _translator(options: Namespace, duplicates: str) -> Translator | None:
    if not options.translate:
        return None
    rules = Rules(
        duplicates,
        options.ambiguous,
        options.keep_unmatched,
        options.from_column,
        options.to_column,
    )
    return Translator(name_tables(options), rules, options.encoding)


def _chosen_rule(options: Namespace) -> str | None:
    """Return ``--duplicates`` if it was given, since its default is not right for every step."""
    is_given = any(word.partition("=")[0] == "--duplicates" for word in options.arguments)
    return options.duplicates if is_given else None


def read_values(options: Namespace, known_genes: Collection[str]) -> pd.DataFrame:
    """Read the expression as its file has it."""
    samples = options.sample_columns
    layout = Layout(
        genes_in=options.genes_in,
        name_column=options.name_column,
        annotations=options.annotations,
        decimal=options.decimal,
        sample_columns=samples[0] if samples and len(samples) == 1 else samples,
        name_part=options.name_part,
        missing_values=options.missing_values,
        known_genes=known_genes,
        layer=options.layer,
    )
    return load_expression(
        options.expression,
        layout,
        chip=options.chip,
        duplicates=_chosen_rule(options),
        header_line=options.header_line,
        encoding=options.encoding,
        sheet=options.sheet,
    )


def _set_options(options: Namespace) -> SetOptions:
    return SetOptions(
        format=options.sets_format,
        set_column=options.set_column,
        gene_column=options.gene_column,
        weight_column=options.weight_column,
        duplicates=options.sets_duplicates,
        signs=options.signs,
    )
