"""Cross-validate every method beside GSVA, ssGSEA, decoupler's scores and plain genes.

Run: python -m benchmarks.prediction [--repeats 10]

All features meet the same folds and the same untuned model. Ours are fitted within each fold. The
peers' are computed once, without labels, on the whole cohort, as they are usually run: for GSVA and
the standardized ulm that lets the test samples shape the training features.
"""

import argparse
import sys
import warnings
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

import decoupler
import gseapy
import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sklearn_gsa import GeneSets, GeneSetTransformer, datasets
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.survival import CoxRegression, SurvivalKFold, concordance_scorer

N_FOLDS = 5
COLLECTIONS = ("hallmark", "c2-2005")
OURS = {
    **{m: {"method": m} for m in ("maxmean", "mean", "absmean", "directional", "weighted")},
    "weighted, max_sets=20": {"method": "weighted", "max_sets": 20},
}
PLAIN = "plain genes"


def tasks() -> Iterator[tuple[str, pd.DataFrame, np.ndarray]]:
    p53, leukemia = datasets.fetch_p53(), datasets.fetch_leukemia()
    breast = datasets.fetch_breast_cancer()
    yield "p53", p53.X, p53.y.to_numpy()
    logged = np.log2(leukemia.X.clip(lower=20))  # The array's noise goes below 0.
    yield "leukaemia", logged.loc[:, logged.max() > logged.min()], leukemia.y.to_numpy()
    yield "receptor", breast.X, (breast.clinical["er_level"] > 0).to_numpy()
    yield "survival", breast.X, breast.y


def peer_features(X: pd.DataFrame, sets: GeneSets) -> Iterator[tuple[str, pd.DataFrame]]:
    X = X.set_axis([f"sample{i}" for i in range(len(X))])
    plain_sets = {name: list(genes) for name, genes in sets.items()}
    for name, method in (("GSVA", gseapy.gsva), ("ssGSEA", gseapy.ssgsea)):
        result = method(X.T, plain_sets, min_size=1, max_size=X.shape[1], threads=1, outdir=None)
        table = result.res2d.pivot(index="Name", columns="Term", values="ES")
        yield name, table.loc[X.index].astype(float)
    net = sets.to_frame().set_axis(["source", "target"], axis=1)
    for name in ("ulm", "zscore", "aucell"):
        yield f"decoupler {name}", getattr(decoupler.mt, name)(X, net, tmin=1)[0].loc[X.index]
    standardized = (X - X.mean()) / X.std()
    yield "decoupler ulm, standardized", decoupler.mt.ulm(standardized, net, tmin=1)[0].loc[X.index]


def scores_by_repeat(steps: list, X: Any, y: np.ndarray, repeats: int) -> np.ndarray:
    if y.dtype.names:
        model, scoring = CoxRegression(penalizer=1.0), concordance_scorer
        folds = SurvivalKFold(N_FOLDS, n_repeats=repeats, shuffle=True, random_state=0)
    else:
        model, scoring = LogisticRegression(max_iter=1000), "roc_auc"
        folds = RepeatedStratifiedKFold(n_splits=N_FOLDS, n_repeats=repeats, random_state=0)
    pipeline = make_pipeline(*steps, StandardScaler(), model)
    scores = cross_val_score(pipeline, X, y, cv=folds, scoring=scoring, error_score="raise")
    return scores.reshape(repeats, N_FOLDS).mean(axis=1)


def compare(repeats: int) -> pd.DataFrame:
    """Return a column for each collection, task and kind of features, and a row a repeat."""
    scores = {}
    for task, X, y in tasks():
        plain = scores_by_repeat([], X.to_numpy(), y, repeats)
        for collection in COLLECTIONS:
            print(f"{task}, {collection}", file=sys.stderr, flush=True)
            sets = GeneSetTransformer(datasets.fetch_gene_sets(collection)).fit(X).gene_sets_
            for name, settings in OURS.items():
                ours = GeneSetTransformer(sets, **settings)
                scores[collection, task, name] = scores_by_repeat([ours], X, y, repeats)
            for name, features in peer_features(X, sets):
                if features.shape != (len(X), len(sets)):
                    raise RuntimeError(f"{name} did not score every sample and set.")
                scores[collection, task, name] = scores_by_repeat([], features.values, y, repeats)
            scores[collection, task, PLAIN] = plain
    return pd.DataFrame(scores)


def print_table(scores: pd.DataFrame) -> None:
    """Print mean ± standard deviation over the repeats, in Markdown."""
    task_names, methods = (scores.columns.unique(level) for level in (0, 1))
    print("| Features |", " | ".join(task_names), "| Mean |")
    print("|---" * (len(task_names) + 2) + "|")
    for method in methods:
        by_task = scores.xs(method, axis=1, level=1)[task_names]
        columns = [*(by_task[task] for task in task_names), by_task.mean(axis=1)]
        print(f"| {method} |", " | ".join(f"{c.mean():.3f} ± {c.std():.3f}" for c in columns), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=10)
    repeats = parser.parse_args().repeats
    # Some floored leukaemia genes, and some of aucell's scores, are constant within a fold.
    warnings.filterwarnings("ignore", r"Left out|\d+ constant feature", InputWarning)
    scores = compare(repeats)
    print(f"{repeats} repeats of {N_FOLDS} folds: AUC, and concordance for survival.")
    print(", ".join(f"{name} {version(name)}" for name in ("gseapy", "decoupler", "scikit-learn")))
    for collection in COLLECTIONS:
        print(f"\n{collection}\n")
        print_table(scores.xs(collection, axis=1, level=0))


if __name__ == "__main__":
    main()
