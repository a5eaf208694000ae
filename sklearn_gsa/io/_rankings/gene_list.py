"""Plain lists of genes, and the genes of a table."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..._inputs.vocabulary import NO_NAME
from ..._support.files import PathLike
from ..._support.messages import count, examples
from .._expression.layout import Layout
from .._expression.naming import plain_genes
from .._tables.limits import FileError
from .._tables.names import heads_genes, heads_names, is_summary, warn_of_dates
from .._tables.rows import Row, Rows, any_lines, split_lines
from .._tables.source import Source, opened
from .groups import Groups, stacked_groups
from .list_layouts import is_plain_list, several_lists
from .reader import RankingOptions
from .table import GeneTable

_COLUMNS_JUDGED = 200
_NEARLY_ALL = 0.9


class GeneList(NamedTuple):
    """Genes. If they come from a table: the `table`, their column, and the gene `in_rows`."""

    genes: list[str]
    table: GeneTable | None = None
    position: int = 0
    in_rows: Sequence[str] = ()

    def named_alike(self, names: list[str]) -> list[str]:
        """Rename another list, if it goes by another of this table's columns, such as probes."""
        table, wanted = self.table, set(names)
        if table is None or 2 * len(wanted.intersection(self.genes)) >= len(wanted):
            return names
        matches = {
            at: len(wanted.intersection(table.table.column(at)))
            for at, heading in enumerate(table.header[:_COLUMNS_JUDGED])
            if at != self.position and (at not in table.numeric or heads_genes(heading))
        }
        best = max(matches, key=matches.__getitem__, default=0)
        if matches.get(best, 0) < _NEARLY_ALL * len(wanted):
            return names
        table.source.warn(
            f"The list goes by {table.describe(best)} of this table, so its genes were looked up "
            f"in {table.describe(self.position)}."
        )
        genes = dict(zip(table.table.column(best), self.in_rows, strict=True))
        return [genes.get(name, name) for name in names]


def load_gene_lists(
    path: PathLike, options: RankingOptions, known_genes: Collection[str]
) -> dict[str, GeneList]:
    """Read the chosen lists by name: from a column, from pasted lines, or from a table."""
    with opened(path) as source:
        groups = _load(source, options, options.layout(known_genes), are_lists=True)
        return {groups.name(labels): listed for labels, listed in groups.parts.items()}


def load_backgrounds(
    path: PathLike, options: RankingOptions, known_genes: Collection[str]
) -> Groups[GeneList]:
    """Read all backgrounds of a file that has several, so that each list can find its own."""
    with opened(path) as source:
        return _load(source, options, options.layout(known_genes), are_lists=False)


def _load(
    source: Source, options: RankingOptions, layout: Layout, *, are_lists: bool
) -> Groups[GeneList]:
    sheet = split_lines(any_lines(source, options.encoding, options.sheet))
    rows = Rows(row for row in sheet.rows if not row.is_comment)
    if not rows:
        raise FileError("It holds only comments. Put one gene on each line.")
    choice = options.groups
    if not are_lists:
        choice = choice._replace(is_each=not choice.labels)
    if (several := several_lists(rows, options.header_line, layout)) is not None:
        groups = several
        if choice.denies_groups:
            groups = Groups({(): [cell for cells in several.parts.values() for cell in cells]})
    elif is_plain_list(rows, layout):
        groups = Groups({(): _cells(source, rows, options, layout)})
    else:
        table = GeneTable.of(source, sheet, options.header_line, layout)
        stacked = stacked_groups(table, options.groups, are_lists=are_lists)
        return _of_tables(stacked.chosen(choice), layout)
    return groups.chosen(choice).map(lambda cells: _listed(source, cells, layout))


def _named(source: Source, genes: list[str]) -> list[str]:
    named = [gene for gene in genes if gene not in NO_NAME and not is_summary(gene)]
    if not named:
        raise FileError("It lists no genes. Put one gene on each line.")
    if n_unnamed := len(genes) - len(named):
        source.warn(f"Left out {count(n_unnamed, 'row')} without a gene name.")
    return named


def _cells(
    source: Source, rows: Sequence[Row], options: RankingOptions, layout: Layout
) -> list[str]:
    if options.header_line is not None:
        rows = Rows(row for row in rows if row.line > options.header_line)
    elif len(rows) > 2 and len(rows[0].cells) > 1 and not options.groups.denies_groups:
        source.warn(
            "Took all its cells for one list. If each column is a list of its own, under the names "
            f"{examples(rows[0].cells, 3)}, pass header_line={rows[0].line}."
        )
    cells = [cell for row in rows for cell in row.cells]
    has_heading = cells and options.header_line is None and _is_heading(cells[0], layout)
    return cells[1:] if has_heading else cells


def _is_heading(cell: str, layout: Layout) -> bool:
    """R's write.csv heads a vector ``x``, and pandas heads a Series ``0``."""
    is_usual = heads_names(cell) or cell in ("x", "V1", "0", layout.name_column)
    return is_usual and not layout.n_known([cell])


def _listed(source: Source, cells: list[str], layout: Layout) -> GeneList:
    genes = plain_genes(source, cells, layout) if cells else []
    warn_of_dates(source, genes)
    return GeneList(_named(source, genes))


def _of_tables(groups: Groups[GeneTable], layout: Layout) -> Groups[GeneList]:
    parts = list(groups.parts.values())
    table = max(parts, key=lambda part: len(part.table.rows))
    source, position = table.source, table.name_position(layout)
    if layout.name_column is None:
        source.warn(
            f"Took all {count(sum(len(part.table.rows) for part in parts), 'row')} of the table, "
            f"with the genes from {table.describe(position)}. To choose the column, pass "
            "name_column=."
        )

    def listed(part: GeneTable) -> GeneList:
        in_rows = part.genes(position, layout)
        return GeneList(_named(source, in_rows), part, position, in_rows)

    return groups.map(listed)
