"""Plain lists of genes, and the genes of a table."""

from collections.abc import Collection

from ..._inputs.names import identifier_kind
from ..._inputs.vocabulary import MISSING
from ..._support.files import PathLike
from ..._support.messages import count
from .._expression.layout import Layout
from .._expression.naming import plain_genes
from .._tables.limits import FileError
from .._tables.names import heads_names, is_summary, warn_of_dates
from .._tables.rows import HEAD_ROWS, Row, Sheet, any_lines, split_lines
from .._tables.source import Source, opened
from .columns import role_of
from .reader import RankingOptions
from .table import GeneTable


def load_gene_list(
    path: PathLike, options: RankingOptions, known_genes: Collection[str]
) -> list[str]:
    """Read genes from a column, from one line, or from a table's column of names."""
    layout = options.layout(known_genes)
    with opened(path) as source:
        sheet = split_lines(any_lines(source, options.encoding, options.sheet))
        rows = [row for row in sheet.rows if not row.is_comment]
        if not rows:
            raise FileError("It holds only comments. Put one gene on each line.")
        if _is_plain_list(rows, layout):
            genes = _listed(source, rows, options, layout)
        else:
            genes = _of_table(source, sheet, options, layout)
        named = [gene for gene in genes if gene not in MISSING and not is_summary(gene)]
        if not named:
            raise FileError("It lists no genes. Put one gene on each line.")
        if n_unnamed := len(genes) - len(named):
            source.warn(f"Left out {count(n_unnamed, 'row')} without a gene name.")
    return named


def _is_plain_list(rows: list[Row], layout: Layout) -> bool:
    """Tell genes in one column, or pasted several to a line, from a table."""
    if len(rows) == 1 or all(len(row.cells) == 1 for row in rows):
        return True
    first = rows[0].cells
    if layout.name_column is not None or any(heads_names(cell) or role_of(cell) for cell in first):
        return False
    # Two columns of a table may hold known genes too, but under different kinds of name.
    columns = ([row.cell(i) for row in rows[:HEAD_ROWS]] for i in range(len(first)))
    kinds = [identifier_kind(cells) for cells in columns if layout.n_known(cells)]
    return kinds.count("symbols") > 1 or kinds.count("Ensembl IDs") > 1


def _listed(source: Source, rows: list[Row], options: RankingOptions, layout: Layout) -> list[str]:
    if options.header_line is not None:
        rows = [row for row in rows if row.line > options.header_line]
    cells = [cell for row in rows for cell in row.cells]
    if cells and options.header_line is None and _is_heading(cells[0], layout):
        cells = cells[1:]
    genes = plain_genes(source, cells, layout) if cells else []
    warn_of_dates(source, genes)
    return genes


def _is_heading(cell: str, layout: Layout) -> bool:
    """R's write.csv heads a vector ``x``, and pandas heads a Series ``0``."""
    is_usual = heads_names(cell) or cell in ("x", "V1", "0", layout.name_column)
    return is_usual and not layout.n_known([cell])


def _of_table(source: Source, sheet: Sheet, options: RankingOptions, layout: Layout) -> list[str]:
    table = GeneTable.of(source, sheet, options.header_line, layout)
    table = table.one_group(options.group, options.group_column)
    genes, names = table.genes(layout, [], options.group_column)
    if options.name_column is None:
        source.warn(
            f"Took all {count(len(genes), 'row')} of the table, with the genes from {names}. To "
            "choose the column, pass name_column=."
        )
    return genes
