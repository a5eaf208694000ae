"""Each reader's time and memory as its file grows tenfold, under a cap on both. Linux only.

python -m benchmarks.reader_growth
"""

import multiprocessing
import resource
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.workloads import print_table
from sklearn_gsa import read_expression, read_gene_sets, read_outcome, read_ranking, translate_genes

MOST_MORE_BYTES, MOST_SECONDS = 2**30, 60
Lines = Callable[[int], Iterator[str]]


def table(n_rows: int, n_columns: int, corner: str = "gene") -> Iterator[str]:
    yield "\t".join([corner, *(f"s{column}" for column in range(n_columns))])
    values = [f"{number / 97:.4f}" for number in range(n_columns + 97)]
    for row in range(n_rows):
        yield "\t".join([f"G{row}", *values[row % 97 :][:n_columns]])


def gmt(n_sets: int, n_genes: int) -> Iterator[str]:
    for row in range(n_sets):
        genes = (f"G{(7 * row + place) % (20_000 + n_genes)}" for place in range(n_genes))
        yield "\t".join([f"SET_{row}", "na", *genes])


def long_sets(n_rows: int) -> Iterator[str]:
    yield "set\tgene"
    yield from (f"SET_{row // 100}\tG{row % 20_011}" for row in range(n_rows))


def clusters(n_rows: int) -> Iterator[str]:
    yield "gene\ttissue\tlogFC\tpvalue"
    yield from (f"G{row % 10_000}\tt{row // 10_000}\t0.{row}\t0.{row}" for row in range(n_rows))


def names(n_rows: int) -> Iterator[str]:
    yield "ensembl_gene_id\tsymbol"
    yield from (f"ENSG{row:011}\tG{row}" for row in range(n_rows))


def translate(path: Path) -> object:
    return translate_genes([f"ENSG{row:011}" for row in range(1000)], path)


def outcome(path: Path) -> object:
    return read_outcome(path, column="s0")


#: The reader, its file for a size, and the smaller size.
CASES: dict[str, tuple[Callable[[Path], object], Lines, int]] = {
    "Expression, more rows": (read_expression, lambda n: table(n, 20), 20_000),
    "Expression, more columns": (read_expression, lambda n: table(100, n), 4000),
    "Sample sheet, more rows": (outcome, lambda n: table(n, 5, "sample"), 20_000),
    "Sample sheet, more columns": (outcome, lambda n: table(20, n, "sample"), 10_000),
    "GMT, more sets": (read_gene_sets, lambda n: gmt(n, 100), 3000),
    "GMT, longer sets": (read_gene_sets, lambda n: gmt(30, n), 10_000),
    "Long table of sets": (read_gene_sets, long_sets, 100_000),
    "Ranked list, more rows": (read_ranking, lambda n: table(n, 1), 100_000),
    "Results, more columns (refused)": (read_ranking, lambda n: table(3, n), 10_000),
    "Results, more groups (refused)": (read_ranking, clusters, 50_000),
    "Table of names": (translate, names, 100_000),
}


def measure(case: str, path: Path) -> tuple[float, float]:
    """Return the CPU's seconds and the added MB of one reading. It runs in a process of its own."""
    virtual, resident = map(int, Path("/proc/self/statm").read_text().split()[:2])
    most_bytes = virtual * resource.getpagesize() + MOST_MORE_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    start = time.process_time()
    refusals = [ValueError] if case.endswith("(refused)") else []
    with warnings.catch_warnings(action="ignore"), suppress(*refusals):
        CASES[case][0](path)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    return time.process_time() - start, (peak - resident * resource.getpagesize()) / 1e6


def measure_apart(case: str, path: Path) -> tuple[float, float]:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply_async(measure, (case, path)).get(MOST_SECONDS)


def main() -> None:
    rows = {}
    with TemporaryDirectory() as folder:
        path = Path(folder, "input.tsv")
        for case, (_, lines, size) in CASES.items():
            seconds = []
            for n in (size, 10 * size):
                with path.open("w") as file:
                    file.writelines(f"{line}\n" for line in lines(n))
                taken, added = measure_apart(case, path)
                seconds.append(taken)
            megabytes = path.stat().st_size / 1e6
            rows[case] = {
                "Larger file": f"{megabytes:.0f} MB",
                "Time, over that for a tenth": f"{seconds[1] / seconds[0]:.1f}",
                "Added memory, over the file's size": f"{added / megabytes:.1f}",
            }
    print_table("File", pd.DataFrame(rows).T)


if __name__ == "__main__":
    main()
