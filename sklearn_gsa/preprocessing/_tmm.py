"""The trimmed mean of M-values (TMM): how a sample's counts compare with a reference sample's."""

import math

import numpy as np
from scipy.stats import rankdata

# The shares that TMM trims from each end of the log ratios and of the abundances.
_RATIO_TRIM = 0.3
_ABUNDANCE_TRIM = 0.05


def reference_position(upper_quartiles: np.ndarray, richness: np.ndarray) -> int:
    """Pick the sample with the most typical upper quartile, or the richest if those are 0."""
    if np.median(upper_quartiles) == 0:
        return int(richness.argmax())
    return int(np.abs(upper_quartiles - upper_quartiles.mean()).argmin())


def tmm_factors(counts: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """Return a factor for each row of `counts`, from that row and the reference alone."""
    return np.array([_tmm_factor(sample, reference) for sample in counts])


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
