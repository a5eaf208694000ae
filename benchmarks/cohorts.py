"""The cohorts of the prediction benchmarks. docs/accuracy.md says where each comes from.

The folder that SKLEARN_GSA_DATA names must hold `cohorts/` and `case_control/`. Each has an
`index.csv` with a `study` column, and a folder for each study:

    expression.tsv.gz   genes by samples, on a log scale, by gene symbol
    samples.csv         a row a sample

In `cohorts/`, the outcomes are the columns of 0 and 1 that start with `y_`, and `time` with
`event`. In `case_control/` it is `y_case`, and the index names the disease in `target`.
"""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from sklearn_gsa import datasets, make_survival


class Task(NamedTuple):
    name: str
    X: pd.DataFrame
    y: np.ndarray


class Cohort(NamedTuple):
    name: str
    disease: str
    platform: str
    X: pd.DataFrame
    outcomes: pd.DataFrame

    def class_tasks(self) -> Iterator[Task]:
        for name in self.outcomes.filter(regex="^y_"):
            known = self.outcomes[name].notna().to_numpy()
            yield Task(name, self.X[known], self.outcomes[name].to_numpy()[known].astype(int))

    def tasks(self) -> Iterator[Task]:
        yield from self.class_tasks()
        if "time" in self.outcomes:
            known = self.outcomes[["time", "event"]].notna().all(axis=1).to_numpy()
            followed = self.outcomes[known]
            y = make_survival(followed["time"].to_numpy(), followed["event"].to_numpy())
            yield Task("survival", self.X[known], y)


def cohorts() -> Iterator[Cohort]:
    """Yield the cohorts with clinical outcomes, and GSE3143."""
    for row, X, samples in _studies("cohorts"):
        yield Cohort(row.study, row.study.partition("_")[0], row.platform, X, samples)
    breast = datasets.fetch_breast_cancer()
    outcomes = breast.clinical.assign(y_er=breast.clinical["er_level"] > 0)
    yield Cohort("breast_gse3143", "breast", "Affymetrix U95Av2", breast.X, outcomes)


def case_control_studies() -> Iterator[Cohort]:
    for row, X, samples in _studies("case_control"):
        yield Cohort(row.study, row.target, row.platform, X, samples)


def _studies(kind: str) -> Iterator[tuple]:
    folder = Path(os.environ.get("SKLEARN_GSA_DATA", "~/.cache/sklearn_gsa")).expanduser() / kind
    if not (folder / "index.csv").is_file():
        raise SystemExit(f"{folder} has no index.csv.\n\n{__doc__}")
    for row in pd.read_csv(folder / "index.csv").itertuples():
        path = folder / row.study
        X = pd.read_table(path / "expression.tsv.gz", index_col=0, keep_default_na=False).T
        samples = pd.read_csv(path / "samples.csv", dtype={"sample": str}).set_index("sample")
        yield row, X, samples.loc[X.index]
