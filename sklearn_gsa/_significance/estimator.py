"""`GeneSetTest`: validate, call the core, name the results."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, Self

import numpy as np
from sklearn.utils import Tags

from .._core.gene_scores import ScoreOptions
from .._core.nulls import NULL_MODELS
from .._core.workers import one_blas_thread
from .._gene_sets import GeneSets
from .._inputs.expression import record_features
from .._support.cloning import clone_sharing_genes
from .._support.messages import logged_warnings
from ..io._sets.collection import as_gene_sets
from .base import BaseSetTest
from .parameters import check_parameters
from .study import Study, StudySettings, prepare_study
from .testing import NullSource

_SCORE_NAMES = {"t": "t", "moderated_t": "moderated t", "f": "F", "cox": "Cox"}


class GeneSetTest(BaseSetTest):
    """Test which gene sets are associated with an outcome (Efron and Tibshirani 2007).

    Each gene gets a z-value, each set a restandardized statistic of its genes' z-values, and each
    set a p-value from recomputing both with the outcome permuted.

    Parameters
    ----------
    gene_sets : GeneSets, mapping, DataFrame or path
        The sets: a mapping of name to genes, a long table of set and gene, or a file.
    statistic : {"maxmean", "mean", "absmean", "gsea", "gsea_abs"} or callable, default="maxmean"
        How a set's z-values become one score. A callable takes them as a 1-D array and returns a
        number, which is restandardized by random sets. It runs far faster if it takes ``axis``, as
        ``np.median`` does. If only its large values count, set ``alternative="up"``.
    gene_score : {"auto", "t", "moderated_t", "f", "cox"}, default="auto"
        ``"auto"`` is ``"cox"`` for survival; ``"f"`` for three or more labels, or 3 to 10 whole
        numbers that each occur at least twice; and ``"t"`` for two classes or other numbers.
    restandardize : {"auto", "catalog", "data"} or None, default="auto"
        The genes that a set is compared with: those of all kept sets, each as often as it is
        listed, or every usable gene. ``"auto"`` is the catalog from 25 kept sets up. The two
        ``"gsea"`` statistics always compare with every usable gene.
    null_model : {"permutation", "rotation", "randomization"}, default="permutation"
        ``"rotation"`` assumes normal errors and gives small p-values with very few samples.
        ``"randomization"`` draws random sets. It ignores the correlation between genes and is too
        liberal: use it for comparison only.
    n_permutations : int or "auto", default=10_000
        The number of null draws; 0 for scores alone. A design with no more distinct arrangements
        than this is listed in full, and its p-values are exact. ``"auto"`` doubles the number from
        8,192 until every set's call at `fdr` is settled, up to 1,048,576.
    alternative : {"two-sided", "up", "down"}, default="two-sided"
        The direction to test.
    fdr : float, default=0.1
        The false discovery rate at which a set is called significant.
    positive_class : label, optional
        Of two classes, the one that "up" refers to. By default the last in sort order.
    min_size : int, default=10
        The fewest usable genes of a kept set.
    max_size : int or None, default=500
        The most usable genes of a kept set.
    z_transform : bool, default=True
        Turn t and F into z-values through their distributions.
    s0 : float or "auto", default=0.0
        Added to the denominator of each gene's score. ``"auto"`` picks it as SAM does.
    gene_names : array-like of shape (n_genes,), optional
        The names of X's columns. Without any names, the sets hold column positions.
    nan_policy : {"impute", "raise"}, default="impute"
        Fill a missing value with its gene's mean and warn, or refuse it.
    keep_null : bool, default=False
        Keep `null_scores_`, which takes 4 bytes for each set and draw (8 in a full listing).
    n_jobs : int, optional
        The number of workers; -1 for all cores. It has no effect on the results.
    random_state : int, Generator or RandomState, optional
        Fixes the draws.
    progress : bool or "auto", default="auto"
        Show a progress bar; ``"auto"`` does so after 2 seconds, in a terminal or notebook.
    studentize : bool, default=False
        Put the studentized test in ``p_value``, ``q_value`` and ``p_fwer``, and so in the order of
        the results, the plots and ``n_permutations="auto"``. It is this package's addition to the
        paper, and finds more where the outcome moves many genes. Choose before seeing the results.
    contrast : tuple or mapping, optional
        Two of y's classes, as in ``("treated", "control")``, where "up" is the first. Or weights by
        class that sum to 0, as in ``{"KO.drug": 1, "KO.none": -1, "WT.drug": -1, "WT.none": 1}``.
        Every sample stays in the model, but only those of the named classes are redrawn.
    layer : str, optional
        The layer of an AnnData to use in place of its ``X``.
    use_weights : bool, default=False
        Multiply each gene's z by its weight or sign in the set, so that "up" means as the weights
        say. F scores have no sign, and take only the weights' sizes. The ``"gsea"`` statistics
        can use neither.
    pool : bool, default=False
        With `studentize`, let the sets share their draws, and compute the comparison with random
        sets. That gives p-values far below 1 / `n_permutations`, as a small study needs for
        thousands of sets. They keep their level on average over the sets, and not for each one. It
        is this package's addition too.

    Attributes
    ----------
    results_ : DataFrame
        A row for each kept set, smallest p-value first: ``size``, ``score``, ``direction``,
        ``p_value``, ``q_value`` (Benjamini-Hochberg), ``p_fwer`` (Westfall-Young) and
        ``driver_genes`` (a list, strongest first). ``n_permutations="auto"`` adds ``too_close``.
        A restandardized maxmean, mean or absmean adds the studentized test (``studentized_score``,
        ``p_studentized``, ``q_studentized``) and the test of whether a set changes at all
        (``p_changed``, ``q_changed``), unless `null_model` is ``"randomization"``.
    gene_scores_ : Series
        Each usable gene's score.
    coverage_ : DataFrame
        A row for every set given: ``listed_size``, ``usable_size``, ``kept`` and ``reason``.
    excluded_genes_ : Series
        The reason for each gene that was left out.
    gene_sets_ : GeneSets
        The kept sets with their usable genes, spelt as in X, and the weights that were used.
    null_scores_ : DataFrame
        Draws by sets, signed like ``score``. Only with ``keep_null=True``.
    n_permutations_ : int
        The number of draws made.
    exact_ : bool
        Whether they were a full listing.
    comparison_ : str
        What was compared, in words.
    up_means_, down_means_ : str or None
        What the sign of a score means; None for F.
    gene_score_, restandardize_, s0_, positive_class_
        The values in force, with ``"auto"`` and the default class settled.
    warnings_ : list of str
        The warnings that `fit` gave.
    n_samples_, n_features_in_ : int
        The shape of X.
    feature_names_in_ : ndarray
        The genes' names, where they are text.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> test = GeneSetTest(study.gene_sets, random_state=0).fit(study.X, study.y)
    >>> test.up_means_
    'higher in treatment'
    >>> best = test.results_.iloc[0]
    >>> best.name == next(iter(study.gene_sets)), best["direction"], bool(best["q_value"] < 0.1)
    (True, 'up', True)
    """

    __module__ = "sklearn_gsa"  # So that pickles name the public path.
    _offers_choice = True

    def __init__(
        self,
        gene_sets: Any,
        *,
        statistic: str | Callable[..., Any] = "maxmean",
        gene_score: str = "auto",
        restandardize: str | None = "auto",
        null_model: str = "permutation",
        n_permutations: int | Literal["auto"] = 10_000,
        alternative: str = "two-sided",
        fdr: float = 0.1,
        positive_class: Any = None,
        min_size: int = 10,
        max_size: int | None = 500,
        z_transform: bool = True,
        s0: float | Literal["auto"] = 0.0,
        gene_names: Any = None,
        nan_policy: str = "impute",
        keep_null: bool = False,
        n_jobs: int | None = None,
        random_state: int | np.random.Generator | np.random.RandomState | None = None,
        progress: bool | Literal["auto"] = "auto",
        studentize: bool = False,
        contrast: Any = None,
        layer: str | None = None,
        use_weights: bool = False,
        pool: bool = False,
    ) -> None:
        self.gene_sets = gene_sets
        self.statistic = statistic
        self.gene_score = gene_score
        self.restandardize = restandardize
        self.null_model = null_model
        self.n_permutations = n_permutations
        self.alternative = alternative
        self.fdr = fdr
        self.positive_class = positive_class
        self.min_size = min_size
        self.max_size = max_size
        self.z_transform = z_transform
        self.s0 = s0
        self.gene_names = gene_names
        self.nan_policy = nan_policy
        self.keep_null = keep_null
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.progress = progress
        self.studentize = studentize
        self.contrast = contrast
        self.layer = layer
        self.use_weights = use_weights
        self.pool = pool

    def fit(
        self, X: Any, y: Any, blocks: Any = None, covariates: Any = None, subjects: Any = None
    ) -> Self:
        """Score and test the sets.

        Parameters
        ----------
        X : DataFrame, array, sparse matrix or AnnData of shape (n_samples, n_genes)
            Normalized expression on a log scale.
        y : array-like of shape (n_samples,)
            Labels, numbers, or survival: `make_survival`, or the columns ``time`` and ``event``.
        blocks : array-like of shape (n_samples,), optional
            Pairs, batches or Cox strata. The outcome is permuted only within them.
        covariates : DataFrame or array-like of shape (n_samples, n_covariates), optional
            What to adjust for. Text and categorical columns are categories.
        subjects : array-like of shape (n_samples,), optional
            The person, animal or culture that each sample is from, if some gave several. Samples
            that share a subject and an outcome are averaged, with their numeric covariates. If a
            subject still has several rows, as before and after a treatment, subjects are blocks.

        Returns
        -------
        self : GeneSetTest
        """
        check_parameters(self)
        with logged_warnings() as warnings, one_blas_thread():
            study = self._prepare_study(X, y, blocks, covariates, subjects)
            self._fit_study(as_gene_sets(self.gene_sets, study.expression.genes), study)
        self.warnings_ = warnings
        return self

    # Released as this class's own members, and so still listed among them.
    summary = BaseSetTest.summary
    gene_sets_ = BaseSetTest.gene_sets_

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Earlier releases had neither these parameters nor what the summary now tells.
        added = {"studentize": False, "contrast": None, "layer": None, "use_weights": False}
        added["pool"] = False
        super().__setstate__(added | state)
        if "results_" in state and "_member_weights" not in state:
            self._member_weights = None
        if "results_" in state and "_smallest_p" not in state:
            self._gene_p_values = None
            self._paper_q_values = self.results_["q_value"].to_numpy()
            self._smallest_p = 1 / (state["n_permutations_"] + (not state["exact_"]))
            self._studentized_leads = False

    def __sklearn_clone__(self) -> Self:
        return clone_sharing_genes(self)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.nan_policy == "impute"
        return tags

    def _prepare_study(
        self, X: Any, y: Any, blocks: Any, covariates: Any, subjects: Any = None
    ) -> Study:
        options = ScoreOptions(bool(self.z_transform), self.s0)
        settings = StudySettings(
            self.gene_names,
            self.gene_score,
            self.positive_class,
            self.contrast,
            options,
            self.nan_policy,
            self.layer,
        )
        return prepare_study(settings, X, y, blocks, covariates, subjects)

    def _fit_study(self, sets: GeneSets, study: Study) -> Self:
        make = partial(NULL_MODELS[self.null_model], study.model)
        source = NullSource(self.null_model, make, bool(self.studentize), study)
        self._fit_sets(sets, study, source)
        self._record_study(study)
        self._record_method(f"{_SCORE_NAMES[self.gene_score_]} scores", self.s0_)
        return self

    def _draw_name(self) -> str:
        return "random set" if self.null_model == "randomization" else self.null_model

    def _samples_used(self) -> dict[str, str]:
        return {"Samples": f"{self.n_samples_:,}"}

    def _record_study(self, study: Study) -> None:
        record_features(self, study.expression)
        self.n_samples_ = study.n_samples
        self._gene_p_values, self._gene_effects = study.model.p_values(), study.model.effects
        self.gene_score_, self.s0_ = study.outcome.gene_score, study.model.s0
        self.comparison_, self.positive_class_ = study.comparison, study.outcome.positive_class
        self.up_means_, self.down_means_ = study.outcome.up_means, study.outcome.down_means
