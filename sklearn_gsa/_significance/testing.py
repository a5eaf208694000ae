"""Choosing the tests that a fit allows, and running them on one set of draws."""

from typing import NamedTuple

import numpy as np

from .._core.nulls import NULL_MODELS, Null, QuickRandomization
from .._core.random_sets import RandomSets
from .._core.resampling import AUTO_LOOKS, PILOT, Job, Significance, run_test
from .._core.set_tests import PAPER, STUDENTIZED, PaperTest, ThreeTests
from .._core.statistics import MeanStatistic, SetStatistic, Tails
from .._support.progress import progress_bar
from .study import Study


class DrawSettings(NamedTuple):
    """The parameters of `GeneSetTest` that decide the p-values."""

    null_model: str
    n_permutations: int | str
    alternative: str
    fdr: float
    studentize: bool
    keep_null: bool
    n_jobs: int | None
    progress: bool | str
    seed: int


class Tested(NamedTuple):
    """The p-values, and the observed studentized statistic if the fit has one."""

    significance: Significance
    leading: int
    studentized: Tails | None = None


def studentizable(statistic: SetStatistic, null_model: str) -> MeanStatistic | None:
    """Return the statistic if the studentized test can be computed beside its own."""
    if isinstance(statistic, MeanStatistic) and statistic.sets.basis is not None:
        return None if null_model == "randomization" else statistic
    return None


def run_tests(
    settings: DrawSettings, study: Study, genes: np.ndarray, statistic: SetStatistic
) -> Tested:
    """Test the sets. `genes` are the model's genes that the statistic's rows stand for."""
    looks = AUTO_LOOKS if settings.n_permutations == "auto" else (int(settings.n_permutations),)
    null = NULL_MODELS[settings.null_model](study.model, genes, settings.seed, looks[-1])
    z = study.model.scores[genes]
    paper_test = PaperTest(statistic, settings.alternative)
    means = studentizable(statistic, settings.null_model)
    if means is None:
        job = Job(null, paper_test, keep_null=settings.keep_null)
        return Tested(_run(job, z, looks, settings), PAPER)

    # A full listing gives the same results whatever the seed, and so must its random sets.
    seed = settings.seed if null.n_listed is None else 0
    tests = ThreeTests(means, settings.alternative, mirrored=settings.null_model == "rotation")
    leading = STUDENTIZED if settings.studentize else PAPER
    job = Job(null, tests, leading, RandomSets(means, z, tests.sides, seed), settings.keep_null)
    significance = _run(job, z, looks, settings)
    if settings.studentize:
        dealt = QuickRandomization(study.model, genes, seed, 0)
        significance = _with_random_families(significance, dealt, paper_test, z, settings)
    observed = tests.summarize(z.reshape(-1, 1))
    return Tested(significance, leading, tests.studentized(observed, significance.null_moments))


def _run(job: Job, z: np.ndarray, looks: tuple[int, ...], settings: DrawSettings) -> Significance:
    with progress_bar(settings.progress) as report:
        return run_test(job, z.reshape(-1, 1), looks, settings.fdr, settings.n_jobs, report)


def _with_random_families(
    result: Significance, dealt: Null, test: PaperTest, z: np.ndarray, settings: DrawSettings
) -> Significance:
    """Make the family-wise p-value hold against random sets too, as the studentized p-value does.

    That needs all sets drawn together, with their overlaps, which is slower than a running sum.
    But a family-wise p-value need not be small, so a tenth of the draws is enough.
    """
    looks = (max(PILOT, result.n_draws // 10),)
    random = _run(Job(dealt, test), z, looks, settings._replace(progress=False))
    p_fwer = np.max([result.p_fwer, random.p_fwer, result.p_values[STUDENTIZED]], axis=0)
    return result._replace(p_fwer=p_fwer)
