"""GeneSetTest's time and peak memory at ten times the samples, the sets or the permutations.

python -m benchmarks.scaling
"""

import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from benchmarks.workloads import noise_study
from sklearn_gsa import GeneSets, GeneSetTest

CASES = {
    "500 samples, the curated sets, 10,000 permutations": (500, 1, 10_000),
    "10 times the samples": (5000, 1, 10_000),
    "10 times the sets": (500, 10, 10_000),
    "10 times the permutations": (500, 1, 100_000),
}


def measure(n_samples: int, n_collections: int, n_permutations: int) -> tuple[float, float]:
    """Return a warm fit's seconds, and the whole process's peak memory in MB."""
    warnings.simplefilter("ignore", UserWarning)
    study, rng = noise_study(n_samples), np.random.default_rng(0)
    sets, genes = study.gene_sets, study.X.columns.to_numpy()
    for copy in range(1, n_collections):
        sizes = {f"{name} {copy}": len(listed) for name, listed in study.gene_sets.items()}
        sets |= GeneSets({name: rng.choice(genes, size) for name, size in sizes.items()})
    test = GeneSetTest(sets, n_jobs=-1, random_state=0, progress=False)
    test.set_params(n_permutations=128).fit(study.X.iloc[:50], study.y[:50])
    started = time.perf_counter()
    test.set_params(n_permutations=n_permutations).fit(study.X, study.y)
    seconds = time.perf_counter() - started
    return seconds, peak_megabytes()


def peak_megabytes() -> float:
    if sys.platform == "linux":  # There, getrusage starts from the parent's peak.
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if "VmHWM" in line) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def main() -> None:
    print(f"| Work | Time | Ratio | Peak memory | Ratio |\n{'|---' * 5}|")
    base = None
    for name, case in CASES.items():
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as fresh:
            seconds, memory = fresh.submit(measure, *case).result()
        base = base or (seconds, memory)
        ratios = seconds / base[0], memory / base[1]
        print(
            f"| {name} | {seconds:.1f} s | {ratios[0]:.1f} | {memory:,.0f} MB | {ratios[1]:.1f} |"
        )


if __name__ == "__main__":
    main()
