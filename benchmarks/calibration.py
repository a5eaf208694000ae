"""False positives for every design, on real expression with null outcomes.

python -m benchmarks.calibration
"""

import pandas as pd
from sklearn.utils import Bunch

from benchmarks.null_designs import DESIGNS, null_results
from benchmarks.workloads import print_table
from sklearn_gsa import datasets

N_STUDIES = 400
# A false call at FDR 0.1 needs small p-values, so these studies have fewer sets and more draws.
N_BUSY_STUDIES, N_BUSY_DRAWS = 200, 1023


def with_sets(collection: str) -> Bunch:
    study = datasets.fetch_breast_cancer()
    study.gene_sets = datasets.fetch_gene_sets(collection)
    study.X = study.X.loc[:, study.X.columns.isin(study.gene_sets.genes)]
    return study


def percentages(quiet: Bunch, busy: Bunch, name: str, null_model: str) -> dict[str, str]:
    tables = null_results(quiet, name, null_model, N_STUDIES)
    columns = ["p_value", "p_studentized"]
    shares = pd.DataFrame(100 * (table.filter(columns) <= 0.05).mean() for table in tables)
    cells = shares.apply(lambda share: f"{share.mean():.1f} ± {share.sem():.1f}")
    found = {"paper": cells["p_value"]}
    if "p_studentized" in cells:
        tables = null_results(
            busy, name, null_model, N_BUSY_STUDIES, N_BUSY_DRAWS, with_effects=True
        )
        results = pd.concat(tables, keys=range(N_BUSY_STUDIES))
        sets = 100 * (results["p_studentized"] <= 0.05).mean()
        studies = 100 * (results["q_studentized"].groupby(level=0).min() <= 0.1).mean()
        found |= {"studentized": cells["p_studentized"], "busy": f"{sets:.1f} ({studies:.0f})"}
    return {f"{null_model.capitalize()}: {test}": cell for test, cell in found.items()}


def main() -> None:
    quiet, busy = with_sets("c2-2005"), with_sets("hallmark")
    rows = {}
    for name in DESIGNS:
        rows[name] = percentages(quiet, busy, name, "permutation")
        if "Survival" not in name:
            rows[name] |= percentages(quiet, busy, name, "rotation")
    print_table("Design", pd.DataFrame.from_dict(rows, orient="index"))


if __name__ == "__main__":
    main()
