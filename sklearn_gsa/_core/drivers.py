"""The genes that drive each set's score."""

import numpy as np

from .statistics import SetIndex

_SHARE = 0.8


def driver_genes(z: np.ndarray, sets: SetIndex, sides: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Find each set's strongest genes on its side, as far as they make up 80% of the side's sum.

    `sides` is 1 for up, -1 for down and 0 for both. Set i gets ``genes[starts[i]:starts[i + 1]]``
    of the returned `starts` and `genes`.
    """
    if sets.weights is not None:
        # A gene weighs differently in each set, so each listing stands in as a gene of its own.
        weighted = z[sets.members] * sets.weights
        listings = SetIndex(sets.starts, np.arange(len(weighted)), None, len(weighted))
        starts, drivers = driver_genes(weighted, listings, sides)
        return starts, sets.members[drivers]
    n_sets, owners = len(sides), sets.owners
    listed = z[sets.members]
    on_side = (listed * sides[owners] >= 0) & (listed != 0)
    # Rounded, so that genes that tie keep their order whatever the last digits.
    strongest = np.argsort(-np.abs(z).astype(np.float32), kind="stable")
    ranks = np.empty_like(strongest)
    ranks[strongest] = np.arange(len(z))
    keys = np.sort(owners[on_side] * len(z) + ranks[sets.members[on_side]])
    owners, genes = keys // len(z), strongest[keys % len(z)]

    shares = np.abs(z[genes])
    shares /= np.bincount(owners, shares, n_sets)[owners]
    before = np.cumsum(shares) - shares
    before -= before[np.searchsorted(owners, owners)]
    needed = before < _SHARE - 1e-9
    return np.searchsorted(owners[needed], np.arange(n_sets + 1)), genes[needed]
