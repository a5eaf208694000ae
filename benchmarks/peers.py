"""Our tests, GSEApy's and limma's on a study of two classes, with their results in one form.

A method's result is a table by set with `p`, `q` and whether the set is `up`. Where p-values
can tie, it also has the `score` whose size orders such sets.
"""

import json
import logging
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import gseapy
import pandas as pd
from scipy import stats

from benchmarks.three_nulls import CaseControl
from sklearn_gsa import GeneSets, GeneSetTest

Results = dict[str, pd.DataFrame]
logging.disable(logging.WARNING)  # GSEApy remarks on tied genes in every study.


def our_results(
    study: CaseControl, sets: GeneSets, n_draws: int, seed: int, **settings: Any
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the paper's test and the studentized one."""
    test = GeneSetTest(sets, n_permutations=n_draws, random_state=seed, progress=False, **settings)
    results = test.fit(study.X, study.y, blocks=study.blocks).results_.loc[list(sets)]
    return (
        our_table(results, "p_value", "q_value", "score"),
        our_table(results, "p_studentized", "q_studentized", "studentized_score"),
    )


def our_table(results: pd.DataFrame, p: str, q: str, score: str) -> pd.DataFrame:
    up = results["direction"] != "down"
    return pd.DataFrame({"p": results[p], "q": results[q], "up": up, "score": results[score]})


def gseapy_settings(sets: GeneSets, n_draws: int, seed: int) -> dict[str, Any]:
    return {
        "gene_sets": {name: list(genes) for name, genes in sets.items()},
        "permutation_num": n_draws,
        "min_size": 1,
        "threads": 1,
        "seed": seed,
    }


def gseapy_table(run: Any, sets: GeneSets, up_is_case: bool = True) -> pd.DataFrame:
    """GSEApy's q is its own, which pools the draws of all sets."""
    table = run.res2d.set_index("Term").loc[list(sets), ["NOM p-val", "FDR q-val", "ES", "NES"]]
    p, q, score, normalized = table.to_numpy(float).T
    up = (score > 0) == up_is_case
    return pd.DataFrame({"p": p, "q": q, "up": up, "score": normalized}, index=list(sets))


def prerank_result(scores: pd.Series, sets: GeneSets, n_draws: int, seed: int) -> pd.DataFrame:
    return gseapy_table(gseapy.prerank(scores, **gseapy_settings(sets, n_draws, seed)), sets)


def gseapy_result(
    study: CaseControl, sets: GeneSets, n_draws: int, seed: int, prerank: bool = False
) -> pd.DataFrame:
    """GSEApy has no pairs."""
    X, y = study.X, study.y
    if prerank:
        t = pd.Series(stats.ttest_ind(X[y == 1], X[y == 0]).statistic, index=X.columns)
        return prerank_result(t, sets, n_draws, seed)
    run = gseapy.gsea(X.T, cls=list(map(str, y)), **gseapy_settings(sets, n_draws, seed))
    return gseapy_table(run, sets, up_is_case=run.pheno_pos == "1")


def limma_table(columns: dict[str, list], sets: GeneSets) -> pd.DataFrame:
    return pd.DataFrame(columns, list(sets)).assign(q=stats.false_discovery_control(columns["p"]))


def camera_pr_results(rankings: Sequence[tuple[pd.Series, GeneSets]]) -> list[pd.DataFrame]:
    """Run limma's `cameraPR` on many ranked lists, in one R process."""
    records = [
        {
            "scores": scores.tolist(),
            "sets": {name: (scores.index.get_indexer(sets[name]) + 1).tolist() for name in sets},
        }
        for scores, sets in rankings
    ]
    program = ["Rscript", str(Path(__file__).with_name("camera_pr.R"))]
    text = subprocess.check_output(program, input=json.dumps(records), text=True)
    return [
        limma_table(columns, sets)
        for columns, (_, sets) in zip(json.loads(text), rankings, strict=True)
    ]


class LimmaFit(NamedTuple):
    tests: Results
    moderated_t: pd.Series


def limma_fits(
    studies: Sequence[tuple[CaseControl, GeneSets]],
    n_draws: int = 0,
    from_counts: bool = False,
    with_fry: bool = False,
) -> list[LimmaFit]:
    """Run `camera` on many studies in one R process, and `romer` too if it has draws."""
    with tempfile.TemporaryDirectory() as folder:
        for number, (study, sets) in enumerate(studies):
            genes = study.X.columns
            record = {
                "y": study.y.tolist(),
                "blocks": study.blocks.tolist(),
                "sets": {name: (genes.get_indexer(sets[name]) + 1).tolist() for name in sets},
                "n_genes": len(genes),
                "n_draws": n_draws,
                "from_counts": from_counts,
                "with_fry": with_fry,
            }
            Path(folder, f"{number}.study").write_text(json.dumps(record))
            study.X.to_numpy().tofile(Path(folder, f"{number}.study.x"))
        subprocess.run(["Rscript", Path(__file__).with_suffix(".R"), folder], check=True)
        texts = [Path(folder, f"{number}.study.p").read_text() for number in range(len(studies))]
    fits = []
    for text, (study, sets) in zip(texts, studies, strict=True):
        found = json.loads(text)
        tests = {method: limma_table(columns, sets) for method, columns in found["tests"].items()}
        fits.append(LimmaFit(tests, pd.Series(found["t"], index=study.X.columns)))
    return fits


def limma_results(studies: Sequence[tuple[CaseControl, GeneSets]], n_draws: int) -> list[Results]:
    """Run `camera` and `romer` on many studies."""
    return [fit.tests for fit in limma_fits(studies, n_draws)]
