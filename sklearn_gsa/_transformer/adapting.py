"""`adapt`: carrying a fitted model over to another cohort."""

import copy
from typing import Any, TypeVar

import numpy as np
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import FeatureUnion, Pipeline

from .._core.features import METHODS
from .._core.features.undetected import find_floor, learn_lines, lies_on_floor
from .._inputs.genes import is_constant
from .._inputs.names import find_names
from .._support.messages import count, examples, warn
from ..preprocessing import CountNormalizer
from .composites import (
    Branch,
    branches_of,
    check_model,
    holds_sets,
    leaves_of,
    steps_of,
    wrapped_attribute,
)
from .estimator import GeneSetTransformer
from .passes import screen_columns
from .rank_limits import typical_rows
from .shift import ScaleCheck

Model = TypeVar("Model")

# With fewer, a gene's standard deviation is too often a fraction of the true one.
_FEWEST_REFERENCE_SAMPLES = 8


def adapt(model: Model, X: Any) -> Model:
    """Return a copy of a fitted model that standardizes genes by another cohort's samples.

    A gene's mean and standard deviation do not carry over to another platform or laboratory. The
    copy takes them from `X`, and keeps all that was learnt from the outcome. It then scores any
    sample from that source, alone or in a batch.

    Parameters
    ----------
    model : GeneSetTransformer, or a Pipeline or search that has one
        Fitted. The transformer may follow a `CountNormalizer`, and may be inside a
        ColumnTransformer, FeatureUnion or FrozenEstimator. Other inputs, such as age, keep their
        training scale.
    X : DataFrame, array, sparse matrix or AnnData of shape (n_samples, n_columns)
        Reference samples from the new source, without labels, in the form that the model takes.
        At least 8 are needed, and 15 or more are better. **They must have about the training
        samples' mix of classes**: a model adapted on patients alone calls some of them healthy.

    Returns
    -------
    The type of `model`
        It matches genes by name, as with ``align_genes=True``. A gene that is absent from `X`, or
        constant in it, counts as average in every later sample. Over half is an error. Scores of
        ranks keep a sample's undetected genes tied, if the training samples had such genes too.

    See Also
    --------
    sklearn_gsa.exceptions.ShiftWarning : Says when a model needs this.

    Examples
    --------
    >>> from sklearn.linear_model import LogisticRegression
    >>> from sklearn.pipeline import make_pipeline
    >>> from sklearn_gsa import GeneSetTransformer, adapt, datasets
    >>> study = datasets.make_study(random_state=0)
    >>> model = make_pipeline(GeneSetTransformer(study.gene_sets), LogisticRegression())
    >>> model = model.fit(study.X, study.y)
    >>> elsewhere = 3 * study.X - 20
    >>> adapted = adapt(model, elsewhere)
    >>> bool(adapted.predict(elsewhere[:1])[0] == model.predict(study.X[:1])[0])
    True
    """
    check_model(model, "adapt")
    _refuse_hidden_transformers(model)
    folds = getattr(model, "cv", None)  # A search may hold a generator, which cannot be copied.
    return _adapted(copy.deepcopy(model, {id(folds): folds}), X)


def _refuse_hidden_transformers(model: Any) -> None:
    """Raise if a step that cannot be opened holds a fitted transformer, which would be skipped."""
    for step in leaves_of(model):
        if isinstance(step, GeneSetTransformer):
            continue
        parts: dict[int, Any] = {}
        copy.deepcopy(step, parts)  # Copying visits all that the step holds, however it holds it.
        transformers = (part for part in parts.values() if isinstance(part, GeneSetTransformer))
        if any(hasattr(transformer, "mean_") for transformer in transformers):
            raise TypeError(
                f"adapt cannot reach the GeneSetTransformer inside a {type(step).__name__}, which "
                "would stay on the training scale. Make that transformer a step of a Pipeline, "
                "ColumnTransformer or FeatureUnion, ahead of any ensemble or calibrator."
            )


def _adapted(model: Any, X: Any) -> Any:
    """Adapt `model` in place where that can be done, and return what should stand for it."""
    if attribute := wrapped_attribute(model):
        setattr(model, attribute, _adapted(getattr(model, attribute), X))
    elif isinstance(model, Pipeline):
        model.steps = _adapted_steps(model.steps, X)
    elif isinstance(model, FeatureUnion):
        model.transformer_list = [
            (name, _adapted(part, X) if _takes_genes(part) else part)
            for name, part in model.transformer_list
        ]
    elif isinstance(model, ColumnTransformer):
        return _adapted_columns(model, X)
    elif isinstance(model, CountNormalizer):
        model._expect_genes_of(X)
    elif isinstance(model, GeneSetTransformer):
        _restandardize(model, X)
    return model


def _adapted_steps(steps: list[tuple[str, Any]], X: Any) -> list[tuple[str, Any]]:
    steps = list(steps)
    last = max((k for k, (_, step) in enumerate(steps) if holds_sets(step)), default=len(steps) - 1)
    for k, (name, step) in enumerate(steps[: last + 1]):
        steps[k] = name, (step := _adapted(step, X))
        if k < last and steps_of(step):
            X = step.transform(X)
    return steps


def _adapted_columns(step: ColumnTransformer, X: Any) -> ColumnTransformer:
    branches, any_narrowed = [], False
    for branch in branches_of(step):
        if _takes_genes(branch.transformer):
            columns = _columns_present(branch, X)
            any_narrowed |= columns != branch.columns
            branch = branch._replace(columns=columns)
            branch = branch._replace(transformer=_adapted(branch.transformer, branch.select(X)))
        else:
            branch.select(X)  # Raises if a column is absent.
        branches.append(branch)
    if any_narrowed:
        step = _with_other_columns(step, branches, X)
    adapted = {branch.name: branch.transformer for branch in branches}
    step.transformers_ = [
        (name, adapted.get(name, part), columns) for name, part, columns in step.transformers_
    ]
    return step


def _takes_genes(model: Any) -> bool:
    return any(isinstance(step, GeneSetTransformer | CountNormalizer) for step in leaves_of(model))


def _columns_present(branch: Branch, X: Any) -> list:
    """Return the columns of X that hold the branch's genes."""
    if not (hasattr(X, "columns") and isinstance(branch.columns[0], str)):
        return branch.columns
    labels = list(X.columns)
    places = find_names(branch.columns, labels)
    if (places < 0).all():
        raise ValueError(
            f"X has none of the genes of the step {branch.name!r} ({examples(branch.columns, 4)}); "
            f"it has {examples(labels, 4)}. Give it as samples by genes, named as in training."
        )
    return [labels[place] for place in dict.fromkeys(places[places >= 0])]


def _with_other_columns(
    step: ColumnTransformer, branches: list[Branch], X: Any
) -> ColumnTransformer:
    """Fit a twin around the frozen branches: a ColumnTransformer insists on its fitted columns."""
    named = [branch for branch in branches if branch.name != "remainder"]
    rest = [FrozenEstimator(branch.transformer) for branch in branches if branch not in named]
    twin = clone(step)
    patterns = {name: pattern for name, pattern, _ in twin.transformers}
    remainder = twin.remainder
    twin.transformers = [(name, FrozenEstimator(part), columns) for name, part, columns in named]
    twin.remainder = rest[0] if rest else "drop"
    wanted = dict.fromkeys(
        name for branch in branches for name in np.ravel(branch.columns).tolist()
    )
    twin.fit(X[list(wanted)])

    twin.transformers = [(name, patterns[name], columns) for name, _, columns in named]
    twin.remainder = remainder
    twin.sparse_output_ = step.sparse_output_
    return twin


def _restandardize(transformer: GeneSetTransformer, X: Any) -> None:
    transformer.align_genes = True
    # An earlier adapt may have set genes aside that these samples do have.
    usable = ~transformer._genes.isin(transformer.excluded_genes_.index)
    expression, columns, _ = transformer._locate_genes(X, usable)
    n_samples = expression.values.shape[0]
    if n_samples < _FEWEST_REFERENCE_SAMPLES:
        raise ValueError(
            f"adapt needs at least {_FEWEST_REFERENCE_SAMPLES} reference samples to learn each "
            f"gene's mean and standard deviation, and does better with 15, but X has {n_samples}. "
            "Adapt once on unlabelled samples from the new source; the result scores single ones."
        )
    used, floors = transformer._used, None
    if METHODS[transformer._method].within_sample:
        if transformer._training_scale is None:
            transformer._training_scale = _training_scale(transformer)
        floors = _floors(transformer, typical_rows(expression.values, columns[used]))
    # Where many genes are undetected, one that the reference never detects is still of use.
    screened = screen_columns(
        expression, columns, transformer.nan_policy, transformer.n_jobs, for_ranks=bool(floors)
    )
    mean, scale = screened.mean_and_scale()
    _report_unusable(transformer, present=columns >= 0, usable=~np.isnan(scale))
    transformer._tables.pop("detected_lines", None)
    if floors:
        training, reference = transformer._training_scale, np.array([mean[used], scale[used]])
        transformer._tables["detected_lines"] = learn_lines(training, reference, floors, n_samples)
    varying = np.where(is_constant(mean, mean + scale), np.nan, scale)
    check = ScaleCheck.learn(expression.values, columns, mean, varying, used)
    transformer.mean_, transformer.scale_, transformer._scale_check = mean, scale, check.to_dict()


def _floors(transformer: GeneSetTransformer, rows: np.ndarray) -> tuple[float, float] | None:
    """Return the value of undetected genes in training and in `rows`, if both have many."""
    floor = find_floor(rows, transformer._method)
    training_floor = transformer._tables.get("floor")
    if training_floor is None:  # An earlier release did not keep it.
        mean, scale = transformer._training_scale
        training_floor = floor if lies_on_floor(mean, scale, floor) else np.nan
    return None if np.isnan(training_floor + floor) else (float(training_floor), floor)


def _training_scale(transformer: GeneSetTransformer) -> np.ndarray:
    """Keep what each gene is brought to before it is ranked: its training mean and deviation."""
    used = transformer._used
    if not transformer.scale_[used].any():
        raise ValueError(
            "adapt brings each gene to its training mean and standard deviation, but the model was "
            "fitted on one sample, or on identical ones. Fit it on a cohort, or use it as it is."
        )
    return np.array([transformer.mean_[used], transformer.scale_[used]])


def _report_unusable(
    transformer: GeneSetTransformer, present: np.ndarray, usable: np.ndarray
) -> None:
    """Speak of the genes that X has but cannot standardize. Absent ones have had their warning."""
    used = transformer._used
    flat = transformer._genes[used[present[used] & ~usable[used]]]
    if flat.empty:
        return
    finding = (
        f"{len(flat):,} of the {count(len(used), 'gene')} that the features use are constant or "
        f"mostly missing in the reference samples ({examples(flat, 3)})."
    )
    if 2 * usable[used].sum() < len(used):
        raise ValueError(f"{finding} Under half are left. Give more reference samples.")
    warn(f"{finding} They count as average in every sample.")
