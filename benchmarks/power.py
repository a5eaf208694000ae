"""False positives and power beside GSEApy and limma, on real expression with a planted change.

python -m benchmarks.power
"""

import warnings

import numpy as np
import pandas as pd

from benchmarks.peers import Results, gseapy_result, limma_results, our_results
from benchmarks.three_nulls import CaseControl
from benchmarks.workloads import print_table
from sklearn_gsa import GeneSets, datasets

N_STUDIES, N_SETS, N_CHANGED, N_DRAWS = 60, 60, 5, 199
#: Samples a class, and the shift of a whole set in each gene's standard deviations.
SIZES = {20: 0.25, 4: 0.55}
#: The shares of a changed set's genes that go up and down, and their multiple of that shift.
CHANGES = {
    "None": (0, 0, 0),
    "All genes up": (1, 0, 1),
    "A quarter up": (0.25, 0, 3),
    "Half up, half down": (0.5, 0.5, 2),
}
#: In a busy study this share of all genes shifts too, by normal amounts with this many times the
#: whole set's shift as their deviation.
BUSY_SHARE, BUSY_MULTIPLE = 0.4, 3
OURS = {
    "maxmean": {},
    "maxmean, moderated t, rotation": {"gene_score": "moderated_t", "null_model": "rotation"},
    "absmean": {"statistic": "absmean"},
}


def simulate(
    X: pd.DataFrame, catalog: GeneSets, n: int, change: str, busy: bool, rng: np.random.Generator
) -> tuple[CaseControl, GeneSets]:
    """Split random tumours into two classes, and change the first `N_CHANGED` of random sets."""
    sets = catalog.filter(names=rng.choice(list(catalog), N_SETS, replace=False))
    up, down, multiple = CHANGES[change]
    shifts = pd.Series(0.0, index=X.columns)
    for genes in list(sets.values())[:N_CHANGED]:
        shuffled = rng.permutation(genes)
        shifts[shuffled[: round(up * len(genes))]] = multiple
        shifts[shuffled[len(genes) - int(down * len(genes)) :]] = -multiple
    y = np.repeat([0, 1], n)
    chosen = X.iloc[rng.permutation(len(X))[: 2 * n]]
    if busy:
        changes = rng.random(len(shifts)) < BUSY_SHARE
        shifts += changes * rng.normal(0, BUSY_MULTIPLE, len(shifts))
    values = chosen + np.outer(y, shifts * X.std() * SIZES[n])
    return CaseControl(values, y, np.zeros_like(y)), sets


def ours(study: CaseControl, sets: GeneSets, seed: int) -> Results:
    found = {}
    for name, settings in OURS.items():
        paper, studentized = our_results(study, sets, N_DRAWS, seed, **settings)
        found |= {name: paper, f"{name}, studentized": studentized}
    return found


def peers(studies: list[tuple[CaseControl, GeneSets]]) -> list[Results]:
    return [
        {
            "GSEApy, sample permutation": gseapy_result(*studies[seed], N_DRAWS, seed),
            "GSEApy, prerank": gseapy_result(*studies[seed], N_DRAWS, seed, prerank=True),
            **from_limma,
        }
        for seed, from_limma in enumerate(limma_results(studies, N_DRAWS))
    ]


def percent_found(X: pd.DataFrame, catalog: GeneSets, n: int, change: str, busy: bool) -> pd.Series:
    """Give each method's share of changed sets, or of all sets if none is, with p <= 0.05."""
    studies = [
        simulate(X, catalog, n, change, busy, np.random.default_rng([seed, n]))
        for seed in range(N_STUDIES)
    ]
    results = [ours(*studies[seed], seed) | theirs for seed, theirs in enumerate(peers(studies))]
    counted = N_SETS if change == "None" else N_CHANGED
    shares = pd.DataFrame(
        {method: 100 * (table["p"][:counted] <= 0.05).mean() for method, table in result.items()}
        for result in results
    )
    digits = int(change == "None")
    return shares.apply(lambda s: f"{s.mean():.{digits}f} ± {s.sem():.{digits}f}")


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    X = datasets.fetch_breast_cancer().X
    catalog = datasets.fetch_gene_sets("c2-2005").filter(genes=X.columns, min_size=15, max_size=200)
    for busy in (True, False):
        for n in SIZES:
            columns = {change: percent_found(X, catalog, n, change, busy) for change in CHANGES}
            print_table(f"{n} and {n} samples{', busy' * busy}", pd.DataFrame(columns))


if __name__ == "__main__":
    main()
