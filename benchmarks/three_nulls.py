"""Real case-control studies, and three ways to make one in which no gene set stands out.

The folder that SKLEARN_GSA_DATA names must hold `case_control/index.csv`, with a row for each
study: its folder's name, and in `target` the KEGG set of its disease. A study is
`expression.tsv.gz`, genes by samples on a log scale, and `samples.csv` with `y_case` and, for
pairs, `block`.
"""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

Rng = np.random.Generator


@dataclass(frozen=True)
class CaseControl:
    """`y` is 1 for a case. `blocks` numbers the pairs, and is all 0 in a study without them."""

    X: pd.DataFrame
    y: np.ndarray
    blocks: np.ndarray

    @property
    def is_paired(self) -> bool:
        return bool(self.blocks.any())


def folder() -> Path:
    return Path(os.environ["SKLEARN_GSA_DATA"], "case_control")


def load(name: str) -> CaseControl:
    sheet = pd.read_csv(folder() / name / "samples.csv", index_col=0)
    values = pd.read_table(folder() / name / "expression.tsv.gz", index_col=0).T.loc[sheet.index]
    values = values.loc[:, values.notna().all() & (values.std() > 0)]
    blocks = pd.factorize(sheet["block"])[0] if "block" in sheet else np.zeros(len(sheet), int)
    return CaseControl(values, sheet["y_case"].to_numpy(int), blocks)


def subsample(study: CaseControl, n_each: int, rng: Rng) -> CaseControl:
    """Draw that many cases and controls, in pairs if the study has them."""
    if study.is_paired:
        pairs = rng.choice(study.blocks.max() + 1, n_each, replace=False)
        chosen = np.flatnonzero(np.isin(study.blocks, pairs))
    else:
        groups = (np.flatnonzero(study.y == label) for label in (0, 1))
        chosen = np.concatenate([rng.choice(group, n_each, replace=False) for group in groups])
    return CaseControl(study.X.iloc[chosen], study.y[chosen], pd.factorize(study.blocks[chosen])[0])


def shuffled_labels(study: CaseControl, rng: Rng) -> CaseControl:
    y = study.y.copy()
    for block in np.unique(study.blocks):
        y[study.blocks == block] = rng.permutation(y[study.blocks == block])
    return replace(study, y=y)


def shuffled_genes(study: CaseControl, rng: Rng) -> CaseControl:
    return replace(study, X=study.X.set_axis(rng.permutation(study.X.columns), axis=1))


def dealt_effects(study: CaseControl, rng: Rng) -> CaseControl:
    """Take each gene's effect out, and add another gene's under shuffled labels."""
    model = np.column_stack([study.y, np.eye(study.blocks.max() + 1)[study.blocks]])
    values = study.X.to_numpy()
    coefficients = np.linalg.pinv(model) @ values
    deviations = np.maximum((values - model @ coefficients).std(axis=0), 1e-6)
    dealt = rng.permutation(coefficients[0] / deviations) * deviations
    y = shuffled_labels(study, rng).y
    values = values - np.outer(study.y, coefficients[0]) + np.outer(y, dealt)
    return replace(study, X=pd.DataFrame(values, study.X.index, study.X.columns), y=y)


NULLS: dict[str, Callable[[CaseControl, Rng], CaseControl]] = {
    "Labels": shuffled_labels,
    "Genes": shuffled_genes,
    "Effects": dealt_effects,
}
