"""From the command's options to a study."""

from argparse import Namespace
from dataclasses import fields, replace
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from .._core.features import METHODS
from .._gene_sets import GeneSets
from .._inputs.expression import NEEDS_A_COHORT
from .._inputs.scale import telling_samples, warn_of_scale
from .._study.genes import SetsAndNames, load_translator, read_values
from .._study.options import Columns, Preparation, Reading
from .._study.preparation import prepared
from .._study.samples import Samples, read_samples
from .._study.sources import Downloads
from .._support.messages import quote

Options = TypeVar("Options", Columns, Preparation, Reading)


class PreparedStudy(NamedTuple):
    """The estimators' arguments, and with ``--translate`` what became of each gene."""

    sets: GeneSets
    X: pd.DataFrame
    samples: Samples | None
    translation: pd.DataFrame | None


def collect(kind: type[Options], options: Namespace) -> Options:
    """Fill in those fields of `kind` for which the command has an option."""
    given = {f.name: getattr(options, f.name) for f in fields(kind) if f.name in options}
    # The option's default is not right for every step, so it counts only if it was typed.
    if not any(word.partition("=")[0] == "--duplicates" for word in options.arguments):
        given.pop("duplicates", None)
    return kind(**given)


def set_files(options: Namespace) -> list[str]:
    """List the files of gene sets. A download that cannot be kept is still made only once."""
    if "set_files" not in options:
        reading = collect(Reading, options)
        options.set_files = Downloads().set_files(options.sets, reading)
        options.ontology = Downloads().with_ontology(options.sets, reading).ontology
    return options.set_files


def load_evidence(options: Namespace) -> SetsAndNames:
    """Load the sets and the tables of names."""
    files = set_files(options)
    reading = collect(Reading, options)
    tables = Downloads().name_tables(reading.translate)
    translator = load_translator(tables, reading, collect(Preparation, options))
    return SetsAndNames(files, reading, translator)


def read_study(options: Namespace) -> PreparedStudy:
    """Read the files, match their samples and prepare the expression."""
    reading, steps = collect(Reading, options), collect(Preparation, options)
    evidence = load_evidence(options)
    X = read_values(options.expression, reading, evidence.known_genes)
    sets, translation, samples = evidence.sets(X.columns), None, None
    if not (options.command == "score" and METHODS[options.method].within_sample):
        _check_cohort(X, options)
    if evidence.translator is not None:
        X, sets, translation = evidence.translator.to_common_names(X, sets)
    if options.outcome is not None:
        by, label = options.subset or (None, None)
        columns = replace(collect(Columns, options), by=by)
        samples = read_samples(options.outcome, columns, reading, X.index, options.expression)
        samples = samples.in_group(label)
        X = X.loc[samples.names]
    return PreparedStudy(sets, prepared(X, steps), samples, translation)


def shared_parameters(options: Namespace) -> dict[str, Any]:
    """Collect the parameters that the command's estimator has in common with the others."""
    with_samples = {"gene_score": options.gene_score} if "gene_score" in options else {}
    return {
        **with_samples,
        "restandardize": None if options.restandardize == "none" else options.restandardize,
        "min_size": options.min_size,
        "max_size": options.max_size,
        "nan_policy": options.nan_policy,
        "n_jobs": options.jobs,
        "use_weights": options.use_weights,
    }


def _check_cohort(X: pd.DataFrame, options: Namespace) -> None:
    if len(X) == 1:
        raise ValueError(
            f"{options.expression} has one sample, {quote(X.index[0])}. {NEEDS_A_COHORT}"
        )
    if not options.normalize_counts:
        warn_of_scale(telling_samples(X.to_numpy()), will_be_logged=options.log2)
