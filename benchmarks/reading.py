"""Time the readers beside pandas, and on files past the limits.

Human GO is timed if SKLEARN_GSA_DATA has `go/human.gaf.gz` and `go/go-basic.obo.gz`.

Run: python -m benchmarks.reading [--genes 60000] [--samples 1000]
"""

import argparse
import gzip
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import pandas as pd

from sklearn_gsa import read_expression, read_gene_sets
from sklearn_gsa.exceptions import InputWarning

CELL_FORMATS = {"counts": "%d", "4 decimals": "%.4f", "17 digits": "%.17g"}
MEMORY_CAP = 256 * 2**20
# The cap is on top of what the imports have mapped, which depends on the number of cores.
CAPPED_READ = """
import resource, sys, time, psutil
import pandas as pd
from sklearn_gsa import read_expression, read_gene_sets, translate_genes
readers = {
    "read_expression": read_expression,
    "read_gene_sets": read_gene_sets,
    "translate_genes": lambda path: translate_genes(pd.DataFrame({"TP53": [1.5]}), path),
}
import anndata, pyarrow.parquet
cap = psutil.Process().memory_info().vms + int(sys.argv[2])
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
start = time.perf_counter()
try:
    readers[sys.argv[3]](sys.argv[1])
except ValueError as error:
    print(f"refused in {time.perf_counter() - start:.2f} s:", str(error).split(": ", 1)[1])
else:
    sys.exit("not refused")
"""


def write_table(path: Path, n_genes: int, n_samples: int, cell_format: str) -> None:
    rng = np.random.default_rng(0)
    row_format = "\t".join([cell_format] * n_samples)
    with path.open("w") as file:
        print("gene", *(f"S{i}" for i in range(n_samples)), sep="\t", file=file)
        for gene in range(n_genes):
            level = rng.normal(4, 2)
            if cell_format == "%d":
                values = rng.poisson(np.exp(level), n_samples)
            else:
                values = rng.normal(level, 1, n_samples)
            print(f"G{gene}", row_format % tuple(values.tolist()), sep="\t", file=file)


def best_seconds(read: Callable[[Path], object], path: Path, repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        read(path)
        times.append(time.perf_counter() - start)
    return min(times)


def read_with_pandas(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, sep="\t", index_col=0)


def compare_speed(folder: Path, n_genes: int, n_samples: int, repeats: int) -> None:
    print(f"{n_genes:,} genes by {n_samples:,} samples, best of {repeats}")
    whole, tenth = folder / "whole.tsv", folder / "tenth.tsv"
    for name, cell_format in CELL_FORMATS.items():
        write_table(whole, n_genes, n_samples, cell_format)
        write_table(tenth, n_genes // 10, n_samples, cell_format)
        np.testing.assert_allclose(read_expression(tenth).T, read_with_pandas(tenth), atol=1e-12)
        peer = best_seconds(read_with_pandas, whole, repeats)
        ours = best_seconds(read_expression, whole, repeats)
        growth = ours / best_seconds(read_expression, tenth, repeats)
        print(
            f"  {name}: {ours / peer:.2f} times pandas.read_csv ({ours:.1f} s against "
            f"{peer:.1f} s); ten times the rows cost {growth:.1f} times as much",
            flush=True,
        )


def compare_go_speed(folder: Path, repeats: int) -> None:
    """Time, by the CPU, human GO from its two files and then from the cache."""
    data = Path(os.environ.get("SKLEARN_GSA_DATA", "")) / "go"
    gaf, obo = data / "human.gaf.gz", data / "go-basic.obo.gz"
    if not gaf.is_file():
        return

    def cpu_seconds(read: Callable[[], object]) -> float:
        start = time.process_time()
        read()
        return time.process_time() - start

    rounds = []
    for repeat in range(repeats):
        peer = cpu_seconds(lambda: pd.read_table(gaf, comment="!", header=None))
        with patch.dict(os.environ, XDG_CACHE_HOME=str(folder / f"cache{repeat}")):
            rounds.append([peer, *(cpu_seconds(lambda: read_gene_sets(gaf, obo)) for _ in "12")])
    peer, first, later = np.min(rounds, axis=0)
    print(
        f"Human GO, against {peer:.2f} s for pandas to read the GAF: {first / peer:.1f} times as "
        f"long at first ({first:.2f} s), and then {later / peer:.1f} times ({later:.2f} s)",
        flush=True,
    )


def write_endless_list(path: Path) -> None:
    import pyarrow as pa
    from pyarrow import parquet

    n_genes = 2**26
    genes = pa.ListArray.from_arrays([0, n_genes], np.zeros(n_genes, np.int8))
    parquet.write_table(pa.table({"set": ["a"], "genes": genes}), path)


def write_empty_old_h5ad(path: Path) -> None:
    import h5py

    with h5py.File(path, "w") as file:
        file["X"], file["obs"] = [[1.0]], np.array([("a",)], [("index", "S1")])
        file.create_dataset("var", (10**9,), [("index", "S20")], chunks=True)


def endless_gzip(text: bytes) -> Callable[[Path], object]:
    """Make the writer of a gzip that unpacks to 64 GiB."""
    return lambda path: path.write_bytes(gzip.compress(text * (2**26 // len(text))) * 1024)


def refuse_endless_files(folder: Path) -> None:
    print(f"Files past the limits, with {MEMORY_CAP // 2**20} MiB to spare and 60 s", flush=True)
    feature = b'1\tx\tgene\t1\t9\t.\t+\t.\tgene_id "A"; gene_name "B";\n'
    cases = [
        ("64 GiB in one line", "read_expression", endless_gzip(b"0")),
        ("64 GiB of rows", "read_expression", endless_gzip(b"TP53\t1.5\t2.5\t3.\n")),
        ("an old h5ad that declares 20 GB of names", "read_expression", write_empty_old_h5ad),
        ("a Parquet cell that lists 67 million genes", "read_gene_sets", write_endless_list),
        ("64 GiB of GTF", "translate_genes", endless_gzip(feature)),
    ]
    path = folder / "endless"
    for name, reader, write in cases:
        write(path)
        command = [sys.executable, "-c", CAPPED_READ, str(path), str(MEMORY_CAP), reader]
        run = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True)
        print(f"  {reader}, {name}: {run.stdout.strip()}", flush=True)


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--genes", type=int, default=60_000)
    parser.add_argument("--samples", type=int, default=1_000)
    parser.add_argument("--repeats", type=int, default=2)
    options = parser.parse_args(argv)
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # The counts are raw on purpose.
        compare_speed(Path(folder), options.genes, options.samples, options.repeats)
        compare_go_speed(Path(folder), options.repeats)
        if sys.platform == "linux":
            refuse_endless_files(Path(folder))


if __name__ == "__main__":
    main()
