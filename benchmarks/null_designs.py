"""Study designs whose outcome has nothing to do with the expression, given what is adjusted for."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale
from sklearn.utils import Bunch

from sklearn_gsa import GeneSetTest, make_survival

Rng = np.random.Generator
# Takes a confounder's values for a random order of the samples. Gives y and fit's other arguments,
# for as many of the first samples as it needs.
Design = Callable[[np.ndarray, Rng], dict[str, Any]]


def classes(*sizes: int) -> Design:
    return lambda confounder, rng: {"y": np.repeat(np.arange(len(sizes)), sizes)}


def number(confounder: np.ndarray, rng: Rng) -> dict[str, Any]:
    return {"y": rng.exponential(size=40)}


def pairs(confounder: np.ndarray, rng: Rng) -> dict[str, Any]:
    """Pairs are matched on the confounder, and a coin decides which of the two is treated."""
    place = np.argsort(np.argsort(confounder[:24]))
    return {"y": (place + rng.integers(2, size=12)[place // 2]) % 2, "blocks": place // 2}


def triples(confounder: np.ndarray, rng: Rng) -> dict[str, Any]:
    place = np.argsort(np.argsort(confounder[:30]))
    orders = rng.permuted(np.tile(np.arange(3), (10, 1)), axis=1)
    return {"y": orders.ravel()[place], "blocks": place // 3}


def batches(confounder: np.ndarray, rng: Rng) -> dict[str, Any]:
    """The batches differ in expression, and in their share of cases."""
    batch = np.argsort(np.argsort(confounder[:60])) // 20
    return {"y": rng.random(60) < np.array([0.25, 0.5, 0.75])[batch], "blocks": batch}


def confounded(kind: str, adjustment: str | None) -> Design:
    def design(confounder: np.ndarray, rng: Rng) -> dict[str, Any]:
        c = confounder[:80]
        if adjustment == "blocks":
            c = np.sign(c)
        latent = c + rng.normal(size=80)
        if kind == "survival":
            y = _survival(np.exp(0.7 * c), rng)
        elif kind == "number":
            y = latent
        else:
            y = np.argsort(np.argsort(latent)) * int(kind) // 80
        return {"y": y} if adjustment is None else {"y": y, adjustment: c}

    return design


def survival(confounder: np.ndarray, rng: Rng) -> dict[str, Any]:
    return {"y": _survival(np.ones(60), rng)}


def _survival(hazard: np.ndarray, rng: Rng) -> np.ndarray:
    death, censoring = rng.exponential(1 / hazard), rng.exponential(1.5, len(hazard))
    return make_survival(np.ceil(20 * np.minimum(death, censoring)), death <= censoring)


MODERATED = {"gene_score": "moderated_t"}
PAIR = {"contrast": {1: 1, 0: -1}}
ONE_AGAINST_TWO = {"contrast": {0: 2, 1: -1, 2: -1}}
INTERACTION = {"contrast": {0: 1, 1: -1, 2: -1, 3: 1}}
DESIGNS: dict[str, tuple[Design, dict[str, Any]]] = {
    "Two classes, 25 and 25": (classes(25, 25), {}),
    "Two classes, 10 and 40": (classes(10, 40), {}),
    "Two classes, 5 and 5": (classes(5, 5), {}),
    "Two classes, 3 and 3": (classes(3, 3), {}),
    "Moderated t, 5 and 5": (classes(5, 5), MODERATED),
    "Moderated t, 3 and 3": (classes(3, 3), MODERATED),
    '`s0="auto"`, 10 and 10': (classes(10, 10), {"s0": "auto"}),
    '`"gsea"`, 10 and 10': (classes(10, 10), {"statistic": "gsea"}),
    "Three classes of 12": (classes(12, 12, 12), {}),
    "A skewed number": (number, {}),
    "12 pairs": (pairs, {}),
    "Three unbalanced batches": (batches, {}),
    "Two classes, confounder ignored": (confounded("2", None), {}),
    "Two classes, confounder adjusted for": (confounded("2", "covariates"), {}),
    "Three classes, confounder adjusted for": (confounded("3", "covariates"), {}),
    "A number, confounder adjusted for": (confounded("number", "covariates"), {}),
    "Survival": (survival, {}),
    "Survival, strata": (confounded("survival", "blocks"), {}),
    "Survival, confounder ignored": (confounded("survival", None), {}),
    "Survival, confounder adjusted for": (confounded("survival", "covariates"), {}),
    '`"mean"`, 10 and 10': (classes(10, 10), {"statistic": "mean"}),
    '`"absmean"`, 10 and 10': (classes(10, 10), {"statistic": "absmean"}),
    "Contrast: two of three classes of 10": (classes(10, 10, 10), PAIR),
    "Contrast: the same, third class twice as spread": (classes(10, 10, 10), PAIR),
    "Contrast: the same, third class half as spread": (classes(10, 10, 10), PAIR),
    "Contrast: two of three classes, in 10 blocks": (triples, PAIR),
    "Contrast: two of four classes, 3 and 3, moderated t": (classes(3, 3, 3, 3), PAIR | MODERATED),
    "Contrast: one class against two, 10 each": (classes(10, 10, 10), ONE_AGAINST_TWO),
    "Contrast: interaction, classes of 5, 8, 8 and 12": (classes(5, 8, 8, 12), INTERACTION),
    "Contrast: interaction, 3 each, moderated t": (classes(3, 3, 3, 3), INTERACTION | MODERATED),
}


def other_differences(y: np.ndarray, contrast: dict, struck: np.ndarray, rng: Rng) -> np.ndarray:
    """Make the classes differ in every way but the contrast, and most of all in `struck` genes."""
    weights = np.array([contrast.get(label, 0) for label in range(y.max() + 1)])
    means = rng.normal(size=(len(weights), len(struck)))
    means += 2 * np.outer(rng.normal(size=len(weights)), struck)
    means -= np.outer(weights, weights @ means) / (weights @ weights)
    return means[y]


def random_effects(y: np.ndarray, contrast: dict | None, n_genes: int, rng: Rng) -> np.ndarray:
    """Make 40% of the genes, chosen at random, follow the outcome, with scores of up to about 6."""
    if y.dtype.names:
        signals = np.argsort(np.argsort(-y["time"]))[:, None]
    elif contrast:
        signals = np.array([contrast.get(label, 0) for label in y])[:, None]
    else:
        signals = y[:, None] if y.dtype.kind == "f" else pd.get_dummies(y, drop_first=True)
    signals = scale(np.asarray(signals, float)) / np.sqrt(len(y))
    changes = rng.random(n_genes) < 0.4
    return signals @ (3 * rng.normal(size=(signals.shape[1], n_genes)) * changes)


def null_results(
    study: Bunch,
    name: str,
    null_model: str,
    n_studies: int,
    n_draws: int = 199,
    with_effects: bool = False,
) -> Iterator[pd.DataFrame]:
    """Simulate studies in which no set stands out, and yield the results of each.

    The confounder is the samples' first principal component, as a batch effect often is.
    Restandardization absorbs most of so diffuse an effect. So that adjusting is put to a real test,
    the designs with "confounder" in their name also add it to the genes of every tenth set.
    """
    design, settings = DESIGNS[name]
    contrast, genes = settings.get("contrast"), study.X.columns
    tumours = scale(study.X.to_numpy())
    deviations = study.X.std().to_numpy()
    confounder = PCA(1, whiten=True, svd_solver="full").fit_transform(tumours)[:, 0]
    struck = genes.isin(study.gene_sets.filter(names=list(study.gene_sets)[::10]).genes)
    if "confounder" in name:
        tumours += np.outer(confounder, struck)

    for seed in range(n_studies):
        rng = np.random.default_rng([seed, 1])
        samples = rng.permutation(len(tumours))
        arguments = design(confounder[samples], rng)
        y = arguments["y"]
        values = tumours[samples[: len(y)]]
        if "spread" in name:
            values[y == 2] *= 2 if "twice" in name else 0.5
        if contrast:
            values += other_differences(y, contrast, struck, rng)
        if with_effects:
            values += random_effects(y, contrast, len(genes), rng)
        test = GeneSetTest(
            study.gene_sets,
            null_model=null_model,
            n_permutations=n_draws,
            random_state=seed,
            **settings,
        )
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            test.fit(pd.DataFrame(values * deviations, columns=genes), **arguments)
        yield test.results_
