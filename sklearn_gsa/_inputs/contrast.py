"""``contrast`` and a y of classes to an outcome, and to what the model must allow for beside it.

The classes' means span k dimensions. One is the contrast, which becomes the outcome. The other
k - 1 become covariates, so the t of the outcome is that of the contrast in the full model.
"""

from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import null_space

from .._core.design import Design
from .._support.messages import count, examples, quote
from .expression import Expression
from .labels import encode, refuse_missing
from .outcome import Outcome
from .samples import as_column
from .survival import is_survival

_FORMS = (
    "two classes, as in ('treated', 'control'), or weights by class, as in "
    "{'KO.drug': 1, 'KO.none': -1, 'WT.drug': -1, 'WT.none': 1}"
)


class Contrast(NamedTuple):
    """The outcome, and the design with the other differences between the classes in it."""

    outcome: Outcome
    design: Design


def contrast_weights(contrast: Any) -> dict[Any, float]:
    """Check the parameter by itself, and return the weight of each class that it names."""
    if isinstance(contrast, tuple | list | np.ndarray | pd.Index) and len(contrast) == 2:
        first, second = contrast
        if pd.api.types.is_scalar(first) and pd.api.types.is_scalar(second):
            if first == second:
                raise ValueError(f"contrast has {quote(first)} twice. Name two different classes.")
            return {first: 1.0, second: -1.0}
    if not isinstance(contrast, Mapping | pd.Series):
        raise ValueError(
            f"contrast must be {_FORMS}, not {quote(contrast)}. For several contrasts, use "
            "analysis.compare_contrasts."
        )
    weights = dict(contrast.items())
    for label, weight in weights.items():
        if not (isinstance(weight, Real) and np.isfinite(float(weight))):
            raise ValueError(
                f"contrast gives the class {quote(label)} the weight {quote(weight)}. Give a "
                "number."
            )
    total, size = sum(weights.values()), sum(map(abs, weights.values()))
    if size == 0:
        raise ValueError(f"contrast has no weight other than 0. Give {_FORMS}.")
    if abs(total) > 1e-9 * size:
        raise ValueError(
            f"The weights of contrast sum to {total:g}, so it would test a level of expression and "
            "not a difference. Make them sum to 0: to set one class against the mean of two "
            "others, use 2, -1 and -1."
        )
    return {label: float(weight) for label, weight in weights.items()}


def as_contrast(
    contrast: Any, y: Any, expression: Expression, gene_score: str, design: Design
) -> Contrast:
    """Check the contrast against y, and add the classes to the design."""
    if y is None or is_survival(y):
        raise ValueError(
            "contrast compares classes, so y must hold each sample's class. For survival, leave "
            "contrast out."
        )
    column = as_column(y, expression, "y")
    refuse_missing(column, "The outcome y")
    codes, classes = encode(column)
    sizes = np.bincount(codes)
    if sizes.max() == 1:
        raise ValueError(
            "contrast compares classes, but y has another value in every sample. For a "
            "measurement, leave contrast out."
        )
    named = _weights_by_code(contrast_weights(contrast), classes)
    if lone := [classes[code] for code in named if sizes[code] == 1]:
        raise ValueError(
            f"y has only one sample in the class {examples(lone)}; each class of the contrast "
            "needs at least two. Compare other classes, or merge some."
        )
    weights = np.zeros(len(classes))
    weights[list(named)] = list(named.values())

    # Scaled so that its coefficient is the contrast itself, which gives s0 its units.
    values = (weights / (weights @ weights))[codes, None]
    other_differences = null_space(np.vstack([weights, np.ones(len(classes))]))[codes]
    covariates = np.hstack([design.covariates, other_differences])
    full_design = Design(design.blocks, covariates, compared=weights[codes] != 0)
    _check_testable(full_design, values)
    gene_score = "t" if gene_score == "auto" else gene_score
    return Contrast(_in_words(gene_score, values, named, classes, sizes), full_design)


def _weights_by_code(weights: dict[Any, float], classes: list) -> dict[int, float]:
    """Find the classes in y, and keep those whose weight is not 0."""
    # The command line gives 1 as "1".
    spelt = {str(label).removesuffix(".0"): code for code, label in enumerate(classes)}
    codes = spelt | {str(label): code for code, label in enumerate(classes)}
    codes |= {label: code for code, label in enumerate(classes)}
    found = [codes.get(label, codes.get(str(label))) for label in weights]
    if unknown := [label for label, code in zip(weights, found, strict=True) if code is None]:
        raise ValueError(
            f"contrast names {examples(unknown)}, which y does not have. Choose among "
            f"{examples(classes, 20)}."
        )
    if len(set(found)) < len(found):
        raise ValueError(f"contrast names a class twice: {examples(weights)}. Name each once.")
    pairs = zip(found, weights.values(), strict=True)
    return {code: weight for code, weight in pairs if code is not None and weight}


def _check_testable(design: Design, values: np.ndarray) -> None:
    if not design.standardize(values)[1].any():
        raise ValueError(
            "The contrast cannot be told from the blocks or covariates, as when each block holds "
            "only one of the compared classes. Leave out the blocks or covariates that follow the "
            "classes, or choose a contrast that varies within them. If the blocks are people or "
            "animals that were each measured again, give them as subjects."
        )
    moving = np.column_stack([design.strata, values])
    if len(np.unique(moving, axis=0)) == len(np.unique(design.strata)):
        raise ValueError(
            "No block holds two of the classes that the contrast sets against each other, so they "
            "are compared only through other classes. Give the blocks as a covariate instead."
        )


def _in_words(
    gene_score: str, values: np.ndarray, weights: dict[int, float], classes: list, sizes: np.ndarray
) -> Outcome:
    up, down = ([code for code in weights if sign * weights[code] > 0] for sign in (1, -1))
    is_pair = len(weights) == 2

    def side(codes: list[int], with_sizes: bool = False) -> str:
        terms = []
        for code in codes:
            factor = "" if is_pair or abs(weights[code]) == 1 else f"{abs(weights[code]):.3g} x "
            size = f" ({sizes[code]:,} samples)" if with_sizes else ""
            terms.append(f"{factor}{classes[code]}{size}")
        return " + ".join(terms)

    comparison = f"{side(up, with_sizes=True)} against {side(down, with_sizes=True)}"
    if n_others := len(classes) - len(weights):
        n_samples = sizes.sum() - sizes[list(weights)].sum()
        others = count(n_others, "other class", "other classes")
        comparison += f", with {others} ({count(n_samples, 'sample')}) in the model"
    meanings = f"higher in {side(up)}", f"higher in {side(down)}"
    return Outcome(gene_score, values, comparison, *meanings, classes[up[0]] if is_pair else None)
