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


class ScaleCheck(NamedTuple):
    """The probe `genes`, as places among the fitted genes, and their training profile."""

    genes: np.ndarray
    profile: Profile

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
    def assume(cls, scale: np.ndarray, used: np.ndarray) -> Self:
        """Make do without the training samples, for a model from an earlier release."""
        genes = _probe_genes(scale, used)
        return cls(genes, assumed_profile(len(genes)))

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        """Undo `to_dict`."""
        return cls(stored["genes"], Profile(*(stored[field] for field in Profile._fields)))

    def to_dict(self) -> dict[str, Any]:
        """Return plain data, fit for a pickle."""
        return {"genes": self.genes, **self.profile._asdict()}

    def cells(self, n_samples: int, columns: np.ndarray) -> Cells:
        """Choose what to look at, in an X that has fitted gene k in ``columns[k]``, or lacks it."""
        return Cells(_some(np.arange(n_samples), _MOST_SAMPLES), columns[self.genes])

    def warn_if_shifted(
        self, values: np.ndarray, mean: np.ndarray, scale: np.ndarray, samples: pd.Index
    ) -> None:
        """Judge the `values` of the `cells`, which come from these `samples`."""
        z = (values - mean[self.genes]) / scale[self.genes]
        z[np.isinf(z)] = np.nan  # Allowed in a gene that no feature uses.
        if shift := find_shift(z, self.profile):
            warn(_describe(shift, samples), ShiftWarning)


def _probe_genes(scale: np.ndarray, used: np.ndarray) -> np.ndarray:
    """Prefer the genes that the features use: a new X may have no others."""
    usable = ~np.isnan(scale)
    chosen = _some(used[usable[used]], _MOST_GENES)
    usable[used] = False
    return np.union1d(chosen, _some(np.flatnonzero(usable), _MOST_GENES - len(chosen)))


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
