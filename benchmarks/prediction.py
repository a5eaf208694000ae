"""Cross-validate every method beside GSVA, ssGSEA, plain genes and random sets.

Run: python -m benchmarks.prediction [--sets FILE] [--repeats 3] [--cache FOLDER]

All features meet the same folds and the same model: a scaler, then ridge regression on the class
or, for survival, on the martingale residuals. Inner folds choose its penalty, and features that use
the outcome are made anew in each of those, as GridSearchCV does with a Pipeline. The peers' scores
are computed once on the whole cohort, as they are usually run, so their GSVA has seen the test
samples.
"""

import argparse
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from typing import Any, NamedTuple

import gseapy
import numpy as np
import pandas as pd
from joblib import Memory
from sklearn.linear_model import RidgeCV
from sklearn.model_selection import StratifiedKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from benchmarks.cohorts import Cohort, Task, cohorts
from sklearn_gsa import GeneSets, GeneSetTransformer, datasets, read_gene_sets
from sklearn_gsa.exceptions import InputWarning, ShiftWarning

N_FOLDS, N_INNER_FOLDS = 5, 3
#: As multiples of the number of features, which is the mean diagonal of their Gram matrix.
PENALTIES = np.logspace(2, -2, 9)
PLAIN, RIDGE = "plain genes", "ridge"
FIELD = ("plage", "gsva", "ssgsea", "singscore", "ucell", "aucell")

#: Takes the rows to train on and the rows to test, and gives the features of both.
Maker = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


class Features(NamedTuple):
    make: Maker
    #: Whether the inner folds make the features anew.
    remade: bool = False
    scaled: bool = True
    #: Whether RidgeCV chooses the penalty instead, from the finished features.
    by_ridge_cv: bool = False


def concordances(y: np.ndarray, predictions: np.ndarray) -> np.ndarray:
    """Return Harrell's concordance for each column of predictions. Of classes, that is the AUC."""
    if y.dtype.names:
        time, event = y["time"], y["event"]
        outlives = (time > time[:, None]) | ((time == time[:, None]) & ~event)
        worse, better = np.nonzero(event[:, None] & outlives)
    else:
        worse, better = np.nonzero(y[:, None] > y)
    return (1 + np.sign(predictions[worse] - predictions[better]).mean(axis=0)) / 2


def regression_target(y: np.ndarray) -> np.ndarray:
    if not y.dtype.names:
        return y - y.mean()
    followed_to = y["time"][:, None] >= y["time"]
    return y["event"] - followed_to @ (y["event"] / followed_to.sum(axis=0))


def ridge_path(train: np.ndarray, test: np.ndarray, y: np.ndarray, scaled: bool) -> np.ndarray:
    """Return the test samples' predictions, with a column for each of `PENALTIES`."""
    mean, spread = train.mean(axis=0), train.std(axis=0) if scaled else np.ones(train.shape[1])
    spread[spread < 1e-12] = np.inf
    train, test = (train - mean) / spread, (test - mean) / spread
    values, vectors = np.linalg.eigh(train @ train.T)
    shrunk = (regression_target(y) @ vectors)[:, None] / np.add.outer(
        values, PENALTIES * values.mean()
    )
    return test @ train.T @ vectors @ shrunk


def folds(y: np.ndarray, n_folds: int, seed: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    strata = y["event"] if y.dtype.names else y
    return StratifiedKFold(n_folds, shuffle=True, random_state=seed).split(strata, strata)


def tuned_score(features: Features, y: np.ndarray, train: np.ndarray, test: np.ndarray) -> float:
    of_train, of_test = features.make(train, test)
    if features.by_ridge_cv:
        model = make_pipeline(StandardScaler(), RidgeCV(PENALTIES * of_train.shape[1]))
        predictions = model.fit(of_train, regression_target(y[train])).predict(of_test)
        return concordances(y[test], predictions[:, None])[0]
    inner_scores = np.zeros(len(PENALTIES))
    for fit, held in folds(y[train], N_INNER_FOLDS, seed=0):
        if features.remade:
            inner = features.make(train[fit], train[held])
        else:
            inner = of_train[fit], of_train[held]
        path = ridge_path(*inner, y[train[fit]], features.scaled)
        inner_scores += concordances(y[train[held]], path)
    path = ridge_path(of_train, of_test, y[train], features.scaled)
    return concordances(y[test], path)[inner_scores.argmax()]


def ours(task: Task, sets: GeneSets, **settings: Any) -> Maker:
    # With the catalog as the basis, the other methods make no use of the genes in no set.
    X = task.X if settings["method"] in (RIDGE, *FIELD) else task.X[list(sets.genes)]
    values = np.ascontiguousarray(X)
    settings |= {"gene_names": X.columns, "restandardize": "catalog"}
    transformer = GeneSetTransformer(sets, **settings)
    return lambda train, test: (
        transformer.fit_transform(values[train], task.y[train]),
        transformer.transform(values[test]),
    )


def weighted_genes(task: Task, sets: GeneSets) -> Maker:
    """Each gene's z times the size of its score: what "ridge" regresses on, without any sets."""
    values = np.ascontiguousarray(task.X)
    scorer = GeneSetTransformer(sets, method="weighted", gene_names=task.X.columns)

    def make(train: np.ndarray, test: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        usable = ~np.isnan(scorer.fit(values[train], task.y[train]).scale_)
        weights = np.zeros(len(usable))
        weights[usable] = scorer.gene_scores_.abs() / scorer.scale_[usable]
        return values[train] * weights, values[test] * weights

    return make


def fixed(table: pd.DataFrame) -> Maker:
    values = np.ascontiguousarray(table)
    return lambda train, test: (values[train], values[test])


def random_sets(sets: GeneSets, genes: pd.Index, seed: int) -> GeneSets:
    rng, names = np.random.default_rng(seed), genes.to_numpy()
    return GeneSets({name: rng.choice(names, len(sets[name]), replace=False) for name in sets})


def peer_scores(X: pd.DataFrame, sets: GeneSets) -> dict[str, pd.DataFrame]:
    numbered = X.set_axis([f"sample{i}" for i in range(len(X))])
    plain_sets, scores = {name: list(genes) for name, genes in sets.items()}, {}
    for name, method in (("GSEApy's GSVA", gseapy.gsva), ("GSEApy's ssGSEA", gseapy.ssgsea)):
        result = method(numbered.T, plain_sets, min_size=1, max_size=X.shape[1], threads=1)
        table = result.res2d.pivot(index="Name", columns="Term", values="ES").astype(float)
        scores[name] = table.loc[numbered.index, list(sets)].set_axis(X.index)
    return scores


def contenders(task: Task, sets: GeneSets, peers: dict, seed: int) -> dict[str, Features]:
    real = partial(ours, task, sets)
    random = partial(ours, task, random_sets(sets, task.X.columns, seed))
    return {
        RIDGE: Features(real(method="ridge"), remade=True),
        "weighted": Features(real(method="weighted"), remade=True),
        "weighted, max_sets=20": Features(real(method="weighted", max_sets=20), remade=True),
        "directional": Features(real(method="directional"), remade=True),
        **{method: Features(real(method=method)) for method in ("mean", "maxmean", "absmean")},
        **{method: Features(real(method=method)) for method in FIELD},
        **{name: Features(fixed(table.loc[task.X.index])) for name, table in peers.items()},
        PLAIN: Features(fixed(task.X)),
        "genes weighted by score": Features(weighted_genes(task, sets), remade=True, scaled=False),
        "ridge, random sets": Features(random(method="ridge"), remade=True),
        "weighted, random sets": Features(random(method="weighted"), remade=True),
        "mean, random sets": Features(random(method="mean")),
        "ridge, with RidgeCV": Features(real(method="ridge"), by_ridge_cv=True),
        "plain genes, with RidgeCV": Features(fixed(task.X), by_ridge_cv=True),
    }


def score_task(task: Task, sets: GeneSets, peers: dict, seed: int) -> dict[str, float]:
    splits = list(folds(task.y, N_FOLDS, seed))
    return {
        name: np.mean([tuned_score(features, task.y, *split) for split in splits])
        for name, features in contenders(task, sets, peers, seed).items()
    }


def score_cohort(cohort: Cohort, collection: GeneSets, repeats: int, memory: Memory) -> dict:
    print(cohort.name, file=sys.stderr, flush=True)
    sets = GeneSetTransformer(collection).fit(cohort.X).gene_sets_
    peers = memory.cache(peer_scores)(cohort.X, sets)
    return {
        (cohort.name, task.name): pd.DataFrame(
            [memory.cache(score_task)(task, sets, peers, seed) for seed in range(repeats)]
        ).mean()
        for task in cohort.tasks()
    }


def describe_difference(differences: pd.Series) -> str:
    """Give the mean over tasks, with a standard error that takes a cohort's tasks as one unit."""
    by_cohort = (differences - differences.mean()).groupby(level=0).sum()
    variance = (by_cohort**2).sum() * len(by_cohort) / (len(by_cohort) - 1)
    return f"{differences.mean():+.3f} ± {np.sqrt(variance) / len(differences):.3f}"


def print_summary(scores: pd.DataFrame) -> None:
    is_survival = scores.index.get_level_values(1) == "survival"
    print("| Features | Classes | Survival | All | Less plain genes | Less ridge |")
    print("|---" * 6 + "|")
    for name, column in scores.items():
        means = [
            f"{part.mean():.3f}" for part in (column[~is_survival], column[is_survival], column)
        ]
        gaps = [
            "" if to == name else describe_difference(column - scores[to]) for to in (PLAIN, RIDGE)
        ]
        print("|", " | ".join([name, *means, *gaps]), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", help="a file of gene sets; by default the Hallmark sets")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--cache", help="a folder that keeps finished tasks; empty it after edits")
    options = parser.parse_args()
    # A few genes are constant within a fold. benchmarks.transfer counts the false alarms of shift.
    warnings.filterwarnings("ignore", "Left out", InputWarning)
    warnings.simplefilter("ignore", ShiftWarning)
    sets = read_gene_sets(options.sets) if options.sets else datasets.fetch_gene_sets("hallmark")
    memory, by_task = Memory(options.cache, verbose=0), {}
    for cohort in cohorts():
        by_task |= score_cohort(cohort, sets, options.repeats, memory)
    scores = pd.DataFrame(by_task).T
    print(scores.round(3).to_csv(sep="\t"))
    print(f"{len(scores)} tasks, {options.repeats} repeats of {N_FOLDS} folds: AUC or concordance.")
    print(f"{len(sets)} sets; GSEApy {version('gseapy')}.\n")
    print_summary(scores)


if __name__ == "__main__":
    main()
