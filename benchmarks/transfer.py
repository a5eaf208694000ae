"""Train on one cohort and test on another, with and without adapt; and count ShiftWarnings.

Run: python -m benchmarks.transfer

A pair is two cohorts of one disease that record the same classes. All features meet two models,
each after a scaler. "Tuned" is a ridge classifier with balanced classes, whose penalty a search
chooses on the training cohort. "Fixed" is the manual's: a logistic regression with a strong
penalty, which calls a sample positive if its probability is above the training share of positives.
Reference samples are drawn at random, without their labels, and every sample is then predicted.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression, RidgeClassifier
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import (
    FixedThresholdClassifier,
    GridSearchCV,
    KFold,
    LeaveOneOut,
    StratifiedKFold,
)
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from benchmarks.cohorts import Cohort, Task, case_control_studies, cohorts
from benchmarks.workloads import print_table
from sklearn_gsa import GeneSets, GeneSetTransformer, adapt, datasets
from sklearn_gsa.exceptions import InputWarning, ShiftWarning

METHODS = ("maxmean", "mean", "weighted", "ridge", "gsva", "ssgsea")
RANKING = ("gsva", "ssgsea")
PLAIN = "plain genes"
#: As multiples of the number of features.
PENALTIES = np.logspace(2, -2, 5)
N_DRAWS = 5
#: A model is worth carrying over if plain genes reach this AUC within its training cohort.
LEARNABLE_AUC = 0.75

#: Takes reference samples, or None for none, and gives the predictions for the new cohort.
Predictor = Callable[[pd.DataFrame | None], np.ndarray]


class Pair(NamedTuple):
    train: Task
    test: Task
    names: tuple[str, str, str]


def pairs(studies: list[Cohort]) -> Iterator[Pair]:
    for first, second in permutations(studies, 2):
        if first.disease != second.disease:
            continue
        of_second = {task.name: task for task in second.class_tasks()}
        for task in first.class_tasks():
            if task.name in of_second:
                yield Pair(task, of_second[task.name], (task.name, first.name, second.name))


def search(steps: list, n_features: int, X: pd.DataFrame, y: np.ndarray) -> GridSearchCV:
    model = make_pipeline(*steps, StandardScaler(), RidgeClassifier(class_weight="balanced"))
    grid = {"ridgeclassifier__alpha": n_features * PENALTIES}
    folds = StratifiedKFold(3, shuffle=True, random_state=0)
    return GridSearchCV(model, grid, scoring="roc_auc", cv=folds, error_score="raise").fit(X, y)


def tuned(steps: list, n_features: int, X: pd.DataFrame, y: np.ndarray) -> Pipeline:
    return search(steps, n_features, X, y).best_estimator_


def fixed(steps: list, n_features: int, X: pd.DataFrame, y: np.ndarray) -> Pipeline:
    regression = LogisticRegression(C=0.5 / n_features)  # The manual's 0.01, for 50 sets.
    classifier = FixedThresholdClassifier(regression, threshold=y.mean())
    return make_pipeline(*steps, StandardScaler(), classifier).fit(X, y)


def with_sets(pair: Pair, sets: GeneSets, method: str, train: Callable) -> Predictor:
    features = GeneSetTransformer(sets, method=method, align_genes=True)
    X = pair.train.X
    if method in RANKING:  # They use every gene, and a platform may lack over half of another's.
        X = X[X.columns.intersection(pair.test.X.columns)]
    model = train([features], len(sets), X, pair.train.y)
    return lambda reference: (model if reference is None else adapt(model, reference)).predict(
        pair.test.X
    )


def with_genes(pair: Pair, train: Callable) -> Predictor:
    """Train on the genes that both have, and standardize by the reference as adapt would."""
    genes = pair.train.X.columns.intersection(pair.test.X.columns)
    model = train([], len(genes), pair.train.X[genes].to_numpy(), pair.train.y)
    new = pair.test.X[genes]

    def predict(reference: pd.DataFrame | None) -> np.ndarray:
        if reference is None:
            return model.predict(new.to_numpy())
        spread = reference[genes].std()
        z = (new - reference[genes].mean()) / spread.where(spread > 1e-9, np.inf)
        return model[-1].predict(z.to_numpy())

    return predict


def is_learnable(task: Task) -> bool:
    return search([], task.X.shape[1], task.X.to_numpy(), task.y).best_score_ >= LEARNABLE_AUC


def some(X: pd.DataFrame, size: int) -> list[pd.DataFrame]:
    return [X.sample(min(size, len(X)), random_state=seed) for seed in range(N_DRAWS)]


def accuracies(pair: Pair, predict: Predictor) -> dict[str, float]:
    X, y = pair.test.X, pair.test.y
    references = {"As it is": [None], "On 8": some(X, 8), "On 15": some(X, 15), "On all": [X]}
    return {
        name: np.mean([balanced_accuracy_score(y, predict(reference)) for reference in draws])
        for name, draws in references.items()
    }


def print_numbers(table: pd.DataFrame) -> None:
    print_table("", table.map("{:.3f}".format))
    print()


def compare_accuracies(studies: list[Cohort], sets: GeneSets, train: Callable) -> None:
    rows, learnable = {}, []
    for pair in pairs(studies):
        print(*pair.names, file=sys.stderr, flush=True)
        for method in METHODS:
            rows[(method, *pair.names)] = accuracies(pair, with_sets(pair, sets, method, train))
        rows[(PLAIN, *pair.names)] = accuracies(pair, with_genes(pair, train))
        learnable += [pair.names] * bool(is_learnable(pair.train))
    table = pd.DataFrame(rows).T
    print(table["On 15"].unstack(level=0).round(3).to_csv(sep="\t"))
    is_chosen = table.index.droplevel(0).isin(learnable)
    for kind, part in {"ordered pairs": table, "learnable pairs": table[is_chosen]}.items():
        n_pairs = len(part.loc[PLAIN])
        print(f"Balanced accuracy of the {train.__name__} model, mean of {n_pairs} {kind}\n")
        print_numbers(part.groupby(level=0, sort=False).mean())
    by_outcome = table["On 15"].unstack(level=0).groupby(level=0)
    print(f"Adapted on 15, by outcome. Pairs: {by_outcome.size().to_dict()}\n")
    print_numbers(by_outcome.mean())


def warns(transformer: GeneSetTransformer, X: pd.DataFrame) -> bool:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ShiftWarning)
        transformer.transform(X)
    return any(warning.category is ShiftWarning for warning in caught)


def count_true_alarms(studies: list[Cohort], sets: GeneSets, method: str) -> None:
    """Every ordered pair of platforms, and apart from those the pairs of one disease."""
    rows = {}
    for first, second in permutations(studies, 2):
        if first.platform == second.platform:
            continue
        genes = first.X.columns.intersection(second.X.columns).intersection(sets.genes)
        transformer = GeneSetTransformer(sets, method=method).fit(first.X[genes])
        X = second.X[genes]
        batches = {"All": [X], **{f"{size}": some(X, size) for size in (15, 5, 1)}}
        rows[first.disease == second.disease, first.name, second.name] = {
            name: np.mean([warns(transformer, batch) for batch in draws])
            for name, draws in batches.items()
        }
    table = pd.DataFrame(rows).T
    groups = {"pairs": table, "of them of one disease": table.xs(True)}
    print("Share of batches from another platform that warn, by the size of the batch\n")
    print_numbers(pd.DataFrame({f"{len(g)} {name}": g.mean() for name, g in groups.items()}).T)


def count_false_alarms(studies: list[Cohort], sets: GeneSets, method: str) -> None:
    splitters = {
        "5 folds, shuffled": KFold(5, shuffle=True, random_state=1),
        "5 folds, stratified, in the order of the file": StratifiedKFold(5),
        "10 folds, shuffled": KFold(10, shuffle=True, random_state=2),
        "leave one out": LeaveOneOut(),
    }
    print(f"Folds that warn, in {len(studies)} studies\n")
    for name, splitter in splitters.items():
        alarms = []
        for study in studies:
            task = next(study.class_tasks())
            X = task.X[task.X.columns.intersection(sets.genes)]
            for train, test in splitter.split(X, task.y):
                transformer = GeneSetTransformer(sets, method=method).fit(X.iloc[train])
                alarms.append(warns(transformer, X.iloc[test]))
        print(f"- {name}: {sum(alarms)} of {len(alarms):,}")


def main() -> None:
    warnings.filterwarnings("ignore", "The least populated class")  # Of the smallest studies.
    warnings.simplefilter("ignore", InputWarning)  # Of absent and constant genes.
    warnings.simplefilter("ignore", ShiftWarning)
    sets, clinical = datasets.fetch_gene_sets("hallmark"), list(cohorts())
    studies = clinical + list(case_control_studies())
    for train in (fixed, tuned):
        compare_accuracies(studies, sets, train)
    for method in ("maxmean", "ssgsea"):  # The one is checked on values, and the other on ranks.
        print(f"\nShiftWarning with method={method!r}\n")
        count_true_alarms(clinical, sets, method)
        count_false_alarms(studies, sets, method)


if __name__ == "__main__":
    main()
