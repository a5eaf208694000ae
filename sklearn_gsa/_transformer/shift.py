"""The check behind `ShiftWarning`: which cells of X it looks at, and what it says."""

from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from .._core.features.shift import Profile, Shift, assumed_profile, find_shift, learn_profile
from .._inputs.chunks import Cells, take_cells
from .._support.messages import count, examples, warn
from ..exceptions import ShiftWarning

# Enough to judge by, and few enough to cost little beside the scoring.
_MOST_GENES = 512
_MOST_SAMPLES = 128
# A gene that is always the highest would otherwise make any change look endless.
_LEAST_RANK_DEVIATION = 0.01


class ScaleCheck(NamedTuple):
    """The probe `genes`, as places among the fitted genes, and their training profile.

    Features that rank within a sample do not mind its scale, but they do mind a platform that puts
    the genes in another order. For them the check is on ranks, by `rank_moments`.
    """

    genes: np.ndarray
    profile: Profile
    rank_moments: np.ndarray | None = None

    @classmethod
    def learn(
        cls, values: Any, columns: np.ndarray, mean: np.ndarray, scale: np.ndarray, used: np.ndarray
    ) -> Self:
        """Learn from samples that have fitted gene k in ``columns[k]``."""
        genes = _probe_genes(scale, used)
        rows = _some(np.arange(values.shape[0]), _MOST_SAMPLES)
        z = (take_cells(values, Cells(rows, columns[genes])) - mean[genes]) / scale[genes]
        return cls(genes, learn_profile(z, mean[genes], scale[genes], values.shape[0]))

    @classmethod
    def learn_ranks(cls, values: Any, used: np.ndarray) -> Self:
        """Learn from the training samples where each probe gene ranks among the others."""
        genes, rows = _some(used, _MOST_GENES), _some(np.arange(values.shape[0]), _MOST_SAMPLES)
        ranks = _relative_ranks(take_cells(values, Cells(rows, genes)))
        mean = ranks.mean().fillna(0.5).to_numpy()
        scale = np.fmax(ranks.std().to_numpy(), _LEAST_RANK_DEVIATION)
        profile = learn_profile((ranks.to_numpy() - mean) / scale, mean, scale, len(rows))
        return cls(genes, profile, np.array([mean, scale]))

    @classmethod
    def assume(cls, scale: np.ndarray, used: np.ndarray) -> Self:
        """Make do without the training samples, for a model from an earlier release."""
        genes = _probe_genes(scale, used)
        return cls(genes, assumed_profile(len(genes)))

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        """Undo `to_dict`."""
        profile = Profile(*(stored[field] for field in Profile._fields))
        return cls(stored["genes"], profile, stored.get("rank_moments"))

    def to_dict(self) -> dict[str, Any]:
        """Return plain data, fit for a pickle."""
        return {"genes": self.genes, "rank_moments": self.rank_moments, **self.profile._asdict()}

    def cells(self, n_samples: int, columns: np.ndarray) -> Cells:
        """Choose what to look at, in an X that has fitted gene k in ``columns[k]``, or lacks it."""
        return Cells(_some(np.arange(n_samples), _MOST_SAMPLES), columns[self.genes])

    def warn_if_shifted(
        self, values: np.ndarray, mean: np.ndarray, scale: np.ndarray, samples: pd.Index
    ) -> None:
        """Judge the `values` of the `cells`, which come from these `samples`."""
        if self.rank_moments is None:
            z = (values - mean[self.genes]) / scale[self.genes]
        else:
            z = (_relative_ranks(values).to_numpy() - self.rank_moments[0]) / self.rank_moments[1]
        z[np.isinf(z)] = np.nan  # Allowed in a gene that no feature uses.
        if shift := find_shift(z, self.profile):
            warn(_describe(shift, samples), ShiftWarning)


def _probe_genes(scale: np.ndarray, used: np.ndarray) -> np.ndarray:
    """Prefer the genes that the features use: a new X may have no others."""
    usable = ~np.isnan(scale)
    chosen = _some(used[usable[used]], _MOST_GENES)
    usable[used] = False
    return np.union1d(chosen, _some(np.flatnonzero(usable), _MOST_GENES - len(chosen)))


def _relative_ranks(values: np.ndarray) -> pd.DataFrame:
    """Rank each row's values between 0 and 1, leaving NaN out."""
    ranks = pd.DataFrame(values).rank(axis=1)
    return (ranks - 0.5).div(ranks.count(axis=1), axis=0)


def _some(places: np.ndarray, most: int) -> np.ndarray:
    """Draw the same places every time. Even steps could fall in with alternating classes."""
    if len(places) <= most:
        return places
    return np.sort(np.random.default_rng(0).choice(places, most, replace=False))


def _describe(shift: Shift, samples: pd.Index) -> str:
    findings = []
    if shift.offset is not None:
        findings.append(
            f"the typical gene's mean has moved by {shift.offset:.2g} standard deviations"
        )
    if shift.spread is not None:
        findings.append(f"the typical gene varies {shift.spread:.2g} times as much")
    if not findings:
        far = samples[shift.far]
        findings.append(
            f"{count(len(far), 'sample is', 'samples are')} far from them in most genes "
            f"({examples(far, 3)})"
        )
    return (
        f"X is not on the scale of the samples that the model was standardized on: "
        f"{' and '.join(findings)}. Its scores and predictions may be confident and wrong. Check "
        "that X was normalized in the same way. For another platform, laboratory or cohort, use "
        "sklearn_gsa.adapt(model, reference) with 15 or more unlabelled samples from there."
    )
