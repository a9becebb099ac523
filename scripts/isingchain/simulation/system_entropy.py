"""ΔS of simulated trajectories. Its costly part is the system's, ln P_st(start) - ln P_st(end).

| Spins      | ln P_st comes from                                                           |
| up to 17   | a table of `product`                                                         |
| up to 32   | `halves`, and `product` wherever that leaves the bin in doubt                |
| up to 128  | `expansion`, and `product` likewise                                          |
| any more   | `expansion`                                                                  |

General rates take a table of the exact values, or else `expansion`.
"""

import functools
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

from isingchain.exact.stationary.matrix_product import log_probability
from isingchain.model import binning, entropy, limits
from isingchain.model.arrays import Floats, Integers
from isingchain.model.chain import Chain
from isingchain.model.process import System
from isingchain.model.states import all_occupations
from isingchain.simulation.log_probability import expansion, halves, product
from isingchain.simulation.machine.compiling import inlined, kernel
from isingchain.simulation.sliced.readout import (
    AnyIntegers,
    Paths,
    occupations_of,
    planes_of,
    state_indices,
)

_TABULATED_SITES = 16
_LINKS_AT_ONCE = 2**25
_IN_DOUBT = -(2**31)  # no bin has this index

_bin_index = inlined(binning.bin_index)
_reservoir_entropy = inlined(entropy.reservoir_entropy)


def entropy_bins(chain: System, bin_width: float, paths: Paths) -> AnyIntegers:
    x1, x2 = entropy.scaled_energies(chain)

    def bins_of(
        system: Floats, doubt: float | None = None, lanes: Any = slice(None)
    ) -> AnyIntegers:
        bins = np.empty(len(system), np.int32)
        _bin(x1, x2, bin_width, system, doubt, paths.transferred[lanes], paths.gained[lanes], bins)
        return bins

    if chain.sites <= _TABULATED_SITES or not _has_product(chain):
        return bins_of(system_entropy(chain, paths))
    bins = bins_of(*_estimate(chain, paths))
    if len(doubtful := np.flatnonzero(bins == _IN_DOUBT)):
        bins[doubtful] = bins_of(_by_product_in(chain, paths, doubtful), lanes=doubtful)
    return bins


def system_entropy(chain: System, paths: Paths) -> Floats:
    if chain.sites <= _TABULATED_SITES:
        result = np.empty(len(paths.transferred))
        _differences(_table(chain), state_indices(paths.start), state_indices(paths.end), result)
        return result
    if _has_product(chain):
        return _by_product(chain, paths)
    start, end = (expansion.log_probabilities(chain, links) for links in paths[:2])
    return start - end


def log_probabilities(system: System, occupations: NDArray[np.int8]) -> Floats:
    """ln P_st of states [state, link], likely or not, to about 1e-11."""
    if system.sites <= _TABULATED_SITES:
        return _exact_table(system)[occupations @ (1 << np.arange(system.sites)[::-1])]
    parts = np.array_split(occupations, -(-occupations.size // _LINKS_AT_ONCE))
    logs = (expansion.log_probabilities(system, planes_of(p), 1e-8)[: len(p)] for p in parts)
    return np.concatenate(list(logs))


def _has_product(system: System) -> TypeGuard[Chain]:
    return isinstance(system, Chain) and system.spins <= limits.SLICED_SPINS


def _estimate(chain: Chain, paths: Paths) -> tuple[Floats, float]:
    """The system's ΔS by a shortcut, or NaN, and a doubt that is far above its error."""
    if chain.sites <= halves.MAX_SITES:
        return halves.entropy_change(chain, paths), 1e-5
    start, end = (expansion.rough_log_probabilities(chain, links) for links in paths[:2])
    return start - end, 1e-4


def _by_product(chain: Chain, paths: Paths) -> Floats:
    return product.log_weights(chain, paths.start) - product.log_weights(chain, paths.end)


def _by_product_in(chain: Chain, paths: Paths, lanes: Integers) -> Floats:
    if len(lanes) > len(paths.transferred) // 4:  # picking them out would cost more than it saves
        return _by_product(chain, paths)[lanes]
    start, end = (planes_of(occupations_of(links, lanes)) for links in paths[:2])
    return product.log_weights(chain, start, len(lanes)) - product.log_weights(
        chain, end, len(lanes)
    )


@functools.lru_cache(maxsize=8)
def _exact_table(system: System) -> Floats:
    return log_probability(system, all_occupations(system.sites))


@functools.lru_cache(maxsize=8)
def _table(chain: System) -> Floats:
    if not _has_product(chain):
        return _exact_table(chain)
    return product.log_weights(chain, planes_of(all_occupations(chain.sites)))


@kernel
def _differences(table: Floats, first: AnyIntegers, second: AnyIntegers, result: Floats) -> None:
    for k in range(len(result)):
        result[k] = table[first[k]] - table[second[k]]


@kernel
def _bin(
    x1: float,
    x2: float,
    width: float,
    system: Floats,
    doubt: float | None,
    given: AnyIntegers,
    gained: AnyIntegers,
    bins: AnyIntegers,
) -> None:
    """Marks each ΔS that is within `doubt` of its bin's edge, or is not a number."""
    for k in range(len(bins)):
        delta_s = _reservoir_entropy(x1, x2, given[k], gained[k]) + system[k]
        if doubt is None:
            bins[k] = _bin_index(delta_s, width)
        else:
            low, high = _bin_index(delta_s - doubt, width), _bin_index(delta_s + doubt, width)
            bins[k] = low if low == high else _IN_DOUBT
