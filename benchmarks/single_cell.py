"""Time and memory of scoring simulated sparse cells on the Hallmark sets, beside three peers.

Run: python -m benchmarks.single_cell [--cells 200000]

The cells go to a temporary file (1.6 GB by default), and each case runs in a new process. Memory is
the rise in resident size during a warm call, sampled every 2 ms, less the output. decoupler's ulm
computes another statistic, in dense batches: at its default batch size they would not fit. The bare
product of the cells and the sets, as PLAID scores in R, is a plain mean with no pass to learn from.
The memory of pyUCell's worker processes is not counted.
"""

import argparse
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from timeit import timeit
from typing import Any

import anndata
import numpy as np
import pandas as pd
import psutil
from scipy import sparse

from sklearn_gsa import GeneSets, GeneSetTransformer, datasets
from sklearn_gsa._core.features import WITHIN_SAMPLE

N_GENES, STORED_SHARE = 20_000, 0.05
ULM, ULM_BATCH, PRODUCT, PYUCELL = "decoupler's ulm", 5_000, "SciPy's sparse product", "pyUCell"
CASES = [
    (PRODUCT, "in memory"),
    *((method, "in memory") for method in ("maxmean", "weighted", *WITHIN_SAMPLE)),
    *((method, storage) for method in ("maxmean", "ucell") for storage in ("backed", "Dask")),
    (ULM, "in memory"),
    (PYUCELL, "in memory"),
]


def write_cells(path: Path, n_cells: int) -> None:
    rng = np.random.default_rng(0)
    genes = list(datasets.fetch_gene_sets("hallmark").genes)
    genes += [f"other{j}" for j in range(N_GENES - len(genes))]
    per_cell = int(N_GENES * STORED_SHARE)
    columns = np.empty((n_cells, per_cell), dtype=np.int32)
    for row in columns:
        row[:] = np.sort(rng.choice(N_GENES, per_cell, replace=False))
    values = np.log1p(rng.standard_exponential(columns.size, dtype=np.float32) + 1)
    starts = np.arange(n_cells + 1) * per_cell
    anndata.AnnData(
        sparse.csr_matrix((values, columns.ravel(), starts), shape=(n_cells, N_GENES)),
        pd.DataFrame(index=[f"cell{i}" for i in range(n_cells)]),
        pd.DataFrame(index=rng.permutation(genes)),
    ).write_h5ad(path)


def by_product(sets: GeneSets, cells: Any) -> list:
    listed = sets.to_frame()
    genes, (owners, _) = cells.var_names.get_indexer(listed["gene"]), pd.factorize(listed["set"])
    shares = (1 / np.bincount(owners)[owners]).astype(np.float32)
    means = sparse.csr_matrix((shares, (genes, owners)), shape=(cells.n_vars, len(sets)))
    return [(cells.X @ means).toarray()]


def by_ulm(sets: GeneSets, cells: Any) -> list:
    import decoupler

    net = sets.to_frame().set_axis(["source", "target"], axis=1)
    decoupler.mt.ulm(cells, net, bsize=ULM_BATCH)
    return [table.to_numpy() for table in cells.obsm.values()]


def by_pyucell(sets: GeneSets, cells: Any) -> list:
    import pyucell

    pyucell.compute_ucell_scores(cells, {name: list(genes) for name, genes in sets.items()})
    return [cells.obs.to_numpy()]


def scorer(method: str) -> Callable[[Any], list]:
    """Return a function from cells to the arrays that the tool gives."""
    sets = datasets.fetch_gene_sets("hallmark")
    peers = {PRODUCT: by_product, ULM: by_ulm, PYUCELL: by_pyucell}
    if method in peers:
        return partial(peers[method], sets)
    ours = GeneSetTransformer(sets, method=method, n_jobs=-1)
    return lambda cells: [ours.fit_transform(cells, np.arange(cells.n_obs) % 2)]


def run_case(path: Path, method: str, storage: str) -> tuple[float, int]:
    """Return the seconds, and the bytes beyond input and output."""
    score = scorer(method)
    score(anndata.read_h5ad(path, backed="r")[:500].to_memory())
    cells = anndata.read_h5ad(path, backed="r")
    if storage == "in memory":
        cells = cells.to_memory()
    elif storage == "Dask":
        lazy = anndata.experimental.read_elem_lazy(cells.file["X"])
        cells = anndata.AnnData(lazy, cells.obs, cells.var)

    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.002):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    start = time.perf_counter()
    outputs = score(cells)
    seconds = time.perf_counter() - start
    done.set()
    return seconds, max(sizes) - sizes[0] - sum(output.nbytes for output in outputs)


def race_with_product(path: Path, n_turns: int = 7) -> None:
    """Time maxmean and the product by turns, as they are too close for the machine's drift."""
    cells, sets = anndata.read_h5ad(path), datasets.fetch_gene_sets("hallmark")
    both_cores, one_core = (GeneSetTransformer(sets, n_jobs=n).fit(cells) for n in (-1, 1))
    calls = {
        PRODUCT: partial(by_product, sets),
        "transform": both_cores.transform,
        "transform, on one core": one_core.transform,
        "fit_transform": both_cores.fit_transform,
    }
    seconds = pd.DataFrame(
        {name: timeit(partial(call, cells), number=1) for name, call in calls.items()}
        for _ in range(n_turns)
    )
    for name in list(calls)[1:]:
        low, middle, high = (seconds[PRODUCT] / seconds[name]).quantile([0, 0.5, 1])
        print(
            f"maxmean's {name}: {middle:.2f} times as fast as the product ({low:.2f} to {high:.2f})"
        )


def main(n_cells: int = 200_000) -> None:
    print(f"{n_cells:,} cells by {N_GENES:,} genes, {STORED_SHARE:.0%} stored")
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with TemporaryDirectory() as folder, pool:
        path = Path(folder, "cells.h5ad")
        pool.submit(write_cells, path, n_cells).result()
        for method, storage in CASES:
            seconds, extra = pool.submit(run_case, path, method, storage).result()
            print(
                f"{method:<24}{storage:<11}{seconds:7.1f} s {extra / 1e6:7,.0f} MB beyond input "
                "and output",
                flush=True,
            )
        pool.submit(race_with_product, path).result()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=200_000)
    main(parser.parse_args().cells)
