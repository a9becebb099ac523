"""The first four cumulants of the current, from the Taylor series of μ in ω.

The series of ω in ξ is put into that of `series.py`. The four cumulants and their long-chain limit
are in Derrida, Douçot and Roche, arXiv:cond-mat/0310453 (2003). The paper has only the mean.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.polynomial import Polynomial
from scipy.special import factorial

from isingchain.exact.drive import drive_of
from isingchain.exact.large_deviation.geometry import geometry_of
from isingchain.exact.large_deviation.series import taylor_series
from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.process import System, require_sites, total_resistance

_ORDER = 4


def current_cumulants(system: System) -> Floats:
    """lim <N^k>_c / t for k = 1 .. 4, the derivatives of μ(ξ) at 0.

    N and the continuous time t are those of `rate_function`.

    Parameters
    ----------
    system : Chain or ExclusionProcess
        Of up to 100,000 spins.

    Returns
    -------
    ndarray, shape (4,)
        The mean and the variance have a relative error below 1e-12. The error of the third
        cumulant is below 1e-12 of the mean, and that of the fourth below 1e-12 of the variance.

    Examples
    --------
    >>> from isingchain import ExclusionProcess
    >>> one_way = ExclusionProcess(sites=1, alpha=1, beta=1, gamma=0, delta=0)
    >>> current_cumulants(one_way).round(12).tolist()
    [0.5, 0.25, 0.125, 0.0625]
    """
    advice = "use a shorter chain, or mean_current for the first cumulant"
    require_sites(system, limits.DEVIATION_SPINS, "the exact cumulants", advice)
    if drive_of(system) is None:  # the series needs two open ends
        return np.zeros(_ORDER)
    mu_in_omega = np.array([0, *taylor_series(geometry_of(system), _ORDER)], float)
    return _cumulants(system, mu_in_omega)


def long_chain_cumulants(system: System) -> Floats:
    """The four cumulants for μ = arcsinh²(√ω) / (L - 1 + a + b)."""
    arcsinh_squared = np.array([0, 1, -1 / 3, 8 / 45, -4 / 35])
    return _cumulants(system, arcsinh_squared / total_resistance(system))


def _cumulants(system: System, mu_in_omega: Floats) -> Floats:
    """From the coefficients of ω^0 .. ω^4 in μ."""
    drive = drive_of(system)
    if drive is None:
        return np.zeros(_ORDER)
    k = np.arange(_ORDER + 1)
    # The derivatives of ω at ξ = 0 are A - B = ρ_1 - ρ_2 and A + B in turn.
    odd_derivative = drive.density_difference
    even_derivative = math.exp(drive.log_forward) * (1 + math.exp(drive.log_ratio))
    omega_derivatives = (k > 0) * np.where(k % 2, odd_derivative, even_derivative)

    omega_in_xi = Polynomial(omega_derivatives / factorial(k))
    mu_in_xi = Polynomial(mu_in_omega)(omega_in_xi).coef
    mu_in_xi = np.append(mu_in_xi, np.zeros(_ORDER + 1))  # NumPy drops trailing zeros
    mu_derivatives = np.asarray(mu_in_xi[k] * factorial(k))
    return mu_derivatives[1:] + 0.0  # turns -0.0 into 0.0
