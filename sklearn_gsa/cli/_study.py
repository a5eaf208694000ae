"""From the command's files to the estimators' arguments."""

from argparse import Namespace
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._gene_sets import GeneSets
from .._support.messages import count, examples, quote, warn
from ..io._outcomes.reader import load_outcome
from ..preprocessing import CountNormalizer
from ._console import Console
from ._genes import read_genes
from ._samples import as_measured


@dataclass
class Study:
    """Everything read, with the samples in the expression's order."""

    sets: GeneSets
    X: pd.DataFrame
    y: pd.Series | pd.DataFrame | None = None
    blocks: pd.Series | None = None
    covariates: pd.DataFrame | None = None
    translation: pd.DataFrame | None = None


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


def read_study(options: Namespace, console: Console) -> Study:
    """Read the files, match their samples and prepare the expression."""
    X, sets, translation = read_genes(options, console)
    study = Study(sets, X, translation=translation)
    if options.outcome is not None:
        with console.reading("outcome"):
            _add_outcome(study, options)
    study.X = prepared(study.X, options)
    return study


def _add_outcome(study: Study, options: Namespace) -> None:
    covariates = list(dict.fromkeys([*options.covariates, *options.categorical]))
    blocks = [] if options.blocks is None else [options.blocks]
    y, further = load_outcome(
        options.outcome,
        column=options.column,
        time=options.time,
        event=options.event,
        invert_event=options.invert_event,
        sample_column=options.sample_column,
        as_labels=options.as_labels or bool(options.cross),
        cls_convention=options.cls_convention,
        header_line=options.outcome_header_line,
        decimal=options.outcome_decimal,
        encoding=options.encoding,
        sheet=options.outcome_sheet,
        known_samples=study.X.index,
        labels=[*blocks, *options.categorical, *options.cross],
        values=covariates,
    )
    if isinstance(y.index, pd.RangeIndex):
        if len(y) != len(study.X):
            raise ValueError(
                f"{options.outcome} has {count(len(y), 'sample')}, but {options.expression} has "
                f"{len(study.X):,}: {examples(study.X.index)}. Without sample names, the outcome "
                "must list every sample, in the same order."
            )
        names = study.X.index
    else:
        names = as_measured(y.index, study.X.index)
    y = y.set_axis(names)
    further = {name: column.set_axis(names) for name, column in further.items()}
    samples = _shared_samples(study.X.index, y.index, options)
    for name, values in {"outcome": y, **{quote(name): further[name] for name in further}}.items():
        missing = pd.DataFrame(values).loc[samples].isna().any(axis=1).to_numpy()
        _warn_left_out(samples[missing], f"with no {name}")
        samples = samples[~missing]
    if samples.empty:
        raise ValueError(f"No sample is left with all its values. Check {options.outcome}.")
    study.X, study.y = study.X.loc[samples], y.loc[samples]
    if options.cross:
        study.y = _crossed([study.y, *(further[name].loc[samples] for name in options.cross)])
    if blocks:
        study.blocks = further[options.blocks].loc[samples]
    if covariates:
        study.covariates = pd.DataFrame({name: further[name].loc[samples] for name in covariates})
        study.covariates = study.covariates.astype(dict.fromkeys(options.categorical, "category"))


def _crossed(columns: list[pd.Series]) -> pd.Series:
    """Give each combination of labels a class of its own."""
    table = pd.concat(columns, axis=1).astype(str)
    classes = table.agg(".".join, axis=1)
    distinct = classes[~table.duplicated()]
    if distinct.duplicated().any():
        raise ValueError(
            f"--cross gives different combinations the one name {quote(distinct.mode()[0])}. "
            "Take the dots out of the labels."
        )
    return classes


def _shared_samples(measured: pd.Index, described: pd.Index, options: Namespace) -> pd.Index:
    shared = measured[measured.isin(described)]
    if shared.empty:
        raise ValueError(
            f"The files share no sample name: {options.expression} has {examples(measured, 3)}, "
            f"and {options.outcome} has {examples(described, 3)}. Name the sheet's column of "
            "these samples with --sample-column, or check that it is the right sheet."
        )
    _warn_left_out(measured[~measured.isin(shared)], f"found only in {options.expression}")
    _warn_left_out(described[~described.isin(shared)], f"found only in {options.outcome}")
    return shared


def _warn_left_out(samples: pd.Index, reason: str) -> None:
    if len(samples):
        warn(f"Left out {count(len(samples), 'sample')} {reason}: {examples(samples, 50)}.")


def prepared(X: pd.DataFrame, options: Namespace) -> pd.DataFrame:
    """Apply the steps that the options ask for, in their order."""
    values, genes = X.to_numpy(), X.columns
    if options.floor is not None:
        values = np.maximum(values, options.floor)
    if options.normalize_counts:
        normalizer = CountNormalizer(min_count=options.min_count)
        values = normalizer.fit_transform(pd.DataFrame(values, X.index, genes))
        genes = genes[normalizer.support_]
        if len(dropped := X.columns[~normalizer.support_]):
            warn(
                f"Left out {len(dropped):,} of {count(X.shape[1], 'gene')} as barely expressed, by "
                f"min_count={options.min_count:g}: {examples(dropped, 3)}."
            )
    if options.log2:
        values = values + options.pseudocount
        if (low := values <= 0).any():
            sample, gene = np.unravel_index(low.argmax(), low.shape)
            raise ValueError(
                f"--log2 needs values above 0, but {count(low.sum(), 'value is', 'values are')} "
                f"not, as for the gene {quote(X.columns[gene])} in the sample "
                f"{quote(X.index[sample])}. Add --pseudocount 1 for zeros or --floor 1 for "
                "negative values, or leave out --log2 if the data are logarithms already."
            )
        values = np.log2(values)
    X = pd.DataFrame(values, X.index, genes, copy=False)
    if options.standardize_samples:
        spread = X.std(axis=1)
        if (flat := ~(spread > 0)).any():
            raise ValueError(f"These samples do not vary: {examples(X.index[flat])}. Remove them.")
        X = X.sub(X.mean(axis=1), axis=0).div(spread, axis=0)
    return X
