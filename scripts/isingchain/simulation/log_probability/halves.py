"""P_st of up to 31 links, roughly and quickly: a dot product of two tabulated half-chains.

All terms are positive, so single precision is good to 4e-7. It makes a row one cache line.
"""

import functools

import numpy as np
from numpy.typing import NDArray

from isingchain.exact.stationary.matrix_product import half_products
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain
from isingchain.simulation.machine.compiling import kernel
from isingchain.simulation.machine.lanes import LINE, aligned_zeros
from isingchain.simulation.machine.logarithm import logarithms
from isingchain.simulation.machine.vectors import dot_product, lines_of
from isingchain.simulation.sliced.readout import AnyIntegers, Paths, state_indices

MAX_SITES = 2 * LINE - 1
_UNIT = 2.0**60  # of each half, so that single precision holds any P_st that can be drawn

Table = NDArray[np.float32]


def entropy_change(chain: Chain, paths: Paths) -> Floats:
    """ln P_st(start) - ln P_st(end)."""
    middle, ratios = chain.sites // 2, np.empty(len(paths.transferred))
    halves = slice(middle), slice(middle, None)
    start_1, start_2, end_1, end_2 = (
        state_indices(links, h) for links in paths[:2] for h in halves
    )
    _ratios(*_tables(chain), start_1, start_2, end_1, end_2, ratios)
    return logarithms(ratios)


@functools.lru_cache(maxsize=2)
def _tables(chain: Chain) -> tuple[Table, Table]:
    """[half-chain, level], with each level scaled so that no entry exceeds the unit."""
    left, right = half_products(chain)
    scale = left.max(axis=0)
    tables = tuple(aligned_zeros((n, LINE), np.float32) for n in (len(left), right.shape[1]))
    tables[0][:, : len(scale)] = _UNIT * left / np.where(scale > 0, scale, 1)
    tables[1][:, : len(scale)] = _UNIT * right.T * scale
    return tables[0], tables[1]


@kernel
def _ratios(
    left: Table,
    right: Table,
    start_1: AnyIntegers,
    start_2: AnyIntegers,
    end_1: AnyIntegers,
    end_2: AnyIntegers,
    ratios: Floats,
) -> None:
    lefts, rights = lines_of(left), lines_of(right)
    for k in range(len(ratios)):
        start = dot_product(lefts[start_1[k]], rights[start_2[k]])
        ratios[k] = np.float64(start) / dot_product(lefts[end_1[k]], rights[end_2[k]])
