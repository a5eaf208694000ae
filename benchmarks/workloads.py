"""The studies that the timings use, the way to time a call, and the way to print a table."""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd
from sklearn.utils import Bunch

from sklearn_gsa import datasets


def median_seconds(call: Callable[[], object], repeats: int = 5) -> float:
    """Time a warm call."""
    call()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return float(np.median(times))


def print_table(corner: str, table: pd.DataFrame) -> None:
    """Print a table of text as Markdown."""
    print(f"\n| {corner} | {' | '.join(table)} |\n{'|---' * (table.shape[1] + 1)}|")
    for name, row in table.fillna("").iterrows():
        print(f"| {name} | {' | '.join(row)} |", flush=True)


def noise_study(n_samples: int = 500) -> Bunch:
    """Normal noise in two classes, for 20,000 genes of the curated sets."""
    curated = datasets.fetch_gene_sets("c2")
    genes = curated.to_frame()["gene"].value_counts(sort=True).index[:20_000]
    X = pd.DataFrame(np.random.default_rng(0).normal(size=(n_samples, len(genes))), columns=genes)
    return Bunch(X=X, y=np.arange(n_samples) % 2, gene_sets=curated)
