"""The stationary state as a product of tridiagonal matrices with no negative entry.

With a = 1/(α+γ), b = 1/(β+δ) and c_n = sqrt((n+1)(n+a+b)),

    A[n,n] = n + b,  A[n,n+1] = c_n,        B[n,n] = n + a,  B[n+1,n] = c_n,

    P(τ) = <0| Π_i (w1(τ_i) A + w2(τ_i) B) / (a + b + i - 1) |0>,

where w(τ) is the probability that a reservoir would leave its own site in state τ. Nothing
is subtracted, so the least likely state is as precise as the most likely.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isingchain.exact.stationary.expansion import expanded_log_probability
from isingchain.inputs import InputError
from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.process import System, require_sites, resistances
from isingchain.model.states import checked_occupations

_CONFIGURATIONS_AT_ONCE = 2048
_EXPANDED_SITES = 64


def stationary_distribution(system: System) -> Floats:
    """P_st of all 2^L occupation states, for up to 28 spins.

    `system` is a `Chain` or an `ExclusionProcess`. In the index of a state τ_1 is the most
    significant bit. Each of the two spin configurations of a state has half its probability.

    >>> from isingchain import Chain
    >>> stationary_distribution(Chain(spins=3, T1=1, T2=2)).round(4).tolist()
    [0.6477, 0.1832, 0.1333, 0.0358]
    """
    require_sites(
        system, limits.ENUMERATED_SPINS, "listing every state", "use log_probability instead"
    )
    left, right = half_products(system)
    return (left @ right).ravel()


def half_products(system: System) -> tuple[Floats, Floats]:
    """left[first L // 2 links, level] and right[level, other links], whose product is P_st."""
    sites, middle = system.sites, system.sites // 2
    a, b = resistances(system)
    stay, move = _bands(system)
    matrices = [
        np.diag(stay[tau]) + np.diag(move[0, tau, :-1], 1) + np.diag(move[1, tau, :-1], -1)
        for tau in (0, 1)
    ]
    levels = len(matrices[0])
    left, right = np.eye(1, levels), np.eye(levels, 1)
    for i in range(middle):
        left = np.stack([left @ m for m in matrices], axis=1).reshape(-1, levels) / (a + b + i)
    for i in range(middle, sites):
        right = np.hstack([m @ right for m in matrices]) / (a + b + i)
    return left, right


def log_probability(system: System, occupations: ArrayLike) -> Floats:
    """ln P_st of occupation states, for up to 10,000 spins.

    `system` is a `Chain` or an `ExclusionProcess`. `occupations` is an array of 0 and 1 with L
    entries along its last axis, and the result has its other axes. A likely state of a long
    chain takes O(L) steps, and any other O(L²). Nothing underflows, and an impossible state
    gives -inf.

    >>> from isingchain import Chain
    >>> round(float(log_probability(Chain(spins=1000, T1=1, T2=2), [1] * 999)), 2)
    -1690.91
    """
    require_sites(system, limits.SIMULATED_SPINS, "ln P_st", "use a shorter chain")
    states = checked_occupations(occupations)
    if states.shape[-1] != system.sites:
        raise InputError(
            "occupations", f"the last axis must have {system.sites} entries, got {states.shape[-1]}"
        )
    rows = states.reshape(-1, system.sites)
    result = np.full(len(rows), np.nan)
    for first in range(0, len(rows), _CONFIGURATIONS_AT_ONCE):
        some = np.arange(first, min(first + _CONFIGURATIONS_AT_ONCE, len(rows)))
        if system.sites >= _EXPANDED_SITES:
            result[some] = expanded_log_probability(system, rows[some])
        if len(rest := some[np.isnan(result[some])]):
            result[rest] = _log_product(system, rows[rest])
    return result.reshape(states.shape[:-1])[()]


def _level_factors(system: System) -> tuple[Floats, Floats, Floats]:
    """A[n,n], B[n,n] and c_n. A path must return to 0, so it stays below L/2."""
    a, b = resistances(system)
    n = np.arange(system.sites // 2 + 1.0)
    return n + b, n + a, np.sqrt((n + 1) * (n + a + b))


def _bands(system: System) -> tuple[Floats, Floats]:
    """stay[τ, n], and move[up or down, τ, n] between the levels n and n + 1."""
    weights = np.array([[end.q, end.p] for end in system.reservoirs])[:, :, None]
    in_a, in_b, c = _level_factors(system)
    return weights[0] * in_a + weights[1] * in_b, weights * c


def _log_product(system: System, states: NDArray[np.int8]) -> Floats:
    weights = np.array([[end.log_q, end.log_p] for end in system.reservoirs])[:, :, None]
    in_a, in_b, c = np.log(_level_factors(system))
    stay, (up, down) = np.logaddexp(weights[0] + in_a, weights[1] + in_b), weights + c

    sites, resistance = system.sites, sum(resistances(system))
    vector = np.zeros((len(states), 1))
    for i, tau in enumerate(states.T):
        size = vector.shape[1]
        new = np.full((len(states), size + 1), -np.inf)
        new[:, :size] = vector + stay[tau, :size]
        new[:, 1:] = np.logaddexp(new[:, 1:], vector + up[tau, :size])
        new[:, :-2] = np.logaddexp(new[:, :-2], vector[:, 1:] + down[tau, : size - 1])
        vector = new[:, : sites - i] - np.log(resistance + i)
    return vector[:, 0]
