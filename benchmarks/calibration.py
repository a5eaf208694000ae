"""False positives for every design, on real expression with null outcomes.

python -m benchmarks.calibration
"""

import numpy as np

from benchmarks.null_designs import DESIGNS, false_positive_shares
from sklearn_gsa import datasets

N_STUDIES = 400


def main() -> None:
    study = datasets.fetch_breast_cancer()
    study.gene_sets = datasets.fetch_gene_sets("c2-2005")
    print("| Design | Permutation | Rotation |\n|---|---|---|")
    for name in DESIGNS:
        cells = ["", ""]
        for k, null_model in enumerate(["permutation"] + ["rotation"] * ("Survival" not in name)):
            shares = 100 * false_positive_shares(study, name, null_model, N_STUDIES)
            cells[k] = f"{shares.mean():.1f} ± {shares.std(ddof=1) / np.sqrt(N_STUDIES):.1f}"
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
