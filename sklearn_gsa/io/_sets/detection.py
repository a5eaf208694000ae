"""Telling the layouts of gene set files apart."""

import re
from collections.abc import Sequence, Set
from itertools import chain
from statistics import median_high

from .._tables.limits import FileError
from .._tables.names import heads_genes, may_be_row_numbers
from .._tables.rows import Row
from .._tables.source import Source
from .long_columns import has_known_headings, holds_lists, repeats, repeats_names
from .members import is_list, split_list, style, usual_style
from .options import SetOptions

DESCRIPTION_LIKE = re.compile(r"(na|n/a|https?:.*|(?!.*///)\S*+\s.*)?")
_NO_DESCRIPTION = frozenset(["", "na", "n/a", "null", "none", "nan"])
_MOST_LONG_COLUMNS = 50
_LEAST_UNHEADED_ROWS = 6
_MOST_UNHEADED_COLUMNS = 4

Grid = list[list[str]]


def detect_format(source: Source, rows: list[Row], options: SetOptions) -> str:
    """Name the layout of the rows."""
    grid = [row.cells for row in content(rows)[:2000]]
    width = max(map(len, grid))
    suffixes = [suffix[1:].lower() for suffix in source.path.suffixes]
    named = next((suffix for suffix in suffixes if suffix in ("gmt", "gmx")), None)
    if options.columns:
        return "table"
    if width == 1:
        return "gmx" if named == "gmx" or grid[1:2] == [["na"]] else "grp"
    if long_header(rows) is not None or (named is None and _is_long(grid)):
        return "table"
    if width == 2:
        repeats_sets = repeats([cells[0] for cells in grid]) and named != "gmx"
        if repeats_sets or len(grid) < 3:
            return "table"
    # R and pandas number the rows of a table with a column for each set.
    is_numbered = len(grid) > 1 and not grid[0][0] and _numbers_its_rows(grid[1:])
    known = options.known_genes
    if width == 2 or is_numbered or _has_sets_in_columns(grid, named, known, rows[0].line):
        lacks_descriptions = _starts_with_genes(_transposed(grid)[is_numbered:], known, named)
        return "columns" if lacks_descriptions else "gmx"
    are_known = _share_known([cells[1] for cells in grid if cells[1:]], known) > 0.5
    return "rows" if are_known and not _repeat_the_names(grid) else "gmt"


def content(rows: list[Row]) -> list[Row]:
    """Drop comments, and titles above rows that have several cells."""
    plain = [row for row in rows if not row.is_comment]
    if not plain:
        raise FileError("It holds only comments. Export or download it again.")
    # GeneSets.to_gmt writes a set without genes or description as its name and one tab.
    is_gmt = any(row.width > 2 for row in plain)
    starts = (i for i, row in enumerate(plain) if len(row.cells) > 1 or (is_gmt and row.width == 2))
    return plain[next(starts, 0) :]


def long_header(rows: list[Row]) -> Row | None:
    """Find a row with headings for the sets and the genes."""
    return next((row for row in rows[:20] if has_known_headings(row.cells[:100])), None)


def look_like_genes(descriptions: Sequence[str], genes: Sequence[str]) -> bool:
    """Tell whether the cells in the descriptions' place are spelt as the genes after them are."""
    filled = [cell for cell in descriptions if cell.casefold() not in _NO_DESCRIPTION]
    spelling = usual_style(genes)
    alike = {cell for cell in filled if style(cell) == spelling}
    # Any word in lower case is spelt like the genes of a worm, which have digits too.
    if spelling == "lower":
        alike = {cell for cell in alike if not cell.isalpha()}
    if not spelling or 2 * len(alike) <= len(descriptions):
        return False
    # The sets' own accessions, such as WP254 and WP707, have one stem that the genes lack.
    stems = {_stem(cell) for cell in alike}
    are_accessions = len(stems) == 1 < len(alike) and not stems & set(map(_stem, genes))
    return not are_accessions


def _stem(name: str) -> str:
    return name.rstrip("0123456789")


def _numbers_its_rows(body: Grid) -> bool:
    return may_be_row_numbers("", [cells[0] for cells in body])


def _is_long(grid: Grid) -> bool:
    """Tell whether the rows fill the same few columns, of which one repeats or holds lists."""
    header, *body = grid
    width = max(map(len, grid))
    if not body or width > min(len(header) + 1, _MOST_LONG_COLUMNS):
        return False
    columns = [[cells[i] if i < len(cells) else "" for cells in grid] for i in range(width)]
    if width == 2:
        return any(holds_lists(column[1:]) or repeats_names(column) for column in columns)
    # A GMT may repeat a description or a gene, but then its first row is like the others.
    is_headed = all(not top or (top not in rest and not is_list(top)) for top, *rest in columns)
    is_even = median_high(map(len, body)) >= width - 1 or any(holds_lists(c[1:]) for c in columns)
    is_grouped = any(repeats_names(column[1:]) or _lists_genes(column) for column in columns)
    is_table = is_headed or _has_annotated_pairs(columns)
    return is_table and is_even and is_grouped and not _ends_in_genes(grid)


def _lists_genes(column: list[str]) -> bool:
    """Tell whether cells are lists. Under a heading for genes, ``A/B`` and ``A B`` count too."""
    heading, *cells = column
    if holds_lists(cells):
        return True
    n_lists = sum(len(split_list(cell, at_any_mark=True)) > 1 for cell in cells)
    return heads_genes(heading) and 2 * n_lists > len(cells)


def _has_annotated_pairs(columns: Grid) -> bool:
    """Tell whether full rows repeat their first cell, or all that a GMT would call genes."""
    if len(columns[0]) < _LEAST_UNHEADED_ROWS or not all(map(all, columns)):
        return False
    # Sets of one size may repeat their genes in every column, but hold no phrases or links there.
    has_phrases = any(all(map(DESCRIPTION_LIKE.fullmatch, column)) for column in columns[2:])
    if len(columns) > _MOST_UNHEADED_COLUMNS and not has_phrases:
        return False
    if all(cell.casefold() in _NO_DESCRIPTION for cell in columns[1]):
        return False
    return repeats_names(columns[0]) or all(map(repeats_names, columns[2:]))


def _ends_in_genes(grid: Grid) -> bool:
    """Tell whether all rows, the first too, go on with several names that are spelt alike."""
    styles = {style(cell) for cells in grid[:20] for cell in cells[2:] if cell}
    return len(grid[0]) > 3 and len(styles) == 1 and styles != {""}


def _has_sets_in_columns(grid: Grid, named: str | None, known: Set[str], line: int) -> bool:
    if named is None and len(grid) > 1 and not _has_descriptions(grid):
        are_on_top = _names_are_on_top(grid, known)
        if are_on_top is not None:
            return are_on_top
    is_described = all(
        cells[2:] and cells[1] and DESCRIPTION_LIKE.fullmatch(cells[1]) for cells in grid
    )
    if len(grid) < 3 or (named == "gmt" and is_described):
        return False
    for_gmt, for_gmx = _gmt_evidence(grid), _gmt_evidence(_transposed(grid))
    # Only descriptions in the other place overrule a suffix: sets may well be named after genes.
    if abs(for_gmt - for_gmx) >= 0.25 and (named is None or max(for_gmt, for_gmx) > 0):
        return for_gmx > for_gmt
    if named is not None:
        return named == "gmx"
    raise FileError(
        "It may hold a set in each row or a set in each column. Pass format='gmt' for rows or "
        "format='gmx' for columns if a description follows each name, and otherwise format='rows' "
        "or format='columns'. For a row for each gene, pass set_column= and gene_column=.",
        line,
    )


def _has_descriptions(grid: Grid) -> bool:
    """Tell whether the second row or the second column is plainly descriptions."""
    second_column = [cells[1] for cells in grid if cells[1:]]
    return any(all(map(DESCRIPTION_LIKE.fullmatch, cells)) for cells in (grid[1], second_column))


def _names_are_on_top(grid: Grid, known: Set[str]) -> bool | None:
    """Tell whether the first row or the first column is the one without genes. None if neither."""
    top = list(filter(None, grid[0][1:]))
    left = [cells[0] for cells in grid[1:] if cells[0]]
    in_top, in_left = _share_known(top, known), _share_known(left, known)
    if not in_top and not in_left:
        spelling = usual_style(chain.from_iterable(cells[1:][-20:] for cells in grid[1:]))
        in_top, in_left = (
            sum(style(cell) == spelling for cell in cells) / max(len(cells), 1)
            for cells in (top, left)
        )
        if not spelling:
            return None
    fewer, more = sorted([in_top, in_left])
    if top and left and more - fewer >= (0.5 if more == 1 else 0.6):
        return in_left > in_top
    return None


def _starts_with_genes(sets: Grid, known: Set[str], named: str | None) -> bool:
    """Tell whether genes follow the names at once, where a GMX has descriptions."""
    seconds = [cells[1] if cells[1:] else "" for cells in sets]
    if _repeat_the_names(sets):
        return False
    if _share_known(seconds, known) > 0.5:
        return True
    genes = [gene for cells in sets for gene in cells[2:50]]
    return named is None and look_like_genes(seconds, genes or seconds)


def _repeat_the_names(sets: Grid) -> bool:
    """Tell whether each description is part of its set's name, as MYC is of MYC_TARGETS."""
    return all(cells[1] in cells[0] for cells in sets if cells[1:])


def _share_known(cells: Sequence[str], known: Set[str]) -> float:
    return sum(cell in known and cell != "NA" for cell in cells) / max(len(cells), 1)


def _transposed(grid: Grid) -> Grid:
    columns: Grid = [[] for _ in range(min(max(map(len, grid)), 2000))]
    for i, cells in enumerate(grid):
        for column, cell in zip(columns, cells, strict=False):
            if cell:
                column.extend([""] * (i - len(column)) + [cell])
    return [column for column in columns if column]


def _gmt_evidence(grid: Grid) -> float:
    """Weigh the signs that each row is a name, a description and genes.

    The first two rows are left out where they would count for both readings.
    """
    later = grid[2:]
    genes = set(chain.from_iterable(cells[2:] for cells in grid)) - {""}
    described = sum(len(c) > 1 and DESCRIPTION_LIKE.fullmatch(c[1]) is not None for c in later)
    nameless = sum(not cells[0] for cells in grid)
    gaps = sum("" in cells[2:] for cells in grid)
    genes_as_names = sum(cells[0] in genes for cells in later)
    return described / max(len(later), 1) - (2 * nameless + gaps + genes_as_names) / len(grid)
