"""A chunk's samples as dense rows of the fitted genes."""

from collections.abc import Iterator

import numpy as np

from ..moments import Chunk
from .base import Fitted

# Few enough for the rows and their order to stay in the cache.
_BATCH = 16


def batches(chunk: Chunk, fitted: Fitted) -> Iterator[np.ndarray]:
    """Yield a few samples at a time as new float64 arrays, with NaN for an absent gene."""
    absent = np.flatnonzero(fitted.columns < 0)
    for first in range(0, chunk.shape[0], _BATCH):
        rows = chunk[first : first + _BATCH]
        dense = rows if isinstance(rows, np.ndarray) else rows.toarray()
        values = np.asarray(dense, dtype=float, order="C").take(fitted.columns, axis=1)
        values[:, absent] = np.nan
        yield values
