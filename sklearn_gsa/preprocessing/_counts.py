"""RNA-seq counts to log2 counts per million."""

import math
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from .._inputs.alignment import align_counts, refuse_columns
from .._inputs.parameters import check_choice, check_layer
from .._support.cloning import KeepsSampleNames
from .._support.messages import count, examples, quote, warn
from ._count_table import CountTable, as_count_table
from ._tmm import reference_position, tmm_factors

# A gene that only a small group expresses must survive min_count, but not one sample's outlier.
_SHARE_EXPRESSING = 0.1
_FEWEST_EXPRESSING = 2


class CountNormalizer(KeepsSampleNames, OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Turn RNA-seq counts into log2 counts per million, with TMM factors.

    On the training samples this equals edgeR's ``cpm(calcNormFactors(y), log = TRUE)``. Everything
    that edgeR takes from the cohort is fixed at `fit`, so a new sample gets the same values alone
    as in any batch.

    Parameters
    ----------
    prior_count : float, default=2.0
        Added to each count of a library of average size, and in proportion to the others, so
        that a count of 0 has a logarithm.
    min_count : float, optional
        Drop the genes that are barely expressed; 10 is usual for bulk RNA-seq. A gene is kept if
        it has this many reads in a tenth of the training samples, and in two at least, with each
        library scaled to the median size. Labels play no part. Library sizes and factors then
        come from the kept genes. By default every gene is kept.
    align_genes : bool, default=False
        Let `transform` match columns by name: in any order, with extra ones ignored. An absent
        gene gets its training mean, with a warning. If over half are absent, it is an error.
    layer : str, optional
        The layer of an AnnData that holds the counts, if its ``X`` does not.

    Attributes
    ----------
    support_ : ndarray of shape (n_genes,)
        True for each column of X that is kept.
    reference_ : ndarray of shape (n_kept_genes,)
        The counts of the training sample that every sample is compared with.
    factors_ : ndarray of shape (n_training_samples,)
        The training samples' TMM factors, whose product is 1.
    factor_scale_ : float
        The divisor that gave them that product.
    mean_library_size_ : float
        The mean over the training samples of total count times factor.
    n_features_in_ : int
        The number of genes.
    feature_names_in_ : ndarray of shape (n_genes,)
        The genes' names, if ``X`` had any.

    References
    ----------
    Robinson and Oshlack (2010), A scaling normalization method for differential expression
    analysis of RNA-seq data. Genome Biology 11, R25.

    Examples
    --------
    Ask for pandas output to keep the gene names for the next step.

    >>> import pandas as pd
    >>> from sklearn_gsa.preprocessing import CountNormalizer
    >>> counts = pd.DataFrame({"TP53": [100, 200], "MYC": [900, 1800]}, ["shallow", "deep"])
    >>> CountNormalizer().set_output(transform="pandas").fit_transform(counts).round(2)
              TP53    MYC
    shallow  16.62  19.78
    deep     16.62  19.78
    >>> CountNormalizer(min_count=10).fit(counts.assign(XIST=[0, 3])).get_feature_names_out()
    array(['TP53', 'MYC'], dtype=object)
    """

    __module__ = "sklearn_gsa.preprocessing"  # So that pickles name the public path.

    support_: np.ndarray
    reference_: np.ndarray
    factor_scale_: float
    mean_library_size_: float

    def __init__(
        self,
        *,
        prior_count: float = 2.0,
        min_count: float | None = None,
        align_genes: bool = False,
        layer: str | None = None,
    ) -> None:
        self.prior_count = prior_count
        self.min_count = min_count
        self.align_genes = align_genes
        self.layer = layer

    def fit(self, X: Any, y: Any = None) -> Self:
        """Choose the genes, the reference sample and the common scale.

        Parameters
        ----------
        X : DataFrame, array, sparse matrix or AnnData of shape (n_samples, n_genes)
            Counts, which need not be whole.
        y : None
            Ignored.

        Returns
        -------
        CountNormalizer
        """
        self._check_parameters()
        table = as_count_table(X, self.layer)
        totals = table.checked_totals()
        if not totals.any():
            raise ValueError("Every count is 0. Check that X is the table of counts.")
        table.warn_if_logarithms()
        support = np.ones(table.shape[1], dtype=bool)
        if self.min_count is not None:
            support = _expressed_genes(table, totals, self.min_count)
        kept = table.with_columns(np.flatnonzero(support))

        validate_data(self, table.heading(), skip_check_array=True)
        self.support_ = support
        self._expected = np.ones(support.sum(), dtype=bool)
        self._learn_scale(kept)
        return self

    def transform(self, X: Any) -> Any:
        """Compute log2 counts per million.

        Parameters
        ----------
        X : DataFrame, array, sparse matrix or AnnData of shape (n_samples, n_genes)
            Counts of the genes seen in `fit`, in that order unless ``align_genes=True``.

        Returns
        -------
        ndarray of shape (n_samples, n_kept_genes)
            Dense whatever X is, because a count of 0 does not become 0.
        """
        check_is_fitted(self)
        self._check_parameters()
        table = as_count_table(X, self.layer)
        columns = self._find_kept_genes(table)
        present = columns >= 0
        table = table.with_columns(columns[present])
        totals = table.checked_totals()
        if (empty := totals == 0).any():
            warn(
                f"No read was counted in {count(empty.sum(), 'sample')}: "
                f"{examples(table.sample_labels[empty])}. Every gene there gets the value of a "
                "count of 0. Remove such samples."
            )

        reference = self.reference_[present]
        factors = table.by_sample(lambda counts: tmm_factors(counts, reference))
        # The absent genes would have had the share of the reads that they have in the reference.
        share_present = reference.sum() / self.reference_.sum()
        sizes = totals * (factors / self.factor_scale_) / share_present
        values = np.empty((len(totals), len(columns)))
        for rows, counts in table.chunks():
            values[rows, present] = self._log_cpm(counts, sizes[rows])
        if not present.all():
            values[:, ~present] = self._mean_values[~present]
        return self._with_sample_names(values, table.samples)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return the names of the kept genes.

        Parameters
        ----------
        input_features : array-like of str, optional
            The names of X's columns, if `fit` saw none.

        Returns
        -------
        ndarray of str
        """
        if self.align_genes and hasattr(self, "feature_names_in_"):
            input_features = None  # The output has the fitted genes, whichever come in.
        return super().get_feature_names_out(input_features)[self.support_]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        tags.input_tags.sparse = True
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        added: dict[str, Any] = {"min_count": None, "align_genes": False, "layer": None}
        if "reference_" in state:
            added["support_"] = added["_expected"] = np.ones(len(state["reference_"]), dtype=bool)
        super().__setstate__(added | state)

    def _check_parameters(self) -> None:
        if not _is_positive(self.prior_count):
            raise ValueError(
                f"prior_count must be a number above 0, not {quote(self.prior_count)}."
            )
        if self.min_count is not None and not _is_positive(self.min_count):
            raise ValueError(
                f"min_count must be a number above 0, or None, not {quote(self.min_count)}."
            )
        check_choice("align_genes", self.align_genes, [True, False])
        check_layer(self.layer)

    def _learn_scale(self, table: CountTable) -> None:
        totals = table.by_sample(lambda counts: counts.sum(axis=1))
        has_reads = totals > 0
        reference = self.reference_ = _reference_sample(table, totals)
        factors = table.by_sample(lambda counts: tmm_factors(counts, reference))
        self.factor_scale_ = float(np.exp(np.log(factors[has_reads]).mean()))
        self.factors_ = np.where(has_reads, factors / self.factor_scale_, 1)
        sizes = totals * self.factors_
        self.mean_library_size_ = float(sizes[has_reads].mean())
        sums = sum(
            self._log_cpm(counts, sizes[rows]).sum(axis=0) for rows, counts in table.chunks()
        )
        self._mean_values = np.divide(sums, len(sizes))

    def _find_kept_genes(self, table: CountTable) -> np.ndarray:
        """Return the column of `table` for each kept gene, or -1."""
        fitted = pd.Index(getattr(self, "feature_names_in_", []))
        if table.genes is None or fitted.empty or table.genes.equals(fitted):
            validate_data(self, table.heading(), reset=False, skip_check_array=True)
            return np.flatnonzero(self.support_)
        if not self.align_genes:
            raise refuse_columns(table.genes, fitted)
        columns = np.full(len(self._expected), -1)
        expected = fitted[self.support_][self._expected]
        columns[self._expected] = align_counts(expected, table.genes, table.samples)
        if (columns < 0).any() and not hasattr(self, "_mean_values"):
            raise ValueError(
                "This CountNormalizer was fitted by an earlier release, which kept no training "
                "means for absent genes. Fit it again."
            )
        return columns

    def _expect_genes_of(self, X: Any) -> None:
        """For `adapt`: match by name from now on, and warn no more of the genes that X lacks."""
        self.align_genes = True
        self._expected = np.ones_like(self._expected)
        self._expected = self._find_kept_genes(as_count_table(X, self.layer)) >= 0

    def _log_cpm(self, counts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        prior_share = self.prior_count / self.mean_library_size_
        values = counts / np.where(sizes > 0, sizes, 1)[:, np.newaxis]
        values += prior_share
        values *= 1e6 / (1 + 2 * prior_share)
        return np.log2(values, out=values)


def _is_positive(value: Any) -> bool:
    return isinstance(value, Real) and 0 < float(value) < math.inf


def _expressed_genes(table: CountTable, totals: np.ndarray, min_count: float) -> np.ndarray:
    """Return the mask of the genes that ``min_count`` keeps. Raise if there is none."""
    has_reads = totals > 0
    least_counts = np.where(has_reads, min_count * totals / np.median(totals[has_reads]), np.inf)
    n_expressing = np.zeros(table.shape[1], dtype=int)
    for rows, counts in table.chunks():
        n_expressing += (counts >= least_counts[rows, np.newaxis]).sum(axis=0)
    n_samples = int(has_reads.sum())
    n_needed = min(max(math.ceil(_SHARE_EXPRESSING * n_samples), _FEWEST_EXPRESSING), n_samples)
    expressed = n_expressing >= n_needed
    if not expressed.any():
        raise ValueError(
            f"No gene has min_count={min_count} reads in {count(n_needed, 'sample')}. Lower "
            "min_count, and check that X holds counts, samples by genes."
        )
    return expressed


def _reference_sample(table: CountTable, totals: np.ndarray) -> np.ndarray:
    candidates = np.flatnonzero(totals)
    counted = np.zeros(table.shape[1], dtype=bool)
    for _, counts in table.chunks():
        counted |= counts.any(axis=0)
    quartiles = table.by_sample(lambda counts: np.quantile(counts[:, counted], 0.75, axis=1))
    richness = table.by_sample(lambda counts: np.sqrt(counts).sum(axis=1))
    chosen = reference_position(quartiles[candidates] / totals[candidates], richness[candidates])
    return table.sample(candidates[chosen])
