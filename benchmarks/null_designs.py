"""Study designs whose outcome has nothing to do with the expression, given what is adjusted for."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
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


DESIGNS: dict[str, tuple[Design, dict[str, Any]]] = {
    "Two classes, 25 and 25": (classes(25, 25), {}),
    "Two classes, 10 and 40": (classes(10, 40), {}),
    "Two classes, 5 and 5": (classes(5, 5), {}),
    "Two classes, 3 and 3": (classes(3, 3), {}),
    "Moderated t, 5 and 5": (classes(5, 5), {"gene_score": "moderated_t"}),
    "Moderated t, 3 and 3": (classes(3, 3), {"gene_score": "moderated_t"}),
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
}


def false_positive_shares(study: Bunch, name: str, null_model: str, n_studies: int) -> np.ndarray:
    """Return the share of sets with p <= 0.05 in each simulated study.

    The confounder is the samples' first principal component, as a batch effect often is.
    Restandardization absorbs most of so diffuse an effect. So that adjusting is put to a real test,
    the designs with "confounder" in their name also add it to the genes of every tenth set.
    """
    design, settings = DESIGNS[name]
    X = study.X
    confounder = PCA(1, whiten=True, svd_solver="full").fit_transform(scale(X.to_numpy()))[:, 0]
    if "confounder" in name:
        struck = study.gene_sets.filter(names=list(study.gene_sets)[::10]).genes
        X = X + np.outer(confounder, X.std() * X.columns.isin(struck))
    shares = np.empty(n_studies)
    for seed in range(n_studies):
        rng = np.random.default_rng([seed, 1])
        samples = rng.permutation(len(X))
        arguments = design(confounder[samples], rng)
        test = GeneSetTest(
            study.gene_sets,
            null_model=null_model,
            n_permutations=199,
            random_state=seed,
            **settings,
        )
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            test.fit(X.iloc[samples[: len(arguments["y"])]], **arguments)
        shares[seed] = (test.results_["p_value"] <= 0.05).mean()
    return shares
