"""Case weights for survival models and their score."""

from typing import Any

import numpy as np

from .._inputs.expression import Expression
from .._inputs.samples import check_pairing


def as_case_weights(sample_weight: Any, rows: Expression) -> np.ndarray:
    """Check that there is a weight for each row. Without any, each has 1."""
    if sample_weight is None:
        return np.ones(len(rows.values))
    weights = np.asarray(sample_weight, dtype=float)
    is_valid = weights.ndim == 1 and (np.isfinite(weights) & (weights >= 0)).all()
    if not (is_valid and weights.any()):
        raise ValueError(
            "sample_weight must hold one positive number a sample, or zero to leave one out."
        )
    check_pairing(sample_weight, rows, "sample_weight")
    return weights
