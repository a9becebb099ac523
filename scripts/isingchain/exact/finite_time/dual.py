"""<exp(ξN)> as an average over a dual process, in which neither ξ nor the densities set a rate.

Let each bond swap the contents of its two sites at rate 1, and let each reservoir replace the
content of its site at its total rate, by one that is full with the probability p. If reservoir 1
takes back a content of its own, N is as if it had never given it. If it takes a foreign one, which
came with the density ρ from reservoir 2 or from the start, one more of its own stays outside it.
Whether the two are full is independent of all else, so such an exchange has the mean weight

    1 + ω(ρ) = (q_1 + p_1 e^ξ) (1 - ρ + ρ e^-ξ).

Followed backwards in time, the contents that reservoir 1 takes are the particles of the dual
process. That starts empty, between a full reservoir 1 and an empty reservoir 2. So

    <exp(ξN)> = <(1 + ω(p_2))^exits Π (1 + ω(ρ_i))>,

where the product is over the sites i that the dual process ends with, and ρ_i is the density that
they started with. P_st is a mixture in which each ρ_i is p_1 or p_2; see `matrix_product.py`.

The ω keep their relative precision however small ξ is, however cold the reservoirs, and however
close to equilibrium.
"""

import math
from typing import NamedTuple

import numpy as np

from isingchain.model.process import ExclusionProcess, System, resistances
from isingchain.model.reservoir import Reservoir

_FASTEST_END = 1e7  # times the other rates: as good as infinite, and not yet lost to rounding
_REACH_DEPTH = 21  # a particle passes its reach with a chance of e^-21 = 1e-9


class Weight(NamedTuple):
    """What a dual particle contributes. Neither field is derived from the other."""

    factor: float  # 1 + ω
    omega: float


class Dual(NamedTuple):
    process: ExclusionProcess
    stationary: bool  # whether the system started from P_st, and not empty
    exit: Weight  # of a particle that leaves, or ends on a site that started with the density p_2
    stay: Weight  # of one that ends on a site that started with p_1, or empty

    @property
    def tilt(self) -> float:
        """The logarithm of the largest factor, if that exceeds 1."""
        return math.log(max(self.exit.factor, self.stay.factor, 1))


def dual_of(system: System, xi: float, time: float, start: str) -> Dual:
    """Reservoir 1 must be open. The sites that no dual particle reaches are left out."""
    left, right = system.reservoirs
    stationary = start == "stationary"
    leaving = _weight(left, right.p, right.q, xi)
    staying = _weight(left, left.p, left.q, xi) if stationary else _weight(left, 0, 1, xi)
    whole = ExclusionProcess(system.sites, left.rate, right.rate, 0, 0)
    dual = Dual(whole, stationary, leaving, staying)
    if system.sites == 1:
        return dual

    sites = math.ceil(min(system.sites, _reach(time, _REACH_DEPTH + dual.tilt)))
    exit_rate = right.rate
    if sites < system.sites:
        # The sites left out add to the end's resistance. That keeps P_st of the others exact.
        exit_rate = 1 / (resistances(system)[1] + system.sites - sites)
    fastest = _FASTEST_END * max(1, 1 / time)
    process = ExclusionProcess(sites, min(left.rate, fastest), min(exit_rate, fastest), 0, 0)
    return dual._replace(process=process)


def single_site(dual: Dual, time: float) -> float:
    """ln <exp(ξN)> for L = 1, from the two eigenvalues μ and μ - gap of the tilted generator."""
    fill, drain = dual.process.alpha, dual.process.beta
    stay = dual.stay
    if dual.stationary:  # the site has the density of the reservoir that replaced it last
        stay = Weight(*np.average([dual.stay, dual.exit], axis=0, weights=[fill, drain]))
    coupling = 2 * math.sqrt(fill * drain) * math.sqrt(dual.exit.factor)
    gap = math.hypot(fill - drain, coupling)
    mu = 2 * fill * drain / (fill + drain + gap) * dual.exit.omega
    memory = -math.expm1(-gap * time) / gap
    transient = (fill * stay.omega - mu) * memory
    if transient > -0.5:
        return mu * time + math.log1p(transient)
    # The same as a sum of positive terms, in which `margin` is μ + drain.
    margin = (gap + drain - fill) / 2 if drain > fill else coupling**2 / (gap + fill - drain) / 2
    return mu * time + math.log(math.exp(-gap * time) + (fill * stay.factor + margin) * memory)


def _weight(left: Reservoir, p: float, q: float, xi: float) -> Weight:
    """For a content that is full with the probability p and empty with q."""
    factor = (left.q + left.p * math.exp(xi)) * (q + p * math.exp(-xi))
    inward = left.p * q
    outward = left.q * p
    if abs(xi) < 1:  # in this form the terms of first order cancel exactly at equilibrium
        return Weight(factor, math.expm1(xi) * (inward - outward - outward * math.expm1(-xi)))
    return Weight(factor, inward * math.expm1(xi) + outward * math.expm1(-xi))


def _reach(time: float, depth: float) -> float:
    """A site that a random walk passes less often than e^-depth, by Chernoff's bound."""
    # The bound holds for any tilt of the walk. This one is the best at long times.
    tilt = 2 * math.asinh(math.sqrt(depth / 4) / math.sqrt(time))
    return 2 + 2 * depth / tilt
