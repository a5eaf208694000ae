"""Renaming the genes of expression and of gene sets."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..._gene_sets import GeneSets
from .translator import Rules, Translator


def translate_genes(
    X_or_sets: Any,
    *tables: Any,
    duplicates: str = "auto",
    ambiguous: str = "namesake",
    keep_unmatched: bool = False,
    from_column: str | None = None,
    to_column: str | None = None,
    encoding: str | None = None,
    return_report: bool = False,
) -> Any:
    """Rename genes to current symbols, through one table or a chain of them.

    The column that has most of the genes is the one translated from. A current symbol is never
    taken for another gene's former one. A warning counts the genes that were renamed, joined,
    ambiguous and lost. Translate counts before normalizing them, so that they can be summed.

    Parameters
    ----------
    X_or_sets : DataFrame, GeneSets, mapping, Series or list
        Expression, as samples by genes; gene sets; scores by gene; or a plain list of genes. It is
        not changed. Scores that get one name stay apart, for `RankedSetTest` to join.
    *tables : path, DataFrame or mapping
        What `sklearn_gsa.datasets.fetch_gene_names` returns; HGNC's or MGI's table, a BioMart
        export, a GTF, GFF3 or CHIP file, or any table with a column for each kind of name; or a
        mapping of old name to new. With several, each leads to the next: MGI's and then HGNC's
        take mouse genes to human.
    duplicates : {"auto", "mean", "median", "max", "sum", "highest_mean", "first", "error"}
        How columns that get one name are joined. ``"auto"`` sums counts and other unlogged values,
        and averages logarithms. In a set such genes count once, with the mean of their weights.
    ambiguous : {"namesake", "drop", "all"}, default="namesake"
        For a name that fits several genes: take the one spelt alike, as MX1 of MX1 and MX2 for
        Mx1, and without one leave it out; always leave it out; or count it for each.
    keep_unmatched : bool, default=False
        Keep a gene that gets no new name under its old one.
    from_column, to_column : str, optional
        The first table's column of old names, and the last table's column of new ones.
    encoding : str, optional
        The code page of text that is neither UTF-8 nor UTF-16.
    return_report : bool, default=False
        Also return what became of every gene.

    Returns
    -------
    translated : DataFrame, GeneSets, Series or list
    report : DataFrame
        Only with `return_report`. A row for each old name, with its ``new_name``, its ``status``
        (unchanged, renamed, ambiguous, lost or kept), whether it was ``joined`` with another, and
        the ``candidates`` that the tables have for it.

    Examples
    --------
    >>> import warnings
    >>> import pandas as pd
    >>> from sklearn_gsa import translate_genes
    >>> counts = pd.DataFrame({"7157": [10, 20], "4735": [1, 2], "NEDD5": [3, 4]})
    >>> names = {"7157": "TP53", "4735": "SEPTIN2", "NEDD5": "SEPTIN2"}
    >>> with warnings.catch_warnings(action="ignore"):  # The warning is the report in words.
    ...     translate_genes(counts, names)
    gene  TP53  SEPTIN2
    0     10.0      4.0
    1     20.0      6.0
    """
    if not isinstance(X_or_sets, pd.DataFrame | Mapping | pd.Series | pd.Index | list):
        raise TypeError(
            "translate_genes takes a DataFrame of samples by genes, gene sets, a Series of scores "
            f"or a list of genes, not {type(X_or_sets).__name__}. Read a file first; for an "
            "AnnData, pass adata.to_df()."
        )
    rules = Rules(duplicates, ambiguous, keep_unmatched, from_column, to_column)
    translator = Translator(tables, rules, encoding)
    translated: Any
    if isinstance(X_or_sets, pd.DataFrame):
        translated, translation = translator.expression(X_or_sets)
    elif isinstance(X_or_sets, Mapping):
        translated, translation = translator.sets(GeneSets(X_or_sets))
    elif isinstance(X_or_sets, pd.Series) and X_or_sets.dtype.kind == "f":
        translated, translation = translator.scores(X_or_sets)
    else:
        translated, translation = translator.genes(X_or_sets)
    return (translated, translation.report()) if return_report else translated
