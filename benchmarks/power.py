"""False positives and power beside GSEApy and limma, on real expression with a planted change.

python -m benchmarks.power
"""

import json
import logging
import subprocess
import tempfile
import warnings
from pathlib import Path

import gseapy
import numpy as np
import pandas as pd
from scipy import stats

from sklearn_gsa import GeneSets, GeneSetTest, datasets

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
OURS = {
    "maxmean": {},
    "maxmean, moderated t, rotation": {"gene_score": "moderated_t", "null_model": "rotation"},
    "absmean": {"statistic": "absmean"},
}


def simulate(
    X: pd.DataFrame, catalog: GeneSets, n: int, change: str, rng: np.random.Generator
) -> tuple[pd.DataFrame, np.ndarray, GeneSets]:
    """Split random tumours into two classes, and change the first `N_CHANGED` of random sets."""
    sets = catalog.filter(names=rng.choice(list(catalog), N_SETS, replace=False))
    up, down, multiple = CHANGES[change]
    shifts = pd.Series(0.0, index=X.columns)
    for genes in list(sets.values())[:N_CHANGED]:
        shuffled = rng.permutation(genes)
        shifts[shuffled[: round(up * len(genes))]] = 1
        shifts[shuffled[len(genes) - int(down * len(genes)) :]] = -1
    y = np.repeat([0, 1], n)
    chosen = X.iloc[rng.permutation(len(X))[: 2 * n]]
    return chosen + np.outer(y, shifts * X.std() * SIZES[n] * multiple), y, sets


def python_p_values(X: pd.DataFrame, y: np.ndarray, sets: GeneSets, seed: int) -> dict:
    found = {}
    for name, settings in OURS.items():
        test = GeneSetTest(sets, n_permutations=N_DRAWS, random_state=seed, **settings)
        found[name] = test.fit(X, y).results_["p_value"]
    shared = {
        "gene_sets": {name: list(genes) for name, genes in sets.items()},
        "permutation_num": N_DRAWS,
        "min_size": 1,
        "threads": 1,
        "seed": seed,
    }
    t = pd.Series(stats.ttest_ind(X[y == 1], X[y == 0]).statistic, index=X.columns)
    runs = {
        "GSEApy, sample permutation": gseapy.gsea(X.T, cls=list(map(str, y)), **shared),
        "GSEApy, prerank": gseapy.prerank(t, **shared),
    }
    found |= {name: run.res2d.set_index("Term")["NOM p-val"] for name, run in runs.items()}
    return {name: p[list(sets)].to_numpy(float) for name, p in found.items()}


def percent_found(X: pd.DataFrame, catalog: GeneSets, n: int, change: str) -> pd.Series:
    """Give each method's share of changed sets, or of all sets if none is, with p <= 0.05."""
    studies = []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(N_STUDIES):
            values, y, sets = simulate(X, catalog, n, change, np.random.default_rng([seed, n]))
            studies.append(python_p_values(values, y, sets, seed))
            rows = {name: (X.columns.get_indexer(sets[name]) + 1).tolist() for name in sets}
            record = {"y": y.tolist(), "sets": rows, "n_genes": X.shape[1], "n_draws": N_DRAWS}
            Path(folder, f"{seed}.study").write_text(json.dumps(record))
            values.to_numpy().tofile(Path(folder, f"{seed}.study.x"))
        subprocess.run(["Rscript", Path(__file__).with_suffix(".R"), folder], check=True)
        for seed, study in enumerate(studies):
            study |= json.loads(Path(folder, f"{seed}.study.p").read_text())
    counted = N_SETS if change == "None" else N_CHANGED
    shares = pd.DataFrame(
        {name: 100 * np.mean(np.array(p[:counted]) <= 0.05) for name, p in study.items()}
        for study in studies
    )
    digits = int(change == "None")
    return shares.apply(lambda s: f"{s.mean():.{digits}f} ± {s.sem():.{digits}f}")


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    logging.disable(logging.WARNING)  # GSEApy remarks on tied genes in every study.
    X = datasets.fetch_breast_cancer().X
    catalog = datasets.fetch_gene_sets("c2-2005").filter(genes=X.columns, min_size=15, max_size=200)
    for n in SIZES:
        table = pd.DataFrame({change: percent_found(X, catalog, n, change) for change in CHANGES})
        print(f"\n| {n} and {n} samples | {' | '.join(table)} |\n{'|---' * 5}|")
        for name, row in table.iterrows():
            print(f"| {name} | {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
