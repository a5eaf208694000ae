"""RNA-seq counts to log2 counts per million."""

import math
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.stats import rankdata
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from .._support.messages import count, examples, quote, warn

# The shares that TMM trims from each end of the log ratios and of the abundances.
_RATIO_TRIM = 0.3
_ABUNDANCE_TRIM = 0.05
_LARGEST_LOG2 = 30


class CountNormalizer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Turn RNA-seq counts into log2 counts per million, with TMM factors.

    On the training samples this equals edgeR's ``cpm(calcNormFactors(y), log = TRUE)``. Everything
    that edgeR takes from the cohort is fixed at `fit`, so a new sample gets the same values alone
    as in any batch. No gene is filtered out.

    Parameters
    ----------
    prior_count : float, default=2.0
        Added to each count of a library of average size, and in proportion to the others, so
        that a count of 0 has a logarithm.

    Attributes
    ----------
    reference_ : ndarray of shape (n_genes,)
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
    """

    __module__ = "sklearn_gsa.preprocessing"  # So that pickles name the public path.

    reference_: np.ndarray
    factor_scale_: float
    mean_library_size_: float

    def __init__(self, *, prior_count: float = 2.0) -> None:
        self.prior_count = prior_count

    def fit(self, X: Any, y: Any = None) -> Self:
        """Choose the reference sample and the common scale.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_genes)
            Counts, which need not be whole.
        y : None
            Ignored.

        Returns
        -------
        CountNormalizer
        """
        if not isinstance(self.prior_count, Real) or not 0 < float(self.prior_count) < math.inf:
            raise ValueError(
                f"prior_count must be a number above 0, not {quote(self.prior_count)}."
            )
        counts = self._counts(X, reset=True)
        if not (has_reads := counts.any(axis=1)).any():
            raise ValueError("Every count is 0. Check that X is the table of counts.")
        if counts.shape[1] >= 100 and counts.max() < _LARGEST_LOG2 and (counts[0] % 1).any():
            warn(
                f"The values are fractions no larger than {counts.max():.3g}, so they look like "
                "logarithms and not counts. If they are normalized already, leave this step out."
            )
        counts = counts[has_reads]
        self.reference_ = counts[_reference_position(counts)].copy()
        factors = self._unscaled_factors(counts)
        self.factor_scale_ = float(np.exp(np.log(factors).mean()))
        self.factors_ = np.ones(len(has_reads))
        self.factors_[has_reads] = factors / self.factor_scale_
        self.mean_library_size_ = float((counts.sum(axis=1) * self.factors_[has_reads]).mean())
        return self

    def transform(self, X: Any) -> np.ndarray:
        """Compute log2 counts per million.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_genes)
            Counts of the genes seen in `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_genes)
        """
        check_is_fitted(self)
        counts = self._counts(X, reset=False)
        factors = self._unscaled_factors(counts) / self.factor_scale_
        sizes = (counts.sum(axis=1) * factors)[:, np.newaxis]
        prior_share = self.prior_count / self.mean_library_size_
        values = counts / np.where(sizes > 0, sizes, 1)
        values += prior_share
        values *= 1e6 / (1 + 2 * prior_share)
        return np.log2(values, out=values)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        return tags

    def _counts(self, X: Any, *, reset: bool) -> np.ndarray:
        if hasattr(X, "var_names"):
            raise TypeError("CountNormalizer takes a table, not an AnnData. Pass adata.to_df().")
        is_frame = isinstance(X, pd.DataFrame)
        if is_frame and not X.columns.equals(pd.RangeIndex(X.shape[1])):
            X = X.rename(columns=str)  # scikit-learn does not take Entrez IDs for names.
        # Row order makes a sample's sums the same whatever the batch.
        counts = validate_data(
            self, X, reset=reset, dtype=np.float64, order="C", ensure_all_finite=False
        )
        samples = X.index if is_frame else np.arange(len(counts))
        if (unfinished := ~np.isfinite(counts).all(axis=1)).any():
            raise ValueError(
                f"Counts cannot be NaN or inf, as in the samples {examples(samples[unfinished])}. "
                "Write 0 where no read was counted, or remove those genes."
            )
        if (negative := (counts < 0).any(axis=1)).any():
            raise ValueError(
                f"Negative values in data cannot be counts, as in the samples "
                f"{examples(samples[negative])}. If the data are normalized already, leave this "
                "step out."
            )
        if (empty := ~counts.any(axis=1)).any() and not reset:
            warn(
                f"No read was counted in {count(empty.sum(), 'sample')}: "
                f"{examples(samples[empty])}. Every gene there gets the value of a count of 0. "
                "Remove such samples."
            )
        return counts

    def _unscaled_factors(self, counts: np.ndarray) -> np.ndarray:
        return np.array([_tmm_factor(sample, self.reference_) for sample in counts])


def _reference_position(counts: np.ndarray) -> int:
    """Pick the sample with the most typical upper quartile, or the richest if those are 0."""
    quartiles = np.quantile(counts[:, counts.any(axis=0)], 0.75, axis=1) / counts.sum(axis=1)
    if np.median(quartiles) == 0:
        return int(np.sqrt(counts).sum(axis=1).argmax())
    return int(np.abs(quartiles - quartiles.mean()).argmin())


def _tmm_factor(sample: np.ndarray, reference: np.ndarray) -> float:
    """Take the trimmed mean of the log ratios, weighted by their precision."""
    total, reference_total = sample.sum(), reference.sum()
    in_both = (sample > 0) & (reference > 0)
    sample, reference = sample[in_both], reference[in_both]
    share, reference_share = sample / total, reference / reference_total
    # Small counts give ratios that tie but for rounding, and ties decide what is trimmed. NumPy's
    # logarithm rounds differently on some processors; this one is the C library's, as R's is.
    ratios = np.fromiter(map(math.log2, (share / reference_share).tolist()), float)
    abundances = np.log2(share) + np.log2(reference_share)
    kept = _in_middle(ratios, _RATIO_TRIM) & _in_middle(abundances, _ABUNDANCE_TRIM)
    if not kept.any() or np.abs(ratios).max() < 1e-6:
        return 1.0
    variances = (1 - share) / sample + (1 - reference_share) / reference
    return float(2 ** np.average(ratios[kept], weights=1 / variances[kept]))


def _in_middle(values: np.ndarray, trim: float) -> np.ndarray:
    cut = math.floor(len(values) * trim)
    ranks = rankdata(values)
    return (ranks >= cut + 1) & (ranks <= len(values) - cut)
