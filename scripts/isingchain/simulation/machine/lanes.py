"""The sizes of the vectors that the kernels work on, and arrays that hold them.

The sizes are fixed. LLVM splits a vector over whatever registers the CPU has, so every CPU computes
the same bits.

- A *plane* holds one bit for each of LANES trajectories, which make up a *block*.
- A *batch* holds one float for each of BATCH trajectories.
- A *line* holds LINE float32 of a table.
- *Rows* are consecutive vectors in memory, read and written as `rows[i]`.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

WORDS = 16
LANES = 64 * WORDS
BATCH = 32
LINE = 16

Plane: TypeAlias = Any
Rows: TypeAlias = Any
Planes = NDArray[np.uint64]  # mostly (blocks, planes, WORDS)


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


def zero_planes(blocks: int, planes: int) -> Planes:
    return aligned_zeros((blocks, planes, WORDS), np.uint64)
