"""ln P_st in O(L), as an expansion around independent links with the right densities.

With R = L - 1 + a + b and y_i = i - 1 + a, links i_1 < ... < i_n all follow reservoir 2 with
probability Π_k (y_{i_k} - k + 1) / (R - k + 1). That is the mean of the operators
z (y_i - z d/dz), applied in turn to 1, where 1/z has a gamma law of shape R + 1. In the orthogonal
polynomials of that law (Bessel's) each operator is tridiagonal: it is y_i/R plus

    T[j+1, j] = y_i - j,
    T[j, j]   = (y_i - R/2) ((R + 2) / ((R - 2j)(R - 2j + 2)) - 1/R),
    T[j-1, j] = (y_i - R + j - 1) j (R - j + 2) / ((R - 2j + 2)² (R - 2j + 1)(R - 2j + 3)).

So, with w_i the probability of τ_i in the density profile, and the sign + for an excited link,

    P(τ) = Π_i w_i × <0| Π_i (1 ± (ρ_2 - ρ_1) T_i / w_i) |0>.

Level j holds j open correlations. For a likely state it adds about the j-th power of a small
number, whatever L is, so a few levels are enough. For an unlikely state the terms cancel.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isingchain.model.arrays import Floats, Integers
from isingchain.model.process import System, resistances, total_resistance

_DEEPEST = 80
_LEAST = 1e-5  # below it, terms of size 1 have cancelled, and all depths share the rounding error


class Factors(NamedTuple):
    gains: Floats  # [link, τ]: ±(ρ_2 - ρ_1) / w
    bands: Floats  # [link, level, 3]: what T takes from the level below, this one and the one above


def link_probabilities(system: System) -> Floats:
    """w[link, τ], or NaN where that is too small for a float's full precision."""
    a, b = resistances(system)
    before = np.arange(system.sites)[:, None]
    left, right = (np.array([end.q, end.p]) for end in system.reservoirs)
    w = (left * (before[::-1] + b) + right * (before + a)) / total_resistance(system)
    return np.where(w > 1e-300, w, np.nan)


def factors(system: System, depth: int) -> Factors:
    """For the levels 0 .. depth."""
    (a, b), R = resistances(system), total_resistance(system)
    before, j = np.arange(system.sites)[:, None], np.arange(depth + 1.0)
    y, rest, n = before + a, before[::-1] + b, R - 2 * j
    unit = R * math.sqrt(R)  # of one level against the next, which keeps all within range
    from_below = (y - j + 1) / unit * (j > 0)
    own = (y - rest) / R * 2 * j * ((R - j + 1) / n / (n + 2))
    with np.errstate(divide="ignore", invalid="ignore"):
        from_above = (j - rest) / n * (j + 1) * (R - j + 1) / n * (unit / (n - 1) / (n + 1))
        from_above[:, -1] = 0
        left, right = system.reservoirs
        gap = right.p * left.q - left.p * right.q
        gains = np.array([-gap, gap]) / link_probabilities(system)
    return Factors(gains, np.stack([from_below, own, from_above], axis=2))


def refined(
    system: System, states: int, correction: Callable[[int, Integers], Floats], tolerance: float
) -> Floats:
    """<0|...|0> of each state, deepened until two depths agree, or NaN if that fails.

    `correction(depth, some)` evaluates it for the states with these numbers. The deeper of two
    values that agree to `tolerance` is typically 10,000 times closer still.
    """
    result, pending, previous = np.empty(states), np.arange(states), None
    for depth in _depths(system, tolerance):
        with np.errstate(all="ignore"):
            value = correction(depth, pending)
            if previous is not None:
                result[pending] = value
                unsettled = np.flatnonzero(~(np.abs(value - previous) < tolerance * value))
                pending, value = pending[unsettled], value[unsettled]
        if not len(pending):
            break
        previous = value
    result[pending] = np.nan
    result[result < _LEAST] = np.nan
    return result


def _depths(system: System, tolerance: float) -> Iterator[int]:
    """Starts where likely states have converged, so that two depths rarely agree by accident."""
    left, right = system.reservoirs
    roots = math.sqrt(left.p) - math.sqrt(right.p), math.sqrt(left.q) - math.sqrt(right.q)
    ratio = (roots[0] * roots[0] + roots[1] * roots[1]) / 5  # of two terms, as measured
    term, wanted, step, last = 1.0, tolerance, 1e-4, -1
    for depth in range(1, min(system.sites // 2 - 1, _DEEPEST)):
        term *= ratio
        if term < wanted and depth >= last + 2:
            yield depth
            wanted, step, last = wanted * step, step * step, depth


def expanded_log_probability(system: System, states: NDArray[np.int8]) -> Floats:
    """ln P_st of states [state, link] to about 1e-12, and NaN for those that are too unlikely."""

    def correction(depth: int, some: Integers) -> Floats:
        gains, bands = factors(system, depth)
        padded = np.zeros((depth + 3, len(some)))
        padded[1] = 1
        for gain, band, tau in zip(gains, bands[..., None], states[some].T, strict=True):
            moved = band[:, 0] * padded[:-2] + band[:, 1] * padded[1:-1] + band[:, 2] * padded[2:]
            padded[1:-1] += gain[tau] * moved
        return padded[1]

    independent = link_probabilities(system)[np.arange(system.sites), states]
    return np.log(independent).sum(axis=1) + np.log(refined(system, len(states), correction, 1e-10))
