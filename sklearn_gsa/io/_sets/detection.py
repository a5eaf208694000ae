"""Telling the layouts of gene set files apart. Each is taken only on evidence."""

from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass
from itertools import chain, compress, count, pairwise, zip_longest
from statistics import median_high
from string import digits

from ..._inputs.vocabulary import MISSING, plain
from ..._support.messages import examples
from .._tables.limits import FileError
from .._tables.names import are_row_numbers, heads_genes, heads_names, may_be_row_numbers
from .._tables.numbers import is_number_like
from .._tables.rows import Row, Rows
from .._tables.source import Source
from .long_columns import ENOUGH_ROWS, has_known_headings, repeats, repeats_names
from .members import lists_genes, split_list, stem, style, usual_style
from .options import SetOptions

_ROWS_JUDGED = 200
_CELLS_JUDGED = 60
_MOST_LENGTHS_IN_A_TABLE = 5
#: In fewer cells than this, a column may be all of one kind by chance.
_ENOUGH_CELLS = 8

Grid = list[list[str]]


@dataclass
class _Sample:
    """The first cells of some rows, and the same by column, with those rows' whole lengths."""

    rows: Grid
    columns: Grid
    lengths: list[int]
    #: How many cells are filled after a row's first two.
    n_filled: list[int]

    @property
    def is_even(self) -> bool:
        """Whether most rows are about as long as the longest."""
        return median_high(self.lengths) >= max(self.lengths) - 1

    @property
    def n_gapped(self) -> int:
        """How many rows lack a name, or have an empty cell among their genes."""
        rows = zip(self.rows, self.lengths, self.n_filled, strict=True)
        padding = MISSING if self.columns[0].count("NA") > 1 else {""}  # As R writes it.
        return sum(cells[0] in padding or n < length - 2 for cells, length, n in rows)

    @property
    def n_growing(self) -> int:
        """How many rows have a gene in a column that has ended, or that has no name."""
        n_cells = [
            n + sum(map(bool, cells[:2])) for n, cells in zip(self.n_filled, self.rows, strict=True)
        ]
        n_resumed = sum(below > above for above, below in pairwise(n_cells[2:]))
        return n_resumed + sum(length > self.lengths[0] for length in self.lengths)


def detect_format(source: Source, rows: Sequence[Row], options: SetOptions) -> str:
    """Name the layout of the rows, or ask for it."""
    if options.columns or long_header(rows) is not None:
        return "table"
    body = content(rows)
    sample = _sample(body)
    suffixes = [suffix[1:].lower() for suffix in source.path.suffixes]
    named = next((suffix for suffix in suffixes if suffix in ("gmt", "gmx")), None)
    known = options.known_genes
    if max(sample.lengths) == 1:
        return "gmx" if named == "gmx" or sample.rows[1:2] == [["na"]] else "grp"
    if _is_table(sample, named):
        return "table"
    # R and pandas number the rows of a table with a column for each set.
    corner, *left = sample.columns[0]
    is_numbered = bool(left) and not corner and may_be_row_numbers("", left)
    by_columns = is_numbered or max(sample.lengths) == 2 or _sets_are_columns(sample, named, known)
    if by_columns is None:
        raise _unclear(sample, body[0].line)
    if not by_columns:
        return "rows" if _start_with_known_genes(sample.rows, known) else "gmt"
    sets = [column for column in sample.columns[is_numbered:] if any(column)]
    is_sure = named is not None or all(map(_is_no_text, _seconds(sets)))
    if not is_sure and not _are_sets_of_one_kind(sets):
        return "table"
    seconds, genes = _seconds(sets), [gene for cells in sets for gene in cells[2:50]]
    is_spelt_so = named is None and look_like_genes(seconds, genes or seconds)
    starts_with_genes = is_spelt_so or _start_with_known_genes(sets, known)
    return "columns" if starts_with_genes and not _repeat_the_names(sets) else "gmx"


def content(rows: Sequence[Row]) -> Sequence[Row]:
    """Drop comments, and titles above rows that have several cells."""
    filled = Rows(row for row in rows if not row.is_comment)
    if not filled:
        raise FileError("It holds only comments. Export or download it again.")
    # GeneSets.to_gmt writes a set without genes or description as its name and one tab.
    is_gmt = any(row.width > 2 for row in filled)
    are_rows = ("\t" in row.text.rstrip() or (is_gmt and row.width == 2) for row in filled)
    filled = filled[next(compress(count(), are_rows), 0) :]
    first, others = filled[0], filled[1:]
    # R writes no cell over its row numbers.
    is_shifted = len(others) > 1 and all(row.width == first.width + 1 for row in others)
    if is_shifted and are_row_numbers([row.cell(0) for row in others]) and first.cell(0) != "0":
        return Rows(chain([Row(first.line, "\t" + first.text, first.width + 1)], others))
    return filled


def first_and_rest(rows: Sequence[Row]) -> tuple[Row, Sequence[Row]]:
    """Split the `content` into its first row and the others."""
    body = content(rows)
    return body[0], body[1:]


def long_header(rows: Sequence[Row]) -> Row | None:
    """Find a row with headings for the sets and the genes."""
    return next((row for row in rows[:20] if has_known_headings(_first_cells(row, 100))), None)


def is_description(cell: str) -> bool:
    """Tell whether a cell is plainly no gene: a word for none, a link or a phrase."""
    return _is_no_text(cell) or (" " in cell and "///" not in cell)


def look_like_genes(descriptions: Sequence[str], genes: Sequence[str]) -> bool:
    """Tell whether the cells in the descriptions' place are spelt as the genes after them are."""
    filled = [cell for cell in descriptions if not _is_no_text(cell)]
    styles = Counter(style(gene) for gene in genes if gene)
    # The fly's genes are spelt in several ways, and its capitals are numbered, as in CG1234.
    usual = {name for name, n in styles.items() if name and 4 * n >= styles.total()}
    words = {cell for cell in filled if cell.isalpha()}
    # Any word in lower case is spelt like the genes of a worm, which have digits too.
    unlike = set(filter(str.islower, words))
    if len(usual) > 1:
        unlike |= set(filter(str.isupper, words))
    alike = {cell for cell in filled if style(cell) in usual} - unlike
    gene_stems = set(map(stem, genes))
    alike |= {cell for cell in filled if stem(cell) and stem(cell) in gene_stems}
    # The sets' own accessions, such as WP254 and WP707, have one start that the genes lack.
    starts = {cell.rstrip(digits) for cell in alike}
    are_accessions = len(starts) == 1 < len(alike) and gene_stems.isdisjoint(map(stem, starts))
    return 2 * len(alike) > len(descriptions) and not are_accessions


def _is_no_text(cell: str) -> bool:
    return cell in MISSING or cell.casefold() == "none" or cell.startswith(("http:", "https:"))


def _first_cells(row: Row, most: int) -> list[str]:
    return [cell.strip() for cell in row.text.rstrip().split("\t", most)[:most]]


def _sample(rows: Sequence[Row]) -> _Sample:
    rest = rows[_ROWS_JUDGED:]
    grid, lengths, n_filled = [], [], []
    for row in chain(rows[:_ROWS_JUDGED], rest[:: len(rest) // _ROWS_JUDGED + 1]):
        cells = row.cells
        grid.append(cells[:_CELLS_JUDGED])
        lengths.append(len(cells))
        n_filled.append(sum(map(bool, cells[2:])))
    return _Sample(grid, list(map(list, zip_longest(*grid, fillvalue=""))), lengths, n_filled)


def _seconds(sets: Grid) -> list[str]:
    return ["".join(cells[1:2]) for cells in sets]


def _is_table(sample: _Sample, named: str | None) -> bool:
    """Tell whether each column has a meaning of its own, as no columns of genes have."""
    rows, columns = sample.rows, sample.columns
    if len(rows) > 1 and any(all(map(_is_no_text, _seconds(sets))) for sets in (rows, columns)):
        return False
    if len(columns) > 3 and _are_named_twice(rows):
        return False
    if len(columns) == 2:
        has_lists = any(_kind(column[1:]) == "list" or _lists_genes(column) for column in columns)
        # A GMX may have the sets' names again, as their descriptions.
        first, second = (column[rows[1:2] == rows[:1] :] for column in columns)
        is_grouped = repeats(first) or repeats_names(second)
        return len(rows) < 3 or (named != "gmx" and (has_lists or is_grouped))
    is_ragged = len(set(sample.lengths)) > _MOST_LENGTHS_IN_A_TABLE
    if len(rows) < 2 or (is_ragged and 5 * sample.n_gapped < len(rows)):
        return False
    members = [column for column in columns[2:12] if 2 * column.count("") <= len(column)]
    # Sorted sets may start with IDs, such as the fly's CG numbers, or with compounds' phrases.
    words = ("ID", "text") if named else ("ID",)
    if not _are_one_kind([column[2:] or column[1:] for column in members], words):
        return True
    if not sample.is_even:
        return False
    is_long = len(rows) >= ENOUGH_ROWS
    if _is_matrix(sample, named) or (is_long and named != "gmx" and repeats_names(columns[0])):
        return True
    return named is None and (_has_a_header(sample) or (is_long and _have_own_words(members)))


def _kind(cells: Sequence[str]) -> str | None:
    """Name what nearly all of a column's filled cells are, if they are alike."""
    kinds = [_kind_of_cell(cell) for cell in cells if cell not in MISSING]
    for kind in ("list", "fraction"):
        if 2 * kinds.count(kind) >= len(kinds) > 0:
            return kind
    if len(cells) < _ENOUGH_CELLS:
        kinds = ["word" if kind in ("text", "ID") else kind for kind in kinds]
    is_enough = len(kinds) >= (3 if len(cells) < _ENOUGH_CELLS else _ENOUGH_CELLS)
    usual = max(set(kinds), key=kinds.count, default="")
    return usual if is_enough and kinds.count(usual) >= 0.95 * len(kinds) else None


def _kind_of_cell(cell: str) -> str:
    name = plain(cell)
    if name.isdecimal():
        return "whole number"
    if lists_genes(cell):
        return "list"
    if is_number_like(cell):
        return "fraction"
    if is_description(cell):
        return "text"
    return "ID" if name[-5:].isdecimal() else "word"


def _are_one_kind(columns: Grid, words: Sequence[str] = ()) -> bool:
    kinds = {"word" if kind in words else kind for kind in filter(None, map(_kind, columns))}
    return len(kinds) <= 1 and kinds.isdisjoint(["list", "fraction"])


def _is_matrix(sample: _Sample, named: str | None) -> bool:
    """Tell counts under or beside their names, from sets of Entrez IDs."""
    corner, *names = sample.columns[0]
    values = [column[1:] for column in sample.columns[1:]]
    if not all(_kind(column) == "whole number" for column in values):
        return False
    if not corner and are_row_numbers(names[: _ROWS_JUDGED // 2]):
        return False
    has_zeros = any("0" in column for column in values)
    is_headed = not any(map(is_number_like, sample.rows[0][1:]))
    has_names = any(_kind_of_cell(name) != "whole number" for name in set(names[1:]) - MISSING)
    return has_zeros or heads_names(corner) or (is_headed and has_names)


def _has_a_header(sample: _Sample) -> bool:
    """Tell whether the first row stands apart, over a column that groups the rows."""
    columns = sample.columns
    if max(sample.lengths) > sample.lengths[0] + 1:
        return False
    is_apart = all(not top or top not in below for top, *below in columns)
    is_grouped = any(repeats_names(column[1:]) or _lists_genes(column) for column in columns)
    top, *below = (list(filter(None, cells[2:])) for cells in sample.rows[:20])
    ends = list(chain.from_iterable(below))
    is_spelt_alike = len({style(cell) or stem(cell) for cell in top + ends}) == 1
    shares_stems = not set(map(stem, top)).isdisjoint(map(stem, ends))
    ends_in_genes = len(columns) > 3 and (is_spelt_alike or shares_stems)
    return is_apart and is_grouped and not ends_in_genes


def _lists_genes(column: list[str]) -> bool:
    """Tell whether a heading for genes has cells such as ``A/B`` and ``A B`` under it."""
    heading, *cells = column
    n_lists = sum(len(split_list(cell, at_any_mark=True)) > 1 for cell in cells)
    return heads_genes(heading) and 2 * n_lists > len(cells)


def _have_own_words(columns: Grid) -> bool:
    """Tell whether half of the columns repeat words that the others lack, as sets do not."""
    n_own = 0
    for column in filter(repeats_names, columns):
        others = set(chain.from_iterable(other for other in columns if other is not column))
        n_own += others.isdisjoint(set(column) - MISSING)
    return 2 * n_own >= max(len(columns), 1)


def _are_sets_of_one_kind(columns: Grid) -> bool:
    genes = [column[2:] for column in columns[:10]]
    return _are_one_kind(genes) and not any(map(repeats_names, genes))


def _sets_are_columns(sample: _Sample, named: str | None, known: Set[str]) -> bool | None:
    """Tell by the strongest evidence whether the sets are columns. None if there is none."""
    rows, columns = sample.rows, sample.columns
    if len(rows) == 1:
        return False
    is_tall = len(rows) > 2  # As a GMX must be.
    in_column, in_row = _are_all_described(rows), _are_all_described(columns)
    if (in_row and is_tall) != in_column:
        return not in_column
    n_gapped, n_growing = sample.n_gapped, sample.n_growing
    if n_gapped > 2 * n_growing or n_growing > 2 * n_gapped:
        return n_gapped > n_growing
    if named is not None:
        return named == "gmx" and is_tall
    are_on_top = _genes_are_on_the_left(sample, known, 0)
    if are_on_top is not None or not is_tall:
        return bool(are_on_top)
    in_column_share, in_row_share = _share_described(rows), _share_described(columns)
    if abs(in_row_share - in_column_share) >= 0.25:
        return in_row_share > in_column_share
    return _genes_are_on_the_left(sample, known, 1)


def _are_all_described(sets: Grid) -> bool:
    """Tell whether the second cells are plain descriptions, or one word that many sets share."""
    seconds = _seconds(sets)
    is_one_word = len(sets) >= ENOUGH_ROWS and len(set(seconds)) == 1
    return is_one_word or _are_named_twice(sets) or all(map(is_description, seconds))


def _are_named_twice(sets: Grid) -> bool:
    """Tell whether each set has a name of its own, and that again as its description."""
    names = [cells[0] for cells in sets]
    return len(set(names)) == len(names) > 2 and names == _seconds(sets)


def _share_described(sets: Grid) -> float:
    """Measure how many second cells are plain descriptions, the set's name, or many sets'."""
    all_seconds = _seconds(sets)
    # Blanks that only follow filled cells may as well be a short set that lies the other way.
    counts_blanks = bool(all_seconds[-1]) or not all(all_seconds[:3])
    sets, seconds = sets[2:], all_seconds[2:]  # The first two count for both readings.
    n_with, many = Counter(seconds), max(len(sets) / 4, 1)
    are_described = [
        is_description(second) or second == cells[0] or n_with[second] > many
        for cells, second in zip(sets, seconds, strict=True)
        if second or counts_blanks
    ]
    return sum(are_described) / max(len(are_described), 1)


def _genes_are_on_the_left(sample: _Sample, known: Set[str], position: int) -> bool | None:
    """Tell whether a column has genes where the row of that position has none, or the reverse."""
    row, column = sample.rows[position], sample.columns[position]
    top, left = (list(filter(None, cells[position + 1 :])) for cells in (row, column))
    genes = set(chain.from_iterable(cells[2:] for cells in sample.rows[2:] or sample.rows[1:]))
    spelling, stems = usual_style(genes), set(map(stem, genes - {""}))
    signs_of_a_gene = (
        lambda cell: _is_known(cell, known),
        lambda cell: bool(spelling) and style(cell) == spelling,
        lambda cell: stem(cell) in stems,
        lambda cell: cell in genes,
    )
    for is_gene in signs_of_a_gene if top and left else ():
        in_top, in_left = (sum(map(is_gene, cells)) / len(cells) for cells in (top, left))
        if abs(in_top - in_left) >= (0.5 if len(sample.rows) > 2 else 1):
            return in_left > in_top
    return None


def _start_with_known_genes(sets: Grid, known: Set[str]) -> bool:
    """Tell whether measured genes follow the names at once, in the descriptions' place."""
    seconds = [cells[1] for cells in sets if cells[1:]]
    n_known = sum(_is_known(cell, known) for cell in seconds)
    return 2 * n_known > len(seconds) and not _repeat_the_names(sets)


def _repeat_the_names(sets: Grid) -> bool:
    """Tell whether each description is part of its set's name, as MYC is of MYC_TARGETS."""
    return all(cells[1] in cells[0] for cells in sets if cells[1:])


def _is_known(cell: str, known: Set[str]) -> bool:
    return cell in known and cell != "NA"


def _unclear(sample: _Sample, line: int) -> FileError:
    return FileError(
        "It may hold a set in each row or a set in each column. The first row is "
        f"{examples(sample.rows[0], 4)}, and the first column {examples(sample.columns[0], 4)}. "
        "Pass format='gmt' for rows or format='gmx' for columns if a description follows each "
        "name, and otherwise format='rows' or format='columns'. For a row for each gene, pass "
        "set_column= and gene_column=, as headings or as numbers from 1.",
        line,
    )
