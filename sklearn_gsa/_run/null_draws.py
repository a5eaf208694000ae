"""Checking a comparison's design, and choosing its null draws, before any gene is looked at."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._core.arrangements import Arrangements
from .._significance import GeneSetTest
from .._study.samples import Samples
from .._support.messages import logged_warnings
from .comparisons import Comparison, check_classes

N_DRAWS = 10_000


class Design(NamedTuple):
    """`GeneSetTest`'s parameters for one comparison, and the facts that decided them."""

    settings: dict[str, Any]
    n_arrangements: int
    #: The degrees of freedom that the compared samples leave for their variation.
    n_spare: int


def check_design(comparison: Comparison, samples: Samples) -> Design:
    """Raise whatever the fit would raise of the design, by fitting a few made-up genes."""
    is_survival = isinstance(samples.y, pd.DataFrame)
    check_classes(comparison, samples)
    settings: dict[str, Any] = {"gene_score": "cox" if is_survival else "moderated_t"}
    if comparison.contrast is not None:
        is_pair = len(comparison.contrast) == 2
        settings["contrast"] = tuple(comparison.contrast) if is_pair else comparison.contrast
    noise = pd.DataFrame(
        np.random.default_rng(0).normal(size=(len(samples.names), 3)), samples.names
    )
    # The real fit gives these warnings again.
    with warnings.catch_warnings(action="ignore"), logged_warnings() as unwanted:
        test = GeneSetTest({}, **settings)
        model = test._prepare_study(noise, samples.y, **samples.design).model
        unwanted.clear()

    strata = model.design.strata
    n_arrangements = Arrangements(model.labels, strata).count
    rotates = n_arrangements < N_DRAWS and not is_survival
    settings["null_model"] = "rotation" if rotates else "permutation"
    n_spare = len(strata) - len(np.unique(strata)) - 1
    n_spare = min(n_spare, model.design.n_samples - model.design.rank - 1)
    if is_survival:
        n_spare = min(n_spare, int(samples.y["event"].sum()))
    return Design(settings, n_arrangements, n_spare)


def describe_draws(designs: dict[str, Design]) -> list[str]:
    """Say which null draws the comparisons get, and why, in a line for each kind."""
    by_reason: dict[str, list[str]] = {}
    for name, design in designs.items():
        by_reason.setdefault(_reason(design, designs), []).append(name)
    if len(by_reason) == 1:
        return [f"Taking p-values from {reason}." for reason in by_reason]
    return [f"For {'; '.join(names)}: p-values from {why}." for why, names in by_reason.items()]


def _reason(design: Design, designs: dict[str, Design]) -> str:
    if design.settings["null_model"] == "rotation":
        most = max(d.n_arrangements for d in designs.values() if d.n_arrangements < N_DRAWS)
        return (
            f"{N_DRAWS:,} rotations, since the samples have no more than {most:,} arrangements, "
            "too few for permutations"
        )
    if design.n_arrangements <= N_DRAWS:
        return "all permutations of the samples, since survival cannot be rotated"
    return f"{N_DRAWS:,} permutations, since the samples have more arrangements than that"
