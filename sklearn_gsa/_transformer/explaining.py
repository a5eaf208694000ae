"""`explain`: what a fitted model responds to, and why it gave one sample its output."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._core.features.base import SplitsByGene
from .._inputs.chunks import dense_rows
from .._support.messages import count, examples, quote
from ..exceptions import InputWarning, ShiftWarning
from .coefficients import output_labels
from .composites import check_model, holds_sets, steps_of
from .estimator import GeneSetTransformer
from .importance import score_sets
from .model_inputs import (
    Inputs,
    followed_by,
    gives_labels,
    inputs_of,
    linear_form,
    output_method,
    output_of,
)

_FEWEST_SAMPLES_FOR_IMPORTANCE = 5


class _GeneSource(NamedTuple):
    transformer: GeneSetTransformer
    X: Any
    names: list[str]


class Explanation:
    """What `explain` found.

    A model of three or more classes has an output for each. Then `output` and `set_scores` have a
    column for each class, `baseline` is a Series, and ``by_set[label]`` is one class's table.

    Attributes
    ----------
    output : Series
        The model's output for each sample: its ``decision_function`` (the log odds, for logistic
        regression), else its ``predict_proba``, else its ``predict``. Of two classes, it rises
        with the last in ``classes_``. Where only a class is predicted, it is 1 for that class.
    output_name : str
        What the output is, in words.
    baseline : float or None
        The output for a sample with every gene at its mean. None unless the model is linear.
    by_set : DataFrame or None
        Samples by sets and other inputs: what each adds to `baseline`. A row's sum and `baseline`
        make the sample's output. None unless the model is linear.

    Examples
    --------
    See `explain`.
    """

    __module__ = "sklearn_gsa"  # So that pickles name the public path.

    output: pd.Series | pd.DataFrame
    output_name: str
    baseline: Any = None
    by_set: pd.DataFrame | None = None
    _set_scores: pd.DataFrame | None = None
    _slopes: pd.DataFrame
    _sources: list[tuple]

    @property
    def set_scores(self) -> pd.Series | pd.DataFrame:
        """Each set's maxmean score against the output: above 0 if its genes rise with it."""
        scores = self._scores_by_output().loc[self.importance.index]
        return scores if self.output.ndim == 2 else scores.iloc[:, 0].rename("score")

    @property
    def importance(self) -> pd.Series:
        """How closely each set's genes follow the output across the samples, the largest first."""
        sizes = self._scores_by_output().abs().max(axis=1)
        return sizes.sort_values(ascending=False, kind="stable").rename("importance")

    def by_gene(self, set_name: str | None = None, *, label: Any = None) -> pd.DataFrame:
        """Split a set's contribution among its genes.

        Parameters
        ----------
        set_name : str, optional
            By default all sets together, with a gene's terms in several sets added up.
        label : optional
            The class to explain, if the model has an output for each.

        Returns
        -------
        DataFrame
            Samples by genes, the largest terms first. A row's sum is the set's value in `by_set`.
        """
        self._linear_table()
        slopes = self._slopes[self._check_label(label)]
        sources = [_GeneSource(*source) for source in self._sources]
        if set_name is not None:
            sources = [source for source in sources if set_name in source.names]
            if not sources:
                raise KeyError(f"{quote(set_name)} is not one of the model's sets. See by_set.")
        tables = [_gene_terms(source, slopes[source.names], set_name) for source in sources]
        terms = pd.concat(tables, axis=1).T.groupby(level=0, sort=False).sum().T
        order = np.argsort(-terms.abs().mean().to_numpy(), kind="stable")
        return terms.iloc[:, order].set_axis(self.output.index).rename_axis(columns="gene")

    def __repr__(self) -> str:
        kind = "not linear" if self.by_set is None else "linear"
        return f"Explanation({self.output_name} of {count(len(self.output), 'sample')}; {kind})"

    def _scores_by_output(self) -> pd.DataFrame:
        if self._set_scores is None:
            raise ValueError(
                f"Importance compares samples, so it needs {_FEWEST_SAMPLES_FOR_IMPORTANCE} or "
                "more whose outputs differ. Give explain a cohort. For one sample, see by_set."
            )
        return self._set_scores

    def _linear_table(self) -> pd.DataFrame:
        if self.by_set is None:
            raise ValueError(
                "The model is not linear in its sets, so its output is no sum of contributions. "
                "Use importance, or end the Pipeline with a linear model such as "
                "LogisticRegression."
            )
        return self.by_set

    def _check_label(self, label: Any) -> Any:
        """Return the column of the output that `label` means."""
        if self.output.ndim == 1:
            if label is not None:
                raise ValueError(f"The model has one output, {self.output_name}. Leave label out.")
            return 0
        if label not in self.output.columns:
            raise ValueError(
                f"The model has several outputs. Set label to one of {examples(self.output)}."
            )
        return label


def explain(model: Any, X: Any) -> Explanation:
    """Find the sets that a model responds to and, if it is linear, what each adds to a prediction.

    For `Explanation.importance`, every gene is scored against the model's output across the
    samples, and every set by the maxmean statistic of its genes. That works for any predictor, and
    unlike a coefficient it is not split or swapped among features that are nearly alike. It shows
    what the predictions go with, not what causes the outcome, and is no test.

    Parameters
    ----------
    model : Pipeline, or a search over one
        Fitted, from a `GeneSetTransformer` to a predictor. The transformer may be inside a
        ColumnTransformer or FeatureUnion, beside other inputs.
    X : DataFrame, array, sparse matrix or AnnData of shape (n_samples, n_columns)
        The samples to explain, as for ``predict``. No labels are needed. A sample's contributions
        do not depend on the others, so one is enough; importance needs a cohort.

    Returns
    -------
    Explanation

    See Also
    --------
    sklearn_gsa.plots.importance, sklearn_gsa.plots.contributions : The pictures.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn.linear_model import LogisticRegression
    >>> from sklearn.pipeline import make_pipeline
    >>> from sklearn_gsa import GeneSetTransformer, datasets, explain
    >>> study = datasets.make_study(random_state=0)
    >>> features = GeneSetTransformer(study.gene_sets, method="weighted")
    >>> model = make_pipeline(features, LogisticRegression()).fit(study.X, study.y)
    >>> found = explain(model, study.X)
    >>> found.importance.index[0] in study.changed
    True
    >>> np.allclose(found.baseline + found.by_set.sum(axis=1), model.decision_function(study.X))
    True
    """
    check_model(model, "explain")
    *transformers, predictor = steps_of(model)
    if holds_sets(predictor) or not hasattr(predictor, "predict"):
        raise TypeError(
            "explain needs a Pipeline that ends in a predictor, but the last step is a "
            f"{type(predictor).__name__}. For the genes of a feature, see gene_weights."
        )
    method = output_method(predictor)
    last_step = partial(output_of, predictor, method)
    features = X
    for step in transformers:
        features = step.transform(features)
    outputs = last_step(features)

    found = Explanation()
    samples = _sample_names(X, len(outputs))
    labels = output_labels(predictor, outputs.shape[1], by_pair=_gives_pairs(predictor))
    found.output = pd.DataFrame(outputs, samples, labels)
    if len(labels) == 1:
        found.output = found.output.iloc[:, 0].rename("output")
    found.output_name = _name_output(predictor, method, len(labels))
    with _without_repeated_warnings():
        inputs = followed_by(inputs_of(transformers, X), predictor, last_step)
        if len(outputs) >= _FEWEST_SAMPLES_FOR_IMPORTANCE and np.ptp(outputs, axis=0).any():
            found._set_scores = _set_scores(inputs, outputs, labels)
        _add_contributions(found, inputs, outputs, labels)
    return found


@contextmanager
def _without_repeated_warnings() -> Iterator[None]:
    """Go over X again quietly: the model has said what it had to say about it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        warnings.simplefilter("ignore", ShiftWarning)
        yield


def _sample_names(X: Any, n_samples: int) -> pd.Index:
    if isinstance(X, pd.DataFrame):
        return X.index
    return getattr(X, "obs_names", pd.RangeIndex(n_samples))


def _gives_pairs(predictor: Any) -> bool:
    return getattr(predictor, "decision_function_shape", None) == "ovo"


def _name_output(predictor: Any, method: str, n_outputs: int) -> str:
    kind = type(predictor).__name__
    if gives_labels(predictor, method):
        return "call" if n_outputs > 1 else f"call of {predictor.classes_[-1]}"
    if method == "predict":
        return "log hazard ratio" if kind.startswith("Cox") else "prediction"
    name = "probability" if method == "predict_proba" else "score"
    if n_outputs > 1 or not hasattr(predictor, "classes_"):
        return name
    return f"{'log odds' if kind.startswith('Logistic') else name} of {predictor.classes_[-1]}"


def _set_scores(inputs: Inputs, outputs: np.ndarray, labels: pd.Index) -> pd.DataFrame:
    scores = np.vstack([score_sets(source, outputs) for source in inputs.sources])
    names = [name for source in inputs.sources for name in inputs.names[source.places]]
    return pd.DataFrame(scores, pd.Index(names, name="set"), labels)


def _add_contributions(
    found: Explanation, inputs: Inputs, outputs: np.ndarray, labels: pd.Index
) -> None:
    if (form := linear_form(inputs, outputs)) is None:
        return
    names = pd.Index(inputs.names, name="set")
    changes = pd.DataFrame(inputs.values.astype(float) - inputs.origin, found.output.index, names)
    tables = [changes * slopes for slopes in form.slopes.T]
    if len(labels) == 1:
        found.baseline, found.by_set = float(form.baseline[0]), tables[0]
    else:
        found.baseline = pd.Series(form.baseline, labels, name="baseline")
        found.by_set = pd.concat(tables, axis=1, keys=labels)
    found._slopes = pd.DataFrame(form.slopes, names, labels)
    found._sources = [(s.transformer, s.X, inputs.names[s.places]) for s in inputs.sources]


def _gene_terms(source: _GeneSource, slopes: pd.Series, set_name: str | None) -> pd.DataFrame:
    """Return samples by the genes of one set, or of all of a transformer's sets."""
    transformer, used = source.transformer, source.transformer._used
    with _without_repeated_warnings():
        expression, columns, _ = transformer._locate_genes(source.X)
    scorer = transformer._scorer(columns, expression.values.shape[1])
    if not isinstance(scorer, SplitsByGene):
        raise ValueError(
            f"The features of method={transformer._method!r} come from ranks, so they are no sums "
            "over genes and cannot be split among them. Use by_set, or a method that sums "
            "z-values, such as 'ridge', 'maxmean' or 'plage'."
        )
    chosen = np.full(len(slopes), True) if set_name is None else slopes.index == set_name
    members = np.unique(transformer._weights[np.flatnonzero(chosen)].indices)
    pieces = []
    for _, values in dense_rows(expression.values, columns[used]):
        z = (values - transformer.mean_[used]) / transformer.scale_[used]
        z[np.isnan(z) | (columns[used] < 0)] = 0
        pieces.append(scorer.by_gene(z, slopes.to_numpy() * chosen)[:, members])
    return pd.DataFrame(np.vstack(pieces), columns=transformer._genes[used[members]])
