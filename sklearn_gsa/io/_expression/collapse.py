"""Several rows for one gene, and probes to genes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..._inputs.parameters import check_choice
from ..._inputs.scale import are_counts, are_unlogged, telling_samples
from ..._support.files import PathLike
from ..._support.messages import count, examples, note
from .._tables.limits import check_shape
from .._tables.source import naming
from .chip import Chip

RULES = ("mean", "median", "max", "sum", "highest_mean", "first", "error")


def collapse_probes(
    X: pd.DataFrame,
    chip: PathLike | Mapping[str, str] | pd.Series,
    *,
    duplicates: str = "mean",
) -> pd.DataFrame:
    """Turn a table of probes into a table of genes.

    A probe that is listed for several genes counts for each. Probes without a gene are left out,
    with a warning.

    Parameters
    ----------
    X : DataFrame of shape (n_samples, n_probes)
        Expression, with probe names as columns.
    chip : path, mapping or Series
        A CHIP table, which has the columns ``Probe Set ID`` and ``Gene Symbol``, or each probe's
        gene. ``"A /// B"`` stands for two genes.
    duplicates : {"mean", "median", "max", "sum", "highest_mean", "first", "error"}
        How a gene's probes become one value, as in `read_expression`.

    Returns
    -------
    DataFrame of shape (n_samples, n_genes)

    Examples
    --------
    >>> import pandas as pd
    >>> from sklearn_gsa.io import collapse_probes
    >>> X = pd.DataFrame({"1939_at": [1.0, 2.0], "1974_s_at": [3.0, 6.0]})
    >>> collapse_probes(X, {"1939_at": "TP53", "1974_s_at": "TP53"})
    gene  TP53
    0      2.0
    1      4.0
    """
    check_choice("duplicates", duplicates, RULES)
    if not isinstance(X, pd.DataFrame):
        raise TypeError(f"X must be a DataFrame with probes as columns, not {type(X).__name__}.")
    return collapse(X, Chip(chip).genes_for(X.columns), duplicates)


def rule_for_scale(X: pd.DataFrame) -> str:
    """Choose how a gene's rows are joined: amounts add up, and logarithms are averaged."""
    values = telling_samples(X.to_numpy(dtype=float))
    return "sum" if are_counts(values) or are_unlogged(values) else "mean"


def collapse(X: pd.DataFrame, genes: dict[str, list[str]], duplicates: str) -> pd.DataFrame:
    """Collapse the columns of `X`, given each probe's genes."""
    probes = list(map(str, X.columns))
    pairs = [(i, gene) for i, probe in enumerate(probes) for gene in genes.get(probe, ())]
    if not pairs:
        raise ValueError(
            f"The CHIP table has a gene for none of the probes. It lists {examples(genes, 3)}, "
            f"and the expression has {examples(probes, 3)}. Check that chip= is for this platform, "
            "and that name_column= is the column of probes."
        )
    positions, names = map(list, zip(*pairs, strict=True))
    if unmapped := [probe for probe in probes if not genes.get(probe)]:
        note(
            f"Left out {len(unmapped):,} of {count(len(probes), 'probe')}, for which the CHIP "
            f"table has no gene: {examples(unmapped)}."
        )
    with naming("The CHIP table"):  # A probe may be listed for any number of genes.
        check_shape(len(names), len(X))
    by_gene = X.iloc[:, positions].set_axis(pd.Index(names, name="gene"), axis=1)
    if duplicates == "error" and by_gene.columns.has_duplicates:
        raise ValueError(
            f"These genes have several probes: {examples(repeated(by_gene.columns))}. Choose how "
            "to join them with duplicates=."
        )
    return join_duplicates(by_gene, duplicates)


def repeated(names: pd.Index) -> pd.Index:
    """List the names that occur more than once."""
    return names[names.duplicated()].unique()


def join_duplicates(X: pd.DataFrame, rule: str) -> pd.DataFrame:
    """Make one column of each gene's columns, where the first of them stood."""
    if not X.columns.has_duplicates:
        return X
    is_repeated = X.columns.duplicated(keep=False)
    rows = X.loc[:, is_repeated].T.astype(float)
    if rule in ("first", "highest_mean"):
        if rule == "highest_mean":
            rows = rows.iloc[np.argsort(-rows.mean(axis=1).to_numpy(), kind="stable")]
        joined = rows[~rows.index.duplicated()]
    elif rule == "sum":
        joined = rows.groupby(level=0).sum(min_count=1)
    else:
        joined = rows.groupby(level=0).agg(rule)
    is_first = ~X.columns.duplicated()
    genes, values = X.columns[is_first], X.to_numpy(dtype=float)[:, is_first]
    values[:, genes.get_indexer(joined.index)] = joined.to_numpy().T
    return pd.DataFrame(values, X.index, genes, copy=False)
