"""GeneSetTest's speed, as ratios to a peer in the same run.

python -m benchmarks.speed
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.utils import Bunch

from benchmarks.workloads import median_seconds, noise_study
from sklearn_gsa import GeneSetTest, datasets
from sklearn_gsa.exceptions import ResolutionWarning

N_PERMUTATIONS, N_ROUNDS = 10_000, 3
FIRST_FIT = """
import time
from sklearn_gsa import GeneSetTest, datasets
study = datasets.fetch_p53()
started = time.perf_counter()
GeneSetTest(study.gene_sets, n_jobs=-1).fit(study.X, study.y)
print(time.perf_counter() - started)
"""


def compare(
    work: str, study: Bunch, peer: str, time_peer: Callable[[GeneSetTest], float], **settings: Any
) -> None:
    """Time us and the peer by turns, as a shared machine's speed drifts. Print the middle round."""
    test = GeneSetTest(
        study.gene_sets, n_permutations=N_PERMUTATIONS, n_jobs=-1, random_state=0, progress=False
    ).set_params(**settings)
    once = median_seconds(lambda: test.fit(study.X, study.y), 1)
    rounds = []
    for _ in range(N_ROUNDS):
        ours = median_seconds(lambda: test.fit(study.X, study.y), max(round(3 / once), 2))
        rounds.append((ours, N_PERMUTATIONS * time_peer(test)))
    rounds.sort(key=lambda times: times[1] / times[0])
    ours, theirs = rounds[N_ROUNDS // 2]
    if theirs > ours:
        low, middle, high = (f"{b / a:,.0f}" for a, b in rounds)
        ratio = f"{middle} times faster ({low} to {high})"
    else:
        high, middle, low = (f"{a / b:.2f}" for a, b in rounds)
        ratio = f"{middle} times as long ({low} to {high})"
    times = f"{ours:.2f} s | {peer} | {theirs:,.{0 if theirs > 100 else 2}f} s"
    print(f"| {work}, {len(test.results_):,} sets | {times} | {ratio} |", flush=True)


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


def against_r() -> None:
    p53 = datasets.fetch_p53()
    compare("p53, t", p53, "R GSA", lambda test: r_gsa_seconds(p53, test, 300))
    breast = datasets.fetch_breast_cancer()
    breast.gene_sets = datasets.fetch_gene_sets("c2")
    compare("GSE3143, Cox", breast, "R GSA", lambda t: r_gsa_seconds(breast, t, 25), min_size=15)


def against_the_matrix_product() -> None:
    study = noise_study()
    genes = np.ascontiguousarray(study.X.to_numpy(np.float32).T)
    outcomes = np.random.default_rng(0).normal(size=(len(study.y), 1000)).astype(np.float32)
    products = np.empty((len(genes), 1000), np.float32)

    def product(_: GeneSetTest) -> float:
        return median_seconds(lambda: np.matmul(genes, outcomes, out=products), 20) / 1000

    compare("500 samples, 20,000 genes, t", study, "float32 matrix product", product)


def against_gseapy() -> None:
    import gseapy

    p53 = datasets.fetch_p53()

    def sample_permutation(test: GeneSetTest) -> float:
        sets = {name: list(genes) for name, genes in test.gene_sets_.items()}
        settings = {"min_size": 10, "method": "t_test", "threads": os.cpu_count()}
        started = time.perf_counter()
        gseapy.gsea(p53.X.T, sets, list(p53.y), permutation_num=1000, **settings)
        return (time.perf_counter() - started) / 1000

    compare('p53, `statistic="gsea"`', p53, "GSEApy", sample_permutation, statistic="gsea")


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
    warnings.simplefilter("ignore", ResolutionWarning)
    print(f"| {N_PERMUTATIONS:,} permutations | Ours | Peer | Peer's time | Ratio |\n{'|---' * 5}|")
    against_r()
    against_the_matrix_product()
    against_gseapy()
    first_fits()


if __name__ == "__main__":
    main()
