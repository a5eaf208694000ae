"""Ranked lists and tables of differential expression."""

from collections.abc import Collection
from typing import Any, NamedTuple

import pandas as pd

from ..._inputs.parameters import check_integer
from ..._inputs.vocabulary import as_text
from ..._support.files import PathLike
from ..._support.messages import count, examples
from .._expression.layout import Layout
from .._sets.collection import as_gene_sets
from .._tables.limits import FileError
from .._tables.rows import read_sheet
from .._tables.source import opened
from .scores import ScoreColumns, find_scores
from .table import GeneTable


class RankingOptions(NamedTuple):
    """See `read_ranking`."""

    name_column: str | None = None
    name_part: int | None = None
    columns: ScoreColumns = ScoreColumns()
    group: str | None = None
    group_column: str | int | None = None
    header_line: int | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def layout(self, known_genes: Collection[str]) -> Layout:
        """Give what is known about the names, in the form that expression tables use."""
        if self.name_part is not None:
            check_integer("name_part", self.name_part, 0)
        return Layout(
            name_column=self.name_column,
            decimal=self.decimal,
            name_part=self.name_part,
            known_genes=known_genes,
        )


def read_ranking(
    path: PathLike,
    *,
    gene_sets: Any = None,
    name_column: str | None = None,
    name_part: int | None = None,
    score_column: str | int | None = None,
    p_column: str | int | None = None,
    sign_column: str | int | None = None,
    group: str | None = None,
    group_column: str | int | None = None,
    header_line: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.Series:
    r"""Read a score for each gene from an RNK file or a table of differential expression.

    It reads the tables of DESeq2, edgeR, limma, scanpy and Seurat, as text, xlsx or Parquet. The
    score is the signed test statistic. Without one it is the z-value that has the gene's p-value
    and the sign of its fold change, and failing that the fold change. A warning says which it was.

    Parameters
    ----------
    path : str or path-like
        The file.
    gene_sets : GeneSets, mapping, DataFrame or path, optional
        The sets that will be tested. With them, the names come from the column that matches.
    name_column : str, optional
        The column of genes. By default the first, unless it only numbers the rows.
    name_part : int, optional
        The part to keep, counted from 1, of names such as ``TP53|7157``.
    score_column : str or int, optional
        The column of scores, by its heading or its number from 1.
    p_column, sign_column : str or int, optional
        Make z-values from these two-sided, unadjusted p-values, with the sign of that column.
    group : str, optional
        The comparison to read from a table that stacks several, such as one of scanpy's groups.
    group_column : str or int, optional
        The column that holds `group`. By default the one headed ``group``, ``cluster`` or the like.
    header_line, decimal, encoding, sheet
        As in `read_expression`.

    Returns
    -------
    Series
        The scores by gene, named after their source. Repeated genes and missing scores are kept,
        for `RankedSetTest` to count and deal with.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from sklearn_gsa import read_ranking
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "edger.csv")
    ...     _ = path.write_text(",logFC,F,PValue\nTP53,-1.2,4.1,0.05\nMYC,0.8,7.3,0.01\n")
    ...     scores = read_ranking(path, p_column="PValue", sign_column="logFC")
    >>> scores.round(2).to_dict()
    {'TP53': -1.96, 'MYC': 2.58}
    """
    options = RankingOptions(
        name_column,
        name_part,
        ScoreColumns(score_column, p_column, sign_column),
        group,
        group_column,
        header_line,
        decimal,
        encoding,
        sheet,
    )
    known_genes = () if gene_sets is None else as_text(as_gene_sets(gene_sets).genes)
    return load_ranking(path, options, known_genes)


def load_ranking(
    path: PathLike, options: RankingOptions, known_genes: Collection[str]
) -> pd.Series:
    """Do the work of `read_ranking`. `known_genes` are the evidence for the column of names."""
    score, *from_p_values = options.columns
    if score is not None and from_p_values != [None, None]:
        raise ValueError("Give either score_column=, or p_column= and sign_column=.")
    layout = options.layout(known_genes)
    with opened(path) as source:
        sheet = read_sheet(source, options.encoding, options.sheet)
        table = GeneTable.of(source, sheet, options.header_line, layout)
        table = table.one_group(options.group, options.group_column)
        scores = find_scores(table, options.columns)
        genes, names = table.genes(layout, scores.columns, options.group_column)
        if scores.choice is not None:
            source.warn(
                f"Took the genes from {names}, and ranked them by {scores.choice}. To choose, pass "
                "name_column= and score_column=, or p_column= and sign_column=."
            )
        name = scores.name if options.group is None else f"{scores.name} in {options.group}"
        ranking = pd.Series(scores.values, pd.Index(genes, name="gene"), name=name)
        return _with_names(table, ranking)


def _with_names(table: GeneTable, ranking: pd.Series) -> pd.Series:
    is_unnamed = ranking.index == ""
    if is_unnamed.all():
        raise FileError("Its column of genes is empty. Choose another with name_column=.")
    if is_unnamed.any():
        rows = zip(table.table.rows, is_unnamed, strict=True)
        table.source.warn(
            f"Left out {count(is_unnamed.sum(), 'row')} without a gene name, on the lines "
            f"{examples(row.line for row, unnamed in rows if unnamed)}."
        )
    return ranking[~is_unnamed]
