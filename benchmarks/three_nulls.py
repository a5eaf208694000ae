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


def folder(name: str = "case_control") -> Path:
    return Path(os.environ["SKLEARN_GSA_DATA"], name)


def read(path: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a study's values and its sample sheet, both with samples in rows."""
    sheet = pd.read_csv(path / "samples.csv", index_col=0)
    values = pd.read_table(path / "expression.tsv.gz", index_col=0).T.loc[sheet.index]
    return values, sheet


def numbered_blocks(sheet: pd.DataFrame) -> np.ndarray:
    return pd.factorize(sheet["block"])[0] if "block" in sheet else np.zeros(len(sheet), int)


def load(name: str) -> CaseControl:
    values, sheet = read(folder() / name)
    values = values.loc[:, values.notna().all() & (values.std() > 0)]
    return CaseControl(values, sheet["y_case"].to_numpy(int), numbered_blocks(sheet))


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


def fitted_effects(study: CaseControl) -> tuple[np.ndarray, np.ndarray]:
    """Return each gene's effect, and the deviation of its residuals."""
    model = np.column_stack([study.y, np.eye(study.blocks.max() + 1)[study.blocks]])
    values = study.X.to_numpy()
    coefficients = np.linalg.pinv(model) @ values
    deviations = np.maximum((values - model @ coefficients).std(axis=0), 1e-6)
    return coefficients[0], deviations


def without_effects(study: CaseControl) -> CaseControl:
    effects, _ = fitted_effects(study)
    return replace(study, X=study.X - np.outer(study.y, effects))


def dealt_effects(study: CaseControl, rng: Rng) -> CaseControl:
    """Take each gene's effect out, and add another gene's under shuffled labels."""
    effects, deviations = fitted_effects(study)
    dealt = rng.permutation(effects / deviations) * deviations
    y = shuffled_labels(study, rng).y
    values = study.X.to_numpy() - np.outer(study.y, effects) + np.outer(y, dealt)
    return replace(study, X=pd.DataFrame(values, study.X.index, study.X.columns), y=y)


NULLS: dict[str, Callable[[CaseControl, Rng], CaseControl]] = {
    "Labels": shuffled_labels,
    "Genes": shuffled_genes,
    "Effects": dealt_effects,
}
