"""What the columns of a table of results tell about each other. Genes without a value abstain."""

import numpy as np
from scipy import special, stats

# Fewer genes than this could agree, or be free of ties, by chance.
_FEWEST_GENES = 20
_NEARLY_ALL, _ABOVE_CHANCE, _HARDLY_ANY = 0.95, 0.75, 0.1
_WEAKEST_FALL = -0.3
# Rounding leaves a p-value this near to the one that its statistic has.
_P_TOLERANCE, _DEGREES_TOLERANCE = 0.1, 0.25
# Where p is large, t is near z whatever its degrees of freedom.
_LARGE_P, _MOST_T_OVER_Z = 0.2, 1.5


def takes_both_signs(statistic: np.ndarray, signs: np.ndarray) -> bool:
    """Tell a signed statistic from a likelihood ratio, which only rounding makes negative."""
    return all(
        np.count_nonzero(side * statistic > 0) >= _HARDLY_ANY * np.count_nonzero(side * signs > 0)
        for side in (-1, 1)
    )


def follows_signs(statistic: np.ndarray, signs: np.ndarray) -> bool:
    """Tell whether a statistic has the sign of the change in nearly all genes."""
    return _share_alike(statistic, signs) >= _NEARLY_ALL


def ignores_signs(statistic: np.ndarray, signs: np.ndarray) -> bool:
    """Tell whether a column has the sign of the change little more often than by chance."""
    return _share_alike(statistic, signs) < _ABOVE_CHANCE


def ignores_changes(p: np.ndarray, changes: np.ndarray) -> bool:
    """Tell whether the p-values fail to fall as the changes grow, in either direction."""
    telling = (p < 0.99) & np.isfinite(changes)
    sizes, p = np.abs(changes[telling]), p[telling]
    if min(len(np.unique(sizes)), len(np.unique(p))) < _FEWEST_GENES:
        return False
    return bool(stats.spearmanr(sizes, p).statistic > _WEAKEST_FALL)


def gives_p_values(statistic: np.ndarray, p: np.ndarray) -> bool:
    """Tell whether these are the two-sided p-values of a t or z statistic."""
    telling = (p > _LARGE_P) & (p < _NEARLY_ALL) & ~np.isnan(statistic)
    ratios = np.abs(statistic[telling]) / -special.ndtri(p[telling] / 2)
    are_near = (ratios > _NEARLY_ALL) & (ratios < _MOST_T_OVER_Z)
    return len(ratios) >= _FEWEST_GENES and bool(are_near.mean() >= _NEARLY_ALL)


def are_raw_p_values(values: np.ndarray) -> bool:
    """Tell raw p-values from adjusted ones, many of which are tied."""
    p = values[~np.isnan(values)]
    if len(p) < _FEWEST_GENES or p.min() < 0 or p.max() > 1:
        return False
    return len(np.unique(p)) >= _NEARLY_ALL * len(p)


def is_one_sided(z: np.ndarray, p: np.ndarray) -> bool:
    """Tell whether each p-value is one tail of its z-value, where a usual test takes both."""
    telling = (z != 0) & (p > 0) & (p < 0.5)
    one_tail = special.ndtr(-np.abs(z[telling]))
    return _most(np.isclose(p[telling], one_tail, rtol=_P_TOLERANCE, atol=0))


def compares_several_levels(chi_squares: np.ndarray, p: np.ndarray) -> bool:
    """Tell whether the p-values are those of a chi-square with several degrees of freedom."""
    telling = (chi_squares > 0) & (p > 1e-10) & (p < 0.99)
    degrees = special.chdtriv(1 - p[telling], chi_squares[telling])
    if not len(degrees):
        return False
    usual = np.round(np.median(degrees))
    return bool(usual > 1) and _most(np.abs(degrees - usual) < _DEGREES_TOLERANCE)


def _most(votes: np.ndarray) -> bool:
    return bool(2 * np.count_nonzero(votes) > len(votes))


def _share_alike(statistic: np.ndarray, signs: np.ndarray) -> float:
    products = np.sign(statistic) * signs
    n_alike, n_signed = np.count_nonzero(products > 0), np.count_nonzero(np.abs(products) > 0)
    return n_alike / n_signed if n_signed >= _FEWEST_GENES else np.nan
