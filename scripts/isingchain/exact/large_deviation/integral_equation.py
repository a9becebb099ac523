"""μ at large ω, from the Bethe ansatz in the form of one integral equation.

The equation is this project's own, and is checked numerically but not proved. For the Bethe ansatz
of the open exclusion process see Lazarescu and Pasquier, arXiv:1403.6963 (2014). It is solved by
Newton's method, with the trapezoidal rule on ever finer grids.

With η = 2 arcsinh √ω, an even function h on the real line obeys

    h(y) = 2η - g(y) - ∫ dy' ln(1 + e^-h(y')) / (π (1 + (y - y')²)),
    g(y) = L ln(1 + 1/y²) + ln[(y² + a²)(y² + b²) / (y² (y² + 1/4))],

and μ = ∫ dy ln(1 + e^h) / (4π y²). Like the energy of a Fermi sea, h is negative up to an edge
and positive past it. The edge can be very sharp, and anywhere from 1e-300 to 1e100, so the
nodes are moved to it and crowded there. A function of y is an array of shape (nodes,).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, loggamma

from isingchain.exact.large_deviation.geometry import Geometry
from isingchain.model.arrays import Floats

_GRID_TOLERANCE = 2e-10  # between two grids; the finer one is far better than that
_NEWTON_TOLERANCE = 1e-10
_SEARCH_STEP = 0.3  # of the grid on which the edge is sought
_STEPS = (0.14, 0.11, 0.085, 0.06, 0.04, 0.025)  # of the grids that follow
_LOG_Y_RANGE = 32  # on both sides of the edge: what lies beyond has the weight e^-32
_MIN_EDGE_WIDTH = 1e-8
_MAX_GRID_MOVES = 40
_MAX_NEWTON_ITERATIONS = 200


class _Grid(NamedTuple):
    """The nodes ln y = edge + width × sinh t, for t evenly spaced by `step`."""

    edge: float
    width: float
    step: float

    @property
    def t(self) -> Floats:
        t_below = math.asinh(_LOG_Y_RANGE / self.width)
        # From an edge at y < 1 the grid must still reach far past the kernel's width of 1.
        t_above = math.asinh((_LOG_Y_RANGE - min(self.edge, 0)) / self.width)
        return self.step * np.arange(-math.ceil(t_below / self.step), t_above / self.step + 1)

    @property
    def offsets(self) -> Floats:
        """ln y, measured from the edge."""
        return self.width * np.sinh(self.t)

    @property
    def log_y(self) -> Floats:
        return self.edge + self.offsets

    @property
    def weights(self) -> Floats:
        """For an integral over ln y."""
        return self.step * self.width * np.cosh(self.t)

    @property
    def mu_weights(self) -> Floats:
        """For the integral over dy/y² that gives μ, times e^edge to keep them in range."""
        return self.weights * np.exp(-self.offsets)


def solved_equation(geometry: Geometry, s: float) -> float | None:
    """μ at s = ln(1 + ω) > 1, or None if no two grids agree."""
    eta = s + 2 * math.log1p(math.sqrt(-math.expm1(-s)))  # 2 arcsinh √ω, though ω may overflow
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            grid, h = _find_edge(geometry, eta)
            previous_log_mu = math.inf
            for step in _STEPS:
                finer = grid._replace(step=step)
                guess = np.interp(finer.t, grid.t, h)
                grid = finer
                h = _newton(geometry, eta, grid, guess)
                integral = grid.mu_weights @ np.logaddexp(0, h)  # over y > 0, half of the whole
                log_mu = math.log(integral / (2 * math.pi)) - grid.edge
                if abs(log_mu - previous_log_mu) < _GRID_TOLERANCE:
                    return math.exp(log_mu)
                previous_log_mu = log_mu
    except (ArithmeticError, np.linalg.LinAlgError):
        pass
    return None


def _find_edge(geometry: Geometry, eta: float) -> tuple[_Grid, Floats]:
    """Solves for h on a coarse grid, and moves that until it is centred on the edge."""
    grid = _Grid(_guessed_edge(geometry, eta), width=0.5, step=_SEARCH_STEP)
    h = 2 * eta - _g(geometry, grid.log_y)
    for _ in range(_MAX_GRID_MOVES):
        h = _newton(geometry, eta, grid, h)
        # At a distant edge y, ln(1 + e^h) sets in like a square root, from about y^(-1/3).
        h_at_edge = -min(max(grid.edge, 0), -1.5 * math.log(_MIN_EDGE_WIDTH)) / 3
        k = np.flatnonzero(h < h_at_edge).max(initial=0)  # the last node before the edge
        if k + 1 == len(h):
            break
        offsets = grid.offsets
        spacing = offsets[k + 1] - offsets[k]
        rise = h[k + 1] - h[k]
        shift = offsets[k] - spacing * (h[k] - h_at_edge) / rise
        # ln(1 + e^h) is singular where h = ±iπ, which sets the width of the edge.
        width = min(max(math.pi * spacing / rise, spacing / 2, _MIN_EDGE_WIDTH), 1)
        if abs(shift) < grid.width and 0.5 < width / grid.width < 2:
            return grid, h
        grid = _Grid(grid.edge + shift, width, _SEARCH_STEP)
        h = np.interp(grid.offsets + shift, offsets, h)
    raise ArithmeticError("the edge was not found")


def _guessed_edge(geometry: Geometry, eta: float) -> float:
    """ln y at the edge: the larger of its values without the integral, and in a long chain."""
    log_y = np.linspace(-720, 240, 1921)
    past_edge = _g(geometry, log_y) < 2 * eta
    without_integral = float(log_y[np.argmax(past_edge)])
    in_long_chain = math.log(geometry.sites / eta) if eta < geometry.sites else -math.inf
    return max(without_integral, in_long_chain)


def _newton(geometry: Geometry, eta: float, grid: _Grid, h: Floats) -> Floats:
    """Improves the guess `h`. The equation is convex in h, so Newton's method needs no damping.

    With h = ln(1 + e^h) - ln(1 + e^-h), and K the convolution, the equation reads

        ln(1 + e^h) - (1 - K) ln(1 + e^-h) = 2η - g.
    """
    one_minus_kernel = _one_minus_kernel(grid)
    known, rest_of_g = _known_part(geometry, grid)
    known = known - math.log1p(-math.exp(-2 * eta))  # the limit of ln(1 + e^-h) at large y
    right_side = 2 * eta - rest_of_g
    mu_weights = grid.mu_weights
    for _ in range(_MAX_NEWTON_ITERATIONS):
        log_plus = np.logaddexp(0, h)  # ln(1 + e^h)
        log_minus = np.logaddexp(0, -h)  # ln(1 + e^-h)
        residual = log_plus - one_minus_kernel @ (log_minus - known) - right_side
        jacobian = np.diag(expit(h)) + one_minus_kernel * expit(-h)
        h = h - np.linalg.solve(jacobian, residual)
        change = mu_weights @ abs(np.logaddexp(0, h) - log_plus)
        if change < _NEWTON_TOLERANCE * (mu_weights @ log_plus):
            return h
    raise ArithmeticError("Newton's method did not converge")


def _g(geometry: Geometry, log_y: Floats) -> Floats:
    def log_ratio(length: float) -> Floats:  # ln(1 + length²/y²)
        return np.logaddexp(0, 2 * (math.log(length) - log_y))

    ends = log_ratio(1 / geometry.left_rate) + log_ratio(1 / geometry.right_rate)
    return geometry.sites * log_ratio(1) + ends - log_ratio(0.5)


def _known_part(geometry: Geometry, grid: _Grid) -> tuple[Floats, Floats]:
    """The part of ln(1 + e^-h) that balances the peak of g at y < 1, and what is left of g.

    A grid around a distant edge cannot resolve that peak. The convolution just adds 1 to c in
    ln(y² + c²) and in ln |Γ(c + iy)|², so these functions take it up exactly.
    """
    log_y = grid.log_y
    if grid.edge < 0:
        return np.zeros_like(log_y), _g(geometry, log_y)
    y = np.exp(log_y)
    y_edge = math.exp(grid.edge)
    resistances = 1 / np.array([[geometry.left_rate], [geometry.right_rate]])  # (2, 1): a and b
    capped = np.minimum(resistances, y_edge)  # the grid itself resolves what is wider

    log_gammas = loggamma(1j * y) + loggamma(0.5 + 1j * y) - loggamma(capped + 1j * y).sum(axis=0)
    power = capped.sum() - 0.5  # of y², which cancels the decay of the gamma functions
    logarithms = geometry.sites * np.log1p((y_edge / y) ** 2) + power * np.log(y**2 + y_edge**2)
    known = logarithms + 2 * log_gammas.real

    broad_peak = (geometry.sites + power) * np.log1p((2 * y_edge + 1) / (y**2 + y_edge**2))
    slow_ends = np.log((y**2 + resistances**2) / (y**2 + capped**2)).sum(axis=0)
    return known, broad_peak + slow_ends


def _one_minus_kernel(grid: _Grid) -> Floats:
    """The matrix (nodes, nodes) that takes an even f to f minus its Lorentzian convolution.

    On y' > 0 the kernel is Im 2z/(y'² - z²)/π with z = y + i. Its peak may be far narrower than
    the spacing of the nodes, so the trapezoidal rule gets a term for the pole at y' = z.
    """
    y = np.exp(grid.log_y)
    z = y[:, None] + 1j
    lorentzians = 2 * z / ((y - z) * (y + z))
    corrected = ((1 - _pole_correction(grid)) * lorentzians).imag
    kernel = corrected * (grid.weights * y / math.pi)
    if grid.edge < 0:
        return np.eye(len(y)) - kernel
    # Far out the convolution nearly equals f. Its rows sum to 1, which spares the subtraction.
    np.fill_diagonal(kernel, 0)
    return np.diag(kernel.sum(axis=1)) - kernel


def _pole_correction(grid: _Grid) -> NDArray[np.complex128]:
    """e^(iπ (t_pole - t') / step), of shape (nodes, nodes), with a row for the pole of each y."""
    log_y = grid.log_y
    sinh_t = np.sinh(grid.t)
    cosh_t = np.cosh(grid.t)
    log_z_over_y = np.logaddexp(0, -2 * log_y) / 2 + 1j * np.arctan2(1, np.exp(log_y))
    sinh_gap = log_z_over_y / grid.width
    sinh_pole = sinh_t + sinh_gap
    # t_pole - t, in a form where nothing cancels: sinh(p - t) sinh(p + t) = sinh² p - sinh² t.
    sinh_of_sum = sinh_pole * cosh_t + sinh_t * np.sqrt(1 + sinh_pole**2)
    distance = np.arcsinh(sinh_gap * (sinh_pole + sinh_t) / sinh_of_sum)
    alternating = (-1.0) ** np.arange(len(log_y))
    return np.outer(alternating * np.exp(1j * math.pi * distance / grid.step), alternating)
