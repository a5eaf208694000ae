"""`run_study` with no settings on small experiments whose true set is known, beside other tools.

python -m benchmarks.experiments
"""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import decoupler
import numpy as np
import pandas as pd

from benchmarks.case_control import FDR, GSEAPY_DRAWS, OUR_DRAWS
from benchmarks.ontology import human_processes
from benchmarks.peers import Results, limma_fits, our_results, our_table, prerank_result
from benchmarks.small_studies import (
    cell_lines,
    design_settings,
    experiment,
    experiment_index,
    has_counts,
    normalized,
    random_split,
)
from benchmarks.three_nulls import CaseControl
from benchmarks.workloads import print_table
from sklearn_gsa import GeneSets, datasets, run_study

N_NULL_SPLITS, N_SEEDS = 60, 10
#: GSEApy's default. It is slow, so the null splits get fewer, and with GO it is not run.
PRERANK_DRAWS = 1000
OURS = "`run_study`"


class Experiment(NamedTuple):
    """`study` has the values as a user would bring them."""

    study: CaseControl
    has_counts: bool


def with_no_settings(
    study: CaseControl, sets: GeneSets, use_blocks: bool, seed: int = 0
) -> pd.DataFrame:
    groups = np.where(study.y == 1, "treated", "control")
    samples = pd.DataFrame({"group": groups}, index=study.X.index)
    if use_blocks:
        samples["block"] = [f"block {number}" for number in study.blocks]
    blocks = "block" if use_blocks else None
    results = run_study(study.X, samples, sets, compare="group", blocks=blocks, random_state=seed)
    return our_table(results.table.droplevel(0), "p_value", "q_value", "studentized_score")


def ulm_result(scores: pd.Series, sets: GeneSets) -> pd.DataFrame:
    """decoupler gives only adjusted p-values, which are in the order of the plain ones."""
    network = sets.to_frame().rename(columns={"set": "source", "gene": "target"})
    t, adjusted = decoupler.mt.ulm(scores.to_frame("t").T, network[["source", "target"]])
    score, q = t.iloc[0], adjusted.iloc[0]
    return pd.DataFrame({"p": q, "q": q, "up": score > 0, "score": score})


def prepared(one: Experiment, catalog: GeneSets) -> tuple[CaseControl, GeneSets]:
    """Normalize and filter for the other methods as `run_study` does for itself."""
    study = normalized(one.study) if one.has_counts else one.study
    return study, catalog.filter(genes=study.X.columns, min_size=10, max_size=500)


def other_methods(one: Experiment, catalog: GeneSets, prerank_draws: int) -> Results:
    study, sets = prepared(one, catalog)
    [limma] = limma_fits([(study, sets)], from_counts=one.has_counts, with_fry=True)
    default, _ = our_results(study, sets, OUR_DRAWS, 0)
    _, studentized = our_results(study, sets, OUR_DRAWS, 0, **design_settings(study))
    found = {
        "Studentized, not pooled": studentized,
        "`GeneSetTest`'s defaults": default,
        **limma.tests,
        "decoupler's `ulm`": ulm_result(limma.moderated_t, sets),
    }
    if prerank_draws:
        found["GSEApy's `prerank`"] = prerank_result(limma.moderated_t, sets, prerank_draws, 0)
    return found


def every_method(one: Experiment, catalog: GeneSets, prerank_draws: int) -> Results:
    ours = with_no_settings(one.study, catalog, use_blocks=one.study.is_paired)
    unblocked = with_no_settings(one.study, catalog, False) if one.study.is_paired else ours
    found = {OURS: ours, "`run_study`, blocks left out": unblocked}
    return found | other_methods(one, catalog, prerank_draws)


def n_calls(table: pd.DataFrame) -> int:
    return int((table["q"] <= FDR).sum())


def is_true(table: pd.DataFrame, name: str) -> pd.Series:
    """Tell which sets are true ones and move the right way. The index marks that with + or -."""
    true_sets = experiment_index().loc[name, "true_sets"].split(";")
    signed_names = table.index.to_series() + np.where(table["up"], "+", "-")
    return signed_names.isin(true_sets)


def ordered(table: pd.DataFrame) -> pd.DataFrame:
    strength = table["score"].abs() if "score" in table else 0
    return table.assign(strength=strength).sort_values(["p", "strength"], ascending=[True, False])


def outcome(name: str, hallmark: pd.DataFrame, go: pd.DataFrame | None) -> dict[str, int | None]:
    hallmark = ordered(hallmark)
    true = is_true(hallmark, name)
    return {
        "true called": n_calls(hallmark[true]),
        "true rank": int(true.argmax()) + 1 if true.any() else 0,
        "hallmark calls": n_calls(hallmark),
        "go calls": None if go is None else n_calls(go),
    }


def outcomes(hallmark: GeneSets, go: GeneSets) -> pd.DataFrame:
    """Return the `outcome` by method and experiment."""
    rows = {}
    for name in experiment_index().index:
        one = Experiment(experiment(name), has_counts(name))
        with_hallmark = every_method(one, hallmark, PRERANK_DRAWS)
        with_go = every_method(one, go, prerank_draws=0)
        for method, table in with_hallmark.items():
            rows[method, name] = outcome(name, table, with_go.get(method))
    return pd.DataFrame(rows, dtype="Int64").T.rename_axis(["method", "experiment"])


def null_splits(hallmark: GeneSets) -> list[Results]:
    rngs = map(np.random.default_rng, range(N_NULL_SPLITS))
    splits = (random_split(cell_lines(), 3, rng) for rng in rngs)
    return [
        every_method(Experiment(split, has_counts=True), hallmark, GSEAPY_DRAWS) for split in splits
    ]


def summary(found: pd.DataFrame, nulls: Sequence[Results]) -> pd.DataFrame:
    rows = {}
    for method, own in found.groupby("method", sort=False):
        is_false = [n_calls(results[method]) > 0 for results in nulls]
        go_calls = own["go calls"].dropna()
        rows[method] = {
            "True set called": f"{(own['true called'] > 0).sum()}",
            "True set first": f"{(own['true rank'] == 1).sum()}",
            "Median sets called": f"{own['hallmark calls'].median():g}",
            "GO gives a call": f"{(go_calls > 0).sum()}" if len(go_calls) else "not run",
            "Null splits with a false call": f"{sum(is_false)} ({np.mean(is_false):.0%})",
        }
    return pd.DataFrame(rows).T


def by_experiment(own: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "Samples": experiment_index()["n_samples"],
        "True set called": (own["true called"] > 0).map({True: "yes", False: "no"}),
        "Its rank": own["true rank"].astype(str).replace("0", "wrong way"),
        "Hallmark sets called": own["hallmark calls"],
        "GO sets called": own["go calls"].map("{:,}".format),
    }
    return pd.DataFrame(columns).astype(str)


def calls_by_seed(go: GeneSets) -> pd.DataFrame:
    """Count `run_study`'s calls: experiments by seeds."""
    rows = {}
    for name in experiment_index().index:
        study = experiment(name)
        tables = (with_no_settings(study, go, study.is_paired, seed) for seed in range(N_SEEDS))
        rows[name] = list(map(n_calls, tables))
    return pd.DataFrame(rows).T


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    hallmark = datasets.fetch_gene_sets("hallmark")
    go = human_processes()
    found = outcomes(hallmark, go)
    corner = f"{len(experiment_index())} experiments, {N_NULL_SPLITS} null splits"
    print_table(corner, summary(found, null_splits(hallmark)))
    calls = calls_by_seed(go)
    ranges = [f"{row.min():,} to {row.max():,}" for row in calls.to_numpy()]
    print_table(OURS, by_experiment(found.xs(OURS)).assign(**{f"With {N_SEEDS} seeds": ranges}))
    print(f"\nExperiments in which GO gives a call, by seed: {(calls > 0).sum().tolist()}")


if __name__ == "__main__":
    main()
