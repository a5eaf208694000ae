"""The paper's simulations, and a toy study that looks more like real data."""

from numbers import Integral

import numpy as np
import pandas as pd
from sklearn.utils import Bunch

from .._gene_sets import GeneSets
from .._inputs.survival import make_survival
from .._support.messages import quote

Seed = int | np.random.Generator | np.random.RandomState | None

_PAPER = "Efron and Tibshirani, Annals of Applied Statistics 1 (2007), 107-129"
_PAPER_SETS, _PAPER_SET_SIZE = 50, 20
# What the treatment adds to the leading genes of the first set.
_SCENARIOS = {
    1: [0.2] * 20,
    2: [0.3] * 15,
    3: [0.4] * 10,
    4: [0.6] * 5,
    5: [0.4] * 10 + [-0.4] * 10,
}
_OUTCOMES = ("class", "numeric", "multiclass", "survival")
_SMALLEST_SET, _LARGEST_SET = 15, 40
_RESPONDING_SHARE = 0.7


def make_example(number: int, *, random_state: Seed = None) -> Bunch:
    """Simulate Example 1 or 2 of Efron and Tibshirani (2007).

    There are 1,000 independent standard normal genes in 50 sets of 20, and 25 samples a class.
    The treatment adds 2.5 to half the genes of the first set (Example 1) or of every set
    (Example 2, where no set is special).

    Parameters
    ----------
    number : {1, 2}
        The example.
    random_state : int, Generator or RandomState, optional
        The seed.

    Returns
    -------
    Bunch
        ``X`` (samples by genes), ``y`` (``"control"`` or ``"treatment"``), ``gene_sets``,
        ``changed`` (the names of the shifted sets) and ``DESCR``.

    Examples
    --------
    >>> from sklearn_gsa.datasets import make_example
    >>> example = make_example(1, random_state=0)
    >>> example.X.shape, example.changed
    ((50, 1000), ['SET_01'])
    """
    if number not in (1, 2):
        raise ValueError(f"number must be 1 or 2, not {quote(number)}.")
    shift = np.zeros((_PAPER_SETS, _PAPER_SET_SIZE))
    shift[: 1 if number == 1 else _PAPER_SETS, :10] = 2.5
    return _paper_study(shift, 25, f"Example {number}", random_state)


def make_scenario(number: int, *, n_per_class: int = 25, random_state: Seed = None) -> Bunch:
    """Simulate a scenario of Table 3 in Efron and Tibshirani (2007).

    There are 1,000 independent standard normal genes in 50 sets of 20. The treatment shifts
    genes of the first set only.

    Parameters
    ----------
    number : {1, 2, 3, 4, 5}
        The shift: 20 genes by 0.2; 15 by 0.3; 10 by 0.4; 5 by 0.6; or 10 by 0.4 and 10 by -0.4.
    n_per_class : int, default=25
        Samples in each class. The paper's text says 50, but its table agrees with 25.
    random_state : int, Generator or RandomState, optional
        The seed.

    Returns
    -------
    Bunch
        As from `make_example`.

    Examples
    --------
    >>> from sklearn_gsa.datasets import make_scenario
    >>> make_scenario(5, random_state=0).gene_sets
    GeneSets(50 sets of 20 genes)
    """
    if number not in _SCENARIOS:
        raise ValueError(f"number must be 1, 2, 3, 4 or 5, not {quote(number)}.")
    _check_count("n_per_class", n_per_class, 2)
    shift = np.zeros((_PAPER_SETS, _PAPER_SET_SIZE))
    shift[0, : len(_SCENARIOS[number])] = _SCENARIOS[number]
    return _paper_study(shift, n_per_class, f"Scenario {number} of Table 3", random_state)


def make_study(
    *,
    outcome: str = "class",
    n_samples: int = 80,
    n_genes: int = 1000,
    n_sets: int = 40,
    n_changed: int = 4,
    effect: float = 0.8,
    correlation: float = 0.15,
    random_state: Seed = None,
) -> Bunch:
    """Simulate a small expression study in which a few gene sets follow the outcome.

    Values look like log2 expression. Sets have 15 to 40 correlated genes. The unchanged sets
    overlap each other at random and hold no gene of a changed set.

    Parameters
    ----------
    outcome : {"class", "numeric", "multiclass", "survival"}, default="class"
        ``"control"`` and ``"treatment"``; a number; the classes ``"A"``, ``"B"`` and ``"C"``; or
        survival in months with censoring.
    n_samples, n_genes, n_sets : int, default=80, 1000, 40
        The size of the study.
    n_changed : int, default=4
        How many sets follow the outcome. In each, 70% of the genes do.
    effect : float, default=0.8
        The difference between classes in those genes, in standard deviations. The other outcomes
        get a signal of about the same strength. With 0, nothing follows the outcome.
    correlation : float, default=0.15
        The correlation between two genes of a set that are in no other set.
    random_state : int, Generator or RandomState, optional
        The seed.

    Returns
    -------
    Bunch
        ``X`` (samples by genes), ``y``, ``gene_sets``, ``DESCR`` and ``changed``: the names of the
        changed sets, which go up and down in turn.

    Examples
    --------
    >>> from sklearn_gsa.datasets import make_study
    >>> study = make_study(random_state=0)
    >>> study.X.shape, len(study.gene_sets), len(study.changed)
    ((80, 1000), 40, 4)
    """
    if outcome not in _OUTCOMES:
        raise ValueError(f"outcome must be one of {_OUTCOMES}, not {quote(outcome)}.")
    _check_count("n_samples", n_samples, 6 if outcome == "multiclass" else 4)
    _check_count("n_changed", n_changed, 0)
    _check_count("n_sets", n_sets, max(n_changed, 1), f" with n_changed={n_changed}")
    _check_count("n_genes", n_genes, (n_changed + 1) * _LARGEST_SET, f" with n_changed={n_changed}")
    if not 0 <= correlation < 1:
        raise ValueError(f"correlation must be at least 0 and below 1, not {quote(correlation)}.")

    rng = _generator(random_state)
    changed = np.sort(rng.choice(n_sets, n_changed, replace=False))
    members = _draw_sets(n_genes, n_sets, changed, rng)
    values = _correlated_noise(n_samples, n_genes, members, correlation, rng)
    samples = _names("sample", n_samples)
    y, signals = _draw_outcome(outcome, samples, rng)
    for turn, index in enumerate(changed):
        responding = members[index][: round(_RESPONDING_SHARE * len(members[index]))]
        values[:, responding] += (-1) ** turn * effect * signals[:, [turn % signals.shape[1]]]
    values = rng.normal(8, 1.5, n_genes) + rng.lognormal(-0.5, 0.3, n_genes) * values

    genes, sets = _names("GENE", n_genes), _names("SET", n_sets)
    return Bunch(
        X=pd.DataFrame(values, index=samples, columns=genes),
        y=y,
        gene_sets=GeneSets({s: genes[np.sort(m)] for s, m in zip(sets, members, strict=True)}),
        changed=list(sets[changed]),
        DESCR=f"A simulated study with a {outcome} outcome: {n_samples:,} samples, "
        f"{n_genes:,} genes and {n_sets:,} gene sets, {n_changed:,} of them changed.",
    )


def _paper_study(shift: np.ndarray, n_per_class: int, name: str, random_state: Seed) -> Bunch:
    values = _generator(random_state).standard_normal((2 * n_per_class, shift.size))
    values[n_per_class:] += shift.ravel()
    samples, genes = _names("sample", len(values)), _names("GENE", shift.size)
    sets = _names("SET", len(shift))
    return Bunch(
        X=pd.DataFrame(values, index=samples, columns=genes),
        y=pd.Series(np.repeat(["control", "treatment"], n_per_class), samples, name="class"),
        gene_sets=GeneSets(dict(zip(sets, genes.to_numpy().reshape(shift.shape), strict=True))),
        changed=list(sets[shift.any(axis=1)]),
        DESCR=f"{name} in {_PAPER}, simulated with {n_per_class} samples a class.",
    )


def _draw_sets(
    n_genes: int, n_sets: int, changed: np.ndarray, rng: np.random.Generator
) -> list[np.ndarray]:
    sizes = rng.integers(_SMALLEST_SET, _LARGEST_SET + 1, n_sets)
    *reserved, free = np.split(rng.permutation(n_genes), np.cumsum(sizes[changed]))
    own = dict(zip(changed, reserved, strict=True))
    return [own[i] if i in own else rng.choice(free, m, replace=False) for i, m in enumerate(sizes)]


def _correlated_noise(
    n_samples: int,
    n_genes: int,
    members: list[np.ndarray],
    correlation: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """Give each set a hidden activity that its genes share. Every gene has variance 1."""
    shared, n_memberships = np.zeros((n_samples, n_genes)), np.zeros(n_genes)
    for genes in members:
        shared[:, genes] += rng.standard_normal((n_samples, 1))
        n_memberships[genes] += 1
    share = np.where(n_memberships > 0, correlation, 0)
    own = rng.standard_normal(shared.shape)
    return np.sqrt(share / np.maximum(n_memberships, 1)) * shared + np.sqrt(1 - share) * own


def _draw_outcome(
    outcome: str, samples: pd.Index, rng: np.random.Generator
) -> tuple[pd.Series | np.ndarray, np.ndarray]:
    """Return the outcome, and the signals (samples by signals) that changed sets take in turn."""
    n = len(samples)
    if outcome == "class":
        treated = np.arange(n) >= n // 2
        labels = np.where(treated, "treatment", "control")
        return pd.Series(labels, samples, name="class"), treated[:, None] - 0.5
    if outcome == "multiclass":
        group = np.arange(n) * 3 // n
        labels = np.array(["A", "B", "C"])[group]
        return pd.Series(labels, samples, name="class"), 1.2 * (np.eye(3)[group] - 1 / 3)
    hidden = rng.standard_normal((n, 1))
    if outcome == "numeric":
        return pd.Series(50 + 10 * hidden[:, 0], samples, name="response"), 0.5 * hidden
    death, last_visit = rng.exponential(36 * np.exp(-1.5 * hidden[:, 0])), rng.uniform(24, 120, n)
    # Survival is a noisy view of the hidden risk, so the genes follow the risk more closely.
    return make_survival(np.minimum(death, last_visit), death <= last_visit), 0.9 * hidden


def _names(prefix: str, number: int) -> pd.Index:
    return pd.Index([f"{prefix}_{i:0{len(str(number))}}" for i in range(1, number + 1)])


def _generator(random_state: Seed) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        return np.random.default_rng(random_state.randint(2**31, size=4))
    return np.random.default_rng(random_state)


def _check_count(name: str, value: object, least: int, condition: str = "") -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise ValueError(
            f"{name} must be a whole number, at least {least}{condition}, not {quote(value)}."
        )
