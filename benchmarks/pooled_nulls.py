"""False positives of the pooled test, with the settings that `run_study` takes.

python -m benchmarks.pooled_nulls [WORD that the row's name must hold]
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.case_control import FDR, LEVEL, Case
from benchmarks.ontology import human_processes, yeast_processes
from benchmarks.ranked import endometrial_cohort, moderated_t, ranked
from benchmarks.small_studies import (
    cell_lines,
    design_settings,
    experiment,
    experiment_index,
    has_counts,
    log_counts,
    normalized,
    random_split,
    read_experiment,
    yeast_cultures,
)
from benchmarks.three_nulls import (
    NULLS,
    CaseControl,
    Rng,
    folder,
    load,
    shuffled_labels,
    subsample,
    without_effects,
)
from benchmarks.workloads import print_table
from sklearn_gsa import GeneSets, GeneSetTest, datasets

N_DRAWS = 2000
#: Multiples of 16, so that each real study is used equally often.
N_STUDIES = {"Hallmark": 320, "GO": 96}
SMALLEST_LARGE_SET = 50


class Row(NamedTuple):
    """`make` gives the null study with a number, and `test` its p, q and size by set."""

    name: str
    make: Callable[[int, Rng], CaseControl]
    test: Callable[[Case], pd.DataFrame]
    species: str = "human"


@cache
def case_control_studies() -> list[CaseControl]:
    return [load(name) for name in pd.read_csv(folder() / "index.csv", index_col=0).index]


@cache
def experiments() -> list[CaseControl]:
    return [
        normalized(experiment(name)) if has_counts(name) else experiment(name)
        for name in experiment_index().index
    ]


@cache
def visits() -> tuple[pd.DataFrame, pd.Series]:
    """Return the expression at each visit, and who came."""
    counts, sheet = read_experiment("tb_contacts_longitudinal")
    return log_counts(counts), sheet["subject"]


def remade(
    studies: Callable[[], list[CaseControl]], null: str, number: int, rng: Rng
) -> CaseControl:
    return NULLS[null](studies()[number % len(studies())], rng)


def three_a_group(null: str, number: int, rng: Rng) -> CaseControl:
    """Make the null from the whole study, and only then draw the few samples."""
    studies = case_control_studies()
    whole = studies[number % len(studies)]
    if null == "Labels":
        # Shuffling so few samples often gives back the real groups, whose differences are real.
        return subsample(shuffled_labels(without_effects(whole), rng), 3, rng)
    return subsample(NULLS[null](whole, rng), 3, rng)


def split(replicates: Callable[[], pd.DataFrame], n_each: int, _: int, rng: Rng) -> CaseControl:
    return normalized(random_split(replicates(), n_each, rng))


def groups_of_people(_: int, rng: Rng) -> CaseControl:
    X, subjects = visits()
    people = subjects.unique()
    cases = rng.choice(people, len(people) // 2, replace=False)
    y = subjects.isin(cases).to_numpy(int)
    return CaseControl(X, y, np.zeros_like(y))


def pooled(case: Case, subjects: pd.Series | None = None) -> pd.DataFrame:
    study = case.study
    test = GeneSetTest(case.sets, studentize=True, pool=True, **design_settings(study))
    test.set_params(n_permutations=N_DRAWS, random_state=case.round, progress=False)
    test.fit(study.X, study.y, blocks=study.blocks if study.is_paired else None, subjects=subjects)
    return test.results_.rename(columns={"p_value": "p", "q_value": "q"})


def pooled_by_subject(case: Case) -> pd.DataFrame:
    return pooled(case, subjects=visits()[1])


def ranking(case: Case, pool: bool = True) -> pd.DataFrame:
    return ranked(case, moderated_t(case), N_DRAWS, reference=endometrial_cohort(), pool=pool)


def rows() -> Iterator[Row]:
    whole = {null: partial(remade, case_control_studies, null) for null in NULLS}
    for null in NULLS:
        yield Row(f"Whole studies: {null.lower()}", whole[null], pooled)
    for null in NULLS:
        yield Row(f"Cut to 3 a group: {null.lower()}", partial(three_a_group, null), pooled)
    for null in ("Genes", "Effects"):
        yield Row(f"Experiments: {null.lower()}", partial(remade, experiments, null), pooled)
    for n_each in (2, 3, 5):
        yield Row(f"Cell lines, {n_each} a group", partial(split, cell_lines, n_each), pooled)
    for n_each in (2, 3, 5):
        make = partial(split, yeast_cultures, n_each)
        yield Row(f"Yeast cultures, {n_each} a group", make, pooled, "yeast")
    for null in NULLS:
        yield Row(f"Ranked list: {null.lower()}", whole[null], ranking)
    yield Row("Ranked list: labels, not pooled", whole["Labels"], partial(ranking, pool=False))
    yield Row("Repeated visits, with `subjects`", groups_of_people, pooled_by_subject)
    yield Row("Repeated visits, without", groups_of_people, pooled)


def run(row: Row, sets: GeneSets, n_studies: int) -> pd.DataFrame:
    """Return p, q and size by study and set."""
    tables = {}
    for number in range(n_studies):
        study = row.make(number, np.random.default_rng(number))
        tables[number] = row.test(Case(row.name, number, study, sets))[["p", "q", "size"]]
    return pd.concat(tables, names=["study", "set"])


def false_positives(results: pd.DataFrame) -> dict[str, str]:
    is_low = results["p"] <= LEVEL
    is_large = results["size"] >= SMALLEST_LARGE_SET
    # The sets of one study are not independent, so the error comes from the studies.
    error = is_low.groupby("study").mean().sem()
    has_call = (results["q"] <= FDR).groupby("study").any()
    return {
        "All sets": f"{100 * is_low.mean():.1f} ± {100 * error:.1f}",
        "Small sets": f"{100 * is_low[~is_large].mean():.1f}",
        "Large sets": f"{100 * is_low[is_large].mean():.1f}",
        "Studies with a false call": f"{has_call.sum()} of {len(has_call)} ({has_call.mean():.0%})",
    }


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    catalogs = {
        "Hallmark": {"human": datasets.fetch_gene_sets("hallmark")},
        "GO": {"human": human_processes(), "yeast": yeast_processes()},
    }
    wanted = [row for row in rows() if all(word in row.name for word in sys.argv[1:])]
    for catalog, by_species in catalogs.items():
        table = {
            row.name: false_positives(run(row, by_species[row.species], N_STUDIES[catalog]))
            for row in wanted
            if row.species in by_species
        }
        if table:
            print_table(catalog, pd.DataFrame(table).T)


if __name__ == "__main__":
    main()
