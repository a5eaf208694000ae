"""Small experiments, populations of replicates, and the settings that `run_study` takes for them.

The folder that SKLEARN_GSA_DATA names must hold `experiments/index.csv`, with a row for each study:
its folder's name, its `kind`, whether its `values` are counts, and its `true_sets`. A study is
`expression.tsv.gz`, genes by samples, and `samples.csv` with `group` and, if it has any, `block`.
"""

import math
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.three_nulls import CaseControl, Rng, folder, numbered_blocks, read
from sklearn_gsa.preprocessing import CountNormalizer

FEWEST_ARRANGEMENTS_TO_PERMUTE = 10_000


@cache
def experiment_index() -> pd.DataFrame:
    """List the experiments whose true set is known."""
    index = pd.read_csv(folder("experiments") / "index.csv", index_col=0)
    return index[index["kind"] == "truth"]


@cache
def read_experiment(name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    return read(folder("experiments") / name)


def experiment(name: str) -> CaseControl:
    """The values are those of the file, which may be counts."""
    values, sheet = read_experiment(name)
    y = (sheet["group"] == "treated").to_numpy(int)
    return CaseControl(values, y, numbered_blocks(sheet))


def has_counts(name: str) -> bool:
    return experiment_index().loc[name, "values"] == "counts"


def cell_lines() -> pd.DataFrame:
    """Counts of lymphoblastoid lines from unrelated people."""
    return read_experiment("lcl_pickrell")[0]


def yeast_cultures() -> pd.DataFrame:
    """Counts of the wild-type cultures, without those that the study's authors reject."""
    counts, sheet = read_experiment("yeast_snf2_48")
    return counts[(sheet["group"] == "WT") & ~sheet["bad_replicate"]]


def random_split(replicates: pd.DataFrame, n_each: int, rng: Rng) -> CaseControl:
    chosen = rng.choice(len(replicates), 2 * n_each, replace=False)
    y = np.repeat([0, 1], n_each)
    return CaseControl(replicates.iloc[chosen], y, np.zeros_like(y))


def log_counts(counts: pd.DataFrame) -> pd.DataFrame:
    return CountNormalizer(min_count=10).set_output(transform="pandas").fit_transform(counts)


def normalized(study: CaseControl) -> CaseControl:
    return replace(study, X=log_counts(study.X))


def design_settings(study: CaseControl) -> dict[str, Any]:
    """Choose the gene score and the null model as `run_study` does."""
    sizes = np.bincount(study.blocks)
    n_cases = np.bincount(study.blocks, study.y).astype(int)
    n_arrangements = math.prod(map(math.comb, sizes, n_cases))
    can_permute = n_arrangements >= FEWEST_ARRANGEMENTS_TO_PERMUTE
    return {"gene_score": "moderated_t", "null_model": "permutation" if can_permute else "rotation"}
