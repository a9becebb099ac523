"""The part of a system that the curve μ(ω) depends on. The densities enter only through ω."""

from typing import NamedTuple

from isingchain.model.process import System


class Geometry(NamedTuple):
    """The length, and the total rates of the two open ends. The solvers cache their work by it."""

    sites: int
    left_rate: float  # α + γ = 1/a
    right_rate: float  # β + δ = 1/b


def geometry_of(system: System) -> Geometry:
    left, right = system.reservoirs
    return Geometry(system.sites, left.rate, right.rate)
