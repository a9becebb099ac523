"""μ as a function of s = ln(1 + ω): one curve for all densities, interpolated as it is needed.

μ/x is positive and smooth for x = ln((1 + √(1 + ω))/2), from ω = -1 to infinity. So its
logarithm is interpolated, in ln(1 + x), and μ keeps its relative precision even where it
vanishes.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import expit

from isingchain.exact.large_deviation.continued_fraction import summed_series
from isingchain.exact.large_deviation.integral_equation import solved_equation
from isingchain.exact.large_deviation.series import Line
from isingchain.model import limits
from isingchain.model.arrays import Floats, Mask
from isingchain.model.progress import shares_of_work

_DEGREE = 24
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TOLERANCE = 1e-10  # of the last Chebyshev coefficients
_WORST_ROUNDING = 1e-8
_FEW_TERMS, _MANY_TERMS = 20, 48
_MOST_HALVINGS, _MOST_FAILURES = 40, 8
# Given as √(1 + ω). The costly solvers that ω near -1 needs are kept to the first two panels.
_FIRST_EDGES = np.log1p(np.log((1 + np.array([0, 0.1, 0.35, 0.7, 1.4, 2])) / 2))
_EDGES = np.append(_FIRST_EDGES, _FIRST_EDGES[-1] + 1.9 * np.arange(1, 11))


class OutOfReach(ArithmeticError):
    """No solver gives μ at this s to the promised accuracy."""

    def __init__(self, s: float) -> None:
        self.s = s


class _Panel(NamedTuple):
    scale: float
    series: Floats | None  # of ln(μ/x/scale) and of its derivative; None if it does not converge


def exact_curve(line: Line, s: Floats) -> tuple[Floats, Floats]:
    """μ and dμ/ds, for a flat array of s."""
    x = np.maximum(s, 0) / 2 + np.log1p(np.expm1(-abs(s) / 2) / 2)
    place = np.log1p(x)
    if (place >= _EDGES[-1]).any():
        raise OutOfReach(s.max())
    ratio, growth = np.empty_like(x), np.empty_like(x)

    def fill(some: Mask, low: float, high: float, halvings: int = 0, failures: int = 0) -> None:
        panel, middle = _panel(line, low, high), (low + high) / 2
        if panel and panel.series is not None:
            angle = np.arccos(np.clip(2 * (place[some] - middle) / (high - low), -1, 1))
            logarithm, growth[some] = panel.series @ np.cos(np.outer(range(_DEGREE + 1), angle))
            ratio[some] = panel.scale * np.exp(logarithm)
            return
        if halvings == _MOST_HALVINGS or failures == _MOST_FAILURES:
            raise OutOfReach(s[some][0])
        for half, ends in ((place < middle, (low, middle)), (place >= middle, (middle, high))):
            if (some & half).any():
                fill(some & half, *ends, halvings + 1, failures + (panel is None))

    index = np.searchsorted(_EDGES[1:], place, side="right")
    for k in np.unique(index):
        fill(index == k, _EDGES[k], _EDGES[k + 1])
    return x * ratio, ratio * (1 + growth * x / (1 + x)) * expit(s / 2) / 2


def long_chain_curve(resistance: float, s: Floats) -> tuple[Floats, Floats]:
    """μ = arcsinh²(√ω) / resistance, and dμ/ds."""
    size = abs(s)
    root, cosine = np.sqrt(-np.expm1(-size)), np.exp(-size / 2)
    angle = np.where(s < 0, np.arctan2(root, cosine), size / 2 + np.log1p(root))
    slope = np.divide(angle, root, out=np.ones_like(s), where=s != 0) * np.where(s < 0, cosine, 1)
    return np.sign(s) * angle**2 / resistance, slope / resistance


@functools.lru_cache(maxsize=4096)
def _panel(line: Line, low: float, high: float) -> _Panel | None:
    """None if μ cannot be had at one of the nodes."""
    x = np.expm1((low + high) / 2 + (high - low) / 2 * _NODES)
    s = 2 * (x + np.log1p(np.maximum(-np.expm1(-x), np.nextafter(-1, 0))))
    mu, rounding = np.empty_like(s), 0.0
    try:
        with shares_of_work(len(s), progress=None) as advance:  # eigenvalues can take minutes
            for k in np.argsort(-abs(s)):  # the hardest first, so that a failure comes early
                mu[k], error = _solve(line, float(s[k]))
                rounding = max(rounding, error)
                advance(1)
    except OutOfReach:
        return None
    scale = (mu / x)[_DEGREE // 2]
    series = chebyshev.chebfit(_NODES, np.log(mu / x / scale), _DEGREE)
    if abs(series[-3:]).max() > _TOLERANCE + rounding:
        return _Panel(scale, None)
    derivative = np.append(chebyshev.chebder(series, scl=2 / (high - low)), 0)
    return _Panel(scale, np.array([series, derivative]))


def _solve(line: Line, s: float) -> tuple[float, float]:
    """μ from the cheapest solver that passes its own check, and any rounding error beyond that."""
    mu = summed_series(line, s, _FEW_TERMS)
    if mu is None and s > 1:
        mu = solved_equation(line, s)
    if mu is None and s < 10:
        mu = summed_series(line, s, _MANY_TERMS)
    if mu is not None and math.isfinite(mu):
        return mu, 0
    if s < 0 and line.sites < limits.TILTED_SPINS:
        from isingchain.exact.large_deviation import tilted  # slow to import, and seldom needed

        mu, error = tilted.top_eigenvalue(line, s), tilted.rounding_error(line)
        if error < _WORST_ROUNDING * -mu:
            return mu, error / -mu
    raise OutOfReach(s)
