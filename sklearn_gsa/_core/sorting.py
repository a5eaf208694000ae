"""A faster argsort."""

import numpy as np


def argsort_rows(values: np.ndarray) -> np.ndarray:
    """Argsort each row, taking values as equal if they differ only in float64's last few bits.

    Those bits carry each value's position through a plain sort, which is twice as fast.
    """
    mask = (1 << values.shape[1].bit_length()) - 1
    keys = values.astype(np.float64).view(np.int64)
    keys &= ~mask
    keys |= np.arange(values.shape[1])
    keys.view(np.float64).sort()
    keys &= mask
    return keys
