"""How the densities and the counting field ξ combine into the one variable of μ.

    ω = A (e^ξ - 1) + B (e^-ξ - 1),        A = ρ_1 (1 - ρ_2),        B = ρ_2 (1 - ρ_1).

ω vanishes at ξ = 0 and at ξ = ln(B/A), and is symmetric about the point between them.
"""

import math
from typing import NamedTuple

import numpy as np

from isingchain.model.arrays import Floats
from isingchain.model.entropy import affinity
from isingchain.model.process import System


class Counting(NamedTuple):
    """The particles are counted along the mean current, so that A ≥ B.

    All is kept in logarithms, since A and B underflow for a cold reservoir.
    """

    direction: int  # 1 if the mean current leaves reservoir 1, else -1
    log_along: float  # ln A
    other_zero: float  # ln(B/A)
    log_idle: float  # ln(1 - A - B)

    @property
    def drive(self) -> float:
        """ρ_1 - ρ_2, with its relative precision near equilibrium."""
        return -self.direction * math.exp(self.log_along) * math.expm1(self.other_zero)

    def s(self, xi: Floats) -> Floats:
        """ln(1 + ω), to the right of the point of symmetry."""
        size = np.exp(np.minimum(self.log_along + np.maximum(xi, 0), 700))
        # As a product over its two zeros, ω keeps its relative precision near them.
        omega = np.sign(xi) * size * np.expm1(-abs(xi)) * np.expm1(self.other_zero - xi)
        moving = self.log_along + np.logaddexp(xi, self.other_zero - xi)
        near_zero = np.log1p(np.clip(omega, -0.5, 0.5))
        return np.where(abs(omega) < 0.5, near_zero, np.logaddexp(self.log_idle, moving))

    def slope(self, xi: Floats, s: Floats) -> Floats:
        """ds/dξ."""
        return -np.exp(self.log_along + xi - s) * np.expm1(self.other_zero - 2 * xi)


def counting(system: System) -> Counting | None:
    """None if no particle can cross: an end is closed, or both only fill, or both only empty."""
    left, right = system.reservoirs
    log_along = max(left.log_p + right.log_q, right.log_p + left.log_q)
    if not (left.rate and right.rate) or log_along == -np.inf:
        return None
    force = affinity(system)
    log_idle = np.logaddexp(left.log_p + right.log_p, left.log_q + right.log_q)
    return Counting(-1 if force > 0 else 1, log_along, -abs(force), log_idle)
