"""The large deviations of the current: μ(ξ) and its Legendre transform I(J)."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from isingchain.exact.large_deviation.curve import OutOfReach, exact_curve, long_chain_curve
from isingchain.exact.large_deviation.legendre import Curve, legendre_transform
from isingchain.exact.large_deviation.omega import counting
from isingchain.exact.large_deviation.series import line_of
from isingchain.inputs import InputError, real
from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.process import System, checked_system, require_sites, total_resistance


def cumulant_generating_function(system: System, xi: ArrayLike) -> Any:
    """μ(ξ) = lim ln <exp(ξ N)> / t, for up to 100,000 spins.

    `system` is a `Chain` or an `ExclusionProcess`. N counts the particles that go from
    reservoir 1 into it in the continuous time t. `xi` is a number or an array, and the result
    has its shape. The relative error is below 1e-8.

    Each value is checked as it is computed, and an `InputError` is raised where that accuracy
    cannot be had. This happens if μ overflows, and it can happen if ω < -0.99, with the ω of
    `long_chain_rate_function`. A `Chain` without chemical potentials has ω ≥ -1/2. Below
    ω = -0.99, a chain of 18 to 20 spins can take minutes, and then shows a progress bar.

    >>> from isingchain import Chain
    >>> cumulant_generating_function(Chain(spins=100, T1=1, T2=2), [0, 0.5, 2]).round(7).tolist()
    [0.0, -0.0003713, 0.0031716]
    """
    require_sites(system, limits.DEVIATION_SPINS, "the exact μ(ξ)", "use a shorter chain")
    values, field = _numbers("xi", xi), counting(system)
    if field is None:
        return _shaped(np.zeros(values.size), values)
    along = field.direction * values.ravel()
    try:
        mu, _ = exact_curve(line_of(system), field.s(np.maximum(along, field.other_zero - along)))
    except OutOfReach as failure:
        raise InputError("xi", f"{_cause(failure)}; use a value nearer to 0") from None
    return _shaped(mu + 0.0, values)


def rate_function(system: System, current: ArrayLike) -> Any:
    """I(J) = sup_ξ (J ξ - μ(ξ)), so that P(N = J t) ~ exp(-t I(J)), for up to 100,000 spins.

    `system` is a `Chain` or an `ExclusionProcess`. N counts the particles that go from
    reservoir 1 into it, in continuous time, so I vanishes at `mean_current`. For a `Chain`,
    I(J) - I(-J) = X J. `current` is a number or an array of J, and the result has its shape.
    An impossible current has I = inf.

    The relative error is below 1e-7, unless J shares its first six digits with the mean
    current, where the rounding of J itself begins to show. Currents far below the mean are
    refused, or slow, where `cumulant_generating_function` is. Otherwise the first call for a
    length and a pair of end rates takes about half a second. Later calls reuse its work at any
    temperatures.

    >>> from isingchain import Chain
    >>> rate_function(Chain(spins=2, T1=1, T2=2), [-0.5, 0, 0.5]).round(6).tolist()
    [0.443059, 0.018508, 0.943059]
    >>> round(rate_function(Chain(spins=100, T1=1, T2=2), 0.5), 5)
    21.45415
    """
    require_sites(
        system, limits.DEVIATION_SPINS, "the exact rate function", "use long_chain_rate_function"
    )
    try:
        return _transform(system, functools.partial(exact_curve, line_of(system)), current)
    except OutOfReach as failure:
        advice = "use currents nearer in size to mean_current, or long_chain_rate_function"
        raise InputError("current", f"{_cause(failure)}; {advice}") from None


def long_chain_rate_function(system: System, current: ArrayLike) -> Any:
    """`rate_function` in the limit of a long chain, where μ = arcsinh²(√ω) / (L - 1 + a + b).

    ω = ρ_1 (1 - ρ_2)(e^ξ - 1) + ρ_2 (1 - ρ_1)(e^-ξ - 1), in the symbols of `mean_current`.
    `system` is a `Chain` or an `ExclusionProcess` of any length. `current` is a number or an
    array of J, and the result has its shape. The limit holds only if L is much larger than 1,
    a and b, and for currents of order 1/L. With a slow end it can be far off.

    >>> from isingchain import Chain
    >>> round(long_chain_rate_function(Chain(spins=10, T1=1, T2=2), 0), 6)
    0.003713
    """
    resistance = total_resistance(checked_system(system))
    return _transform(system, functools.partial(long_chain_curve, resistance), current)


def _transform(system: System, curve: Curve, current: ArrayLike) -> Any:
    currents, field = _numbers("current", current), counting(system)
    if (abs(currents) > limits.CURRENT).any():
        raise InputError("current", f"must be at most {limits.CURRENT:,} in size")
    flat = currents.ravel()
    rates = np.where(flat, math.inf, 0.0)
    if field is not None:
        possible = (flat * field.direction >= 0) | math.isfinite(field.other_zero)
        rates[possible] = legendre_transform(field, curve, flat[possible])
    return _shaped(rates, currents)


def _cause(failure: OutOfReach) -> str:
    if failure.s > 0:
        return f"μ overflows, or cannot be had to 1e-8, at ln(1 + ω) = {failure.s:.6g}"
    return f"μ cannot be had to 1e-8 at ω = {math.expm1(failure.s):.6g}, which is too close to -1"


def _numbers(name: str, given: ArrayLike) -> Floats:
    values = np.asarray(given, dtype=object)
    return np.array([real(name, value) for value in values.ravel()]).reshape(values.shape)


def _shaped(flat: Floats, like: Floats) -> Any:
    return flat.reshape(like.shape) if like.ndim else float(flat[0])
