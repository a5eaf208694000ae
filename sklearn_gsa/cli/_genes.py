"""Reading the expression and the gene sets, each with the other as evidence, and translating."""

from argparse import Namespace
from collections.abc import Collection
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


def read_genes(options: Namespace, console: Console) -> Genes:
    """Read the expression and the sets."""
    with console.reading("sets"):
        files = [
            SetFile(path, _set_options(options), options.encoding, options.sets_sheet)
            for path in set_files(options)
        ]
    translator = _translator(options)
    translatable = set() if translator is None else translator.names()
    X = _read_expression(options, translatable.union(*(file.words() for file in files)))
    with console.reading("sets"):
        measured = translatable.union(X.columns)
        sets = joined([file.sets(measured) for file in files], options.sets_duplicates, warn)
    if options.join_up_down:
        sets = sets.join_up_down()
    only_ranks = options.command == "score" and METHODS[options.method].within_sample
    if len(X) == 1 and not only_ranks:
        raise ValueError(
            f"{options.expression} has one sample, {quote(X.index[0])}. {NEEDS_A_COHORT}"
        )
    if not (options.normalize_counts or only_ranks):
        warn_of_scale(telling_samples(X.to_numpy()), will_be_logged=options.log2)
    return Genes(X, sets) if translator is None else Genes(*translator.to_common_names(X, sets))


def _translator(options: Namespace) -> Translator | None:
    if not options.translate:
        return None
    rules = Rules(
        _chosen_rule(options) or ("sum" if options.normalize_counts else "auto"),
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


def _read_expression(options: Namespace, known_genes: Collection[str]) -> pd.DataFrame:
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
