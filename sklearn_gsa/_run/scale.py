"""Choosing the steps that bring the values to a log scale."""

from dataclasses import replace

import numpy as np
import pandas as pd

from .._inputs.scale import are_counts, are_unlogged, telling_samples
from .._study.options import Preparation
from .._support.messages import count, examples, quote, warn
from .comparisons import Say

MIN_COUNT = 10
# salmon, kallisto and RSEM give fractions only to genes that share reads. A TPM is seldom whole.
_LEAST_WHOLE_SHARE = 0.25
# On the log scale. Normalized samples differ by far less.
_MOST_LEVEL_RANGE = 1.5
# As a share of the median library.
_LEAST_DEPTH = 0.1


def choose_preparation(X: pd.DataFrame, given: Preparation, say: Say) -> Preparation:
    """Judge the scale from the values, unless the caller has named it."""
    min_count = given.min_count or MIN_COUNT
    if given.normalize_counts or given.log2:
        say("Preparing the values as you asked.")
        return replace(given, min_count=min_count if given.normalize_counts else None)
    values = telling_samples(X.to_numpy())
    is_unlogged = are_unlogged(values)
    are_estimates = is_unlogged and not are_counts(values) and _are_often_whole(values)
    if are_estimates or are_counts(values):
        whole = "often whole, as estimated counts are" if are_estimates else "whole numbers"
        say(
            f"Taking the values for counts, since they are {whole}: using TMM log2 counts per "
            f"million, of the genes that reach {min_count:g} reads."
        )
        return replace(given, normalize_counts=True, min_count=min_count)

    lowest, highest = np.nanmin(X.to_numpy()), np.nanmax(values)
    if not is_unlogged:
        say(
            f"Using the values as they are, since they look like logarithms ({lowest:.3g} to "
            f"{highest:.3g})."
        )
        return replace(given, min_count=None)
    step = "log2 of the values" if lowest > 0 else "log2(value + 1)"
    step += ", with negative values as 0" * bool(lowest < 0)
    say(f"Taking {step}, since they reach {highest:,.0f} and so are not logarithms.")
    floor = 0.0 if lowest < 0 and given.floor is None else given.floor
    return replace(given, floor=floor, min_count=None, log2=True, pseudocount=float(lowest <= 0))


def warn_if_not_normalized(X: pd.DataFrame) -> None:
    """Warn if the samples' logarithms lie at levels that only their depth would explain."""
    levels = X.quantile(0.75, axis=1)
    if levels.max() - levels.min() > _MOST_LEVEL_RANGE:
        warn(
            f"The samples do not look normalized: their upper quartiles run from "
            f"{levels.min():.1f} ({quote(levels.idxmin())}) to {levels.max():.1f} "
            f"({quote(levels.idxmax())}) on the log scale. Normalize them first, or give raw "
            "counts. If these are estimated counts, round them to whole numbers."
        )


def warn_of_failed_libraries(counts: pd.DataFrame, y: pd.Series | pd.DataFrame) -> None:
    """Warn of samples with far fewer reads than the others. The test warns of a whole class."""
    reads = counts.sum(axis=1)
    is_shallow = reads < _LEAST_DEPTH * reads.median()
    if isinstance(y, pd.Series):
        classes = is_shallow.groupby(y.to_numpy())
        is_shallow &= ~(classes.transform("all") & (classes.transform("size") > 1))
    if len(shallow := reads[is_shallow].sort_values()):
        warn(
            f"Far fewer reads than usual are in {count(len(shallow), 'sample')}: "
            f"{examples(shallow.index)}, down to {shallow.iloc[0]:,.0f} against "
            f"{reads.median():,.0f}. Its noise can hide sets or mimic them. If the library "
            "failed, take it out of the sample sheet."
        )


def _are_often_whole(values: np.ndarray) -> bool:
    return np.nanmin(values) >= 0 and np.mean(values[values > 0] % 1 == 0) >= _LEAST_WHOLE_SHARE
