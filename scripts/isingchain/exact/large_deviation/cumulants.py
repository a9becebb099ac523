"""The first four cumulants of the current, from the Taylor series of μ in ω."""

import math

import numpy as np
from numpy.polynomial import Polynomial
from scipy.special import factorial

from isingchain.exact.large_deviation.omega import counting
from isingchain.exact.large_deviation.series import line_of, taylor_series
from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.process import System, require_sites, total_resistance

_ORDER = 4


def current_cumulants(system: System) -> Floats:
    """lim <N^k>_c / t for k = 1 .. 4, the derivatives of μ(ξ) at 0, for up to 100,000 spins.

    `system` is a `Chain` or an `ExclusionProcess`, and N and the continuous time t are those of
    `rate_function`. Returns an array of the four cumulants. The mean and the variance have a
    relative error below 1e-12. The error of the third is below 1e-12 of the mean, and that of
    the fourth below 1e-12 of the variance.

    >>> from isingchain import ExclusionProcess
    >>> one_way = ExclusionProcess(sites=1, alpha=1, beta=1, gamma=0, delta=0)
    >>> current_cumulants(one_way).round(12).tolist()
    [0.5, 0.25, 0.125, 0.0625]
    """
    advice = "use a shorter chain, or mean_current for the first cumulant"
    require_sites(system, limits.DEVIATION_SPINS, "the exact cumulants", advice)
    if counting(system) is None:
        return np.zeros(_ORDER)
    return _derivatives(system, np.array([0, *taylor_series(line_of(system), _ORDER)], float))


def long_chain_cumulants(system: System) -> Floats:
    arcsinh_squared = np.array([0, 1, -1 / 3, 8 / 45, -4 / 35])
    return _derivatives(system, arcsinh_squared / total_resistance(system))


def _derivatives(system: System, in_omega: Floats) -> Floats:
    field = counting(system)
    if field is None:
        return np.zeros(_ORDER)
    # The derivatives of ω at ξ = 0 are ρ_1 - ρ_2 = A - B and A + B in turn.
    either, k = math.exp(field.log_along) * (1 + math.exp(field.other_zero)), np.arange(_ORDER + 1)
    omega = (k > 0) * np.where(k % 2, field.drive, either) / factorial(k)
    in_xi = np.append(Polynomial(in_omega)(Polynomial(omega)).coef, np.zeros(_ORDER + 1))
    return np.asarray(in_xi[k] * factorial(k))[1:] + 0.0
