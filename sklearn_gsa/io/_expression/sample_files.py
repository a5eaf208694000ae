"""Files of one sample each to a matrix."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._support.messages import count, examples, quote
from .._tables.limits import FileError, check_shape
from .._tables.numbers import is_number_like
from .._tables.rows import Sheet, read_sheet
from .._tables.source import Source, opened
from .._tables.table import Table
from .folder import SampleFiles, sample_name
from .layout import Layout, Preview
from .matrix import Matrix, table_matrix
from .naming import find_naming
from .programs import FEATURE_COUNTS, HEADED_PAIRS, PAIRS, STRANDS, Program, counted_table
from .sample_columns import asked_for

# An unstranded library has half of its reads on each strand, and a stranded one over 0.9 on one.
_LEAST_STRANDED_SHARE = 0.8


class _Counted(NamedTuple):
    """A file, with its genes by the columns that may be wanted."""

    name: str
    table: Table
    matrix: Matrix
    summaries: list[str]


def lone_sample_matrix(source: Source, sheet: Sheet, program: Program, layout: Layout) -> Matrix:
    """Read the file of one sample, which is named after it."""
    measure = _asked_measure(program, layout)
    if measure is None and layout.sample_columns is not None:
        raise FileError(
            f"It holds one sample, as {program.name} counts it. Leave out sample_columns="
            + (f", or give one of {examples(program.measures)}." if program.measures else ".")
        )
    counted = _read(source, sample_name(source.path), sheet, program, measure, layout)
    return _joined(source, [counted], program, measure, layout)


def folder_matrix(
    folder: Source, files: SampleFiles, layout: Layout, encoding: str | None
) -> Matrix:
    """Read each sample's file. `sample_columns` names a measure, or else chooses the samples."""
    program, paths = files.program, files.paths
    if files.strays:
        folder.warn(
            f"Left out {count(len(files.strays), 'file or subfolder', 'files or subfolders')} "
            f"without a sample like the others: {examples(files.strays, 10)}."
        )
    measure = _asked_measure(program, layout)
    if measure is None and layout.sample_columns is not None:
        names = list(paths)
        kept = asked_for(folder, names, list(range(len(names))), layout.sample_columns)
        paths = {names[at]: paths[names[at]] for at in kept}
    counted = _read_each(paths, program, measure, layout, encoding)
    return _joined(folder, counted, program, measure, layout)


def _asked_measure(program: Program, layout: Layout) -> str | None:
    asked = layout.sample_columns
    wanted = [asked] if isinstance(asked, str) else list(asked or ())
    known = {measure.casefold(): measure for measure in program.measures}
    return known.get(wanted[0].casefold()) if len(wanted) == 1 else None


def _read_each(
    paths: Mapping[str, Path],
    program: Program,
    measure: str | None,
    layout: Layout,
    encoding: str | None,
) -> Iterator[_Counted]:
    for name, path in paths.items():
        with opened(path) as source:
            counted = _read(source, name, read_sheet(source, encoding), program, measure, layout)
        yield counted


def _read(
    source: Source, name: str, sheet: Sheet, program: Program, measure: str | None, layout: Layout
) -> _Counted:
    table, summaries = counted_table(sheet.rows, program)
    if not table.rows:
        raise FileError("It lists no genes. Count the sample again.")
    wanted = [measure] if measure else _usual_columns(table, program)
    plain = Layout(sample_columns=wanted, decimal=layout.decimal)
    matrix = table_matrix(source, table, sheet.separator, plain, n_fields=0)
    return _Counted(name, table, matrix, summaries)


def _usual_columns(table: Table, program: Program) -> list[str]:
    if program is FEATURE_COUNTS:
        cells = list(zip(table.header, table.rows[0].cells, strict=False))
        further = cells[len(program.signature) :]
        return [heading for heading, cell in further if is_number_like(cell)]
    if set(STRANDS) <= set(table.header):
        return list(STRANDS)
    return [program.measures[0] if program.measures else table.header[-1]]


def _joined(
    source: Source, files: Iterable[_Counted], program: Program, measure: str | None, layout: Layout
) -> Matrix:
    """Put the samples side by side. Only the first file's text is kept, for the genes' names."""
    first = None
    samples: list[str] = []
    columns: list[np.ndarray] = []
    strands: dict[str, str] = {}
    unstranded = []
    for counted in files:
        first = first or counted
        values = counted.matrix.values[_order_of(first, counted)]
        if counted.matrix.columns == list(STRANDS):
            strands[counted.name] = strand = _strand(values)
            unstranded.append(values[:, 0].copy())
            values = values[:, [STRANDS.index(strand)]]
        samples += [counted.name] if values.shape[1] == 1 else counted.matrix.columns
        columns.append(values)
        check_shape(len(values), len(samples))
    if first is None:
        raise FileError("No sample was asked for. Leave out sample_columns=.")
    _say_what_was_read(source, program, samples, first, set(strands.values()))
    if len(set(strands.values())) > 1:
        _warn_of_mixed_strands(source, strands)
        columns = unstranded
    genes, is_renamed = _gene_names(source, first.table, layout)
    return Matrix(np.column_stack(columns), genes, samples, True, is_renamed, are_amounts=True)


def _order_of(first: _Counted, other: _Counted) -> np.ndarray | slice:
    """Find the first file's genes in another, which may list them in another order."""
    ours, theirs = first.matrix.rows, other.matrix.rows
    if ours == theirs:
        return slice(None)
    if sorted(ours) != sorted(theirs):
        unshared = sorted(set(ours).symmetric_difference(theirs))
        difference = f"Only one of them has {examples(unshared, 3)}. " * bool(unshared)
        raise FileError(
            f"The samples do not list the same genes: {quote(first.name)} has {len(ours):,}, and "
            f"{quote(other.name)} has {len(theirs):,}. {difference}A file may be cut short, or "
            "counted with another annotation. Count them alike, or take it out of the folder."
        )
    order = np.empty(len(ours), int)
    order[_sorting(ours)] = _sorting(theirs)
    return order


def _sorting(names: Sequence[str]) -> list[int]:
    return sorted(range(len(names)), key=names.__getitem__)


def _strand(counts: np.ndarray) -> str:
    """Name the column of STAR's that fits a library."""
    _, *reads = np.nansum(counts, axis=0)
    is_stranded = max(reads) > _LEAST_STRANDED_SHARE * sum(reads)
    return STRANDS[1 + int(np.argmax(reads))] if is_stranded else STRANDS[0]


def _say_what_was_read(
    source: Source, program: Program, samples: list[str], first: _Counted, strands: set[str]
) -> None:
    is_plain = program in (PAIRS, HEADED_PAIRS)
    origin = "files of two columns" if is_plain else program.name
    taken = ""
    if len(strands) == 1:
        (strand,) = strands
        evidence = "lie on both strands" if strand == STRANDS[0] else "nearly all lie on one strand"
        taken = f", by the counts in {quote(strand)}, since the reads {evidence}"
    elif program.measures and not strands:
        taken = f", by the column {quote(first.matrix.columns[0])}"
    # The command shows only the first sentence of a routine step.
    message = f"Read {count(len(samples), 'sample')} from {origin}{taken}: {examples(samples)}."
    if len(offered := [one for one in program.measures if one in first.table.header]) > 1:
        message += f" To choose, pass sample_columns= as one of {examples(offered, 6)}."
    if summaries := first.summaries:
        message += f" Left out {count(len(summaries), 'summary row')}: {examples(summaries)}."
    source.note(message)


def _warn_of_mixed_strands(source: Source, strands: dict[str, str]) -> None:
    one_of_each = {strand: name for name, strand in strands.items()}
    kinds = ", ".join(f"{quote(name)} fits {quote(kind)}" for kind, name in one_of_each.items())
    source.warn(
        f"The libraries were not all made alike: {kinds}. Took the counts in 'unstranded', which "
        "fit all. Allow for the kind of library as a batch, or pass sample_columns= to choose."
    )


def _gene_names(source: Source, table: Table, layout: Layout) -> tuple[list[str], bool]:
    """Take the first column, unless the caller or the known genes choose another."""
    preview = Preview(table.header, table.preview().columns(), cache(table.column), n_fields=0)
    naming = find_naming(source, preview, replace(layout, genes_in="rows"))
    return preview.whole(naming.position), naming.position > 0
