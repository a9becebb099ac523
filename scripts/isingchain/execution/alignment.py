"""Arrays that suit the vector instructions."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray


def aligned_empty(shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
    """Starts on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    buffer = np.empty(size + 64, np.uint8)
    offset = -buffer.ctypes.data % 64
    return buffer[offset : offset + size].view(dtype).reshape(shape)


def aligned_zeros(shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
    array = aligned_empty(shape, dtype)
    array.fill(0)
    return array
