"""False discovery rates within each tail, of single genes and of sets."""

from typing import Any

import numpy as np
import pandas as pd

from .._core.gene_tails import gene_false_discovery_rates
from .._core.nulls import NULL_MODELS
from .._core.p_values import smallest_from_here_on
from .._core.resampling import AUTO_LOOKS
from .._inputs.parameters import as_seed
from .._significance import BaseSetTest, GeneSetTest
from ._checks import settings_of, tested_results


def gene_fdr(
    test: GeneSetTest, X: Any, y: Any, *, blocks: Any = None, covariates: Any = None
) -> pd.DataFrame:
    """Estimate the false discovery rates of single genes (the paper's Figure 7).

    At a cutoff, the rate is the mean number of genes beyond it in a null draw, over the number
    observed beyond it. Each tail is counted on its own, and a gene gets the smallest rate of any
    cutoff that it passes. Every gene is taken as possibly null, which errs on the safe side.

    Parameters
    ----------
    test : GeneSetTest
        Gives the gene score and the null draws; ``n_permutations="auto"`` is 8,192 here. Its
        `gene_sets` are not used.
    X, y, blocks, covariates
        As in `GeneSetTest.fit`.

    Returns
    -------
    DataFrame
        ``score`` and ``fdr`` for each usable gene, smallest rate first.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> test = GeneSetTest(study.gene_sets, n_permutations=1000, random_state=0)
    >>> int((analysis.gene_fdr(test, study.X, study.y)["fdr"] < 0.001).sum())
    10
    """
    test = settings_of(test)
    n_draws = AUTO_LOOKS[0] if test.n_permutations == "auto" else int(test.n_permutations)
    if not n_draws or test.null_model == "randomization":
        raise ValueError(
            "Rates of single genes need null draws of the outcome. Set n_permutations above 0, "
            "and null_model to 'permutation' or 'rotation'."
        )
    study = test._prepare_study(X, y, blocks, covariates)
    _, genes = study.by_name(study.usable)
    null = NULL_MODELS[test.null_model](study.model, genes, as_seed(test.random_state), n_draws)
    table = study.gene_scores.iloc[genes].to_frame()
    z = table["score"].to_numpy()
    table["fdr"] = gene_false_discovery_rates(null, z, study.model.signed, n_draws, test.n_jobs)
    return table.iloc[np.lexsort((-np.abs(z), table["fdr"]))]


def tail_fdr(test: BaseSetTest) -> pd.DataFrame:
    """Estimate the sets' false discovery rates within each direction (the paper's Figure 9).

    This is Benjamini and Hochberg's estimate for the "up" sets and the "down" sets apart. In a
    two-sided test, half of the null sets below a p-value are expected in each direction.

    Parameters
    ----------
    test : GeneSetTest or RankedSetTest
        Fitted.

    Returns
    -------
    DataFrame
        ``direction``, ``p_value`` and ``fdr`` for each set, smallest p-value first.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> test = GeneSetTest(study.gene_sets, random_state=0).fit(study.X, study.y)
    >>> list(analysis.tail_fdr(test).columns)
    ['direction', 'p_value', 'fdr']
    """
    results = tested_results(test)
    table = results[["direction", "p_value"]].assign(fdr=results["q_value"])
    if test.alternative == "two-sided":
        for direction in ("up", "down"):
            p = table.loc[table["direction"] == direction, "p_value"].to_numpy()
            rates = len(table) * p / 2 / np.arange(1, len(p) + 1)
            table.loc[table["direction"] == direction, "fdr"] = smallest_from_here_on(rates)
    return table
