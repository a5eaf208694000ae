"""Real case-control studies beside GSEApy and limma: three nulls, and the real outcome.

python -m benchmarks.case_control
"""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.peers import Results, gseapy_result, limma_results, our_results
from benchmarks.three_nulls import NULLS, CaseControl, folder, load, subsample
from benchmarks.workloads import print_table
from sklearn_gsa import GeneSets, datasets

FDR, LEVEL = 0.1, 0.05
#: How often each study is drawn anew. The peers are slow, and get only the first few.
N_ROUNDS, N_PEER_ROUNDS = 15, 2
OUR_DRAWS, GSEAPY_DRAWS = 10_000, 200
#: Enough for romer's two-sided p-value to call two KEGG sets, or one Hallmark set.
ROMER_DRAWS = {"whole": 1999, "small": 999}
SMALL_STUDY = {"gene_score": "moderated_t", "null_model": "rotation"}


class Case(NamedTuple):
    name: str
    round: int
    study: CaseControl
    sets: GeneSets


def cases(
    studies: dict[str, CaseControl], catalog: GeneSets, n_each: int | None, null: str | None
) -> Iterator[Case]:
    """Every method gets the genes that the sets list, so that all have the same background."""
    n_rounds = N_ROUNDS if null else N_PEER_ROUNDS if n_each else 1
    for number, (name, whole) in enumerate(studies.items()):
        if n_each and np.bincount(whole.y).min() < n_each:
            continue
        sets = catalog.filter(genes=whole.X.columns, min_size=10, max_size=500)
        for round_number in range(n_rounds):
            rng = np.random.default_rng([number, round_number])
            study = subsample(whole, n_each, rng) if n_each else whole
            study = NULLS[null](study, rng) if null else study
            listed = study.X[list(sets.genes)]
            yield Case(name, round_number, replace(study, X=listed), sets)


def ours(case: Case, is_small: bool) -> Results:
    arguments = case.study, case.sets, OUR_DRAWS, case.round
    paper, studentized = our_results(*arguments, **(SMALL_STUDY if is_small else {}))
    found = {"The paper's test": paper, "Studentized": studentized}
    for statistic in () if is_small else ("mean", "absmean"):
        found[f'Studentized, `"{statistic}"`'] = our_results(*arguments, statistic=statistic)[1]
    return found


def run(all_cases: Iterator[Case], is_small: bool) -> pd.DataFrame:
    """Return p, q and up by method, study, round and set."""
    results, for_peers = {}, []
    for case in all_cases:
        results[case.name, case.round] = ours(case, is_small)
        if case.round < N_PEER_ROUNDS:
            for_peers.append(case)
    n_rotations = ROMER_DRAWS["small" if is_small else "whole"]
    from_limma = limma_results([(case.study, case.sets) for case in for_peers], n_rotations)
    for case, limma in zip(for_peers, from_limma, strict=True):
        gsea = gseapy_result(case.study, case.sets, GSEAPY_DRAWS, case.round)
        results[case.name, case.round] |= {"GSEApy": gsea, **limma}
    tables = {
        (method, *key): table for key, found in results.items() for method, table in found.items()
    }
    return pd.concat(tables, names=["method", "study", "round", "set"])


def calls_by_study(results: pd.DataFrame) -> pd.core.groupby.SeriesGroupBy:
    n_calls = (results["q"] <= FDR).groupby(["method", "study", "round"], sort=False).sum()
    return n_calls.groupby("method", sort=False)


def under_a_null(results: pd.DataFrame) -> pd.Series:
    """Give the percentage of sets at the level, and of studies with a call."""
    sets = (results["p"] <= LEVEL).groupby("method", sort=False).mean()
    studies = calls_by_study(results).agg(lambda n_calls: (n_calls > 0).mean())
    return (100 * sets).map("{:.1f}".format) + (100 * studies).map(" ({:.0f})".format)


def with_the_real_outcome(results: pd.DataFrame) -> dict[str, pd.Series]:
    calls = calls_by_study(results)
    return {
        "Studies with a set": calls.agg(lambda n: f"{(n > 0).sum()} of {len(n)}"),
        "Mean sets": calls.mean().map("{:.1f}".format),
    }


def agreement(results: pd.DataFrame, index: pd.DataFrame) -> pd.Series:
    """Compare one method's results between studies of a disease, and with the disease's own set."""
    by_study = {name: results.xs((name, 0), level=["study", "round"]) for name in index.index}
    pairs = []
    for _, same_disease in index.groupby("target"):
        for first, second in permutations(same_disease.index, 2):
            one, other = by_study[first].align(by_study[second], join="inner", axis=0)
            repeats = (other["p"] <= LEVEL) & (other["up"] == one["up"])
            pairs.append(pd.DataFrame({"called": one["q"] <= FDR, "repeats": repeats}))
    pooled = pd.concat(pairs)
    called, uncalled = (pooled.loc[pooled["called"] == state, "repeats"] for state in (True, False))
    ranks = [by_study[name]["p"].rank(pct=True)[index["target"][name]] for name in index.index]
    return pd.Series(
        {
            "Calls that repeat": f"{called.mean():.0%} of {len(called)}"
            if len(called)
            else "no calls",
            "Uncalled sets that repeat": f"{uncalled.mean():.0%}",
            "Median rank of the disease's set": f"{np.median(ranks):.0%}",
        }
    )


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    index = pd.read_csv(folder() / "index.csv", index_col=0)
    studies = {name: load(name) for name in index.index}
    kegg = datasets.fetch_gene_sets("c2").filter(pattern="^KEGG_")
    hallmark = datasets.fetch_gene_sets("hallmark")
    for n_each in (None, 3, 4, 5):
        is_small = n_each is not None
        catalog = hallmark if is_small else kegg
        real = run(cases(studies, catalog, n_each, None), is_small)
        columns = {
            null: under_a_null(run(cases(studies, catalog, n_each, null), is_small))
            for null in NULLS
        }
        table = pd.DataFrame(columns | with_the_real_outcome(real))
        print_table(f"{n_each} a group" if is_small else "Whole studies", table)
        if not is_small:
            rows = {method: agreement(real.xs(method), index) for method in table.index}
            print_table("Whole studies", pd.DataFrame(rows).T)


if __name__ == "__main__":
    main()
