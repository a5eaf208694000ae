"""A pooled fit's time as a multiple of a studentized one's, and its memory as the draws grow.

python -m benchmarks.pooled_speed
"""

import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context

import numpy as np
import pandas as pd

from benchmarks.ontology import human_processes
from benchmarks.scaling import peak_megabytes
from benchmarks.small_studies import design_settings, experiment, normalized
from benchmarks.three_nulls import CaseControl
from benchmarks.workloads import print_table
from sklearn_gsa import GeneSets, GeneSetTest, datasets

P53, HALLMARK, GO = "p53, the paper's sets", "3 against 3, Hallmark", "3 against 3, GO"
TIMED_DRAWS, MEASURED_DRAWS = (1000, 10_000), (10_000, 100_000)
# A shared machine's speed changes from second to second, so the turns are single fits.
FEWEST_TURNS, SECONDS_A_WORKLOAD = 7, 5


@cache
def workload(name: str) -> tuple[CaseControl, GeneSets]:
    if name == P53:
        p53 = datasets.fetch_p53()
        y = pd.factorize(p53.y)[0]
        return CaseControl(p53.X, y, np.zeros_like(y)), p53.gene_sets
    sets = human_processes() if name == GO else datasets.fetch_gene_sets("hallmark")
    return normalized(experiment("adipogenesis_gse50934")), sets


def fit_seconds(name: str, n_draws: int, pool: bool) -> float:
    study, sets = workload(name)
    test = GeneSetTest(sets, studentize=True, pool=pool, **design_settings(study))
    test.set_params(n_permutations=n_draws, n_jobs=1, random_state=0, progress=False)
    started = time.perf_counter()
    test.fit(study.X, study.y)
    return time.perf_counter() - started


def take_turn(name: str, n_draws: int) -> tuple[float, float]:
    return fit_seconds(name, n_draws, pool=True), fit_seconds(name, n_draws, pool=False)


def times(name: str, n_draws: int) -> dict[str, str]:
    take_turn(name, n_draws)  # Compiles.
    turns: list[tuple[float, float]] = []
    while len(turns) < FEWEST_TURNS or np.sum(turns) < SECONDS_A_WORKLOAD:
        turns.append(take_turn(name, n_draws))
    pooled, studentized = np.transpose(turns)
    low, middle, high = np.percentile(pooled / studentized, [25, 50, 75])
    return {
        "Pooled": f"{np.median(pooled):.2g} s",
        "Studentized": f"{np.median(studentized):.2g} s",
        "Ratio": f"{middle:.2f} ({low:.2f} to {high:.2f})",
    }


def peak_after_fit(name: str, n_draws: int) -> float:
    warnings.simplefilter("ignore", UserWarning)
    fit_seconds(name, n_draws, pool=True)
    return peak_megabytes()


def memory(name: str) -> dict[str, str]:
    peaks = {}
    for n_draws in MEASURED_DRAWS:
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as fresh:
            megabytes = fresh.submit(peak_after_fit, name, n_draws).result()
        peaks[f"{n_draws:,} draws"] = f"{megabytes:,.0f} MB"
    return peaks


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    names = P53, HALLMARK, GO
    rows = {f"{name}, {n:,} draws": times(name, n) for name in names for n in TIMED_DRAWS}
    print_table("Work", pd.DataFrame(rows).T)
    print_table("Peak memory, pooled", pd.DataFrame({name: memory(name) for name in names}).T)


if __name__ == "__main__":
    main()
