"""Choosing the tests that a fit allows, and running them on one set of draws."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._core.dealt_sets import DealtSets
from .._core.nulls import Null, QuickRandomization
from .._core.p_values import q_values
from .._core.random_sets import RandomSets, computed_chances
from .._core.resampling import AUTO_LOOKS, LAST, PILOT, Job, Significance, run_test
from .._core.set_tests import PAPER, STUDENTIZED, PaperTest, ThreeTests
from .._core.statistics import MeanStatistic, SetStatistic, Tails
from .._support.progress import progress_bar
from .study import Study


class NullSource(NamedTuple):
    """Where a fit's null draws come from."""

    #: "permutation", "rotation" or "randomization".
    null_model: str
    #: Takes the places of the genes to draw, the seed, and the longest listing allowed.
    make: Callable[[np.ndarray, int, int], Null]
    #: A set must beat random sets as well as the draws. For a mean, that is the studentized test.
    must_beat_random_sets: bool = False
    #: The samples, where the draws are arrangements of them.
    study: Study | None = None


class DrawSettings(NamedTuple):
    """The parameters of a test that decide the p-values."""

    n_permutations: int | str
    alternative: str
    fdr: float
    keep_null: bool
    n_jobs: int | None
    progress: bool | str
    seed: int
    pool: bool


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
    settings: DrawSettings,
    source: NullSource,
    genes: np.ndarray,
    z: np.ndarray,
    statistic: SetStatistic,
) -> Tested:
    """Test the sets. The statistic's rows are the scores `z`, at the places `genes`."""
    looks = AUTO_LOOKS if settings.n_permutations == "auto" else (int(settings.n_permutations),)
    null = source.make(genes, settings.seed, looks[-1])
    # A full listing gives the same results whatever the seed, and so must its random sets.
    seed = settings.seed if null.n_listed is None else 0
    paper_test, dealt = PaperTest(statistic, settings.alternative), QuickRandomization(z, seed)

    means = studentizable(statistic, source.null_model)
    if means is None and settings.pool:
        assert isinstance(statistic, MeanStatistic)
        job = Job(null, paper_test, keep_null=settings.keep_null)
        return Tested(_against_computed_sets(job, statistic, z, looks, settings), PAPER)
    if means is None:
        dealt_sets = DealtSets(paper_test, z, dealt) if source.must_beat_random_sets else None
        job = Job(null, paper_test, PAPER, dealt_sets, settings.keep_null)
    else:
        tests = ThreeTests(means, settings.alternative, mirrored=source.null_model == "rotation")
        leading = STUDENTIZED if source.must_beat_random_sets else PAPER
        computed = computed_chances(means, z, settings.alternative) if settings.pool else None
        to_draw = True if computed is None else ~computed.is_accurate
        random_sets = RandomSets(means, z, tests.sides, seed, to_draw) if np.any(to_draw) else None
        job = Job(null, tests, leading, random_sets, settings.keep_null, computed)
    significance = _run(job, z, looks, settings)
    if source.must_beat_random_sets:
        significance = _with_random_families(significance, dealt, paper_test, z, settings)
    if means is None:
        return Tested(significance, PAPER)
    observed = tests.summarize(z.reshape(-1, 1))
    return Tested(significance, leading, tests.studentized(observed, significance.null_moments))


def _run(job: Job, z: np.ndarray, looks: tuple[int, ...], settings: DrawSettings) -> Significance:
    with progress_bar(settings.progress) as report:
        return run_test(job, z.reshape(-1, 1), looks, settings.fdr, settings.n_jobs, report)


def _against_computed_sets(
    job: Job,
    statistic: MeanStatistic,
    z: np.ndarray,
    looks: tuple[int, ...],
    settings: DrawSettings,
) -> Significance:
    """Put the computed chances in place of a test that draws nothing but random sets."""
    computed = computed_chances(statistic, z, settings.alternative)
    # The family-wise p-value still needs draws, but no further look would change a call.
    drawn = _run(job, z, looks[:1] if computed.is_accurate.all() else looks, settings)
    p = computed.with_drawn(drawn.p_values)
    too_close = np.zeros_like(computed.is_accurate) if len(looks) > 1 else None
    if drawn.too_close is not None:
        too_close = drawn.too_close & ~computed.is_accurate
    p_fwer = np.maximum(drawn.p_fwer, p[PAPER])
    return drawn._replace(p_values=p, q_values=q_values(p), p_fwer=p_fwer, too_close=too_close)


def _with_random_families(
    result: Significance, dealt: Null, test: PaperTest, z: np.ndarray, settings: DrawSettings
) -> Significance:
    """Make the family-wise p-value hold against random sets too, as the studentized p-value does.

    That needs all sets drawn together, with their overlaps, which is slower than a running sum.
    But a family-wise p-value need not be small, so a tenth of the draws is enough.
    """
    looks = (max(PILOT, result.n_draws // 10),)
    random = _run(Job(dealt, test), z, looks, settings._replace(progress=False))
    p_fwer = np.max([result.p_fwer, random.p_fwer, result.p_values[LAST]], axis=0)
    return result._replace(p_fwer=p_fwer)
