"""`GeneSetTransformer`: validate, call the core, name the results."""

from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from .._core.features import METHODS, SUPERVISED, feature_method
from .._core.features.base import Fitted, Scorer
from .._core.workers import one_blas_thread
from .._gene_sets import GeneSets, from_listings
from .._inputs.alignment import (
    align,
    closer_spelling,
    column_labels,
    pairs_by_position,
    refuse_columns,
    same_labels,
)
from .._inputs.chunks import Cells
from .._inputs.expression import Expression, as_expression, record_features
from .._inputs.genes import (
    CellRules,
    screen_genes,
    warn_of_imputation,
)
from .._inputs.matching import match_sets
from .._inputs.outcome import Outcome, as_outcome
from .._inputs.parameters import check_choice, check_integer, check_shared_parameters
from .._support.cloning import KeepsSampleNames, clone_sharing_genes
from .._support.messages import quote
from .._support.saving import SavesPlainData
from ..io._sets.collection import as_gene_sets
from .learning import Settings, fitted_attributes
from .passes import Scored, score_samples
from .selection import warn_of_dropped_sets
from .shift import ScaleCheck


class GeneSetTransformer(KeepsSampleNames, SavesPlainData, TransformerMixin, BaseEstimator):
    """Turn each sample's expression into one feature a gene set.

    `fit` learns all that the method needs, such as each gene's mean and standard deviation, so a
    sample's features never depend on its batch. `transform` gives a `ShiftWarning` for samples on
    another scale, which `adapt` mends.

    Parameters
    ----------
    gene_sets : GeneSets, mapping, DataFrame or path
        The sets: a mapping of name to genes, a long table of set and gene, or a file.
    method : str, default="maxmean"
        - ``"maxmean"``, ``"mean"``, ``"absmean"``: `GeneSetTest`'s statistics of the sample's
          z-values.
        - ``"ssgsea"``, ``"singscore"``, ``"ucell"``, ``"aucell"``: scores of the genes' ranks
          within the sample. One sample is enough, and counts need no logarithm.
        - ``"gsva"``, ``"plage"``: with each gene's distribution, or each set's principal component,
          taken from the training samples.
        - ``"weighted"``, ``"directional"``, ``"ridge"``: these need y. The first is the set's mean
          of z times the gene's training score. The second sums z over the genes on the side that
          won in training, and divides by the set's size. ``"ridge"``, the best for prediction, fits
          one ridge regression to all genes and gives each set its genes' part of it. With several
          classes, each feature sets one class against the rest: the class that suits the set.
    restandardize : {"auto", "catalog", "data"} or None, default="auto"
        The genes that the first three methods, and `max_sets`, compare a set with: those of all
        sets of the right size, each as often as it is listed, or every usable gene. ``"auto"`` is
        the catalog from 25 sets up. With the catalog, a set's score depends on the other sets.
    gene_score : {"auto", "t", "moderated_t", "f", "cox"}, default="auto"
        How genes are scored against y, as in `GeneSetTest`.
    min_size : int, default=10
        The fewest usable genes of a kept set.
    max_size : int or None, default=500
        The most usable genes of a kept set.
    max_sets : int, optional
        Keep this many sets, those with the strongest maxmean statistic against y in training.
        Their features are the same as without it.
    gene_names : array-like of shape (n_genes,), optional
        The names of X's columns. Without any names, the sets hold column positions.
    nan_policy : {"impute", "raise"}, default="impute"
        Fill a missing value with its gene's training mean and warn, or refuse it.
    align_genes : bool, default=False
        Let `transform` match columns by name: in any order, with extra ones ignored. An absent
        gene counts as its training mean, with a warning. If over half are absent, it is an error.
    n_jobs : int, optional
        The number of workers for a large X; -1 for all cores. It has no effect on the results.
    layer : str, optional
        The layer of an AnnData to use in place of its ``X``.
    use_weights : bool, default=False
        Multiply each gene's z by its weight or sign in the set. ``"singscore"`` and ``"ucell"`` use
        only the signs, and ``"ssgsea"``, ``"gsva"`` and ``"aucell"`` can use neither.
    max_rank : int, optional
        How far down a sample's genes ``"ucell"`` and ``"aucell"`` look: by default 1,500 genes, and
        5% of them. Other methods ignore it.

    Attributes
    ----------
    coverage_ : DataFrame
        A row for every set given: ``listed_size``, ``usable_size``, ``kept`` and ``reason``.
    excluded_genes_ : Series
        The reason for each gene that was left out.
    gene_sets_ : GeneSets
        The kept sets with their usable genes, spelt as in X, and the weights that were used.
    mean_, scale_ : ndarray of shape (n_genes,)
        Each column's training mean and standard deviation (n - 1); NaN where it was left out.
        After `adapt`, those of the reference samples.
    gene_scores_, set_scores_ : Series
        Each usable gene's score and each kept set's maxmean score in training. Only if y was used.
    set_classes_ : Series
        The class that each set's feature sets against the rest. Only for a supervised method with
        F scores.
    gene_score_, positive_class_
        The score in force and, of two classes, the one that it rises with. Only if y was used.
    restandardize_ : str or None
        The basis in force.
    n_features_in_ : int
        The number of columns of X.
    feature_names_in_ : ndarray
        Their names, where they are text.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTransformer, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> features = GeneSetTransformer(study.gene_sets, method="weighted", max_sets=5)
    >>> features.fit(study.X, study.y).transform(study.X[:1]).shape
    (1, 5)
    >>> features.set_scores_.idxmax() == next(iter(study.gene_sets))
    True
    """

    __module__ = "sklearn_gsa"  # So that pickles name the public path.

    def __init__(
        self,
        gene_sets: Any,
        *,
        method: str = "maxmean",
        restandardize: str | None = "auto",
        gene_score: str = "auto",
        min_size: int = 10,
        max_size: int | None = 500,
        max_sets: int | None = None,
        gene_names: Any = None,
        nan_policy: str = "impute",
        align_genes: bool = False,
        n_jobs: int | None = None,
        layer: str | None = None,
        use_weights: bool = False,
        max_rank: int | None = None,
    ) -> None:
        self.gene_sets = gene_sets
        self.method = method
        self.restandardize = restandardize
        self.gene_score = gene_score
        self.min_size = min_size
        self.max_size = max_size
        self.max_sets = max_sets
        self.gene_names = gene_names
        self.nan_policy = nan_policy
        self.align_genes = align_genes
        self.n_jobs = n_jobs
        self.layer = layer
        self.use_weights = use_weights
        self.max_rank = max_rank

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the genes' means and standard deviations, and what the method needs of y.

        Parameters
        ----------
        X : DataFrame, array, sparse matrix, AnnData or Dask array of shape (n_samples, n_genes)
            Normalized expression on a log scale.
        y : array-like of shape (n_samples,), optional
            Labels, numbers or survival. Ignored unless the method or `max_sets` needs it.

        Returns
        -------
        self : GeneSetTransformer
        """
        self._fit(X, y)
        return self

    def transform(self, X: Any) -> Any:
        """Score each sample on each kept set.

        Parameters
        ----------
        X : DataFrame, array, sparse matrix, AnnData or Dask array of shape (n_samples, n_genes)
            With the columns that `fit` had, unless ``align_genes=True``.

        Returns
        -------
        ndarray of shape (n_samples, n_sets)
            In float64. `set_output` makes it a DataFrame.
        """
        expression, columns, by_name = self._locate_genes(X)
        check = ScaleCheck.from_dict(self._scale_check)
        cells = check.cells(expression.values.shape[0], columns)
        scored = self._score(expression, columns, cells, by_name)
        warn_of_imputation(expression.gene_labels, scored.n_missing)
        samples = expression.sample_labels[cells.rows]
        check.warn_if_shifted(scored.cell_values, self.mean_, self.scale_, samples)
        return self._with_sample_names(scored.features, expression.samples)

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        """Fit, and score the training samples.

        Parameters
        ----------
        X, y
            As in `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_sets)
        """
        expression = self._fit(X, y)
        columns = np.arange(self.n_features_in_)
        no_cells = Cells(columns[:0], columns[:0])
        features = self._score(expression, columns, no_cells, by_name=False).features
        return self._with_sample_names(features, expression.samples)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return the names of the kept sets, in the order of the features.

        Parameters
        ----------
        input_features : array-like of str, optional
            Only checked against the columns that `fit` had, unless ``align_genes=True``.

        Returns
        -------
        ndarray of str
        """
        check_is_fitted(self)
        if input_features is not None and not self.align_genes:
            named = self._labels is not None and hasattr(self, "feature_names_in_")
            if named and not same_labels(pd.Index(input_features), self._labels):
                raise ValueError("input_features is not equal to feature_names_in_. Leave it out.")
            if len(input_features) != self.n_features_in_:
                raise ValueError(
                    "input_features should have length equal to the number of features "
                    f"({self.n_features_in_}), not {len(input_features)}. Leave it out."
                )
        return np.array(self._names, dtype=object)

    def gene_weights(self, name: str) -> pd.Series:
        """Return the genes that one set's feature uses, the heaviest first.

        Parameters
        ----------
        name : str
            A kept set, with or without the prefix that a ColumnTransformer gives it (``sets__``).

        Returns
        -------
        Series
            Each gene's weight. A supervised or ``"plage"`` feature is the sum of weight times z.
            The other methods weigh a gene by 1, or by its own weight, over the set's size.
        """
        check_is_fitted(self)
        name = _without_prefixes(name, self.coverage_.index)
        if name not in self._names:
            reason = self.coverage_["reason"].get(name, "no set has this name")
            raise KeyError(f"{quote(name)} is not a feature: {reason}.")
        row = self._weights[[self._names.get_loc(name)]]
        genes = self._genes[self._used[row.indices]].rename("gene")
        weights = pd.Series(row.data, index=genes, name="weight")
        return weights[weights != 0].sort_values(key=np.abs, ascending=False, kind="stable")

    @cached_property
    def gene_sets_(self) -> GeneSets:
        """The kept sets with their usable genes, spelt as in X."""
        check_is_fitted(self)
        listed = self._genes.to_numpy(dtype=object)[self._used[self._weights.indices]]
        starts = self._weights.indptr
        return from_listings(self._names, self._descriptions, listed, starts, self._listed_weights)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Choose what `transform` returns: ``"default"``, ``"pandas"`` or ``"polars"``."""
        return super().set_output(transform=transform)

    def __sklearn_clone__(self) -> Self:
        return self._with_same_output(clone_sharing_genes(self))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = self.method in SUPERVISED or self.max_sets is not None
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.nan_policy == "impute"
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        # What version 0.1.0 did not have.
        added: dict[str, Any] = {"layer": None, "use_weights": False, "max_rank": None}
        if "_used" in state:
            added |= {"_listed_weights": None, "_tables": {}, "_training_scale": None}
        super().__setstate__(added | state)
        if "_used" in state and "_scale_check" not in state:
            self._scale_check = ScaleCheck.assume(self.scale_, self._used).to_dict()

    @one_blas_thread()
    def _fit(self, X: Any, y: Any) -> Expression:
        self._check_parameters()
        for_ranks = METHODS[self.method].within_sample
        min_samples = 1 if for_ranks and self.max_sets is None else 2
        expression = as_expression(X, self.gene_names, layer=self.layer, min_samples=min_samples)
        sets = as_gene_sets(self.gene_sets, expression.genes)
        outcome = self._outcome_if_needed(expression, y)
        genes = screen_genes(expression, self.nan_policy, self.n_jobs, for_ranks=for_ranks)
        matching = match_sets(
            sets, expression, genes.usable, self.min_size, self.max_size, self.use_weights
        )
        warn_of_dropped_sets(matching.coverage)
        settings = Settings(
            self.method, self.restandardize, self.max_sets, self.max_rank, self.n_jobs
        )
        attributes = fitted_attributes(settings, expression, outcome, genes, matching)

        # Nothing is stored before this point, so that a failed fit leaves an earlier one whole.
        for name in [name for name in vars(self) if name.endswith("_") and name[0] != "_"]:
            delattr(self, name)
        for name, value in attributes.items():
            setattr(self, name, value)
        self._descriptions = list(map(sets.descriptions.__getitem__, self._names))
        self._labels = column_labels(X)
        own_names = expression.genes if self._labels is None else self._labels
        record_features(self, Expression(expression.values, own_names, None))
        return expression

    def _outcome_if_needed(self, expression: Expression, y: Any) -> Outcome | None:
        supervised = self.method in SUPERVISED
        if not supervised and self.max_sets is None:
            return None
        if y is None:
            cause = f"method={self.method!r}" if supervised else "max_sets"
            unsupervised = ", ".join(repr(name) for name in METHODS if name not in SUPERVISED)
            raise ValueError(
                f"With {cause}, GeneSetTransformer requires y to be passed, but the target y is "
                "None. Give labels, numbers or make_survival(time, event). Without y, use no "
                f"max_sets, and one of the methods {unsupervised}."
            )
        return as_outcome(y, expression, self.gene_score)

    def _locate_genes(
        self, X: Any, usable: np.ndarray | None = None
    ) -> tuple[Expression, np.ndarray, bool]:
        """Return X, its column for each `usable` gene or -1, and whether names had to decide."""
        check_is_fitted(self)
        self._check_parameters()
        labels = column_labels(X)
        renamed = self.gene_names is not None and same_labels(labels, self._labels)
        expression = as_expression(X, self._genes if renamed else None, layer=self.layer)
        name, n_columns = type(self).__name__, expression.values.shape[1]
        if usable is None:
            # After adapt, this leaves out the genes that the reference could not standardize.
            usable = ~np.isnan(self.scale_)
        if pairs_by_position(labels, self._labels, self._genes, n_columns, name):
            return expression, np.where(usable, np.arange(n_columns), -1), False
        if not self.align_genes:
            raise refuse_columns(labels, self._genes if self._labels is None else self._labels)

        genes = closer_spelling(self._genes, self._labels, expression.gene_labels)
        # The genes that no feature uses only help to judge X, so they are not worth a warning.
        columns = np.where(usable, expression.gene_labels.get_indexer(genes), -1)
        needed = usable[self._used]
        uses = (self._weights != 0)[:, needed]
        places = self._used[needed]
        columns[places] = align(genes[places], expression, uses, self._names)
        return expression, columns, True

    def _scorer(self, columns: np.ndarray, n_columns: int) -> Scorer:
        used = self._used
        fitted = Fitted(
            self._weights,
            self._basis,
            self.mean_[used],
            self.scale_[used],
            columns[used],
            n_columns,
            self._listed_weights,
            self._tables,
            self._training_scale,
        )
        return feature_method(self._method).scorer(fitted)

    def _score(
        self, expression: Expression, columns: np.ndarray, cells: Cells, by_name: bool
    ) -> Scored:
        n_columns = expression.values.shape[1]
        needed = np.isin(np.arange(n_columns), columns[self._used], kind="table")
        rules = CellRules(needed | (not by_name), self.nan_policy == "raise")
        scorer = self._scorer(columns, n_columns)
        scored = score_samples(expression, scorer, len(self._names), rules, cells, self.n_jobs)
        return scored._replace(n_missing=scored.n_missing * needed)

    def _check_parameters(self) -> None:
        check_shared_parameters(self)
        check_choice("method", self.method, METHODS)
        check_choice("align_genes", self.align_genes, [True, False])
        check_integer("max_sets", self.max_sets, 1, None)
        check_integer("max_rank", self.max_rank, 2, None)


def _without_prefixes(name: str, known: pd.Index) -> str:
    """Take the names of Pipeline steps off the front of a name, if that leaves a known one."""
    parts = str(name).split("__")
    endings = ("__".join(parts[first:]) for first in range(len(parts)))
    return next((ending for ending in endings if ending in known), name)
