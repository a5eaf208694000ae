"""Checks of the tests' parameters."""

from __future__ import annotations

from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from .._core.nulls import NULL_MODELS
from .._core.statistics import STATISTICS
from .._inputs.contrast import contrast_weights
from .._inputs.parameters import check_choice, check_integer, check_shared_parameters
from .._support.messages import quote

if TYPE_CHECKING:
    from .base import BaseSetTest
    from .estimator import GeneSetTest


def check_test_parameters(test: BaseSetTest) -> None:
    """Check the parameters of the statistic and the draws, which every test has."""
    if not callable(test.statistic):
        check_choice("statistic", test.statistic, STATISTICS, " or a callable")
    check_choice("alternative", test.alternative, ["two-sided", "up", "down"])
    check_choice("keep_null", test.keep_null, [True, False])
    check_choice("progress", test.progress, ["auto", True, False])
    check_integer("n_permutations", test.n_permutations, 0, "auto")
    check_fdr(test.fdr)
    check_choice("pool", test.pool, [True, False])
    if test.pool:
        _check_is_mean(test, "pool=True")


def check_fdr(fdr: object) -> None:
    """Raise unless `fdr` could be a false discovery rate."""
    if not (isinstance(fdr, Real) and 0 < float(fdr) < 1):
        raise ValueError(f"fdr must lie between 0 and 1, as 0.1 does, not {quote(fdr)}.")


def check_parameters(test: GeneSetTest) -> None:
    """Raise for a parameter, or a combination of them, that no data could make right."""
    check_shared_parameters(test)
    check_test_parameters(test)
    check_choice("null_model", test.null_model, NULL_MODELS)
    check_choice("z_transform", test.z_transform, [True, False])
    if test.s0 != "auto" and not (isinstance(test.s0, Real) and 0 <= float(test.s0) < np.inf):
        raise ValueError(f"s0 must be a number from 0 up, or 'auto', not {quote(test.s0)}.")
    check_choice("studentize", test.studentize, [True, False])
    if test.studentize:
        _check_studentized(test)
    elif test.pool:
        raise ValueError(
            "pool=True needs studentize=True, which puts all sets on the one scale that lets them "
            "share their draws. Add it, or leave out the pooling."
        )
    if test.contrast is not None:
        _check_contrast(test)


def _check_is_mean(test: BaseSetTest, setting: str) -> None:
    if test.statistic not in ("maxmean", "mean", "absmean"):
        name = repr(test.statistic) if isinstance(test.statistic, str) else "a function"
        raise ValueError(
            f"{setting} needs a statistic that is a mean over the set's genes, and "
            f"{name} is not. Use statistic='maxmean', 'mean' or 'absmean', or leave it out."
        )


def _check_studentized(test: GeneSetTest) -> None:
    _check_is_mean(test, "studentize=True")
    if test.restandardize is None:
        raise ValueError(
            "studentize=True compares a set with other genes, and restandardize=None asks not "
            "to. Leave out one of the two."
        )
    if test.null_model == "randomization":
        raise ValueError(
            "studentize=True measures each set's noise in draws of the outcome, which "
            "null_model='randomization' does not make. Use 'permutation' or 'rotation'."
        )


def _check_contrast(test: GeneSetTest) -> None:
    contrast_weights(test.contrast)
    if test.gene_score in ("f", "cox"):
        raise ValueError(
            f"A contrast is scored by t, not by gene_score={test.gene_score!r}. Use 't', "
            "'moderated_t' or 'auto', or leave the contrast out."
        )
    if test.positive_class is not None:
        raise ValueError(
            'positive_class is for a test without a contrast, which says itself what "up" '
            "means. Leave it out, and put that class first in the contrast."
        )
