"""Telling a ranking that would mislead a test of gene sets from the shape of its scores."""

import re

import numpy as np
from scipy import special

from .._support.messages import count, quote, warn

_USE_THE_STATISTIC = (
    "Rank by the signed test statistic (t in limma, stat in DESeq2, scores in scanpy), or by "
    "z-values from the p-value and the sign of the fold change. read_ranking and sklearn-gsa rank "
    "do either from the whole table."
)
_WHOLE_TABLE = (
    "The test compares each set with all other genes, so it needs every gene that was tested: "
    "export the whole table. For significant genes alone, use overrepresentation, or sklearn-gsa "
    "enrich."
)
_LEAST_SHARE_OF_A_SIGN = 0.01
# Fewer scores than this have no shape to judge.
_FEWEST_JUDGED = 50
# Of z-values, 13% are below a quarter of their median size. A cut leaves none there.
_NEAR_ZERO, _LEAST_SHARE_NEAR_ZERO = 0.25, 0.02
# A tie counts if it holds this share of the genes, so that rounding to two decimals does not.
_SHARE_IN_A_TIE, _FEWEST_IN_A_TIE, _MOST_SHARE_TIED = 0.01, 5, 0.1
# The spread of z is 1 where nothing changes, and up to about 6 in tumour against normal tissue.
_NARROWEST_Z, _WIDEST_Z = 0.5, 10
_NAMES_OF_OTHER_SCALES = re.compile(r"log.?2?.?(fc|ratio)|fold.?change|\bl2?fc\b|log.?10", re.I)


def check_signs(scores: np.ndarray, signed: bool) -> None:
    """Refuse scores whose signs are not what the test was told."""
    n_negative, n_positive = np.count_nonzero(scores < 0), np.count_nonzero(scores > 0)
    are_fractions = not n_negative and scores.max() <= 1
    if signed and not (n_negative and n_positive):
        cause = "p-values" if are_fractions else "ranks, F statistics and absolute values"
        raise ValueError(
            f"None of the {len(scores):,} scores is {'above' if n_negative else 'below'} 0, "
            f"so they cannot tell up from down. That is so for {cause}, and for a table that was "
            f"cut down to one direction. {_USE_THE_STATISTIC} If the test has no direction and "
            "large scores mean more change, pass signed=False."
        )
    if signed and (n_rarer := min(n_negative, n_positive)) < _LEAST_SHARE_OF_A_SIGN * len(scores):
        warn(
            f"Only {n_rarer:,} of the {len(scores):,} scores {'is' if n_rarer == 1 else 'are'} "
            f"{'below' if n_rarer == n_negative else 'above'} 0, so their sign may not be the "
            f"direction of change. {_USE_THE_STATISTIC}"
        )
    if not signed and n_negative:
        raise ValueError(
            f"signed=False is for scores from 0 up, but found {count(n_negative, 'negative one')}. "
            "Leave it out. To count both directions alike, use statistic='absmean'."
        )
    if not signed and are_fractions:
        warn(
            f"All {len(scores):,} scores lie between 0 and 1, as p-values do, but the test takes "
            "large scores for evidence. If they are p-values, read them with p_column=."
        )


def warn_of_ties(scores: np.ndarray) -> None:
    """Warn if a large part of the ranking is not ranked at all."""
    values, sizes = np.unique(scores, return_counts=True)
    n_tied = sizes[sizes >= max(_SHARE_IN_A_TIE * len(scores), _FEWEST_IN_A_TIE)].sum()
    if n_tied > _MOST_SHARE_TIED * len(scores):
        warn(
            f"Many scores are tied: {n_tied:,} of {len(scores):,} genes are in large ties, and "
            f"{sizes.max():,} have the score {values[sizes.argmax()] + 0.0:g}. Genes that are not "
            "expressed cause this, and make any set of expressed genes stand out: leave them out. "
            "So do rounded scores and adjusted p-values: rank by the unrounded test statistic."
        )


def warn_if_cut(scores: np.ndarray) -> None:
    """Warn if the genes that did not change seem to have been left out."""
    n_rarer = min(np.count_nonzero(scores < 0), np.count_nonzero(scores > 0))
    if 0 < n_rarer < _LEAST_SHARE_OF_A_SIGN * len(scores):
        return  # Such scores are not centred on 0, and `check_signs` says so.
    sizes = np.abs(scores)
    bar = _NEAR_ZERO * np.median(sizes)
    n_near_zero = np.count_nonzero(sizes <= bar)
    if len(scores) >= _FEWEST_JUDGED and n_near_zero < _LEAST_SHARE_NEAR_ZERO * len(scores):
        warn(
            f"The list seems to be cut down to its significant genes: {n_near_zero:,} of its "
            f"{len(scores):,} scores lie within {bar:.2g} of 0. {_WHOLE_TABLE}"
        )


def warn_of_other_scale(scores: np.ndarray, name: str | None) -> None:
    """Warn if scores cannot be compared with the z-values that are drawn from a reference."""
    # Ties at 0 are genes that were not tested, and have their own warning.
    spread = np.median(np.abs(scores[scores != 0])) / special.ndtri(0.75)
    is_named = name and "z from" not in name and _NAMES_OF_OTHER_SCALES.search(name)
    if is_named:
        evidence = f"they are called {quote(name)}"
    elif not _NARROWEST_Z <= spread <= _WIDEST_Z:
        evidence = f"their spread is {spread:.2g}, where z-values have 1, or a few times that"
    else:
        return
    warn(
        f"The scores do not seem to be on the scale of z: {evidence}. A reference gives z-values "
        "to compare them with, so the p-values will be too large for scores on a smaller scale, "
        f"such as fold changes, and too small for scores on a larger one. {_USE_THE_STATISTIC}"
    )
