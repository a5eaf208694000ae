"""A file's rows as a long table: finding its header, or that it has none."""

from array import array
from collections.abc import Sequence, Set
from functools import lru_cache

from ..._inputs.vocabulary import MISSING
from ..._support.messages import count, examples
from .._tables.names import bare, heads_genes
from .._tables.numbers import is_number_like
from .._tables.rows import Row, Rows
from .._tables.source import Source
from .._tables.table import Table, find_table
from .column_kinds import LongTable
from .long_columns import COLUMNS_TRIED, Columns, find_columns, judged
from .long_table import long_sets
from .members import ListedSet, SharedCells, is_list, stem
from .options import SetOptions
from .sample import content, long_header
from .terms import GO_ID

_MOST_GO_COLUMNS = 20


def table_sets(source: Source, rows: Sequence[Row], options: SetOptions) -> list[ListedSet]:
    """List the sets of a table with a row for each pair of set and gene, or for each list."""
    table, is_sure = _find_table(source, rows, options)
    table.check_widths(allow_short=True)
    sample = judged(table.rows, len(table.header))
    columns = find_columns(_long_table(source, table.header, sample), options)
    table.rows = _without_negations(source, table, columns)
    whole = _long_table(source, table.header, table.rows)
    if not is_sure:
        source.warn(
            f"Took {examples(table.header[at] for at in columns[:2])} for the header over sets and "
            "genes. To be sure, pass these names as set_column= and gene_column=. If they are a "
            "set and a gene, add a header."
        )
    sets = list(long_sets(whole, columns, options, array("i", (row.line for row in table.rows))))
    is_guessed = options.format is None and not options.columns
    if is_guessed and len(sets) > 2 and all(len(one.genes) == 1 for one in sets):
        source.warn(
            f"Took each row for a set of one gene: {examples(one.name for one in sets)}. If each "
            "column is a set, pass format='columns'. To confirm the rows, pass format='table'."
        )
    return sets


def _without_negations(source: Source, table: Table, columns: Columns) -> Sequence[Row]:
    """Leave out GO annotations such as ``NOT|enables``, or ``not enables`` beside ``enables``."""
    if not any(GO_ID.search(row.text) for row in table.rows[:20]):
        return table.rows
    negations = set()
    doubted = Rows(row for row in table.rows if "not" in row.text.casefold())
    for at in set(range(min(len(table.header), _MOST_GO_COLUMNS))) - {columns.set, columns.gene}:
        cells = {row.cell(at) for row in doubted}
        negations |= {(at, cell) for cell in cells if cell.partition("|")[0] == "NOT"}
        if spelt_out := [cell for cell in cells if cell[:4].casefold() in ("not ", "not_")]:
            relations = set(table.column(at))
            negations |= {(at, cell) for cell in spelt_out if cell[4:] in relations}
    negated = {row.line for row in doubted if not negations.isdisjoint(enumerate(row.cells))}
    if not negated:
        return table.rows
    source.warn(f"Left out {count(len(negated), 'row')} marked NOT.")
    return Rows(row for row in table.rows if row.line not in negated)


def _long_table(source: Source, header: list[str], rows: Sequence[Row]) -> LongTable:
    @lru_cache(maxsize=4)  # Enough for the sets, the genes and a column that is being tried.
    def cells(position: int) -> list[str]:
        shared = SharedCells()
        return [shared[row.cell(position)] for row in rows]

    return LongTable(header, cells, source.warn)


def _find_table(source: Source, rows: Sequence[Row], options: SetOptions) -> tuple[Table, bool]:
    """Find the table, and whether it is sure what its first row is."""
    wanted = {bare(str(name)) for name in options.columns if not str(name).isdecimal()}
    holding = (row for row in rows[:20] if wanted and wanted <= set(map(bare, row.cells)))
    if header := next(holding, None) or long_header(rows):
        return find_table(rows, header.line), True
    rows = content(rows)
    first, others = rows[0], rows[1:]
    is_headed = bool(wanted) or source.kind == "parquet"
    is_headed = is_headed or any(map(heads_genes, first.cells[:COLUMNS_TRIED]))
    if not is_headed and _is_like_the_others(first, others, options.known_genes):
        width = max(row.text.rstrip().count("\t") for row in rows) + 1
        return Table([""] * width, first.line, rows), True
    if others and len(first.cells) > 2:
        return find_table(rows, first.line), is_headed
    return Table([first.cell(0), first.cell(1)], first.line, others), is_headed


def _is_like_the_others(first: Row, others: Sequence[Row], known: Set[str]) -> bool:
    """Tell a first row of data from a header, by the cells below its own."""
    tops = first.cells[:COLUMNS_TRIED]
    some = judged(others, max(len(tops), 3))
    are_known = []
    for at, top in enumerate(tops):
        below = {row.cell(at) for row in some} - MISSING
        if is_list(top) or GO_ID.search(top):
            return True
        if top in MISSING or not below:
            continue
        if top not in below and not is_number_like(top) and all(map(is_number_like, below)):
            return False
        is_an_id_like_them = stem(top) != top and stem(top) in set(map(stem, below))
        if top in below or is_an_id_like_them:
            return True
        if not known.isdisjoint(below):
            are_known.append(top in known)
    return bool(are_known) and all(are_known)
