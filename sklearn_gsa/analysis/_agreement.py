"""Agreement between two halves of a study (the paper's Figure 8)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils import Bunch

from .._inputs.parameters import as_seed
from .._significance import GeneSetTest
from .._significance.study import Study
from ..io._sets.collection import as_gene_sets
from ._checks import settings_of

_N_CUTOFFS = 50


def split_agreement(
    test: GeneSetTest,
    X: Any,
    y: Any,
    *,
    blocks: Any = None,
    covariates: Any = None,
    statistics: Sequence[str] = ("maxmean", "gsea"),
    random_state: int | np.random.Generator | np.random.RandomState | None = None,
) -> Bunch:
    """Score a random half of the samples, and see how well the other half agrees.

    As in the paper, a gene or set is a true positive at a cutoff if its absolute score in the test
    half exceeds it, and is called if its score in the training half does. The halves are balanced
    on the outcome. Blocks of up to five samples, such as pairs, stay whole; larger ones are halved.

    The rates flatter sets: a small or correlated set has large scores in both halves even when the
    outcome is noise. Compare them with those for a shuffled outcome, and look at ``correlation``.

    Parameters
    ----------
    test : GeneSetTest
        Gives the sets and the settings. No permutations are drawn.
    X, y, blocks, covariates
        As in `GeneSetTest.fit`.
    statistics : sequence of str, default=("maxmean", "gsea")
        The set statistics to compare with single genes.
    random_state : int, Generator or RandomState, optional
        Fixes the split. By default the test's.

    Returns
    -------
    Bunch
        scores : DataFrame
            ``method`` (``"genes"`` or a statistic), ``name``, ``train`` and ``test``.
        rates : DataFrame
            ``method``, ``cutoff``, ``false_positive_rate`` and ``false_negative_rate``.
        correlation : Series
            Pearson's correlation between the halves, by method.
        in_train : ndarray of bool
            The samples of the training half.
        up_means : str or None
            What a positive score means.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> test = GeneSetTest(study.gene_sets)
    >>> agreement = analysis.split_agreement(test, study.X, study.y, random_state=0)
    >>> list(agreement.correlation.index)
    ['genes', 'maxmean', 'gsea']
    """
    test = settings_of(test).set_params(n_permutations=0, studentize=False)
    study = test._prepare_study(X, y, blocks, covariates)
    sets = as_gene_sets(test.gene_sets, study.expression.genes)
    seed = as_seed(test.random_state if random_state is None else random_state)
    in_train = _training_half(study, np.random.default_rng(seed))
    halves = {"train": study.subset(in_train), "test": study.subset(~in_train)}

    scores = {"genes": {half: part.gene_scores for half, part in halves.items()}}
    statistics = [statistics] if isinstance(statistics, str) else statistics
    if test.use_weights and sets.weights and {"gsea", "gsea_abs"} & set(statistics):
        raise ValueError(
            "The 'gsea' statistics, one of which statistics has by default, cannot use weights. "
            "Pass statistics=['maxmean']."
        )
    for statistic in statistics:
        test = settings_of(test.set_params(statistic=statistic))
        scores[statistic] = {
            half: test._fit_study(sets, part).results_["score"] for half, part in halves.items()
        }
    tables = {method: pd.DataFrame(pair).dropna() for method, pair in scores.items()}
    rates = {method: _error_rates(table, study.model.signed) for method, table in tables.items()}
    correlation = {method: table["train"].corr(table["test"]) for method, table in tables.items()}
    return Bunch(
        scores=pd.concat(tables, names=["method", "name"]).reset_index(),
        rates=pd.concat(rates, names=["method", "cutoff"]).reset_index(),
        correlation=pd.Series(correlation, name="correlation").rename_axis("method"),
        in_train=in_train,
        up_means=study.outcome.up_means,
    )


def _training_half(study: Study, rng: np.random.Generator) -> np.ndarray:
    """Line the samples up by block and outcome, and toss a coin for each two neighbours."""
    blocks, outcome = study.model.design.blocks, study.outcome.values
    sizes = np.bincount(blocks)
    coins = rng.integers(2, size=len(blocks)).astype(bool)
    if sizes.max() <= 5 and len(sizes) > 1:
        return (rng.permutation(len(sizes)) % 2 == 0)[blocks]
    line = np.lexsort((rng.random(len(blocks)), *outcome.T, blocks))
    places = np.argsort(line)
    return coins[places // 2] ^ (places % 2 == 0)


def _error_rates(table: pd.DataFrame, signed: bool) -> pd.DataFrame:
    train, test = (table.abs() if signed else table).to_numpy().T
    cutoffs = np.unique(np.quantile(test, np.linspace(0, 1, _N_CUTOFFS, endpoint=False)))
    cutoffs = cutoffs[cutoffs < test.max()]
    called, true = train > cutoffs[:, None], test > cutoffs[:, None]
    rates = {
        "false_positive_rate": (called & ~true).sum(axis=1) / (~true).sum(axis=1),
        "false_negative_rate": (~called & true).sum(axis=1) / true.sum(axis=1),
    }
    return pd.DataFrame(rates, index=cutoffs)
