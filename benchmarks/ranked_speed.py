"""RankedSetTest's speed beside GSEApy's prerank and pyfgsea, all with the same threads.

python -m benchmarks.ranked_speed [THREADS]
"""

import os
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial

import gseapy
import pandas as pd

from benchmarks.peers import gseapy_settings
from benchmarks.workloads import median_seconds, noise_study, print_table
from sklearn_gsa import GeneSets, RankedSetTest
from sklearn_gsa.exceptions import ResolutionWarning

N_DRAWS = 10_000
#: GSEApy would need over an hour, so its time is extrapolated from these.
GSEAPY_DRAWS = (100, 1000)


def seconds(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def gseapy_seconds(scores: pd.Series, sets: GeneSets, threads: int) -> float:
    """Time two short runs, so that the fixed cost of a run is counted only once."""
    times = []
    for n_draws in GSEAPY_DRAWS:
        settings = gseapy_settings(sets, n_draws, seed=0) | {"threads": threads}
        times.append(seconds(partial(gseapy.prerank, scores, **settings)))
        print(f"GSEApy, {n_draws} permutations: {times[-1]:.1f} s", flush=True)
    few, more = GSEAPY_DRAWS
    return times[0] + (times[1] - times[0]) / (more - few) * (N_DRAWS - few)


def pyfgsea_seconds(scores: pd.Series, sets: GeneSets, threads: int) -> float:
    """It refines each set's p-value adaptively, after this many plain draws."""
    os.environ["RAYON_NUM_THREADS"] = str(threads)
    import pyfgsea

    lists = {name: list(genes) for name, genes in sets.items()}
    return seconds(partial(pyfgsea.run_gsea, scores, lists, min_size=10, nperm_simple=N_DRAWS))


def main(threads: int) -> None:
    warnings.simplefilter("ignore", ResolutionWarning)
    study = noise_study(n_samples=101)
    scores, reference = study.X.iloc[0], study.X.iloc[1:]
    sets = study.gene_sets.filter(genes=scores.index, min_size=10, max_size=500)
    ours = {
        "Ours, maxmean, no reference": {},
        'Ours, `"gsea"`, no reference': {"statistic": "gsea"},
        "Ours, maxmean, a reference of 100 samples": {"reference": reference},
    }
    times = {}
    for name, settings in ours.items():
        test = RankedSetTest(sets, n_jobs=threads, random_state=0, progress=False, **settings)
        times[name] = median_seconds(
            partial(test.set_params(n_permutations=N_DRAWS).fit, scores), 3
        )
    times["pyfgsea"] = pyfgsea_seconds(scores, sets, threads)
    times["GSEApy `prerank`, extrapolated"] = theirs = gseapy_seconds(scores, sets, threads)

    column = pd.Series(times)
    table = {
        "Time": column.map(lambda value: f"{value:,.{0 if value > 100 else 1}f} s"),
        "Times faster than GSEApy": (theirs / column).map("{:,.0f}".format),
    }
    corner = f"{N_DRAWS:,} draws, {len(scores):,} genes, {len(sets):,} sets, threads: {threads}"
    print_table(corner, pd.DataFrame(table))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else os.cpu_count() or 1)
