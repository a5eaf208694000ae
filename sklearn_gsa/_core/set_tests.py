"""What is compared with its null draws: the paper's statistic, alone or with two companions.

The companions ask whether a set changes at all, and whether it stands out once studentized. For
each side of the statistic, let D be the set's mean less the basis mean, and V the basis variance:

    T = (D - c) / sqrt(v + max(V - V0, 0) / m)

for a set of m genes, where c and v are D's null mean and variance, and V0 is V's null mean. v is
the noise, with its correlation. The other term is what real effects add if they fall on genes at
random. docs/studentized.md has the reasons.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from .compiled import aligned_empty, kernel
from .design import reciprocal
from .statistics import MeanStatistic, SetStatistic, Tails, WeightedMeans
from .statistics.means import MEAN, STRETCH, VARIANCE, PartMeans, basis_moments
from .statistics.weighted_means import side_means

#: The places of the tests in `TestedValues`.
PAPER, CHANGED, STUDENTIZED = range(3)
# A set that is the whole basis has only rounding for D. Its v is raised to this share of V0.
_LEAST_NOISE = 1e-10


class NullMoments(NamedTuple):
    """The mean and variance, over the first draws, of each row of `SetTests.watched`."""

    mean: np.ndarray
    variance: np.ndarray


class _Noise(NamedTuple):
    """V0, c and v, with a row for each side."""

    basis_variance: np.ndarray
    center: np.ndarray
    variance: np.ndarray


#: Takes what `SetTests.summarize` returns, and gives tests by sets by columns: the values that
#: count against the null where they are large.
TestedValues = Callable[[Any], np.ndarray]


class SetTests(Protocol):
    """Tests that share their draws. `sums` is whatever `summarize` returns."""

    def summarize(self, z: np.ndarray) -> Any:
        """Reduce genes by columns to all that the other methods need."""

    def tails(self, sums: Any) -> Tails:
        """Return the paper's statistic."""

    def watched(self, sums: Any) -> np.ndarray:
        """Return the rows whose `NullMoments` are needed. The paper's tested values come first."""

    def tested(self, null: NullMoments, dtype: type[np.floating]) -> TestedValues:
        """Prepare to compute the tested values from z of this type."""

    def units(self, observed: Any) -> np.ndarray:
        """Return the usual size of the values, by which ties are judged: tests by sets, or by 1."""


class PaperTest:
    """See `SetTests`."""

    def __init__(self, statistic: SetStatistic, alternative: str) -> None:
        self._statistic, self._alternative = statistic, alternative

    def summarize(self, z: np.ndarray) -> Tails:
        """See `SetTests`."""
        return self._statistic(z)

    def tails(self, sums: Tails) -> Tails:
        """See `SetTests`."""
        return sums

    def watched(self, sums: Tails) -> np.ndarray:
        """See `SetTests`."""
        return sums.tested(self._alternative)

    def tested(self, null: NullMoments, dtype: type[np.floating]) -> TestedValues:
        """See `SetTests`."""
        return partial(_paper_values, self._alternative)

    def units(self, observed: Tails) -> np.ndarray:
        """See `SetTests`."""
        if self._statistic.scale_free:
            return np.ones((1, 1))
        return _usual_sizes(self._statistic, observed)[None]


class ThreeTests:
    """See `SetTests`. The statistic must be restandardized.

    With `mirrored`, the negative of each draw is as likely as the draw, so both sides share their
    null moments. That makes the result the same whichever class is called "up".
    """

    def __init__(self, statistic: MeanStatistic, alternative: str, mirrored: bool) -> None:
        self._mirrored = mirrored and statistic.two_tailed
        self._statistic, self._alternative = statistic, alternative
        self.sides = tested_sides(statistic, alternative)

    def summarize(self, z: np.ndarray) -> PartMeans:
        """See `SetTests`."""
        return self._statistic.part_means(z)

    def tails(self, sums: PartMeans) -> Tails:
        """See `SetTests`."""
        positive, negative = sums.positive.copy(), sums.negative.copy()
        return self._statistic.finish(sums._replace(positive=positive, negative=negative))

    def watched(self, sums: PartMeans) -> np.ndarray:
        """Return the paper's values, D for up, D for down, and V for both."""
        parts, dtype = self._statistic.parts, sums.positive.dtype
        basis = basis_moments(sums, parts).astype(dtype)
        expected = self._statistic.random_moments(sums)[MEAN].astype(dtype)
        sides = zip(parts.astype(dtype), expected, strict=True)
        deviations = [p * sums.positive + n * sums.negative - mean for (p, n), mean in sides]
        paper = self.tails(sums).tested(self._alternative)
        return np.vstack([paper, *deviations, basis[VARIANCE]])

    def tested(self, null: NullMoments, dtype: type[np.floating]) -> TestedValues:
        """See `SetTests`."""
        return self._values(self.sides, self._noise(null), dtype)

    def units(self, observed: PartMeans) -> np.ndarray:
        """See `SetTests`."""
        changed = _usual_sizes(self._statistic, self.tails(observed._replace(basis=None)))
        return np.array([np.ones_like(changed), changed, np.ones_like(changed)])

    def studentized(self, sums: PartMeans, null: NullMoments) -> Tails:
        """Return T for each side."""
        noise = self._noise(null)
        up, down = (
            self._values([side, side], noise, np.float64)(sums)[STUDENTIZED] for side in (0, 1)
        )
        return Tails(up, down if self._statistic.two_tailed else None)

    def _values(self, sides: list[int], noise: _Noise, dtype: type[np.floating]) -> TestedValues:
        if isinstance(self._statistic, WeightedMeans):
            return _WeightedValues(self._statistic, sides, noise)
        return _ThreeValues(self._statistic, sides, noise, dtype)

    def _noise(self, null: NullMoments) -> _Noise:
        n_sets = len(self._statistic.sets.sizes)
        center, variance = (moment[n_sets:-2].reshape(2, n_sets) for moment in null)
        basis_variance = null.mean[-2:, None]
        if self._mirrored:
            between_sides = ((center[0] - center[1]) / 2) ** 2
            center, variance, basis_variance = (
                (by_side + by_side[::-1]) / 2 for by_side in (center, variance, basis_variance)
            )
            variance += between_sides
        if isinstance(self._statistic, WeightedMeans):
            basis_variance = self._statistic.profile.variances(basis_variance)[..., 0]
        floor = _LEAST_NOISE * basis_variance + np.finfo(np.float32).tiny
        return _Noise(basis_variance, center, np.maximum(variance, floor))


class _ThreeValues:
    """See `TestedValues`. It holds no sets, as it goes to a worker with every task."""

    def __init__(
        self,
        statistic: MeanStatistic,
        sides: list[int],
        noise: _Noise,
        dtype: type[np.floating],
    ) -> None:
        self._parts = statistic.parts[sides]
        self._shares = (1 / statistic.sets.sizes).astype(dtype)
        self._terms = tuple(term[sides].astype(dtype) for term in (statistic.parts, *noise))

    def __call__(self, sums: PartMeans) -> np.ndarray:
        dtype = sums.positive.dtype
        basis = basis_moments(sums, self._parts).astype(dtype)
        values = aligned_empty((3, *sums.positive.shape), dtype)
        _three_values(sums.positive, sums.negative, basis, self._shares, self._terms, values)
        return values


class _WeightedValues:
    """As `_ThreeValues`, where each set has a basis mean and variance that suit its weights."""

    def __init__(self, statistic: WeightedMeans, sides: list[int], noise: _Noise) -> None:
        self._profile, self._parts, self._sides = statistic.profile, statistic.parts, sides
        self._sizes = statistic.sets.sizes[:, None]
        self._noise = [term[sides, :, None] for term in noise]

    def __call__(self, sums: PartMeans) -> np.ndarray:
        null_variance, center, noise = self._noise
        moments = self._profile.moments(sums, self._parts)[:, self._sides]
        means = side_means(sums, self._parts[self._sides])
        deviations = means - moments[MEAN]
        excess = np.maximum(moments[VARIANCE] - null_variance, 0)
        values = aligned_empty((3, *sums.positive.shape), sums.positive.dtype)
        values[PAPER] = (deviations * moments[STRETCH]).max(axis=0)
        values[CHANGED] = means.max(axis=0)
        spread = np.sqrt(noise + excess / self._sizes)
        values[STUDENTIZED] = ((deviations - center) / spread).max(axis=0)
        return values


def tested_sides(statistic: MeanStatistic, alternative: str) -> list[int]:
    """Return the two sides, 0 for up and 1 for down, of which the larger is tested."""
    if not statistic.two_tailed:
        return [0, 0]
    return {"two-sided": [0, 1], "up": [0, 0], "down": [1, 1]}[alternative]


def _paper_values(alternative: str, tails: Tails) -> np.ndarray:
    return tails.tested(alternative)[None]


def _usual_sizes(statistic: SetStatistic, tails: Tails) -> np.ndarray:
    """Return the median size of a score, in the units of each set's weights if it has any."""
    scales = np.ones(1)
    if isinstance(statistic, WeightedMeans):
        scales = statistic.profile.size.sum(axis=0)
    return np.median(np.abs(tails.score()[:, 0]) * reciprocal(scales)) * scales


@kernel
def _three_values(
    positive: np.ndarray,
    negative: np.ndarray,
    basis: np.ndarray,
    shares: np.ndarray,
    terms: tuple,
    values: np.ndarray,
) -> None:
    """Fill in each test's larger side. A loop for each lets the compiler vectorize them."""
    parts, null_variance, center, noise = terms
    mean, stretch = basis[MEAN], basis[STRETCH]
    first_of_p, first_of_n = parts[0, 0], parts[0, 1]
    second_of_p, second_of_n = parts[1, 0], parts[1, 1]
    n_columns = positive.shape[1]
    first, second = np.empty(n_columns, values.dtype), np.empty(n_columns, values.dtype)
    excess = np.empty((2, n_columns), values.dtype)
    for side in range(2):
        for j in range(n_columns):
            excess[side, j] = max(basis[VARIANCE, side, j] - null_variance[side, 0], 0)
    for s in range(len(positive)):
        for j in range(n_columns):
            first[j] = first_of_p * positive[s, j] + first_of_n * negative[s, j]
            second[j] = second_of_p * positive[s, j] + second_of_n * negative[s, j]
        for j in range(n_columns):
            values[CHANGED, s, j] = max(first[j], second[j])
        for j in range(n_columns):
            first[j] -= mean[0, j]
            second[j] -= mean[1, j]
        for j in range(n_columns):
            values[PAPER, s, j] = max(first[j] * stretch[0, j], second[j] * stretch[1, j])
        share, first_center, second_center = shares[s], center[0, s], center[1, s]
        first_noise, second_noise = noise[0, s], noise[1, s]
        for j in range(n_columns):
            values[STUDENTIZED, s, j] = max(
                (first[j] - first_center) / np.sqrt(first_noise + share * excess[0, j]),
                (second[j] - second_center) / np.sqrt(second_noise + share * excess[1, j]),
            )
