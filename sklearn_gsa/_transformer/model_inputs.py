"""A fitted model as a function of its set features and its other inputs."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from .._core.features import METHODS
from .composites import SIDE_BY_SIDE, Branch, branches_of, holds_sets, steps_of
from .estimator import GeneSetTransformer

# Of the output's size. Rounding stays far below this, and any real bend far above.
_LINEAR_TOLERANCE = 1e-7
_PROBES_AT_ONCE = 256


class Source(NamedTuple):
    """A transformer, what it was given, and the place of its first feature among the inputs."""

    transformer: GeneSetTransformer
    X: Any
    first: int

    @property
    def places(self) -> slice:
        """Where its features stand among the inputs."""
        return slice(self.first, self.first + len(self.transformer._names))


@dataclass(frozen=True)
class Inputs:
    """What enters some steps, and how to run those steps on other values.

    `origin` is the point that contributions are measured from. `passed_to` is the column of the
    result of `run` that repeats an input whose mean is not known to be 0, and else -1.
    """

    values: np.ndarray
    names: list[str]
    sources: list[Source]
    run: Callable[[np.ndarray], Any]
    origin: np.ndarray
    passed_to: np.ndarray


class LinearForm(NamedTuple):
    """The outputs are ``baseline + (inputs - origin) @ slopes``."""

    baseline: np.ndarray
    slopes: np.ndarray


def output_method(predictor: Any) -> str:
    """Name the method that gives a predictor's output, on its linear scale if it has one."""
    return next(
        m for m in ("decision_function", "predict_proba", "predict") if hasattr(predictor, m)
    )


def gives_labels(predictor: Any, method: str) -> bool:
    """Tell whether the output is a class, as of hard voting. Two numbers can stand for theirs."""
    classes = getattr(predictor, "classes_", None)
    if method != "predict" or not isinstance(classes, np.ndarray):
        return False
    return len(classes) > 2 or classes.dtype.kind not in "biuf"


def output_of(predictor: Any, method: str, X: Any) -> np.ndarray:
    """Return samples by outputs. Two classes have one output, which rises with the last."""
    output = np.asarray(getattr(predictor, method)(X))
    if by_class := gives_labels(predictor, method):
        output = output[:, None] == predictor.classes_
    output = np.asarray(output, dtype=float)
    if (by_class or method == "predict_proba") and output.shape[1] == 2:
        output = output[:, 1]
    return output.reshape(len(output), -1)


def inputs_of(steps: list[Any], X: Any) -> Inputs:
    """Split a chain of transformers at the step that makes set features."""
    place = next(k for k, step in enumerate(steps) if holds_sets(step))
    for step in steps[:place]:
        X = step.transform(X)
    holder, later = steps[place], steps[place + 1 :]
    inputs = _side_by_side(holder, X) if isinstance(holder, SIDE_BY_SIDE) else _sets(holder, X)
    for step in later:
        inputs = followed_by(inputs, step, step.transform)
    return inputs


def followed_by(inputs: Inputs, step: Any, method: Callable[[Any], Any]) -> Inputs:
    """Add a step to the end of `run`."""

    def run(values: np.ndarray) -> Any:
        result = inputs.run(values)
        if isinstance(result, np.ndarray) and hasattr(step, "feature_names_in_"):
            result = pd.DataFrame(result, columns=step.feature_names_in_)
        return method(result)

    origin, passed = inputs.origin.copy(), inputs.passed_to >= 0
    if np.ndim(getattr(step, "mean_", 0)) == 1:
        # A scaler or a Cox model knows the training mean of an input such as age.
        origin[passed] = step.mean_[inputs.passed_to[passed]]
    return replace(inputs, run=run, origin=origin, passed_to=np.full(len(origin), -1))


def linear_form(inputs: Inputs, output: np.ndarray) -> LinearForm | None:
    """Find the slopes by running the model, and return them only if they give back its `output`.

    That covers any linear predictor after any scaler, selector or PCA, and can mislabel none.
    """
    try:
        with np.errstate(all="ignore"):
            return _probe(inputs, output)
    except ValueError:  # An input is text, or a step refuses values that no sample has.
        return None


def _probe(inputs: Inputs, output: np.ndarray) -> LinearForm | None:
    origin = inputs.origin
    changes = inputs.values.astype(float) - origin
    baseline = inputs.run(origin[None])[0]
    tolerance = _LINEAR_TOLERANCE * (np.abs(output).max() + np.abs(baseline).max())
    mirrored = inputs.run(origin - changes[:_PROBES_AT_ONCE])
    if not np.allclose(mirrored + output[:_PROBES_AT_ONCE], 2 * baseline, rtol=0, atol=tolerance):
        return None
    slopes = np.empty((len(origin), len(baseline)))
    for first in range(0, len(origin), _PROBES_AT_ONCE):
        unit_steps = np.eye(min(_PROBES_AT_ONCE, len(origin) - first), len(origin), first)
        slopes[first : first + _PROBES_AT_ONCE] = inputs.run(origin + unit_steps) - baseline
    is_linear = np.allclose(baseline + changes @ slopes, output, rtol=0, atol=tolerance)
    return LinearForm(baseline, slopes) if is_linear else None


def _sets(transformer: GeneSetTransformer, X: Any) -> Inputs:
    features = np.asarray(transformer.transform(X))
    # A sample with every gene at its mean scores 0 on every set.
    origin, passed_to = np.zeros(features.shape[1]), np.full(features.shape[1], -1)
    if METHODS[transformer._method].within_sample:  # But not by ranks: a scaler knows their mean.
        passed_to = np.arange(features.shape[1])
    names, sources = list(transformer._names), [Source(transformer, X, 0)]
    return Inputs(features, names, sources, np.asarray, origin, passed_to)


def _others(branch: Branch, X: Any) -> Inputs:
    part = branch.transformer
    values = _dense(X if isinstance(part, str) else part.transform(X))
    places = np.arange(values.shape[1])
    # Without column names, number the inputs as in the whole of X, not as in the branch.
    by_position = np.ravel(branch.columns).dtype.kind in "iu"
    given = [f"x{column}" for column in np.ravel(branch.columns)] if by_position else None
    try:
        names = list(map(str, part.get_feature_names_out(given)))
    except AttributeError:
        names = [f"{branch.name}__{place}" for place in places]
    return Inputs(values, names, [], np.asarray, np.zeros(len(places)), places)


def _side_by_side(step: Any, X: Any) -> Inputs:
    branches = branches_of(step)
    parts = [
        inputs_of(steps_of(branch.transformer), branch.select(X))
        if holds_sets(branch.transformer)
        else _others(branch, branch.select(X))
        for branch in branches
    ]
    weights = [(step.transformer_weights or {}).get(branch.name, 1) for branch in branches]
    firsts = np.cumsum([0, *(len(part.names) for part in parts)])

    def run(values: np.ndarray) -> np.ndarray:
        pieces = zip(parts, weights, np.split(values, firsts[1:-1], axis=1), strict=True)
        return np.hstack([weight * _dense(part.run(piece)) for part, weight, piece in pieces])

    sources, passed_to, n_outputs = [], [], 0
    for part, weight, first in zip(parts, weights, firsts, strict=False):
        sources += [source._replace(first=source.first + first) for source in part.sources]
        is_passed = (part.passed_to >= 0) & (weight == 1)
        passed_to.append(np.where(is_passed, part.passed_to + n_outputs, -1))
        n_outputs += _dense(part.run(part.values[:1])).shape[1]
    values = np.hstack([part.values for part in parts])
    origin = np.concatenate([part.origin for part in parts])
    names = _distinct_names(branches, parts)
    return Inputs(values, names, sources, run, origin, np.concatenate(passed_to))


def _distinct_names(branches: list[Branch], parts: list[Inputs]) -> list[str]:
    """Give a name its branch as a prefix only where another branch has it too."""
    uses = Counter(name for part in parts for name in part.names)
    return [
        name if uses[name] == 1 else f"{branch.name}__{name}"
        for branch, part in zip(branches, parts, strict=True)
        for name in part.names
    ]


def _dense(values: Any) -> np.ndarray:
    return values.toarray() if sparse.issparse(values) else np.asarray(values)
