"""RankedSetTest on the moderated t of real studies, beside GSEApy's prerank and limma's cameraPR.

python -m benchmarks.ranked

Beside `case_control`, the data's folder must hold `cohorts/endometrial_cptac`.
"""

import warnings
from collections.abc import Iterable
from functools import cache
from typing import Any

import pandas as pd

from benchmarks.case_control import (
    FDR,
    LEVEL,
    N_PEER_ROUNDS,
    Case,
    calls_by_study,
    cases,
    under_a_null,
)
from benchmarks.peers import Results, camera_pr_results, our_results, prerank_result
from benchmarks.three_nulls import NULLS, CaseControl, folder, load
from benchmarks.workloads import print_table
from sklearn_gsa import GeneSetTest, RankedSetTest, datasets

TISSUES = {
    "colon": ["TCGA_COAD", "GSE4183", "GSE4107"],
    "thyroid": ["TCGA_THCA", "GSE3467", "GSE3678"],
    "brain": ["GSE1297", "GSE5281_EC", "GSE20291"],
    "heart": ["GSE3585", "GSE1145"],
    "prostate": ["GSE6956C", "TCGA_PRAD"],
    "blood cells": ["GSE14924_CD4", "GSE8762", "GSE24739_G0"],
}
#: For ours and for GSEApy. A level of 5% needs fewer draws than a call at an FDR does.
NULL_DRAWS, REAL_DRAWS = (2000, 200), (10_000, 1000)
SAMPLES = "With the samples: `GeneSetTest`, studentized"
SAME, OTHER = "Reference of the same tissue", "Reference of another tissue"
LARGE, FEW = "Another tissue: 95 endometrial tumours", "Another tissue: 15 of those tumours"


@cache
def endometrial_cohort() -> pd.DataFrame:
    """A cohort like those that the manual recommends, and of no study's tissue."""
    path = folder("cohorts") / "endometrial_cptac" / "expression.tsv.gz"
    return pd.read_table(path, index_col=0).T


def references(case: Case, studies: dict[str, CaseControl]) -> dict[str, pd.DataFrame]:
    """Choose other studies, by turns, so that no one cohort decides the figures."""
    tissue = next(names for names in TISSUES.values() if case.name in names)
    turn = list(studies).index(case.name) + case.round
    offered = {
        SAME: [name for name in tissue if name != case.name],
        OTHER: [name for name in studies if name not in tissue],
    }
    chosen = {kind: studies[names[turn % len(names)]].X for kind, names in offered.items()}
    cohort = endometrial_cohort()
    return chosen | {LARGE: cohort, FEW: cohort.sample(15, random_state=turn)}


def moderated_t(case: Case) -> pd.Series:
    """Give the scores that limma's table would hold."""
    test = GeneSetTest(case.sets, gene_score="moderated_t", z_transform=False, n_permutations=0)
    return test.fit(case.study.X, case.study.y, blocks=case.study.blocks).gene_scores_


def ranked(case: Case, scores: pd.Series, n_draws: int, **settings: Any) -> pd.DataFrame:
    test = RankedSetTest(case.sets, n_permutations=n_draws, random_state=case.round, **settings)
    results = test.set_params(progress=False).fit(scores).results_
    table = results.rename(columns={"p_value": "p", "q_value": "q"})
    table["up"] = results["direction"] != "down"
    table["scale_warning"] = any("scale of z" in message for message in test.warnings_)
    return table.filter(["p", "q", "up", "size", "p_changed", "scale_warning"])


def run_case(
    case: Case, scores: pd.Series, cohorts: dict[str, pd.DataFrame], draws: tuple[int, int]
) -> Results:
    ours, gseapys = draws
    found = {
        SAMPLES: our_results(case.study, case.sets, ours, case.round, gene_score="moderated_t")[1]
    }
    for kind, cohort in cohorts.items():
        found[kind] = ranked(case, scores, ours, reference=cohort)
    found["No reference"] = ranked(case, scores, ours)
    if case.round < N_PEER_ROUNDS:
        for statistic in ("mean", "absmean", "gsea"):
            settings = {"reference": cohorts[OTHER], "statistic": statistic}
            found[f'Another tissue, `"{statistic}"`'] = ranked(case, scores, ours, **settings)
        X, y = case.study.X, case.study.y
        changes = X[y == 1].mean() - X[y == 0].mean()
        found["Another tissue, fold changes"] = ranked(
            case, changes, ours, reference=cohorts[OTHER]
        )
        found["GSEApy `prerank`"] = prerank_result(scores, case.sets, gseapys, case.round)
    return found


def run(
    all_cases: Iterable[Case], studies: dict[str, CaseControl], draws: tuple[int, int]
) -> pd.DataFrame:
    """Return p, q and up by method, study, round and set."""
    tables, rankings = {}, {}
    for case in all_cases:
        scores = moderated_t(case)
        rankings[case.name, case.round] = scores, case.sets
        for method, table in run_case(case, scores, references(case, studies), draws).items():
            tables[method, case.name, case.round] = table
    for key, table in zip(rankings, camera_pr_results(list(rankings.values())), strict=True):
        tables["limma `cameraPR`", *key] = table
    return pd.concat(tables, names=["method", "study", "round", "set"])


def recovery(real: pd.DataFrame) -> pd.DataFrame:
    """Compare each method's calls with those that the samples give."""
    is_called = (real["q"] <= FDR).unstack("method", fill_value=False)
    by_samples, n_calls = is_called[SAMPLES], calls_by_study(real).mean()
    rows = {}
    for method in real.index.unique("method"):
        both = is_called[method] & by_samples
        by_study = both.groupby("study").sum() / by_samples.groupby("study").sum()
        rows[method] = {
            "Sets called a study": f"{n_calls[method]:.1f}",
            "Sample-based calls recovered": f"{both.sum()} of {by_samples.sum()}",
            "Mean over the studies": f"{by_study.mean():.0%}",
            "Further calls": f"{(is_called[method] & ~by_samples).sum():,}",
        }
    return pd.DataFrame(rows).T


def details(nulls: dict[str, pd.DataFrame], real: pd.DataFrame) -> pd.DataFrame:
    """Give, for the fits with a reference, what the means hide."""
    labels = nulls["Labels"].dropna(subset="p_changed")
    by_study = (labels["p"] <= LEVEL).groupby(["method", "study"], sort=False).mean()
    lowest, highest = (by_study.groupby("method", sort=False).agg(end) for end in ("min", "max"))
    columns = {
        "Labels, lowest study": lowest,
        "Labels, highest study": highest,
        "Labels, `p_changed`": (labels["p_changed"] <= LEVEL).groupby("method").mean(),
    }
    for name, results in (("shuffled labels", labels), ("real outcome", real)):
        warned = results["scale_warning"].dropna().astype(float)
        columns[f"Warned of the scale, {name}"] = warned.groupby("method").mean()
    return pd.DataFrame(columns).loc[lowest.index].map("{:.1%}".format)


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    names = pd.read_csv(folder() / "index.csv", index_col=0).index
    studies = {name: load(name) for name in names}
    kegg = datasets.fetch_gene_sets("c2").filter(pattern="^KEGG_")
    real = run(cases(studies, kegg, None, None), studies, REAL_DRAWS)
    print_table("The real outcome", recovery(real))
    nulls = {null: run(cases(studies, kegg, None, null), studies, NULL_DRAWS) for null in NULLS}
    levels = pd.DataFrame({null: under_a_null(results) for null, results in nulls.items()})
    shares = [(found["p"] <= LEVEL).groupby("method").mean() for found in nulls.values()]
    levels["Mean"] = (100 * pd.concat(shares, axis=1).mean(axis=1)).map("{:.1f}".format)
    print_table("Null sets with p ≤ 0.05, % (studies with a call, %)", levels)
    print_table("With a reference", details(nulls, real))


if __name__ == "__main__":
    main()
