"""A slow, plain float64 version of the method, which shares no code with the package."""

import numpy as np
import pandas as pd
from scipy import optimize, special, stats


def nuisance_matrix(n, blocks=None, covariates=None):
    columns = [np.ones((n, 1))]
    if blocks is not None:
        columns.append(pd.get_dummies(np.asarray(blocks), drop_first=True).to_numpy(float))
    if covariates is not None:
        columns.append(np.asarray(covariates, float).reshape(n, -1))
    return np.hstack(columns)


def residual(values, matrix):
    return values - matrix @ np.linalg.lstsq(matrix, values, rcond=None)[0]


def t_scores(X, y, nuisance, *, s0=0.0, z_transform=True, prior=(0, 0)):
    """t of y's coefficient in each gene's regression. `prior` is its df and variance."""
    y, X = residual(y, nuisance), residual(X - X[0], nuisance)
    if np.linalg.norm(y) < 1e-9:
        return np.zeros(X.shape[1])
    df = len(y) - nuisance.shape[1] - 1
    slopes = y @ X / (y @ y)
    # The package's documented floor for a perfect fit.
    squares = np.maximum(((X - np.outer(y, slopes)) ** 2).sum(0), 1e-16 * (X**2).sum(0))
    variances = (squares + prior[0] * prior[1]) / (df + prior[0])
    t = slopes / (np.sqrt(variances / (y @ y)) + s0)
    return np.sign(t) * stats.norm.isf(stats.t.sf(np.abs(t), df + prior[0])) if z_transform else t


def f_scores(X, indicators, nuisance, *, z_transform=True):
    """F of the class indicators, which leave one class out."""
    k, df = indicators.shape[1], len(X) - nuisance.shape[1] - indicators.shape[1]
    X = X - X[0]
    reduced = (residual(X, nuisance) ** 2).sum(0)
    full = np.maximum((residual(X, np.hstack([nuisance, indicators])) ** 2).sum(0), 1e-16 * reduced)
    f = np.maximum((reduced - full) / k / (full / df), 1e-9)
    if not z_transform:
        return f
    return np.where(
        f > 1, stats.norm.isf(stats.f.sf(f, k, df)), stats.norm.ppf(stats.f.cdf(f, k, df))
    )


def _cox_terms(columns, log_risk, time, event, strata):
    score, information = 0.0, 0.0
    for i in np.flatnonzero(event):
        at_risk = (time >= time[i]) & (strata == strata[i])
        weights = np.exp(log_risk[at_risk]) / np.exp(log_risk[at_risk]).sum()
        centred = columns[at_risk] - weights @ columns[at_risk]
        score = score + columns[i] - weights @ columns[at_risk]
        information = information + centred.T @ (weights[:, None] * centred)
    return score, information


def cox_scores(X, time, event, strata, covariates, *, s0=0.0):
    """U / sqrt(I) with Breslow's ties, event by event."""
    q, beta = covariates.shape[1], np.zeros(covariates.shape[1])
    if q:
        equations = lambda b: _cox_terms(covariates, covariates @ b, time, event, strata)[0]  # noqa: E731
        beta = optimize.root(equations, beta, tol=1e-13).x
    u, i = _cox_terms(np.hstack([covariates, X - X[0]]), covariates @ beta, time, event, strata)
    left = np.diag(i[q:, q:] - i[q:, :q] @ np.linalg.inv(i[:q, :q]) @ i[:q, q:])
    informative = left > 1e-12 * X.var(axis=0)
    return np.where(informative, u[q:] / (np.sqrt(np.where(informative, left, 1)) + s0), 0)


def enrichment_score(z, members):
    """The running sum, with tied genes stepping together."""
    inside = np.isin(np.arange(len(z)), members)
    steps = np.where(inside, np.abs(z) / np.abs(z[inside]).sum(), -1 / (~inside).sum())
    order = np.argsort(-z)
    walk = np.cumsum(steps[order])[np.append(-np.diff(z[order]) > 1e-9, True)]
    lead = walk.max() + walk.min()
    return walk.max() if (lead if abs(lead) > 1e-12 else z[inside].sum()) >= 0 else walk.min()


def set_tails(z, sets, statistic, basis):
    """Each set's evidence for up and for down; down is None where there is no direction."""
    pool = {"catalog": np.concatenate(sets), "data": np.arange(len(z)), None: None}[basis]

    def restandardized(s):
        means = np.array([s[members].mean() for members in sets])
        return means if pool is None else (means - s[pool].mean()) / s[pool].std(ddof=1)

    if statistic == "maxmean":
        return restandardized(np.maximum(z, 0)), restandardized(np.maximum(-z, 0))
    if statistic == "mean":
        return restandardized(z), -restandardized(z)
    if statistic == "absmean":
        return restandardized(np.abs(z)), None
    ranked = np.abs(z) if statistic == "gsea_abs" else z
    scores = np.array([enrichment_score(ranked, members) for members in sets])
    return scores, (None if statistic == "gsea_abs" else -scores)


def signed_scores(up, down):
    return up if down is None else np.where(up >= down, up, -down)


def quantity(up, down, alternative="two-sided"):
    """What is compared with the null."""
    if down is None or alternative == "up":
        return up
    return down if alternative == "down" else np.maximum(up, down)


def _sides(z, statistic, signed):
    if statistic == "absmean" and signed:
        return [np.abs(z)]
    up, down = (np.maximum(z, 0), np.maximum(-z, 0)) if statistic == "maxmean" else (z, -z)
    return [up, down] if signed else [up]


def studentized_tails(z, sets, statistic, basis, in_moments, signed=True):
    """T for up and for down, draws by sets. z, and `in_moments` too, has a row for each draw."""
    pool = np.concatenate(sets) if basis == "catalog" else np.arange(z.shape[1])
    sizes, tails = np.array([len(members) for members in sets]), []

    def deviations_and_variances(s):
        set_means = np.column_stack([s[:, members].mean(axis=1) for members in sets])
        in_basis = s[:, pool]
        return set_means - in_basis.mean(axis=1)[:, None], in_basis.var(axis=1, ddof=1)[:, None]

    for s, null_s in zip(
        *(_sides(rows, statistic, signed) for rows in (z, in_moments)), strict=True
    ):
        deviations, variances = deviations_and_variances(s)
        null, null_variances = deviations_and_variances(null_s)
        excess = np.maximum(variances - null_variances.mean(), 0)
        tails.append((deviations - null.mean(axis=0)) / np.sqrt(null.var(axis=0) + excess / sizes))
    return tails[0], (tails[1] if len(tails) == 2 else None)


def random_set_shares(z, sets, statistic, basis, random_sets, alternative, signed=True):
    """The share of `random_sets(pool, size)`, a row each, that reach each set's paper score."""
    pool = np.concatenate(sets) if basis == "catalog" else np.arange(len(z))
    sides = [(s - s[pool].mean()) / s[pool].std(ddof=1) for s in _sides(z, statistic, signed)]

    def tested(genes):
        up, *down = (s[genes].mean(axis=-1) for s in sides)
        return quantity(up, down[0] if down else None, alternative)

    return np.array([np.mean(tested(random_sets(pool, len(m))) >= tested(m) - 1e-9) for m in sets])


def weighted_sides(z, sets, statistic, basis):
    """For each side: the sets' mean evidence, and its mean and variance for random genes.

    `sets` map a gene to its weight. Every gene of the basis is tried in the place of each.
    """
    pool = z[[gene for genes in sets for gene in genes]] if basis == "catalog" else z
    rows = []
    for genes in sets:
        weights = np.array(list(genes.values()))
        own = _sides(z[list(genes)] * weights, statistic, True)
        random = _sides(np.outer(weights, pool), statistic, True)
        rows.append(
            [
                (s.mean(), r.mean(), r.var(axis=1, ddof=1).mean()) if basis else (s.mean(), 0, 1)
                for s, r in zip(own, random, strict=True)
            ]
        )
    return np.transpose(rows, (2, 1, 0))


def weighted_scores(z, sets, statistic, basis):
    means, expected, variances = weighted_sides(z, sets, statistic, basis)
    up, *down = (means - expected) / np.sqrt(variances)
    return signed_scores(up, down[0] if down else None)


def saddlepoint_tail(s, x, m):
    """The chance that the mean of m random values of s reaches x, by root finding."""
    if x <= s.min():
        return 1.0
    if x >= s.max():
        return 0.0

    def cumulants(t):
        weights = special.softmax(t * s)
        mean = weights @ s
        return special.logsumexp(t * s) - np.log(len(s)), mean, weights @ (s - mean) ** 2

    t = optimize.brentq(lambda t: cumulants(t)[1] - x, -1e4, 1e4, xtol=1e-14)
    log_total, _, variance = cumulants(t)
    r, u = np.sign(t) * np.sqrt(2 * m * (t * x - log_total)), t * np.sqrt(m * variance)
    return stats.norm.sf(r + np.log(u / r) / r)


def computed_random_set_p(z, sets, statistic, basis, alternative, signed=True):
    """The pooled test's p₂: the sum of the tested sides' saddlepoint tails."""
    pool = np.concatenate(sets) if basis == "catalog" else np.arange(len(z))
    sides = [(s - s[pool].mean()) / s[pool].std(ddof=1) for s in _sides(z, statistic, signed)]
    sides = {"two-sided": sides, "up": sides[:1], "down": sides[1:]}[alternative]
    scores = [max(s[members].mean() for s in sides) for members in sets]
    tails = [
        sum(saddlepoint_tail(s[pool], score, len(members)) for s in sides)
        for score, members in zip(scores, sets, strict=True)
    ]
    return np.minimum(tails, 1)
