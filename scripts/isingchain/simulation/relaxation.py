"""The paper's Monte Carlo estimate of p(E): long runs that never use the exact solution."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isingchain.model.chain import Chain
from isingchain.simulation.machine.lanes import LANES, zero_planes
from isingchain.simulation.seeding import block_generators, seed_sequence
from isingchain.simulation.sliced import counters
from isingchain.simulation.sliced import dynamics as sliced

# In units of the slowest relaxation time, M²/π² sweeps.
_BURN_IN, _MEASUREMENT = 12, 20
_SAMPLES = 400


class EnergySamples(NamedTuple):
    visits: NDArray[np.int64]  # [run, N]: samples that found N excited links
    final: NDArray[np.int64]  # [N]: runs that ended there, which are independent


def sample_energies(chain: Chain, seed: int) -> EnergySamples:
    """One block of independent runs, each from the ground state."""
    relaxation = chain.spins**3 / math.pi**2
    generators = block_generators(seed_sequence(seed, chain, "energy"), range(1))
    links, unread = zero_planes(1, chain.sites), zero_planes(1, 1)
    sliced.advance(generators, chain, links, unread, math.ceil(_BURN_IN * relaxation) + 100)

    visits = np.zeros((LANES, chain.spins), np.int64)
    for _ in range(_SAMPLES):
        sliced.advance(
            generators, chain, links, unread, math.ceil(_MEASUREMENT * relaxation / _SAMPLES)
        )
        excited = counters.particles(links)
        visits[np.arange(LANES), excited] += 1
    return EnergySamples(visits, np.bincount(excited, minlength=chain.spins))
