"""This checkout's time as a multiple of a release's, by turns in one run.

python -m benchmarks.against_release [WORD that the workload's name must hold]
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

RELEASE = "49bdeff"
# A shared machine's speed changes from second to second, so the turns are single fits.
FEWEST_TURNS, SECONDS_A_WORKLOAD = 7, 12
ROOT = Path(__file__).parents[1]


def workloads() -> dict[str, Callable[[], object]]:
    from benchmarks.workloads import noise_study
    from sklearn_gsa import GeneSetTest, GeneSetTransformer, datasets

    p53, breast, noise = datasets.fetch_p53(), datasets.fetch_breast_cancer(), noise_study()
    curated = datasets.fetch_gene_sets("c2")
    test = partial(GeneSetTest, n_jobs=-1, random_state=0, progress=False)
    return {
        "p53, t": partial(test(p53.gene_sets).fit, p53.X, p53.y),
        "GSE3143, Cox": partial(test(curated, min_size=15).fit, breast.X, breast.y),
        "500 samples, 20,000 genes, t": partial(test(curated).fit, noise.X, noise.y),
        "GSE3143, `fit_transform`, maxmean": partial(
            GeneSetTransformer(curated).fit_transform, breast.X
        ),
        "GSE3143, `fit_transform`, weighted": partial(
            GeneSetTransformer(curated, method="weighted").fit_transform, breast.X, breast.y
        ),
    }


def serve() -> None:
    """Name the workloads, then time each one that standard input asks for."""
    warnings.simplefilter("ignore", UserWarning)
    calls = workloads()
    print(json.dumps(list(calls)), flush=True)
    for line in sys.stdin:
        started = time.perf_counter()
        calls[line.strip()]()
        print(time.perf_counter() - started, flush=True)


def start(package_folder: str | Path) -> subprocess.Popen:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", "from benchmarks.against_release import serve; serve()"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, [package_folder, ROOT]))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def seconds(server: subprocess.Popen, work: str) -> float:
    print(work, file=server.stdin, flush=True)
    return float(server.stdout.readline())


def compare(ours: subprocess.Popen, released: subprocess.Popen, work: str) -> None:
    for server in (ours, released):
        seconds(server, work)  # Compiles.
    turns: list[tuple[float, float]] = []
    while len(turns) < FEWEST_TURNS or np.sum(turns) < SECONDS_A_WORKLOAD:
        turns.append((seconds(ours, work), seconds(released, work)))
    now, then = np.median(turns, axis=0)
    low, middle, high = np.percentile([a / b for a, b in turns], [25, 50, 75])
    ratio = f"{middle:.2f} ({low:.2f} to {high:.2f})"
    print(f"| {work} | {now:.2g} s | {then:.2g} s | {ratio} |", flush=True)


def main() -> None:
    archive = subprocess.check_output(["git", "archive", RELEASE, "sklearn_gsa"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        with start(ROOT) as ours, start(folder) as released:
            released.stdout.readline()
            print(f"| Work | Now | At {RELEASE} | Ratio |\n{'|---' * 4}|")
            for work in json.loads(ours.stdout.readline()):
                if all(word in work for word in sys.argv[1:]):
                    compare(ours, released, work)


if __name__ == "__main__":
    main()
