"""μ at large ω, from the Bethe ansatz in the form of one integral equation.

With η = 2 arcsinh √ω, an even function h on the real line obeys

    h(y) = 2η - g(y) - ∫ dy' ln(1 + e^-h(y')) / (π (1 + (y - y')²)),
    g(y) = L ln(1 + 1/y²) + ln[(y² + a²)(y² + b²) / (y² (y² + 1/4))],

and μ = ∫ dy ln(1 + e^h) / (4π y²). Like the energy of a Fermi sea, h is negative up to an edge
and positive past it. The edge can be very sharp, and anywhere from 1e-300 to 1e100, so the
nodes are moved to it and crowded there.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import expit, loggamma

from isingchain.exact.large_deviation.series import Line
from isingchain.model.arrays import Floats

_TOLERANCE = 2e-10  # between two grids; the finer one is far better than that
_SEARCH_STEP = 0.3
_STEPS = (0.14, 0.11, 0.085, 0.06, 0.04, 0.025)
_REACH = 32  # in ln y, on both sides: what lies beyond has the weight e^-32
_SHARPEST_EDGE = 1e-8
_MOST_MOVES = 40
_MOST_ITERATIONS = 200


class _Grid(NamedTuple):
    """The nodes ln y = edge + width × sinh t, for evenly spaced t."""

    edge: float
    width: float
    step: float

    @property
    def t(self) -> Floats:
        below, above = (math.asinh(x / self.width) for x in (_REACH, _REACH - min(self.edge, 0)))
        return self.step * np.arange(-math.ceil(below / self.step), above / self.step + 1)

    @property
    def offsets(self) -> Floats:
        return self.width * np.sinh(self.t)

    @property
    def weights(self) -> Floats:
        """For an integral over ln y."""
        return self.step * self.width * np.cosh(self.t)


def solved_equation(line: Line, s: float) -> float | None:
    """μ at s = ln(1 + ω) > 1, or None if no two grids agree."""
    eta = s + 2 * math.log1p(math.sqrt(-math.expm1(-s)))
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            grid, h = _find_edge(line, eta)
            previous = math.inf
            for step in _STEPS:
                finer = grid._replace(step=step)
                grid, h = finer, _newton(line, eta, finer, np.interp(finer.t, grid.t, h))
                integral = grid.weights * np.exp(-grid.offsets) @ np.logaddexp(0, h)
                log_mu = math.log(integral / (2 * math.pi)) - grid.edge
                if abs(log_mu - previous) < _TOLERANCE:
                    return math.exp(log_mu)
                previous = log_mu
    except (ArithmeticError, np.linalg.LinAlgError):
        pass
    return None


def _find_edge(line: Line, eta: float) -> tuple[_Grid, Floats]:
    """Solves on a coarse grid, and moves that until it is centred on the edge."""
    log_y = np.linspace(-720, 240, 1921)
    without_integral = float(log_y[np.argmax(_g(line, log_y) < 2 * eta)])
    in_long_chain = math.log(line.sites / eta) if eta < line.sites else -math.inf
    grid = _Grid(max(without_integral, in_long_chain), 0.5, _SEARCH_STEP)
    h = 2 * eta - _g(line, grid.edge + grid.offsets)
    for _ in range(_MOST_MOVES):
        h, offsets = _newton(line, eta, grid, h), grid.offsets
        # At a distant edge y, ln(1 + e^h) sets in like a square root, from about y^(-1/3).
        level = -min(max(grid.edge, 0), -1.5 * math.log(_SHARPEST_EDGE)) / 3
        k = np.flatnonzero(h < level).max(initial=0)
        if k + 1 == len(h):
            break
        spacing, rise = offsets[k + 1] - offsets[k], h[k + 1] - h[k]
        shift = offsets[k] - spacing * (h[k] - level) / rise
        # ln(1 + e^h) is singular where h = ±iπ, which sets the width of the edge.
        width = min(max(math.pi * spacing / rise, spacing / 2, _SHARPEST_EDGE), 1)
        if abs(shift) < grid.width and 0.5 < width / grid.width < 2:
            return grid, h
        grid = _Grid(grid.edge + shift, width, _SEARCH_STEP)
        h = np.interp(grid.offsets + shift, offsets, h)
    raise ArithmeticError("the edge was not found")


def _newton(line: Line, eta: float, grid: _Grid, h: Floats) -> Floats:
    """The equation is convex in h, so Newton's method needs no damping."""
    roughness, (known, rest_of_g) = _one_minus_kernel(grid), _known_part(line, grid)
    known = known - math.log1p(-math.exp(-2 * eta))  # the limit of ln(1 + e^-h) at large y
    importance = grid.weights * np.exp(-grid.offsets)
    for _ in range(_MOST_ITERATIONS):
        outside, inside = np.logaddexp(0, h), np.logaddexp(0, -h)  # h is their difference
        residual = outside - roughness @ (inside - known) - (2 * eta - rest_of_g)
        h = h - np.linalg.solve(np.diag(expit(h)) + roughness * expit(-h), residual)
        if importance @ abs(np.logaddexp(0, h) - outside) < 1e-10 * (importance @ outside):
            return h
    raise ArithmeticError("Newton's method did not converge")


def _g(line: Line, log_y: Floats) -> Floats:
    def log_ratio(length: float) -> Floats:  # ln(1 + length²/y²)
        return np.logaddexp(0, 2 * (math.log(length) - log_y))

    ends = log_ratio(1 / line.left_rate) + log_ratio(1 / line.right_rate)
    return line.sites * log_ratio(1) + ends - log_ratio(0.5)


def _known_part(line: Line, grid: _Grid) -> tuple[Floats, Floats]:
    """The part of ln(1 + e^-h) that balances the peak of g at y < 1, and what is left of g.

    A grid around a distant edge cannot resolve that peak. The convolution just adds 1 to c in
    ln(y² + c²) and in ln |Γ(c + iy)|², so these functions take it up exactly.
    """
    log_y = grid.edge + grid.offsets
    if grid.edge < 0:
        return np.zeros_like(log_y), _g(line, log_y)
    y, edge = np.exp(log_y), math.exp(grid.edge)
    ends = 1 / np.array([[line.left_rate], [line.right_rate]])
    near = np.minimum(ends, edge)
    gammas = loggamma(1j * y) + loggamma(0.5 + 1j * y) - loggamma(near + 1j * y).sum(axis=0)
    power = near.sum() - 0.5
    known = line.sites * np.log1p((edge / y) ** 2) + power * np.log(y**2 + edge**2)
    spread_peak = (line.sites + power) * np.log1p((2 * edge + 1) / (y**2 + edge**2))
    slow_ends = np.log((y**2 + ends**2) / (y**2 + near**2)).sum(axis=0)
    return known + 2 * gammas.real, spread_peak + slow_ends


def _one_minus_kernel(grid: _Grid) -> Floats:
    """The matrix that takes an even f to f minus its convolution with the Lorentzian.

    On y' > 0 the kernel is Im 2z/(y'² - z²)/π with z = y + i. Its peak may be far narrower than
    the spacing of the nodes, so the trapezoidal rule gets a term for the pole at y' = z.
    """
    offsets, sinh, cosh = grid.offsets, np.sinh(grid.t), np.cosh(grid.t)
    y = np.exp(grid.edge + offsets)
    # The distance in t from each node to its pole, in a form where nothing cancels.
    to_pole = np.logaddexp(0, -2 * (grid.edge + offsets)) / 2 + 1j * np.arctan2(1, y)
    at_pole = sinh + to_pole / grid.width
    sinh_of_sum = at_pole * cosh + sinh * np.sqrt(1 + at_pole**2)
    distance = np.arcsinh(to_pole / grid.width * (at_pole + sinh) / sinh_of_sum)
    sign = (-1.0) ** np.arange(len(y))
    pole = np.outer(sign * np.exp(1j * math.pi * distance / grid.step), sign)

    z = y[:, None] + 1j
    kernel = ((1 - pole) * (2 * z / ((y - z) * (y + z)))).imag * (grid.weights * y / math.pi)
    if grid.edge < 0:
        return np.eye(len(y)) - kernel
    # Far out the convolution nearly equals f. Its rows sum to 1, which spares the subtraction.
    np.fill_diagonal(kernel, 0)
    return np.diag(kernel.sum(axis=1)) - kernel
