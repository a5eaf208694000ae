"""The layouts of a file that holds only genes: one list, or several with their names."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, zip_longest
from statistics import median_low

from ..._inputs.names import identifier_kind
from ..._inputs.vocabulary import NO_NAME, loose
from .._expression.layout import Layout
from .._tables.limits import check_shape
from .._tables.names import heads_genes, heads_names
from .._tables.result_tools import heads_results
from .._tables.rows import HEAD_ROWS, Row
from .groups import Groups

Lists = dict[tuple[str, ...], list[str]]
_COLUMNS_JUDGED, _FEWEST_GENES_IN_A_ROW = 200, 3
_NEARLY_ALL = 0.9


def several_lists(
    rows: Sequence[Row], header_line: int | None, layout: Layout
) -> Groups[list[str]] | None:
    """Find named lists: in columns, in Metascape's rows, or under g:Profiler's ``>name``."""
    if lists := _lists_under_names(rows):
        return Groups(lists, "list", "under lines that start with >")
    if lists := _lists_side_by_side(rows, header_line, layout):
        return Groups(lists, "list", "side by side")
    if lists := _lists_in_rows(rows, layout):
        return Groups(lists, "list", "one in each row")
    return None


def _lists_under_names(rows: Sequence[Row]) -> Lists:
    lists: Lists = {}
    for row in rows if rows[0].text.startswith(">") else ():
        if row.text.startswith(">"):
            genes = lists.setdefault((" ".join(row.cells)[1:].strip(),), [])
        else:
            genes += row.text.split()
    return lists


def _lists_in_rows(rows: Sequence[Row], layout: Layout) -> Lists:
    def genes(row: Row) -> list[str]:
        return " ".join(row.cells[1:]).replace(",", " ").split()

    judged = rows[:HEAD_ROWS]
    names = [row.cell(0) for row in judged]
    if layout.name_column is not None or layout.n_known(names) or heads_names(names[0]):
        return {}
    n_known = [layout.n_known(some) * _is_list(some, layout) for some in map(genes, judged)]
    if median_low(n_known) < _FEWEST_GENES_IN_A_ROW:
        return {}
    lists: Lists = {}
    for row in rows:
        lists.setdefault((row.cell(0),), []).extend(genes(row))
    return lists


def _lists_side_by_side(rows: Sequence[Row], header_line: int | None, layout: Layout) -> Lists:
    """Find columns of different genes under headings that are no genes. Else return none."""
    rows = rows[bisect_left(rows, header_line or 0, key=lambda row: row.line) :]
    rows = rows[next((at for at, row in enumerate(rows[:20]) if len(row.cells) > 1), 0) :]
    if len(rows) < 2 or layout.name_column is not None:
        return {}
    header = rows[0].cells
    if len(rows[1].cells) == len(header) + 1:
        header = ["", *header]  # R leaves out the heading of its row names.
    if header_line is None and layout.n_known(header):
        return {}
    width = min(len(header), _COLUMNS_JUDGED)
    judged = _columns([row.cells[:width] for row in rows[1:HEAD_ROWS]], width)
    headed = [at for at in range(width) if header[at] and not heads_genes(header[at])]
    lists = [judged[at] for at in headed if _is_list(judged[at], layout)]
    if not any(_are_two_lists(*pair) for pair in combinations(lists[:10], 2)):
        return {}
    check_shape(len(rows), len(header))
    cells: list[list[str]] = [[] for _ in header]
    for row in rows[1:]:
        for column, cell in zip(cells, row.cells, strict=False):
            if cell not in NO_NAME:
                column.append(cell)
    kinds, n_headed = set(map(identifier_kind, lists)), Counter(header)
    return {
        (name if n_headed[name] == 1 else f"{name} (column {at + 1})",): genes
        for at, (name, genes) in enumerate(zip(header, cells, strict=True))
        if name and genes and identifier_kind(genes) in kinds and layout.n_known(genes)
    }


def _columns(grid: list[list[str]], width: int) -> list[list[str]]:
    columns = list(map(list, zip_longest(*grid, fillvalue="")))
    return columns + [[] for _ in range(width - len(columns))]


def _is_list(cells: list[str], layout: Layout) -> bool:
    """Counts match Entrez IDs by accident, and the labels of groups may be genes but recur."""
    names = [cell for cell in cells if cell not in NO_NAME]
    if not names or 2 * len(set(names)) <= len(names):
        return False
    are_numbers = all(name.replace(".", "").isdecimal() for name in names)
    return layout.n_known(names) >= (_NEARLY_ALL * len(names) if are_numbers else 1)


def _are_two_lists(first: Sequence[str], second: Sequence[str]) -> bool:
    """Two columns of one table name the same genes: in one way, or under two kinds of name."""
    kinds = {identifier_kind(list(filter(None, cells))) for cells in (first, second)}
    pairs = [pair for pair in zip(first, second, strict=True) if all(pair)]
    n_alike = sum(loose(one) == loose(other) for one, other in pairs)
    return len(kinds) == 1 and 2 * n_alike <= len(pairs)


def is_plain_list(rows: Sequence[Row], layout: Layout) -> bool:
    """Tell genes in one column, or pasted several to a line, from a table."""
    if len(rows) == 1 or all(len(row.cells) == 1 for row in rows):
        return True
    first = rows[0].cells[:_COLUMNS_JUDGED]
    is_headed = any(heads_names(cell) or heads_results(cell) for cell in first)
    if layout.name_column is not None or (is_headed and not layout.n_known(first)):
        return False
    # Two columns of a table may hold known genes too, but under different kinds of name.
    columns = _columns([row.cells[: len(first)] for row in rows[:HEAD_ROWS]], len(first))
    kinds = [identifier_kind(cells) for cells in columns if _is_list(cells, layout)]
    return kinds.count("symbols") > 1 or kinds.count("Ensembl IDs") > 1
