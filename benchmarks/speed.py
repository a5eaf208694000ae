"""GeneSetTest's speed, as ratios to a peer in the same run.

python -m benchmarks.speed
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.utils import Bunch

from benchmarks.workloads import median_seconds, noise_study
from sklearn_gsa import GeneSetTest, datasets

N_PERMUTATIONS = 10_000
FIRST_FIT = """
import time
from sklearn_gsa import GeneSetTest, datasets
study = datasets.fetch_p53()
started = time.perf_counter()
GeneSetTest(study.gene_sets, n_jobs=-1).fit(study.X, study.y)
print(time.perf_counter() - started)
"""


def time_fit(study: Bunch, repeats: int = 5, **settings: Any) -> tuple[float, GeneSetTest]:
    test = GeneSetTest(
        study.gene_sets, n_permutations=N_PERMUTATIONS, n_jobs=-1, random_state=0, progress=False
    ).set_params(**settings)
    return median_seconds(lambda: test.fit(study.X, study.y), repeats), test


def r_gsa_seconds(study: Bunch, test: GeneSetTest, n_permutations: int) -> float:
    """Time one of R GSA's permutations, on the sets that we kept."""
    if test.gene_score_ == "cox":
        event = np.asarray(study.y["event"], int).tolist()
        record = {"type": "Survival", "y": study.y["time"].tolist(), "event": event}
    else:
        record = {
            "type": "Two class unpaired",
            "y": (1 + (study.y == test.positive_class_)).tolist(),
        }
    record |= {
        "genes": list(study.X.columns),
        "sets": list(test.gene_sets_.values()),
        "n_permutations": n_permutations,
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.json").write_text(json.dumps(record))
        study.X.to_numpy().tofile(Path(folder, "x"))
        return float(subprocess.check_output(["Rscript", Path(__file__).with_suffix(".R"), folder]))


def show(work: str, ours: float, peer: str, theirs: float) -> None:
    print(
        f"| {work} | {ours:.3g} s | {peer} | {theirs:,.2f} s | {theirs / ours:,.2f} |", flush=True
    )


def against_r() -> None:
    p53 = datasets.fetch_p53()
    ours, test = time_fit(p53, repeats=21)
    show("p53, t", ours, "R GSA", N_PERMUTATIONS * r_gsa_seconds(p53, test, 500))

    breast = datasets.fetch_breast_cancer()
    breast.gene_sets = datasets.fetch_gene_sets("c2")
    ours, test = time_fit(breast, min_size=15)
    work = f"GSE3143, Cox, {len(test.results_):,} sets"
    show(work, ours, "R GSA", N_PERMUTATIONS * r_gsa_seconds(breast, test, 50))


def against_the_matrix_product() -> None:
    study = noise_study()
    ours, test = time_fit(study)
    genes = np.ascontiguousarray(study.X.to_numpy(np.float32).T)
    outcomes = np.random.default_rng(0).normal(size=(len(study.y), 1000)).astype(np.float32)
    products = np.empty((len(genes), 1000), np.float32)
    product = median_seconds(lambda: np.matmul(genes, outcomes, out=products), 11)
    work = f"500 samples, 20,000 genes, t, {len(test.results_):,} sets"
    show(work, ours, "float32 matrix product", product * N_PERMUTATIONS / 1000)


def against_gseapy() -> None:
    import gseapy

    p53 = datasets.fetch_p53()
    ours, test = time_fit(p53, statistic="gsea")
    sets = {name: list(genes) for name, genes in test.gene_sets_.items()}
    settings = {"min_size": 10, "method": "t_test", "threads": os.cpu_count()}
    theirs = median_seconds(
        lambda: gseapy.gsea(p53.X.T, sets, list(p53.y), permutation_num=1000, **settings), 1
    )
    show('p53, `statistic="gsea"`', ours, "GSEApy", theirs * N_PERMUTATIONS / 1000)


def first_fits() -> None:
    with tempfile.TemporaryDirectory() as cache:
        command, environment = [sys.executable, "-c", FIRST_FIT], {"NUMBA_CACHE_DIR": cache}
        first, *later = (
            float(subprocess.check_output(command, env=os.environ | environment)) for _ in range(4)
        )
    print(
        f"\nFirst fit: {first:.1f} s with compilation, {np.median(later):.2f} s in a later process"
    )


def main() -> None:
    print(f"| {N_PERMUTATIONS:,} permutations | Ours | Peer | Peer's time | Ratio |\n{'|---' * 5}|")
    against_r()
    against_the_matrix_product()
    against_gseapy()
    first_fits()


if __name__ == "__main__":
    main()
