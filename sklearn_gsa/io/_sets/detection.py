"""Telling the layouts of gene set files apart. Each is taken only on evidence."""

from collections import Counter
from collections.abc import Sequence, Set
from itertools import chain, pairwise
from string import digits

from ..._inputs.vocabulary import MISSING
from ..._support.messages import examples
from .._tables.limits import FileError
from .._tables.names import may_be_row_numbers
from .._tables.rows import Row
from .._tables.source import Source
from .column_kinds import ENOUGH_ROWS
from .members import stem, style, usual_styles
from .options import SetOptions
from .sample import (
    Grid,
    Sample,
    are_named_twice,
    content,
    is_description,
    is_no_text,
    long_header,
    second_cells,
)
from .table_signs import are_sets_of_one_kind, is_table


def detect_format(source: Source, rows: Sequence[Row], options: SetOptions) -> str:
    """Name the layout of the rows, or ask for it."""
    if options.columns or long_header(rows) is not None:
        return "table"
    body = content(rows)
    sample = Sample(body)
    suffixes = [suffix[1:].lower() for suffix in source.path.suffixes]
    named = next((suffix for suffix in suffixes if suffix in ("gmt", "gmx")), None)
    known = options.known_genes - {"NA"}  # As a description, it is no sign of a gene.
    if max(sample.lengths) == 1:
        return "gmx" if named == "gmx" or sample.rows[1:2] == [["na"]] else "grp"
    if is_table(sample, named):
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
    is_sure = named is not None or all(map(is_no_text, second_cells(sets)))
    if not is_sure and not are_sets_of_one_kind(sets):
        return "table"
    seconds, genes = second_cells(sets), [gene for cells in sets for gene in cells[2:50]]
    is_spelt_so = named is None and look_like_genes(seconds, genes or seconds)
    starts_with_genes = is_spelt_so or _start_with_known_genes(sets, known)
    return "columns" if starts_with_genes and not _repeat_the_names(sets) else "gmx"


def look_like_genes(descriptions: Sequence[str], genes: Sequence[str]) -> bool:
    """Tell whether the cells in the descriptions' place are spelt as the genes after them are."""
    filled = [cell for cell in descriptions if not is_no_text(cell)]
    usual = usual_styles(genes)
    words = {cell for cell in filled if cell.isalpha()}
    # Any word in lower case is spelt like the genes of a worm, which have digits too.
    unlike = set(filter(str.islower, words))
    if len(usual) > 1:  # The fly's capitals are numbered, as in CG1234.
        unlike |= set(filter(str.isupper, words))
    alike = {cell for cell in filled if style(cell) in usual} - unlike
    gene_stems = set(map(stem, genes))
    alike |= {cell for cell in filled if stem(cell) and stem(cell) in gene_stems}
    # The sets' own accessions, such as WP254 and WP707, have one start that the genes lack.
    starts = {cell.rstrip(digits) for cell in alike}
    are_accessions = len(starts) == 1 < len(alike) and gene_stems.isdisjoint(map(stem, starts))
    return 2 * len(alike) > len(descriptions) and not are_accessions


def _sets_are_columns(sample: Sample, named: str | None, known: Set[str]) -> bool | None:
    """Tell by the strongest evidence whether the sets are columns. None if there is none."""
    rows, columns = sample.rows, sample.columns
    if len(rows) == 1:
        return False
    is_tall = len(rows) > 2  # As a GMX must be.
    in_column, in_row = _are_all_described(rows), _are_all_described(columns)
    if (in_row and is_tall) != in_column:
        return not in_column
    n_gapped, n_growing = _n_gapped(sample), _n_growing(sample)
    if n_gapped > 2 * n_growing or n_growing > 2 * n_gapped:
        return n_gapped > n_growing
    if named is not None:
        return named == "gmx" and is_tall
    are_on_top = _genes_are_on_the_left(sample, known, 0)
    if are_on_top is not None or not is_tall:
        return bool(are_on_top)
    left, top = _share_described(rows), _share_described(columns)
    if abs(top - left) >= 0.25:
        return top > left
    return _genes_are_on_the_left(sample, known, 1)


def _n_gapped(sample: Sample) -> int:
    """Count the rows that lack a name, or have an empty cell among their genes."""
    padding = MISSING if sample.columns[0].count("NA") > 1 else {""}  # As R writes it.
    n_gapped = 0
    for cells, length, n_filled in zip(sample.rows, sample.lengths, sample.n_filled, strict=True):
        n_gapped += cells[0] in padding or length - n_filled > cells[:2].count("")
    return n_gapped


def _n_growing(sample: Sample) -> int:
    """Count the rows that have a gene in a column that has ended, or that has no name."""
    n_resumed = sum(below > above for above, below in pairwise(sample.n_filled[2:]))
    return n_resumed + sum(length > sample.lengths[0] for length in sample.lengths)


def _are_all_described(sets: Grid) -> bool:
    """Tell whether the second cells are plain descriptions, or one word that many sets share."""
    seconds = second_cells(sets)
    is_one_word = len(sets) >= ENOUGH_ROWS and len(set(seconds)) == 1
    return is_one_word or are_named_twice(sets) or all(map(is_description, seconds))


def _share_described(sets: Grid) -> float:
    """Measure how many second cells are plain descriptions, the set's name, or many sets'."""
    all_seconds = second_cells(sets)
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


def _genes_are_on_the_left(sample: Sample, known: Set[str], position: int) -> bool | None:
    """Tell whether a column has genes where the row of that position has none, or the reverse."""
    row, column = sample.rows[position], sample.columns[position]
    top, left = (list(filter(None, cells[position + 1 :])) for cells in (row, column))
    genes = set(chain.from_iterable(cells[2:] for cells in sample.rows[2:] or sample.rows[1:]))
    spellings, stems = usual_styles(genes), set(map(stem, genes - {""}))
    signs_of_a_gene = (
        lambda cell: cell in known,
        lambda cell: style(cell) in spellings,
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
    n_known = sum(cell in known for cell in seconds)
    return 2 * n_known > len(seconds) and not _repeat_the_names(sets)


def _repeat_the_names(sets: Grid) -> bool:
    """Tell whether each description is part of its set's name, as MYC is of MYC_TARGETS."""
    return all(cells[1] in cells[0] for cells in sets if cells[1:])


def _unclear(sample: Sample, line: int) -> FileError:
    return FileError(
        "It may hold a set in each row or a set in each column. The first row is "
        f"{examples(sample.rows[0], 4)}, and the first column {examples(sample.columns[0], 4)}. "
        "Pass format='gmt' for rows or format='gmx' for columns if a description follows each "
        "name, and otherwise format='rows' or format='columns'. For a row for each gene, pass "
        "set_column= and gene_column=, as headings or as numbers from 1.",
        line,
    )
