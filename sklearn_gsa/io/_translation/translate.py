"""Renaming the genes of expression and of gene sets."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..._gene_sets import GeneSets
from ..._inputs.vocabulary import as_text
from ..._support.messages import examples, require
from .._sets.collection import as_gene_sets
from .formats import as_pandas, is_frame
from .kinds import as_genes, counts_rows, holds_scores, holds_sets, is_table_of_sets
from .renaming import renamed_cells, renamed_columns, renamed_genes, renamed_scores, renamed_sets
from .translation import Translation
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
    X_or_sets : DataFrame, AnnData, GeneSets, mapping, Series or list
        Expression, as samples by genes; gene sets, also as a long table; scores by gene; or a
        plain list of genes. It is not changed. A Series of text is a list. One of numbers is
        scores, unless they are whole and either have a name such as ``entrez`` or only row numbers
        for an index. Scores that get one name stay apart, for `RankedSetTest` to join.
    *tables : path, DataFrame or mapping
        What `sklearn_gsa.datasets.fetch_gene_names` returns; HGNC's, MGI's or NCBI's table, a
        BioMart export, a GTF, GFF3 or CHIP file, or any table with a column for each kind of name;
        or a mapping of old name to new. With several, each leads to the next: MGI's and then
        HGNC's take mouse genes to human.
    duplicates : {"auto", "mean", "median", "max", "sum", "highest_mean", "first", "error"}
        How columns that get one name are joined. ``"auto"`` sums counts and other unlogged values,
        and averages logarithms. In a set such genes count once, with the mean of their weights.
    ambiguous : {"namesake", "drop", "all"}, default="namesake"
        For a name that fits several genes: take the one spelt alike, as MX1 of MX1 and MX2 for
        Mx1 or its ID, and without one leave it out; always leave it out; or count it for each.
        By default a name such as ``A///B`` stays one entry, with both genes' new names.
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
    translated : DataFrame, AnnData, GeneSets, Series or list
        Expression of the kind given, sets as `GeneSets`, scores as a Series, or a list.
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
    rules = Rules(duplicates, ambiguous, keep_unmatched, from_column, to_column)
    translator = Translator(tables, rules, encoding)
    translated, translation = _translated(X_or_sets, translator, duplicates)
    return (translated, translation.report()) if return_report else translated


def _translated(given: Any, translator: Translator, duplicates: str) -> tuple[Any, Translation]:
    """Translate each kind of object in its own way."""
    if hasattr(given, "var_names") and hasattr(given, "obs_names"):
        translation = _of_columns(given.var_names, given.obs_names, translator)
        return renamed_cells(given, translation, duplicates), translation
    if isinstance(given, Mapping):
        if holds_sets(given):
            return _sets(GeneSets(given), translator)
        return _scores(pd.Series(dict(given)), translator)
    if isinstance(given, pd.Series):
        if holds_sets(given):
            return _sets(as_gene_sets(given), translator)
        if holds_scores(given):
            return _scores(given, translator)
    elif is_frame(given):
        return _table(given, translator, duplicates)
    genes = as_genes(given)
    translation = translator.alone(genes, "the list")
    return renamed_genes(genes, translation, "the list"), translation


def _table(given: Any, translator: Translator, duplicates: str) -> tuple[Any, Translation]:
    table = as_pandas(given)
    if is_table_of_sets(table):
        return _sets(as_gene_sets(table, translator.names()), translator)
    translation = _of_columns(table.columns, table.index, translator)
    X = renamed_columns(table, translation, "X", duplicates)
    if table is not given:
        X = require("polars", "polars", "A polars DataFrame").from_pandas(X)
    return X, translation


def _of_columns(genes: pd.Index, samples: pd.Index, translator: Translator) -> Translation:
    names, rows = as_text(genes), [] if counts_rows(samples) else as_text(samples)
    # A mapping may be from the columns' positions. No gene's ID is 0.
    are_positions = "0" in names and counts_rows(genes) and not translator.knows(["0"])
    if are_positions:
        transposed = " X looks transposed: pass X.T." if translator.knows(rows) else ""
        raise ValueError(
            f"X has positions for its genes ({examples(genes, 3)}) and not names. Set X.columns, "
            f"or an AnnData's var_names, to the genes.{transposed}"
        )
    return translator.alone(names, "X", rows)


def _sets(sets: GeneSets, translator: Translator) -> tuple[GeneSets, Translation]:
    translation = translator.alone(as_text(sets.genes), "the sets")
    return renamed_sets(sets, translation), translation


def _scores(scores: pd.Series, translator: Translator) -> tuple[pd.Series, Translation]:
    translation = translator.alone(as_text(scores.index), "the scores")
    return renamed_scores(scores, translation, "the scores"), translation
