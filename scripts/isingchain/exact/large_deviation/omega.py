"""How the densities and the counting field ξ combine into the one variable of μ.

    ω = A (e^ξ - 1) + B (e^-ξ - 1),        A = ρ_1 (1 - ρ_2),        B = ρ_2 (1 - ρ_1).

This parameter is from Derrida, Douçot and Roche, arXiv:cond-mat/0310453 (2003). It vanishes at
ξ = 0 and at ξ = ln(B/A), and is symmetric about the point between them. That symmetry is the
fluctuation theorem, Eq. (36) of the paper.

The solvers take s = ln(1 + ω), which stays in range where ω overflows or nears -1. Here ξ counts
the particles along the mean current, so that A ≥ B, as in `Drive`.
"""

import numpy as np

from isingchain.exact.drive import Drive
from isingchain.model.arrays import Floats

_MAX_EXPONENT = 700  # e^710 overflows


def s_of_xi(drive: Drive, xi: Floats) -> Floats:
    """s = ln(1 + ω), for ξ to the right of the point of symmetry. It has the shape of `xi`."""
    # As a product over its two zeros, ω keeps its relative precision near them.
    amplitude = np.exp(np.minimum(drive.log_forward + np.maximum(xi, 0), _MAX_EXPONENT))
    omega = np.sign(xi) * amplitude * np.expm1(-abs(xi)) * np.expm1(drive.log_ratio - xi)
    near_zeros = np.log1p(np.clip(omega, -0.5, 0.5))

    # Elsewhere, 1 + ω = (1 - A - B) + (A e^ξ + B e^-ξ) is a sum of positive terms.
    log_tilted = drive.log_forward + np.logaddexp(xi, drive.log_ratio - xi)
    elsewhere = np.logaddexp(drive.log_idle, log_tilted)
    return np.where(abs(omega) < 0.5, near_zeros, elsewhere)


def ds_dxi(drive: Drive, xi: Floats, s: Floats) -> Floats:
    """ds/dξ = (A e^ξ - B e^-ξ) / (1 + ω), given s at the same ξ."""
    return -np.exp(drive.log_forward + xi - s) * np.expm1(drive.log_ratio - 2 * xi)
