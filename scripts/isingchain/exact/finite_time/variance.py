"""The variance of N at any time, for a chain that starts in its stationary state.

N counts the particles from reservoir 1, as in `current.py`. Its variance is that of independent
jumps, plus the correlation of each jump with the later current p_1 - τ_1. The mean occupations
obey a closed diffusion equation, so that correlation is a sum over the equation's sine modes.
"""

import numpy as np

from isingchain.exact.stationary.correlations import link_covariance
from isingchain.exact.stationary.profile import site_resistances
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain


def current_variance(chain: Chain, times: Floats) -> Floats:
    """Var N, with the shape (times,)."""
    left, right = chain.reservoirs
    resistance = site_resistances(chain)
    full = resistance.profile(left.p, right.p)[0]
    empty = resistance.profile(left.q, right.q)[0]
    entries = left.p * empty  # per unit time
    exits = left.q * full

    # How much more each link holds after a jump, summed over the jumps with their rates and signs.
    disturbance = -link_covariance(chain)[0]  # (L,)
    disturbance[0] = entries * empty + exits * full

    links = np.arange(1, chain.spins)
    wavenumbers = np.pi * links / chain.spins
    modes = np.sqrt(2 / chain.spins) * np.sin(np.outer(wavenumbers, links))  # [mode, link]
    decay_rates = 4 * np.sin(wavenumbers / 2) ** 2
    amplitudes = modes[:, 0] * (modes @ disturbance)
    # The integral of e^(-rate |s - s'|) over both times, of shape (times, modes).
    decay = np.outer(times, decay_rates)
    memory = 2 * (decay + np.expm1(-decay)) / decay_rates**2
    return np.asarray((entries + exits) * times - memory @ amplitudes)
