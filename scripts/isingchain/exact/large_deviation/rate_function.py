"""The large deviations of the current: μ(ξ) and its Legendre transform I(J).

Section V of the paper gives both for two spins, in Eqs. (29) to (33). Here they are found at any
length: `omega.py` turns ξ into s, `curve.py` gives μ(s), and `legendre.py` transforms it. The
long-chain limit is from Derrida, Douçot and Roche, arXiv:cond-mat/0310453 (2003).
"""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from isingchain.exact.drive import drive_of
from isingchain.exact.large_deviation.curve import OutOfReach, exact_curve, long_chain_curve
from isingchain.exact.large_deviation.geometry import geometry_of
from isingchain.exact.large_deviation.legendre import Curve, legendre_transform
from isingchain.exact.large_deviation.omega import s_of_xi
from isingchain.inputs import InputError, real
from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.process import System, checked_system, require_sites, total_resistance


def cumulant_generating_function(system: System, xi: ArrayLike) -> Any:
    """μ(ξ) = lim ln <exp(ξ N)> / t.

    N counts the particles that go from reservoir 1 into the system in the continuous time t.

    Parameters
    ----------
    system : Chain or ExclusionProcess
        Of up to 100,000 spins.
    xi : float or array_like
        The counting field ξ.

    Returns
    -------
    float or ndarray
        μ, in the shape of `xi`. The relative error is below 1e-8.

    Raises
    ------
    InputError
        Where that accuracy cannot be had; each value is checked as it is computed. This happens if
        μ overflows, and it can happen if ω < -0.99, with the ω of `long_chain_rate_function`. A
        `Chain` without chemical potentials has ω ≥ -1/2.

    Notes
    -----
    Below ω = -0.99, a chain of 18 to 20 spins can take minutes, and then shows a progress bar.

    Examples
    --------
    >>> from isingchain import Chain
    >>> cumulant_generating_function(Chain(spins=100, T1=1, T2=2), [0, 0.5, 2]).round(7).tolist()
    [0.0, -0.0003713, 0.0031716]
    """
    require_sites(system, limits.DEVIATION_SPINS, "the exact μ(ξ)", "use a shorter chain")
    values = _checked_reals("xi", xi)
    drive = drive_of(system)
    if drive is None:
        return _shaped_like(values, np.zeros(values.size))
    forward_xi = drive.direction * values.ravel()
    mirrored_xi = drive.log_ratio - forward_xi  # has the same μ, by the fluctuation theorem
    s = s_of_xi(drive, np.maximum(forward_xi, mirrored_xi))
    try:
        mu, _ = exact_curve(geometry_of(system), s)
    except OutOfReach as failure:
        raise InputError("xi", f"{_cause(failure)}; use a value nearer to 0") from None
    return _shaped_like(values, mu + 0.0)  # turns -0.0 into 0.0


def rate_function(system: System, current: ArrayLike) -> Any:
    """I(J) = sup_ξ (J ξ - μ(ξ)), so that P(N = J t) ~ exp(-t I(J)).

    N counts the particles that go from reservoir 1 into the system, in continuous time, so I
    vanishes at `mean_current`. For a `Chain`, I(J) - I(-J) = X J.

    Parameters
    ----------
    system : Chain or ExclusionProcess
        Of up to 100,000 spins.
    current : float or array_like
        The values of J.

    Returns
    -------
    float or ndarray
        I, in the shape of `current`. An impossible current has I = inf. The relative error is
        below 1e-7, unless J shares its first six digits with the mean current, where the rounding
        of J itself begins to show.

    Notes
    -----
    Currents far below the mean are refused, or slow, where `cumulant_generating_function` is.
    Otherwise the first call for a length and a pair of end rates takes about half a second. Later
    calls reuse its work at any temperatures.

    Examples
    --------
    >>> from isingchain import Chain
    >>> rate_function(Chain(spins=2, T1=1, T2=2), [-0.5, 0, 0.5]).round(6).tolist()
    [0.443059, 0.018508, 0.943059]
    >>> round(rate_function(Chain(spins=100, T1=1, T2=2), 0.5), 5)
    21.45415
    """
    require_sites(
        system, limits.DEVIATION_SPINS, "the exact rate function", "use long_chain_rate_function"
    )
    curve = functools.partial(exact_curve, geometry_of(system))
    try:
        return _rates(system, curve, current)
    except OutOfReach as failure:
        advice = "use currents nearer in size to mean_current, or long_chain_rate_function"
        raise InputError("current", f"{_cause(failure)}; {advice}") from None


def long_chain_rate_function(system: System, current: ArrayLike) -> Any:
    """`rate_function` in the limit of a long chain, where μ = arcsinh²(√ω) / (L - 1 + a + b).

    ω = ρ_1 (1 - ρ_2)(e^ξ - 1) + ρ_2 (1 - ρ_1)(e^-ξ - 1), in the symbols of `mean_current`. The
    limit holds only if L is much larger than 1, a and b, and for currents of order 1/L. With a
    slow end it can be far off.

    Parameters
    ----------
    system : Chain or ExclusionProcess
        Of any length.
    current : float or array_like
        The values of J.

    Returns
    -------
    float or ndarray
        I, in the shape of `current`.

    Examples
    --------
    >>> from isingchain import Chain
    >>> round(long_chain_rate_function(Chain(spins=10, T1=1, T2=2), 0), 6)
    0.003713
    """
    resistance = total_resistance(checked_system(system))
    curve = functools.partial(long_chain_curve, resistance)
    return _rates(system, curve, current)


def _rates(system: System, curve: Curve, current: ArrayLike) -> Any:
    """I(J) for the μ of `curve`, and inf for the currents that the system cannot carry."""
    values = _checked_reals("current", current)
    if (abs(values) > limits.CURRENT).any():
        raise InputError("current", f"must be at most {limits.CURRENT:,} in size")
    currents = values.ravel()
    rates = np.where(currents == 0, 0.0, math.inf)  # the answer if no particle can cross
    drive = drive_of(system)
    if drive is not None:
        forward = currents * drive.direction >= 0
        can_flow_backward = math.isfinite(drive.log_ratio)
        possible = forward | can_flow_backward
        rates[possible] = legendre_transform(drive, curve, currents[possible])
    return _shaped_like(values, rates)


def _cause(failure: OutOfReach) -> str:
    if failure.s > 0:
        return f"μ overflows, or cannot be had to 1e-8, at ln(1 + ω) = {failure.s:.6g}"
    return f"μ cannot be had to 1e-8 at ω = {math.expm1(failure.s):.6g}, which is too close to -1"


def _checked_reals(name: str, argument: ArrayLike) -> Floats:
    entries = np.asarray(argument, dtype=object)
    checked = [real(name, entry) for entry in entries.ravel()]
    return np.array(checked).reshape(entries.shape)


def _shaped_like(argument: Floats, flat: Floats) -> Any:
    """A float if the argument was a single number."""
    return flat.reshape(argument.shape) if argument.ndim else float(flat[0])
