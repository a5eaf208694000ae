"""`RankedSetTest`: check the scores and the reference, and test as `GeneSetTest` does."""

from collections.abc import Callable
from typing import Any, Literal, Self

import numpy as np
from sklearn.utils import Tags

from .._core.nulls import Null, QuickRandomization
from .._core.reference import ReferenceDraws
from .._core.workers import one_blas_thread
from .._inputs.expression import as_gene_list
from .._inputs.genes import NAN_POLICIES, report_exclusions
from .._inputs.parameters import check_choice, check_jobs, check_sizes
from .._inputs.ranking import DUPLICATE_RULES, Ranking, as_ranking
from .._inputs.ranking_checks import check_signs, warn_if_cut, warn_of_other_scale, warn_of_ties
from .._significance.base import BaseSetTest
from .._significance.parameters import check_test_parameters
from .._significance.scored_genes import ScoredGenes
from .._significance.testing import NullSource
from .._support.cloning import clone_sharing_genes
from .._support.messages import count, logged_warnings, quote
from ..io._sets.collection import as_gene_sets
from .reference import ABSENT, Reference, as_reference

_LIBERAL = (
    "Without a reference this test is liberal: it treats genes as independent, so sets of "
    "correlated genes get p-values that are far too small. To allow for the correlation, give a "
    "large expression cohort of the same species as reference= (--reference in the command). If "
    "you have the study's samples, use GeneSetTest (sklearn-gsa test)."
)
_APPROXIMATE = (
    "The p-values allow for the correlation between genes as the reference shows it, so they are "
    "approximate. If you have the study's samples, use GeneSetTest (sklearn-gsa test)."
)
_NO_SCORE = "without a score"
_ADVICE = {
    _NO_SCORE: " A missing score usually marks a gene with too few reads, which is rightly left "
    "out. If these genes were tested, rank by a column that has a value for them.",
    ABSENT: " If the reference has them under other names, translate both with translate_genes; "
    "otherwise choose a reference that measures more genes.",
}


class RankedSetTest(BaseSetTest):
    """Test gene sets on a score for each gene, such as the statistic of DESeq2 or limma.

    With a `reference` cohort, a set must beat both the gene scores of random outcomes on that
    cohort and random sets of genes. For maxmean, mean and absmean that is the studentized test.
    Without a reference it must beat only random sets, which is the paper's row randomization and
    the usual preranked test. That ignores the correlation between genes and is far too liberal.

    Parameters
    ----------
    gene_sets : GeneSets, mapping, DataFrame or path
        The sets: a mapping of name to genes, a long table of set and gene, or a file.
    reference : DataFrame or AnnData of shape (n_samples, n_genes), optional
        Normalized expression on a log scale from any cohort, best of about 100 samples or more. It
        needs no labels. Only the genes that it shares with the scores are used, and the scores
        must be on the scale of z, as t and Wald statistics roughly are.
    statistic : {"maxmean", "mean", "absmean", "gsea", "gsea_abs"} or callable, default="maxmean"
        How a set's gene scores become one score, as in `GeneSetTest`.
    restandardize : {"auto", "catalog", "data"}, default="auto"
        The genes that a set is compared with: those of all kept sets, each as often as it is
        listed, or every usable gene. ``"auto"`` is the catalog from 25 kept sets up.
    n_permutations : int or "auto", default=10_000
        The number of null draws; 0 for scores alone. ``"auto"`` doubles the number from 8,192
        until every set's call at `fdr` is settled, up to 1,048,576.
    alternative : {"two-sided", "up", "down"}, default="two-sided"
        The direction to test. "Up" is towards positive scores.
    fdr : float, default=0.1
        The false discovery rate at which a set is called significant.
    min_size : int, default=10
        The fewest usable genes of a kept set.
    max_size : int or None, default=500
        The most usable genes of a kept set.
    signed : bool, default=True
        False for scores from 0 up that have no direction, where large means changed. Beside a
        reference they must be on the scale of the absolute value of z.
    duplicates : {"mean", "median", "strongest", "first", "error"}, default="mean"
        What becomes of a gene with several scores. ``"strongest"`` keeps the one furthest from 0,
        which favours genes with many probes or transcripts.
    nan_policy : {"impute", "raise"}, default="impute"
        Fill a missing value of the reference with its gene's mean and warn, or refuse it.
    use_weights : bool, default=False
        Multiply each gene's score by its weight or sign in the set, as in `GeneSetTest`.
    keep_null : bool, default=False
        Keep `null_scores_`, which takes 4 bytes for each set and draw.
    n_jobs : int, optional
        The number of workers; -1 for all cores. It has no effect on the results.
    random_state : int, Generator or RandomState, optional
        Fixes the draws.
    progress : bool or "auto", default="auto"
        Show a progress bar; ``"auto"`` does so after 2 seconds, in a terminal or notebook.
    pool : bool, default=False
        Give p-values far below 1 / `n_permutations`, for maxmean, mean and absmean. The comparison
        with random sets is computed, and the sets share the reference's draws, as in `GeneSetTest`.
        Without a reference the test stays as liberal as it was.

    Attributes
    ----------
    results_ : DataFrame
        A row for each kept set, smallest p-value first, with the columns of `GeneSetTest`. With a
        reference, maxmean, mean and absmean have those of ``GeneSetTest(studentize=True)``.
    gene_scores_ : Series
        Each usable gene's score.
    coverage_ : DataFrame
        A row for every set given: ``listed_size``, ``usable_size``, ``kept`` and ``reason``.
    excluded_genes_ : Series
        The reason for each gene that was left out.
    gene_sets_ : GeneSets
        The kept sets with their usable genes, spelt as in the scores.
    null_scores_ : DataFrame
        Draws by sets, signed like ``score``. Only with ``keep_null=True``.
    n_permutations_ : int
        The number of draws made.
    n_reference_samples_ : int
        The number of samples in the reference; 0 without one.
    comparison_ : str
        What was ranked, in words.
    up_means_, down_means_ : str or None
        What the sign of a score means; None with ``signed=False``.
    restandardize_ : str or None
        The basis in force, with ``"auto"`` settled.
    warnings_ : list of str
        The warnings that `fit` gave.

    Examples
    --------
    >>> import pandas as pd
    >>> from scipy import stats
    >>> from sklearn_gsa import RankedSetTest, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> treated = study.y == "treatment"
    >>> t = stats.ttest_ind(study.X[treated], study.X[~treated]).statistic
    >>> other_cohort = datasets.make_example(1, random_state=1).X
    >>> test = RankedSetTest(study.gene_sets, reference=other_cohort, random_state=0)
    >>> best = test.fit(pd.Series(t, study.X.columns)).results_.iloc[0]
    >>> best.name == next(iter(study.gene_sets)), best["direction"], bool(best["q_value"] < 0.1)
    (True, 'up', True)
    """

    __module__ = "sklearn_gsa"  # So that pickles name the public path.

    def __init__(
        self,
        gene_sets: Any,
        reference: Any = None,
        *,
        statistic: str | Callable[..., Any] = "maxmean",
        restandardize: str = "auto",
        n_permutations: int | Literal["auto"] = 10_000,
        alternative: str = "two-sided",
        fdr: float = 0.1,
        min_size: int = 10,
        max_size: int | None = 500,
        signed: bool = True,
        duplicates: str = "mean",
        nan_policy: str = "impute",
        use_weights: bool = False,
        keep_null: bool = False,
        n_jobs: int | None = None,
        random_state: int | np.random.Generator | np.random.RandomState | None = None,
        progress: bool | Literal["auto"] = "auto",
        pool: bool = False,
    ) -> None:
        self.gene_sets = gene_sets
        self.reference = reference
        self.statistic = statistic
        self.restandardize = restandardize
        self.n_permutations = n_permutations
        self.alternative = alternative
        self.fdr = fdr
        self.min_size = min_size
        self.max_size = max_size
        self.signed = signed
        self.duplicates = duplicates
        self.nan_policy = nan_policy
        self.use_weights = use_weights
        self.keep_null = keep_null
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.progress = progress
        self.pool = pool

    def fit(self, scores: Any, y: None = None) -> Self:
        """Score and test the sets.

        Parameters
        ----------
        scores : Series, mapping or DataFrame
            A signed score for every gene that was tested, in any order, as `read_ranking` gives
            them. A DataFrame has one column and the genes as its index, or two: gene and score.
        y : None
            Not used.

        Returns
        -------
        self : RankedSetTest
        """
        self._check_parameters()
        if y is not None:
            raise TypeError(
                "RankedSetTest takes only the genes' scores. For samples and their outcome, use "
                "GeneSetTest."
            )
        with logged_warnings() as warnings, one_blas_thread():
            ranking = as_ranking(scores, self.duplicates)
            self._check_scores(ranking)
            reference = None
            if self.reference is not None:
                reference = as_reference(self.reference, ranking.genes, self.nan_policy)
            genes = _scored_genes(ranking, reference, bool(self.signed))
            sets = as_gene_sets(self.gene_sets, ranking.genes)
            self._fit_sets(sets, genes, _null_source(genes, reference))
        self._record_ranking(ranking, reference)
        self.warnings_ = warnings
        return self

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"pool": False} | state)  # Its first release had no such parameter.

    def __sklearn_clone__(self) -> Self:
        return clone_sharing_genes(self, ("gene_sets", "reference"))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        tags.input_tags.allow_nan = True
        return tags

    def _check_parameters(self) -> None:
        check_test_parameters(self)
        check_choice("restandardize", self.restandardize, ["auto", "catalog", "data"])
        check_choice("signed", self.signed, [True, False])
        check_choice("duplicates", self.duplicates, DUPLICATE_RULES)
        check_choice("nan_policy", self.nan_policy, NAN_POLICIES)
        check_choice("use_weights", self.use_weights, [True, False])
        check_sizes(self.min_size, self.max_size)
        check_jobs(self.n_jobs)
        if self.alternative == "down" and not self.signed:
            raise ValueError("alternative='down' needs a direction, and signed=False has none.")

    def _check_scores(self, ranking: Ranking) -> None:
        scores = ranking.scores[~np.isnan(ranking.scores)]
        check_signs(scores, self.signed)
        warn_of_ties(scores)
        warn_if_cut(scores)
        if self.reference is not None:
            warn_of_other_scale(scores, ranking.name)

    def _record_ranking(self, ranking: Ranking, reference: Reference | None) -> None:
        self.n_reference_samples_ = 0 if reference is None else len(reference.values)
        ranked_by = "their scores" if ranking.name in (None, "score") else quote(ranking.name)
        self.comparison_ = f"{count(len(self.gene_scores_), 'gene')}, ranked by {ranked_by}"
        self.up_means_ = "positive scores" if self.signed else None
        self.down_means_ = "negative scores" if self.signed else None
        self._gene_p_values = None
        self._record_method("the given scores")

    def _draw_name(self) -> str:
        return "reference draw" if self.n_reference_samples_ else "random set"

    def _samples_used(self) -> dict[str, str]:
        n_samples = self.n_reference_samples_
        return {"Reference": count(n_samples, "sample") if n_samples else "none"}

    def _caveat(self) -> str:
        return _APPROXIMATE if self.n_reference_samples_ else _LIBERAL

    def _is_liberal(self) -> bool:
        return not self.n_reference_samples_


def _scored_genes(ranking: Ranking, reference: Reference | None, signed: bool) -> ScoredGenes:
    reasons = np.full(len(ranking.genes), "", dtype=object)
    if reference is not None:
        reasons[:] = reference.reasons
    reasons[np.isnan(ranking.scores)] = _NO_SCORE
    usable = reasons == ""
    advice = "".join(words for reason, words in _ADVICE.items() if reason in reasons)
    excluded = report_exclusions(ranking.genes, reasons, advice)
    listed = as_gene_list(ranking.genes, "the ranked list")
    return ScoredGenes(listed, usable, excluded, ranking.scores[usable], signed)


def _null_source(genes: ScoredGenes, reference: Reference | None) -> NullSource:
    def make(rows: np.ndarray, seed: int, most_listed: int) -> Null:
        if reference is None:
            return QuickRandomization(genes.scores[rows], seed)
        columns = np.flatnonzero(genes.usable)[rows]
        return ReferenceDraws(reference.values[:, columns], genes.signed, seed)

    if reference is None:
        return NullSource("randomization", make)
    return NullSource("rotation", make, must_beat_random_sets=True)
