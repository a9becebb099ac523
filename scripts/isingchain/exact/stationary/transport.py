"""Mean currents, the density profile, Fourier's law, and the chain as an engine."""

import math
from typing import NamedTuple

import numpy as np

from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain, checked_chain
from isingchain.model.process import (
    System,
    checked_system,
    require_sites,
    resistances,
    total_resistance,
)


class Engine(NamedTuple):
    """Mean rates per sweep, in the sense of the paper's section on efficiency."""

    current: float  # particles from reservoir 2 to reservoir 1
    heat_to_1: float
    heat_from_2: float
    power: float
    efficiency: float
    carnot: float


def mean_current(system: System) -> float:
    """J = (ρ_1 - ρ_2) / (L - 1 + a + b), from reservoir 1 into the system, per unit time.

    `system` is a `Chain` or an `ExclusionProcess`, and the result is a number. The densities are
    ρ_1 = αa and ρ_2 = δb, with a = 1/(α+γ) and b = 1/(β+δ). For a `Chain` this is
    (p_1 - p_2)/M per sweep, which is negative when reservoir 2 is the hotter one.

    >>> from isingchain import Chain
    >>> round(mean_current(Chain(spins=10, T1=1, T2=2)), 6)
    -0.014974
    """
    left, right = checked_system(system).reservoirs
    return (left.p * right.q - right.p * left.q) / total_resistance(system)


def density_profile(system: System) -> Floats:
    """<τ_i> = (ρ_1 (L - i + b) + ρ_2 (i - 1 + a)) / (L - 1 + a + b) for i = 1 .. L.

    `system` is a `Chain` or an `ExclusionProcess`. Returns an array of the L stationary densities,
    from site 1 on. The symbols are those of `mean_current`.

    >>> from isingchain import ExclusionProcess
    >>> density_profile(ExclusionProcess(sites=3, alpha=1, beta=1, gamma=0, delta=0)).tolist()
    [0.75, 0.5, 0.25]
    """
    require_sites(system, limits.PROFILE_SPINS, "the profile", "use its closed form")
    left, right = system.reservoirs
    a, b = resistances(system)
    before = np.arange(system.sites)
    return (left.p * (before[::-1] + b) + right.p * (before + a)) / total_resistance(system)


def local_scaled_energy(chain: Chain, position: Floats) -> Floats:
    """ln((1 - ρ)/ρ) at `position` = i/M, which runs from x_1 at 0 to x_2 at 1."""
    left, right = chain.reservoirs
    with np.errstate(divide="ignore"):
        near, far = np.log(1 - position), np.log(position)
    empty = np.logaddexp(near + left.log_q, far + right.log_q)
    return np.asarray(empty - np.logaddexp(near + left.log_p, far + right.log_p))


def local_temperature(chain: Chain, position: Floats) -> Floats:
    """The T at which a link without a chemical potential is excited as often as here."""
    with np.errstate(divide="ignore"):
        return chain.epsilon / local_scaled_energy(chain, position)


def conductivity(epsilon: float, temperature: Floats) -> Floats:
    """κ = ε dp/dT = (ε / (2T cosh(ε/2T)))², so that the energy current is κ dT/di."""
    x = np.abs(epsilon / temperature)
    return x**2 * np.exp(-x) / (1 + np.exp(-x)) ** 2


def engine_performance(chain: Chain) -> Engine:
    """The Ising `chain` as an engine that carries particles from reservoir 2 to reservoir 1.

        J = (p_2 - p_1)/M,    J_Qi = (ε - μ_i) J,    power = (μ_1 - μ_2) J

    Returns a named tuple: `current`, `heat_to_1`, `heat_from_2`, `power`, `efficiency` (power
    over the heat taken from the hotter reservoir) and `carnot` (1 - T_cold/T_hot). The
    efficiency is NaN unless the chain takes heat from the hotter reservoir and the power is
    at least zero.

    >>> from isingchain import Chain
    >>> engine = engine_performance(Chain(spins=10, T1=1, T2=2, mu1=0.5, mu2=0))
    >>> engine.efficiency, engine.carnot
    (0.25, 0.5)
    """
    current = 0.0 - mean_current(checked_chain(chain))
    heat_to_1 = (chain.epsilon - chain.mu1) * current
    heat_from_2 = (chain.epsilon - chain.mu2) * current
    power = (chain.mu1 - chain.mu2) * current + 0.0
    cold, hot = sorted([chain.T1, chain.T2])
    heat_in = heat_from_2 if hot == chain.T2 else -heat_to_1
    efficiency = power / heat_in if heat_in > 0 and power >= 0 else math.nan
    carnot = 0.0 if cold == hot else 1 - cold / hot
    return Engine(current, heat_to_1, heat_from_2, power, efficiency, carnot)
