"""The test itself: draw null batches on the workers and count those that reach the observed.

There is one path for null draws, and it works a batch at a time, with the draws as the vector axis:

1. `nulls` draws the outcomes, and a gene score turns them into z in float32.
2. A set statistic turns z into each set's values.
3. This module keeps counts and drops the values, so memory does not grow with the draws.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .compiled import kernel
from .design import reciprocal
from .nulls import BATCH, TIE, Null
from .p_values import p_values, q_values, too_close
from .statistics import SetStatistic, Tails
from .workers import Workers

#: The numbers of draws at which ``n_permutations="auto"`` looks whether it can stop.
AUTO_LOOKS = tuple(2**power for power in range(13, 21))
# The chance that any set that "auto" calls settled is called wrongly.
_AUTO_RISK = 0.01
# The first draws are held until they have given each set's null mean and deviation.
_PILOT = 8 * BATCH
# Short tasks keep the progress bar moving and let Ctrl-C through.
_TASK_SECONDS = 0.25


class Job(NamedTuple):
    """What a worker needs to draw null values of the sets."""

    null: Null
    statistic: SetStatistic
    alternative: str
    keep_null: bool


class Draws(NamedTuple):
    """One batch, sets by draws: the tested values, and the signed scores if they are kept."""

    tested: np.ndarray
    scores: np.ndarray | None
    seconds: float


class Bars(NamedTuple):
    """What a set's null value must reach, and how to put it on the scale common to all sets."""

    least: np.ndarray
    center: np.ndarray
    inverse_scale: np.ndarray

    def on_common_scale(self, values: np.ndarray) -> np.ndarray:
        """Standardize one value a set."""
        return (values - self.center) * self.inverse_scale


@dataclass
class Tally:
    """For each set, the draws in which it, or the largest of all sets, reached its bar."""

    n_draws: int
    n_extreme: np.ndarray
    n_family: np.ndarray
    scores: list[np.ndarray]

    def add(self, other: "Tally") -> None:
        """Take in further draws."""
        self.n_draws += other.n_draws
        self.n_extreme += other.n_extreme
        self.n_family += other.n_family
        self.scores += other.scores


class Significance(NamedTuple):
    """A test's result, one value a set. `too_close` needs several looks."""

    p_value: np.ndarray
    q_value: np.ndarray
    p_fwer: np.ndarray
    too_close: np.ndarray | None
    n_draws: int
    exact: bool
    #: Draws by sets.
    null_scores: np.ndarray | None


def run_test(
    job: Job,
    observed: Tails,
    looks: tuple[int, ...],
    fdr: float,
    n_jobs: int | None,
    report: Callable[[int, int], None],
) -> Significance:
    """Draw up to each of `looks` in turn, until every call at `fdr` is settled.

    `report` is told the number of draws made, and the number aimed at.
    """
    exact = job.null.n_listed is not None
    unsettled = np.zeros(len(observed.up), dtype=bool) if len(looks) > 1 else None
    looks = looks if job.null.n_listed is None else (job.null.n_listed,)
    workers = Workers(job, n_jobs)

    pilot: list[Draws] = []
    starts = range(0, min(_PILOT, looks[0]), BATCH)
    for draws in workers.map(_draw, ((start, looks[0]) for start in starts)):
        pilot.append(draws)
        report(min(len(pilot) * BATCH, looks[0]), looks[0])
    batch_seconds = min(draws.seconds for draws in pilot)
    moments = _moments(draws.tested for draws in pilot)
    if exact:  # The scale takes in the whole listing, so that its order cannot matter.
        rest = _spans(_PILOT, looks[0], batch_seconds, workers.count)
        moments += sum(workers.map(_draw_moments, rest))
    else:  # With the observed value among them, the scale favours neither it nor the draws.
        moments += _moments([observed.tested(job.alternative)])
    bars = _set_bars(job, observed, moments)
    tally = _count(pilot, bars)
    del pilot

    for look in looks:
        spans = _spans(tally.n_draws, look, batch_seconds, workers.count)
        for part in workers.map(_draw_and_count, ((*span, bars) for span in spans)):
            tally.add(part)
            report(tally.n_draws, look)
        if len(looks) > 1:
            unsettled = too_close(tally.n_extreme, look, fdr, _AUTO_RISK / len(looks))
            if not unsettled.any():
                break
    p_value = p_values(tally.n_extreme, tally.n_draws, exact)
    return Significance(
        p_value,
        q_values(p_value),
        p_values(tally.n_family, tally.n_draws, exact),
        unsettled,
        tally.n_draws,
        exact,
        np.hstack(tally.scores).T if job.keep_null else None,
    )


def _spans(first: int, end: int, batch_seconds: float, n_workers: int) -> Iterator[tuple[int, int]]:
    """Cut the draws into tasks of whole batches, shorter at the end so that none ends late."""
    longest = int(_TASK_SECONDS / max(batch_seconds, 1e-6))
    while first < end:
        share = (end - first) // (2 * n_workers * BATCH)
        stop = min(first + BATCH * max(min(share, longest), 1), end)
        yield first, stop
        first = stop


def _draw(job: Job, start: int, end: int) -> Draws:
    """Draw the batch that begins at `start`, cut short if it passes `end`."""
    began = time.perf_counter()
    z = job.null.batch(start // BATCH)
    tails = job.statistic(np.ascontiguousarray(z[:, : end - start]))
    scores = tails.score() if job.keep_null else None
    return Draws(tails.tested(job.alternative), scores, time.perf_counter() - began)


def _draw_and_count(job: Job, first: int, end: int, bars: Bars) -> Tally:
    return _count((_draw(job, start, end) for start in range(first, end, BATCH)), bars)


def _draw_moments(job: Job, first: int, end: int) -> np.ndarray:
    return _moments(_draw(job, start, end).tested for start in range(first, end, BATCH))


def _moments(batches: Iterable[np.ndarray]) -> np.ndarray:
    """Return three rows: each set's number of values, their sum and their sum of squares."""
    totals = np.zeros((3, 1))
    for batch in batches:
        values = batch.astype(float)
        sums = values.shape[1], values.sum(axis=1), np.einsum("ij,ij->i", values, values)
        totals = totals + np.broadcast_arrays(*sums)
    return totals


def _set_bars(job: Job, observed: Tails, moments: np.ndarray) -> Bars:
    dtype = job.null.dtype
    tested = rounded = observed.tested(job.alternative)
    # Whatever rounding does to a draw of the observed outcome, that draw must count.
    if (z := job.null.observed()) is not None:
        rounded = job.statistic(z).tested(job.alternative)
    unit = 1.0 if job.statistic.scale_free else np.median(np.abs(observed.score()))
    least = np.minimum(tested, rounded) - TIE[dtype] * (unit + np.abs(tested))
    mean, mean_square = moments[1:] / moments[0]
    deviation = np.sqrt(np.maximum(mean_square - mean**2, 0))
    return Bars(*(row.astype(dtype) for row in (least[:, 0], mean, reciprocal(deviation))))


def _count(batches: Iterable[Draws], bars: Bars) -> Tally:
    n_extreme = np.zeros(len(bars.least), dtype=np.int64)
    maxima, scores = [], []
    for draws in batches:
        maxima.append(np.full(draws.tested.shape[1], -np.inf, dtype=draws.tested.dtype))
        _count_batch(draws.tested, *bars, n_extreme, maxima[-1])
        if draws.scores is not None:
            scores.append(draws.scores)
    largest = np.sort(np.concatenate(maxima))
    n_family = len(largest) - np.searchsorted(largest, bars.on_common_scale(bars.least))
    return Tally(len(largest), n_extreme, n_family, scores)


@kernel
def _count_batch(
    tested: np.ndarray,
    least: np.ndarray,
    center: np.ndarray,
    inverse_scale: np.ndarray,
    n_extreme: np.ndarray,
    maxima: np.ndarray,
) -> None:
    for s in range(len(tested)):
        row, bar, shift, stretch, reached = tested[s], least[s], center[s], inverse_scale[s], 0
        for draw in range(len(row)):
            reached += row[draw] >= bar
            maxima[draw] = max(maxima[draw], (row[draw] - shift) * stretch)
        n_extreme[s] += reached
