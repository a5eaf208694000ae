"""Which files of a folder are samples, and what each sample is called."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..._support.messages import examples, quote
from .._tables.limits import FileError
from .._tables.rows import Row, split_lines
from .._tables.source import opened
from .._tables.text import first_lines, read_lines
from .programs import HEADED_PAIRS, HTSEQ, PAIRS, Program, find_program

_DEEPEST = 3
_MOST_FILES = 100_000
_LINES_JUDGED = 30
# What programs and people put after a sample's name, as in ctl1.htseq_counts.txt.gz.
_ENDINGS = frozenset(
    [
        *("gz", "txt", "tsv", "csv", "tab", "out", "sf", "results", "tracking", "fpkm"),
        *("quant", "abundance", "abund", "gene", "genes", "isoforms"),
        *("count", "counts", "htseq", "featurecounts"),
    ]
)


class SampleFiles(NamedTuple):
    """Each sample's file, and the files and subfolders that hold no sample."""

    program: Program
    paths: dict[str, Path]
    strays: Sequence[str] = ()


def files_under(folder: Path) -> list[Path]:
    """List the files in a folder and in its nearer subfolders, but for hidden ones."""
    files = []
    for n_seen, path in enumerate(_entries(folder, _DEEPEST)):
        if n_seen == _MOST_FILES:
            raise FileError(
                f"It has more than the limit of {_MOST_FILES:,} files. Give a folder of the "
                "samples alone."
            )
        if path.is_file():
            files.append(path)
    return files


def find_sample_files(folder: Path, files: Sequence[Path]) -> SampleFiles:
    """Find the files of the one program that counted the samples."""
    by_program: dict[Program | None, list[Path]] = defaultdict(list)
    for path in files:
        by_program[_program_of(path)].append(path)
    program = _only_program(folder, by_program)
    written = by_program[program]
    if program is HTSEQ:
        _refuse_cut_short(folder, written, by_program[PAIRS])
    paths = _of_genes(folder, program, written)
    names = _sample_names(folder, paths)
    return SampleFiles(
        program, dict(zip(names, paths, strict=True)), _strays(folder, files, written, paths)
    )


def sample_name(path: Path) -> str:
    """Name a sample after its file, or after its folder if the file has only a program's name."""
    return _own_part(path.name) or Path(os.path.abspath(path)).parent.name or path.name


def _entries(folder: Path, depth: int) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if not path.name.startswith((".", "__MACOSX")):
            yield path
            if depth > 1 and path.is_dir():
                yield from _entries(path, depth - 1)


def _program_of(path: Path) -> Program | None:
    """Judge a file by its start, since alignments of many gigabytes may lie beside the counts."""
    try:
        start = split_lines(first_lines(path)[:_LINES_JUDGED]).rows
    except FileError:
        return None
    if find_program([*start, Row(0, "__no_feature", 1)]) is not HTSEQ:
        return find_program(start)
    with opened(path) as source:  # It starts as HTSeq's do, whose signature is at the end.
        last = next(filter(str.strip, reversed(read_lines(source, "latin-1"))))
    return find_program([*start, *split_lines([last]).rows])


def _only_program(folder: Path, by_program: dict[Program | None, list[Path]]) -> Program:
    found = [one for one in by_program if one is not None]
    known = [one for one in found if one not in (PAIRS, HEADED_PAIRS)]
    if len(known) > 1:
        kinds = (f"{one.name} ({quote(_within(folder, by_program[one][0]))})" for one in known)
        raise FileError(
            f"It holds the files of several programs: {', '.join(kinds)}. Their values cannot be "
            "compared. Put those of one program in a folder of their own."
        )
    alike = [one for one in found if len(by_program[one]) > 1]
    if known or alike:
        return max(known or alike, key=lambda one: len(by_program[one]))
    names = [_within(folder, path) for paths in by_program.values() for path in paths]
    raise FileError(
        "It is a folder without 10x's matrix.mtx, and without a file for each sample from HTSeq, "
        f"STAR, featureCounts, salmon, kallisto, RSEM or the like. It holds "
        f"{examples(names) or 'no files'}. If one file has all the samples, give that file."
    )


def _refuse_cut_short(folder: Path, whole: list[Path], others: list[Path]) -> None:
    suffixes = {path.suffix for path in whole}
    if cut := [_within(folder, path) for path in others if path.suffix in suffixes]:
        raise FileError(
            f"Unlike the other files, {examples(cut)} lacks HTSeq's last lines, such as "
            "__no_feature, so it may be cut short. Get it again, or take it out of the folder."
        )


def _of_genes(folder: Path, program: Program, paths: list[Path]) -> list[Path]:
    """Keep the files of genes, where each sample has one of transcripts too."""
    of_genes = [path for path in paths if program.gene_files and program.gene_files in path.name]
    if not of_genes:
        return paths
    samples = {(path.parent, _own_part(path.name)) for path in of_genes}
    if lacking := [path for path in paths if (path.parent, _own_part(path.name)) not in samples]:
        raise FileError(
            f"Some samples have a file of genes, such as {quote(_within(folder, of_genes[0]))}, "
            f"but there is none beside {examples(_within(folder, path) for path in lacking)}. "
            "Give every sample the same kind of file."
        )
    return of_genes


def _sample_names(folder: Path, paths: list[Path]) -> list[str]:
    """Take the shortest names that differ: of the files, of their folders, or their whole paths."""
    places = [path.relative_to(folder).parts[:-1] for path in paths]
    shared = set.intersection(*map(set, places))
    by_file = [_own_part(path.name) for path in paths]
    by_folder = ["/".join(part for part in place if part not in shared) for place in places]
    for names in (by_file, by_folder, list(map(sample_name, paths))):
        if all(names) and len(set(names)) == len(names):
            return names
    whole = [_within(folder, path) for path in paths]
    if twice := sorted(set(whole) & {f"{name}.gz" for name in whole}):
        raise FileError(f"It has {examples(twice)} both packed and unpacked. Keep one of each.")
    return whole


def _own_part(file_name: str) -> str:
    """Cut what a file's name says of its program and format."""
    name, star, _ = file_name.removesuffix(".gz").partition("ReadsPerGene")
    stem, _, extension = name.rpartition(".")
    if stem and not star and extension.isalpha() and extension.islower():
        name = stem
    while name := name.rstrip("._-"):
        cut = max(map(name.rfind, "._-")) + 1
        if name[cut:].casefold() not in _ENDINGS:
            break
        name = name[:cut]
    return name


def _strays(
    folder: Path, files: Sequence[Path], written: list[Path], samples: list[Path]
) -> list[str]:
    """Name what was passed over, but for the logs and the like in a sample's own subfolder."""
    n_samples: dict[str, int] = defaultdict(int)
    for path in samples:
        n_samples[path.relative_to(folder).parts[0]] += 1
    strays = []
    for path in sorted(set(files).difference(written)):
        top = path.relative_to(folder).parts[0]
        if n_samples[top] != 1:
            strays.append(_within(folder, path) if n_samples[top] else top)
    return list(dict.fromkeys(strays))


def _within(folder: Path, path: Path) -> str:
    return path.relative_to(folder).as_posix()
