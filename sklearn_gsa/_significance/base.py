"""What `GeneSetTest` and `RankedSetTest` share: from gene scores to named results."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from .._core.set_tests import PAPER
from .._core.statistics import (
    STATISTICS,
    CustomStatistic,
    SetIndex,
    SetStatistic,
    Tails,
    WeightedMeans,
)
from .._gene_sets import GeneSets, from_listings
from .._inputs.matching import basis_counts, choose_basis, match_sets
from .._inputs.parameters import as_seed, check_integer
from .._support.messages import warn
from .._support.saving import SavesPlainData
from .resolution import smallest_p_value, warn_of_resolution
from .results import results_table
from .scored_genes import ScoredGenes
from .summary import describe_method, summarize
from .testing import DrawSettings, NullSource, Tested, run_tests, studentizable


class BaseSetTest(SavesPlainData, BaseEstimator):
    """A test of gene sets. The summary, the plots and the report rely on this much of one."""

    statistic: str | Callable[..., Any]
    restandardize: str | None
    n_permutations: int | Literal["auto"]
    alternative: str
    fdr: float
    min_size: int
    max_size: int | None
    keep_null: bool
    n_jobs: int | None
    random_state: int | np.random.Generator | np.random.RandomState | None
    progress: bool | Literal["auto"]
    use_weights: bool
    pool: bool

    # A subclass's fit sets these.
    comparison_: str
    up_means_: str | None
    down_means_: str | None
    warnings_: list[str]
    _gene_p_values: np.ndarray | None

    #: Whether the user chooses between the paper's test and the studentized one.
    _offers_choice = False
    #: Whether the fit was pooled. The fits of earlier releases were not.
    _pooled = False

    def summary(self, top: int = 10) -> str:
        """Say what was compared, how many genes and sets differ, and which sets lead.

        Parameters
        ----------
        top : int, default=10
            The number of sets to show.

        Returns
        -------
        str
        """
        check_is_fitted(self)
        check_integer("top", top, 0)
        return summarize(self, top)

    @cached_property
    def gene_sets_(self) -> GeneSets:
        """The kept sets with their usable genes, spelt as in the data."""
        check_is_fitted(self)
        names = self.coverage_.index[self.coverage_["kept"]]
        starts = np.cumsum([0, *self.results_["size"].loc[names]])
        return from_listings(
            names, self._descriptions, self._member_names, starts, self._member_weights
        )

    def _draw_name(self) -> str:
        """Name one null draw of the fit, as in "permutation"."""
        raise NotImplementedError

    def _samples_used(self) -> dict[str, str]:
        """Count the samples behind the fit, under a heading."""
        raise NotImplementedError

    def _caveat(self) -> str | None:
        """Say what anyone who reads the fit's p-values must know."""
        return None

    def _is_liberal(self) -> bool:
        """Tell whether every count of significant sets needs a word of warning."""
        return False

    def _fit_sets(self, sets: GeneSets, genes: ScoredGenes, source: NullSource) -> None:
        matching = match_sets(
            sets, genes.expression, genes.usable, self.min_size, self.max_size, self.use_weights
        )
        ranks = self.statistic in ("gsea", "gsea_abs")
        basis = None if ranks else choose_basis(self.restandardize, len(matching.names))
        needs_all = ranks or basis == "data" or source.null_model == "randomization"
        listed = np.bincount(matching.membership.indices, minlength=len(genes.usable)) > 0
        columns, rows = genes.by_name(genes.usable if needs_all else listed)
        in_basis = basis_counts(basis, matching, genes.usable)
        index = SetIndex.over(columns, matching.membership, in_basis)
        if not genes.signed:
            index = _without_signs(index, genes)

        seed = as_seed(self.random_state)
        statistic = self._statistic(index, genes.signed, seed)
        z = genes.scores[rows]
        observed = statistic(z.reshape(-1, 1))
        tested, smallest_p = self._test(source, rows, z, statistic, observed, seed)

        # Nothing is stored before this point, so that a failed fit leaves an earlier one whole.
        names = genes.expression.gene_labels.to_numpy(dtype=object)[columns]
        has_companions = studentizable(statistic, source.null_model) is not None
        self.results_ = results_table(
            matching.names, index, z, names, genes.signed, observed, tested, has_companions
        )
        for stale in {"null_scores_", "gene_sets_"} & set(vars(self)):
            delattr(self, stale)
        self._record_draws(tested, matching.names)
        self._smallest_p, self._pooled = smallest_p, bool(self.pool) and tested is not None
        self.coverage_, self.restandardize_ = matching.coverage, basis
        self._member_names, self._member_weights = names[index.members], index.weights
        self._descriptions = list(map(sets.descriptions.__getitem__, matching.names))
        self.gene_scores_, self.excluded_genes_ = genes.gene_scores, genes.excluded_genes

    def _record_method(self, scores: str, s0: float = 0.0) -> None:
        """Put the finished fit's settings into words. `scores` names its gene scores."""
        self._method = describe_method(self, scores, s0)

    def _statistic(self, index: SetIndex, signed: bool, seed: int) -> SetStatistic:
        if callable(self.statistic):
            return CustomStatistic(self.statistic, index, signed, np.random.default_rng(seed))
        return STATISTICS[self.statistic](index, signed)

    def _test(
        self,
        source: NullSource,
        rows: np.ndarray,
        z: np.ndarray,
        statistic: SetStatistic,
        observed: Tails,
        seed: int,
    ) -> tuple[Tested | None, float]:
        """Return the p-values, and the smallest that a set's own draws could have given."""
        if observed.down is None and self.alternative == "down":
            raise ValueError(
                "alternative='down' needs a direction, but F scores and the statistics 'absmean' "
                "and 'gsea_abs' have none: only their large values count. Leave alternative out."
            )
        if self.n_permutations == 0:
            return None, 1.0
        settings = DrawSettings(
            self.n_permutations,
            self.alternative,
            self.fdr,
            bool(self.keep_null),
            self.n_jobs,
            self.progress,
            seed,
            bool(self.pool),
        )
        tested = run_tests(settings, source, rows, z, statistic)
        two_sided = self.alternative == "two-sided" or observed.down is None
        smallest_p = smallest_p_value(tested.significance, source.study, two_sided)
        # Sets with weights draw their random sets one by one, and so keep the usual floor.
        shares_draws = self.pool and not isinstance(statistic, WeightedMeans)
        if shares_draws and source.null_model == "randomization":
            smallest_p = 0.0  # Its p-values are computed.
        warn_of_resolution(tested, smallest_p, source.study, self.fdr, shares_draws)
        return tested, smallest_p

    def _record_draws(self, tested: Tested | None, set_names: pd.Index) -> None:
        self.n_permutations_, self.exact_ = 0, False
        self._paper_q_values, self._studentized_leads = np.empty(0), False
        if tested is None:
            return
        significance = tested.significance
        self.n_permutations_, self.exact_ = significance.n_draws, significance.exact
        self._paper_q_values = significance.q_values[PAPER]
        self._studentized_leads = tested.leading != PAPER
        if significance.null_scores is not None:
            nulls = pd.DataFrame(significance.null_scores, columns=set_names)
            self.null_scores_ = nulls[self.results_.index]


def _without_signs(index: SetIndex, genes: ScoredGenes) -> SetIndex:
    if index.weights is not None and (index.weights < 0).any():
        only_sizes = "have no direction, so only the sizes of the weights count, not their signs."
        warn(
            f"With signed=False the scores {only_sizes}"
            if genes.expression.is_list
            else f"F scores {only_sizes} To use the signs, compare two of the classes with "
            "contrast=."
        )
    return index.without_signs()
