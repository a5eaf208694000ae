"""How kernels are compiled, and the memory that they work on.

Compiled code is cached beside the package, else in the user's cache folder, else not at all. A
kernel must not call a kernel of another file: numba would not notice that the other had changed.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numpy.typing import DTypeLike

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums are never reordered, so a column's result does not depend on the columns beside it.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
# BLAS passes over its output more than once, so a product goes in blocks of rows that stay in the
# cache. OpenBLAS does not repack the operands of a block as small as the short one.
_SHORT_BLOCK, _TALL_BLOCK = 48, 768
_MOST_SAMPLES_IN_SHORT_BLOCK = 160


class _ForgivingCache(FunctionCache):
    """Does without a cache that cannot be read or written, as after a crash or on a full disk."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # Unpickling damaged bytes can raise nearly anything.
            try:
                self.flush()
            except OSError:
                self.disable()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def kernel(function: Function) -> Function:
    """Compile on first call, releasing the GIL, and keep the machine code on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    # It raises if neither the install nor the user's cache folder can be written.
    with suppress(RuntimeError):
        compiled._cache = _ForgivingCache(function)  # cache=True would put numba's own here.
    return compiled


def aligned_empty(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Allocate from the start of a cache line. NumPy does not, which splits many vector loads."""
    n_bytes = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(n_bytes + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + n_bytes].view(dtype).reshape(shape)


def aligned_product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Multiply a matrix by a matrix, or by a stack of them, into aligned memory."""
    stack, n_columns = right.shape[:-2], right.shape[-1]
    product = aligned_empty((*stack, len(left), n_columns), left.dtype)
    # Every block reads it again.
    right, given = aligned_empty(right.shape, left.dtype), right
    right[:] = given
    height = _SHORT_BLOCK if left.shape[1] <= _MOST_SAMPLES_IN_SHORT_BLOCK else _TALL_BLOCK
    # The last block takes the remainder too: BLAS would round a lone row in another way.
    n_blocks = max(len(left) // height - 1, 0)
    cut = n_blocks * height
    blocks = product[..., :cut, :].reshape(*stack, n_blocks, height, n_columns)
    np.matmul(
        left[:cut].reshape(n_blocks, height, left.shape[1]), right[..., None, :, :], out=blocks
    )
    np.matmul(left[cut:], right, out=product[..., cut:, :])
    return product
