"""Ranked lists and tables of differential expression."""

from collections.abc import Collection, Sequence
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
from .groups import GroupChoice, stacked_groups, with_side_by_side
from .scores import ScoreColumns, find_scores
from .table import GeneTable


class RankingOptions(NamedTuple):
    """See `read_ranking`."""

    name_column: str | None = None
    name_part: int | None = None
    columns: ScoreColumns = ScoreColumns()
    groups: GroupChoice = GroupChoice()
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
    group: str | Sequence[str] | None = None,
    group_column: str | int | Sequence[str | int] | None = None,
    header_line: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.Series:
    r"""Read a score for each gene from an RNK file or a table of differential expression.

    It knows the tables of DESeq2, edgeR, limma, Seurat, scanpy, sleuth, Cuffdiff and GEO2R, as
    text, xlsx or Parquet. The score is the signed test statistic. Without one it is the z-value
    that has the gene's p-value and the sign of its fold change, and failing that the fold change.
    A warning says which it was. A table of several comparisons is refused until you choose one.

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
    group : str or list of str, optional
        The comparison to read from a table of several, such as one of scanpy's groups. If several
        columns tell them apart, give a label from each: ``["B cells", "day 7"]``.
    group_column : str, int or list of these, optional
        The columns that hold `group`, if they are not found. 0 says that the table is one
        comparison, whatever its columns are called.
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
        GroupChoice(_listed(group), _listed(group_column)),
        header_line,
        decimal,
        encoding,
        sheet,
    )
    known_genes = () if gene_sets is None else as_text(as_gene_sets(gene_sets).genes)
    (ranking,) = load_rankings(path, options, known_genes).values()
    return ranking


def load_rankings(
    path: PathLike, options: RankingOptions, known_genes: Collection[str]
) -> dict[str, pd.Series]:
    """Read the chosen comparisons by name. `known_genes` are evidence for the column of names."""
    score, *from_p_values = options.columns
    if score is not None and from_p_values != [None, None]:
        raise ValueError("Give either score_column=, or p_column= and sign_column=.")
    layout = options.layout(known_genes)
    with opened(path) as source:
        sheet = read_sheet(source, options.encoding, options.sheet)
        table = GeneTable.of(source, sheet, options.header_line, layout)
        groups = stacked_groups(table, options.groups, are_lists=False)
        if options.columns == ScoreColumns():
            groups = with_side_by_side(groups, table)
        rankings, names_at = {}, None
        for labels, part in groups.chosen(options.groups).parts.items():
            name = groups.name(labels)
            scores = find_scores(part, options.columns)
            if names_at is None or part.comparison is not None:
                names_at = part.name_position(layout, scores.columns)
            genes = pd.Index(part.genes(names_at, layout), name="gene")
            if scores.choice is not None:
                source.warn(
                    f"Took the genes from {part.describe(names_at)}, and ranked them by "
                    f"{scores.choice}. To choose, pass name_column= and score_column=, or "
                    "p_column= and sign_column=."
                )
            title = f"{scores.name} in {name}" if options.groups.labels else scores.name
            rankings[name] = _with_names(part, pd.Series(scores.values, genes, name=title))
        return rankings


def _listed(value: Any) -> list:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def _with_names(table: GeneTable, ranking: pd.Series) -> pd.Series:
    is_unnamed = ranking.index == ""
    if is_unnamed.all():
        raise FileError("Its column of genes is empty. Choose another with name_column=.")
    if not is_unnamed.any():
        return ranking
    rows = zip(table.table.rows, is_unnamed, strict=True)
    table.source.warn(
        f"Left out {count(is_unnamed.sum(), 'row')} without a gene name, on the lines "
        f"{examples(row.line for row, unnamed in rows if unnamed)}."
    )
    return ranking[~is_unnamed]
