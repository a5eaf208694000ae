"""The test itself: draw null batches on the workers and count those that reach the observed.

There is one path for null draws, and it works a batch at a time, with the draws as the vector axis:

1. `nulls` draws the outcomes, and a gene score turns them into z in float32.
2. `set_tests` turns z into each set's values.
3. `counting` keeps counts and drops the values, so memory does not grow with the draws.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple, Protocol

import numpy as np

from .compiled import kernel
from .counting import Bars, Tally, count_extremes
from .design import reciprocal
from .nulls import BATCH, TIE, Null
from .p_values import p_values, q_values, too_close
from .random_sets import RANDOM_SET_BATCH, ComputedChances
from .set_tests import PAPER, NullMoments, SetTests, TestedValues
from .workers import Workers

#: The numbers of draws at which ``n_permutations="auto"`` looks whether it can stop.
AUTO_LOOKS = tuple(2**power for power in range(13, 21))
#: The first draws are held until they have given each set's null mean and deviation.
PILOT = 8 * BATCH
#: The place of the test that random sets are a condition of: the studentized one, if there is one.
LAST = -1
# The chance that any set that "auto" calls settled is called wrongly.
_AUTO_RISK = 0.01
# Short tasks keep the progress bar moving and let Ctrl-C through.
_TASK_SECONDS = 0.25
# The fewest random sets beside a full listing, however short that is.
_RANDOM_SETS_BESIDE_LISTING = 10 * RANDOM_SET_BATCH


class RandomSetCounter(Protocol):
    """Random sets of the observed scores."""

    def count(self, first: int, end: int) -> np.ndarray:
        """Count, for each set, the draws that reach its score. `first` begins a batch."""


class Job(NamedTuple):
    """What a worker needs to draw null values of the sets."""

    null: Null
    tests: SetTests
    #: The test that gets a family-wise p-value, and that decides when "auto" stops.
    leading: int = PAPER
    #: The `LAST` test's second condition.
    random_sets: RandomSetCounter | None = None
    keep_null: bool = False
    #: Makes the `LAST` test the pooled one. `random_sets` then serves only where these fall short.
    computed: ComputedChances | None = None


class Significance(NamedTuple):
    """The tests' results. `p_fwer` and `too_close`, which needs several looks, are the leader's."""

    #: Tests by sets.
    p_values: np.ndarray
    q_values: np.ndarray
    p_fwer: np.ndarray
    too_close: np.ndarray | None
    n_draws: int
    exact: bool
    null_moments: NullMoments
    #: The paper's scores, draws by sets.
    null_scores: np.ndarray | None


class _Pilot(NamedTuple):
    batches: list[Any]
    null_moments: NullMoments
    batch_seconds: float


class _Counted(NamedTuple):
    tally: Tally
    kept_scores: list[np.ndarray]


def run_test(
    job: Job,
    z: np.ndarray,
    looks: tuple[int, ...],
    fdr: float,
    n_jobs: int | None,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> Significance:
    """Draw up to each of `looks` in turn, until every call at `fdr` is settled.

    `z` is the observed column. `report` is told the number of draws made, and the number aimed at.
    """
    exact, may_stop = job.null.n_listed is not None, len(looks) > 1
    looks = looks if job.null.n_listed is None else (job.null.n_listed,)
    workers = Workers(job, n_jobs)
    observed = job.tests.summarize(z)

    pilot = _run_pilot(job, workers, observed, looks[0], report)
    null = pilot.null_moments
    values, bars = job.tests.tested(null, job.null.dtype), _set_bars(job, observed, null)
    tally, kept_scores = _count(job, pilot.batches, values, bars)
    pilot.batches.clear()

    n_random, n_reaching, unsettled = 0, np.zeros_like(tally.n_family), None
    for look in looks:
        spans = _spans(tally.n_draws, look, BATCH, pilot.batch_seconds, workers.count)
        tasks = ((_draw_and_count, *span, values, bars) for span in spans)
        # In the same round, so that these short tasks fill the workers' last gaps.
        aim = max(look, _RANDOM_SETS_BESIDE_LISTING) if exact else look
        spans = _spans(n_random, aim, RANDOM_SET_BATCH, pilot.batch_seconds, workers.count)
        random_tasks = [(_count_random_sets, *span) for span in spans] if job.random_sets else []
        n_random = aim
        for part in workers.map(_run_task, chain(tasks, random_tasks)):
            if isinstance(part, _Counted):
                tally.add(part.tally)
                kept_scores += part.kept_scores
                report(tally.n_draws, look)
            else:
                n_reaching += part
        if may_stop:
            risk = _AUTO_RISK / len(looks)
            unsettled = _unsettled(job, tally, n_reaching, n_random, fdr, risk)
            if not unsettled.any():
                break

    p = p_values(tally.n_extreme, tally.n_draws, exact)
    p_random = p_values(n_reaching, n_random, exact=False)
    if job.computed is not None:
        observed_values = job.tests.tested(null, np.float64)(observed)[LAST, :, 0]
        p_pooled = _pooled_p_values(tally, observed_values, bars.least[LAST], exact)
        p[LAST] = np.maximum(p_pooled, job.computed.with_drawn(p_random))
    elif job.random_sets is not None:
        p[LAST] = np.maximum(p[LAST], p_random)
    p_fwer = p_values(tally.n_family, tally.n_draws, exact)
    null_scores = np.hstack(kept_scores).T if job.keep_null else None
    return Significance(p, q_values(p), p_fwer, unsettled, tally.n_draws, exact, null, null_scores)


def _run_pilot(
    job: Job, workers: Workers, observed: Any, n_draws: int, report: Callable[[int, int], None]
) -> _Pilot:
    batches, totals, quickest = [], np.zeros((3, 1)), np.inf
    starts = range(0, min(PILOT, n_draws), BATCH)
    for sums, powers, seconds in workers.map(_draw_pilot, ((start, n_draws) for start in starts)):
        batches.append(sums)
        totals, quickest = totals + powers, min(quickest, seconds)
        report(min(len(batches) * BATCH, n_draws), n_draws)
    if job.null.n_listed is None:
        # With the observed value among them, the moments favour neither it nor the draws.
        totals += _power_sums(job.tests.watched(observed))
    else:
        # They take in the whole listing, so that its order cannot matter. Spans of a fixed length
        # round alike on any number of workers.
        spans = ((first, min(first + PILOT, n_draws)) for first in range(PILOT, n_draws, PILOT))
        totals += sum(workers.map(_draw_power_sums, spans))
    mean, mean_square = totals[1:] / totals[0]
    return _Pilot(batches, NullMoments(mean, np.maximum(mean_square - mean**2, 0)), quickest)


def _set_bars(job: Job, observed: Any, null: NullMoments) -> Bars:
    dtype = job.null.dtype
    tested = rounded = job.tests.tested(null, np.float64)(observed)[..., 0]
    # Whatever rounding does to a draw of the observed outcome, that draw must count.
    if (z := job.null.observed()) is not None:
        rounded = job.tests.tested(null, dtype)(job.tests.summarize(z))[..., 0]
    units = job.tests.units(observed)
    least = np.minimum(tested, rounded) - TIE[dtype] * (units + np.abs(tested))

    n_sets = tested.shape[1]
    center, inverse_scale = np.zeros(n_sets), np.ones(n_sets)  # T is on a common scale already.
    if job.leading == PAPER:
        center, inverse_scale = null.mean[:n_sets], reciprocal(np.sqrt(null.variance[:n_sets]))
    return Bars(
        least.astype(dtype, order="C"),
        job.leading,
        center.astype(dtype),
        inverse_scale.astype(dtype),
        pooled=job.computed is not None,
    )


def _pooled_p_values(
    tally: Tally, observed: np.ndarray, bars: np.ndarray, exact: bool
) -> np.ndarray:
    """Return the share of all sets' values that reach each bar, the observed ones among them."""
    n_sets = len(bars)
    if exact:
        return tally.n_pooled / (n_sets * tally.n_draws)
    n_observed = n_sets - np.searchsorted(np.sort(observed), bars)
    return (tally.n_pooled + n_observed) / (n_sets * (tally.n_draws + 1))


def _unsettled(
    job: Job, tally: Tally, n_reaching: np.ndarray, n_random: int, fdr: float, risk: float
) -> np.ndarray:
    n_extreme, exact = tally.n_extreme[job.leading], job.null.n_listed is not None
    leader_is_last = job.leading == len(tally.n_extreme) - 1
    floor = np.zeros(len(n_extreme))
    if job.computed is not None:
        # The sets of one draw are not independent, so a draw still counts as one trial.
        n_extreme = tally.n_pooled / len(n_extreme)
        floor = job.computed.with_drawn(floor)
    if job.random_sets is None or not leader_is_last:
        if exact:
            return np.zeros(len(n_extreme), dtype=bool)
        return too_close(n_extreme, tally.n_draws, fdr, risk, floor)
    if exact:
        floor = np.maximum(floor, n_extreme / tally.n_draws)
        return too_close(n_reaching, n_random, fdr, risk, floor)
    # The p-value is the larger of two, and each of their intervals takes half of the risk.
    return too_close(np.maximum(n_extreme, n_reaching), tally.n_draws, fdr, risk / 2, floor)


def _spans(
    first: int, end: int, batch: int, batch_seconds: float, n_workers: int
) -> Iterator[tuple[int, int]]:
    """Cut the draws into tasks of whole batches, shorter at the end so that none ends late."""
    longest = int(_TASK_SECONDS / max(batch_seconds, 1e-6))
    while first < end:
        share = (end - first) // (2 * n_workers * batch)
        stop = min(first + batch * max(min(share, longest), 1), end)
        yield first, stop
        first = stop


def _draw(job: Job, first: int, end: int) -> Iterator[Any]:
    """Summarize each batch from the one that begins at `first`. The last may be cut short."""
    for start in range(first, end, BATCH):
        z = job.null.batch(start // BATCH)
        yield job.tests.summarize(np.ascontiguousarray(z[:, : end - start]))


def _run_task(job: Job, task: Callable[..., Any], *arguments: Any) -> Any:
    return task(job, *arguments)


def _draw_pilot(job: Job, start: int, end: int) -> tuple[Any, np.ndarray, float]:
    began = time.perf_counter()
    sums = next(_draw(job, start, end))
    return sums, _power_sums(job.tests.watched(sums)), time.perf_counter() - began


def _draw_power_sums(job: Job, first: int, end: int) -> np.ndarray:
    return np.sum([_power_sums(job.tests.watched(sums)) for sums in _draw(job, first, end)], axis=0)


def _draw_and_count(job: Job, first: int, end: int, values: TestedValues, bars: Bars) -> _Counted:
    return _count(job, _draw(job, first, end), values, bars)


def _count_random_sets(job: Job, first: int, end: int) -> np.ndarray | int:
    return job.random_sets.count(first, end) if job.random_sets else 0


def _count(job: Job, batches: Iterable[Any], values: TestedValues, bars: Bars) -> _Counted:
    kept_scores = []
    if job.keep_null:
        batches = list(batches)
        kept_scores = [job.tests.tails(sums).score() for sums in batches]
    tally = count_extremes(map(values, batches), bars)
    return _Counted(tally, kept_scores)


def _power_sums(rows: np.ndarray) -> np.ndarray:
    """Return each row's number of values, their sum and their sum of squares."""
    sums = np.empty((3, len(rows)))
    _fill_power_sums(rows, sums)
    return sums


@kernel
def _fill_power_sums(rows: np.ndarray, sums: np.ndarray) -> None:
    for i in range(len(rows)):
        total = squares = 0.0
        for value in rows[i]:
            total += value
            squares += np.float64(value) * value
        sums[0, i], sums[1, i], sums[2, i] = rows.shape[1], total, squares
