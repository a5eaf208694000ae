"""An argsort of long rows, by radix. NumPy's takes five times as long on some processors."""

import numpy as np

from .compiled import kernel

_N_BYTES, _BYTE_VALUES = 4, 256


def argsort_rows(values: np.ndarray) -> np.ndarray:
    """Argsort each row of a C-ordered matrix without NaN."""
    starts = np.arange(len(values) + 1) * values.shape[1]
    return argsort_runs(values.ravel(), starts).reshape(values.shape)


def argsort_runs(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Argsort each of ``values[starts[i]:starts[i + 1]]``, counting from its own start."""
    with np.errstate(over="ignore", under="ignore"):
        bits = values.astype(np.float32, copy=False).view(np.uint32)
    orders = np.empty(len(values), np.uint32)
    _sort_by_bits(bits, starts, orders)
    if values.dtype != np.float32:
        _sort_near_ties(values, bits.view(np.float32), starts, orders)
    return orders


@kernel
def _sort_by_bits(bits: np.ndarray, starts: np.ndarray, orders: np.ndarray) -> None:
    """Sort by one byte after another. An item is a key in its high half, and a place in its low."""
    longest = 0
    for run in range(len(starts) - 1):
        longest = max(longest, starts[run + 1] - starts[run])
    items, spare = np.empty(longest, np.uint64), np.empty(longest, np.uint64)
    places = np.empty((_N_BYTES, _BYTE_VALUES), np.uint32)
    last_byte = np.uint64(_BYTE_VALUES - 1)
    for run in range(len(starts) - 1):
        first, size = starts[run], starts[run + 1] - starts[run]
        places[:] = 0
        for k in range(size):
            # As unsigned numbers, floats are in order once the negative ones are turned over.
            value = np.uint64(bits[first + k])
            key = value ^ np.uint64(0xFFFFFFFF if value >> np.uint64(31) else 0x80000000)
            items[k] = key << np.uint64(32) | np.uint64(k)
            for byte in range(_N_BYTES):
                places[byte, key >> np.uint64(8 * byte) & last_byte] += 1
        for byte in range(_N_BYTES if size else 0):
            shift, next_place = np.uint64(32 + 8 * byte), places[byte]
            if next_place[items[0] >> shift & last_byte] == size:
                continue  # All are alike in this byte, as small counts are in the low ones.
            n_before = 0
            for bucket in range(_BYTE_VALUES):
                next_place[bucket], n_before = n_before, n_before + next_place[bucket]
            for k in range(size):
                digit = items[k] >> shift & last_byte
                spare[next_place[digit]] = items[k]
                next_place[digit] += 1
            items, spare = spare, items
        for k in range(size):
            orders[first + k] = np.uint32(items[k])


@kernel
def _sort_near_ties(
    values: np.ndarray, rounded: np.ndarray, starts: np.ndarray, orders: np.ndarray
) -> None:
    """Put in order the values that float32 cannot tell apart."""
    for run in range(len(starts) - 1):
        span = slice(starts[run], starts[run + 1])
        exact, near, order = values[span], rounded[span], orders[span]
        k = 1
        while k < len(order):
            if exact[order[k]] < exact[order[k - 1]]:
                first = k - 1
                while first > 0 and near[order[first - 1]] == near[order[k]]:
                    first -= 1
                while k + 1 < len(order) and near[order[k + 1]] == near[order[k]]:
                    k += 1
                _heapsort(exact, order[first : k + 1])
            k += 1


@kernel
def _heapsort(values: np.ndarray, order: np.ndarray) -> None:
    """Sort `order` by `values` in place. numba's own argsort takes seconds to compile."""
    size, root = len(order), len(order) // 2
    while size > 1:
        if root:
            root -= 1
        else:
            size -= 1
            order[0], order[size] = order[size], order[0]
        parent = root
        while 2 * parent + 1 < size:
            child = 2 * parent + 1
            if child + 1 < size and values[order[child + 1]] > values[order[child]]:
                child += 1
            if values[order[child]] <= values[order[parent]]:
                break
            order[parent], order[child] = order[child], order[parent]
            parent = child
