"""The contrast of the outcome that suits each set best."""

from typing import NamedTuple

import numpy as np

from ..statistics import STATISTICS
from .base import Training


class BestContrasts(NamedTuple):
    """For each set, its contrast and whether it is up there. For each listing, its gene's score."""

    column: np.ndarray
    is_up: np.ndarray
    listed_scores: np.ndarray


def best_contrasts(training: Training) -> BestContrasts:
    """Choose for each set the contrast in which its maxmean statistic is largest."""
    sets, contrasts = training.sets, np.ascontiguousarray(training.contrasts)
    tails = STATISTICS["maxmean"](sets, True)(contrasts)
    column = tails.tested("two-sided").argmax(axis=1)
    is_up = (tails.up >= tails.down)[np.arange(len(column)), column]
    scores = contrasts[sets.members, np.repeat(column, sets.sizes)]
    if sets.weights is not None:
        scores *= np.sign(sets.weights)  # The score of w z: t does not depend on the scale.
    return BestContrasts(column, is_up, scores)
