"""μ close to ω = -1, from its Taylor series summed as an algebraic function.

There the top eigenvalue nearly meets others, which have another number of particles. A ratio of
polynomials follows such a near crossing badly, and a root of

    P_0(ω) + P_1(ω) μ + ... + P_d(ω) μ^d = 0

follows it well. The polynomials P are those with which the series of `series.py` obeys this
equation, as far as it is known. The root is called a Hermite-Padé approximant of degree d.
"""

import functools
import math
from decimal import Context, Decimal, localcontext

import numpy as np
from numpy.polynomial import polynomial

from isingchain.exact.large_deviation.continued_fraction import rough_sum
from isingchain.exact.large_deviation.geometry import Geometry
from isingchain.exact.large_deviation.series import Decimals, taylor_series

_TERMS = 72
_DEGREES = range(3, 10)
_SAFETY_FACTOR = 10  # in short chains the error reaches several times the spread
_ARITHMETIC = Context(prec=120)
_ALMOST_ZERO = Decimal("1e-1000")  # stands in for a pivot of zero


def algebraic_sum(geometry: Geometry, s: float) -> tuple[float, float]:
    """μ at s = ln(1 + ω) < 0, and an estimate of its absolute error."""
    guess = rough_sum(geometry, s, _TERMS)
    with localcontext(_ARITHMETIC):
        omega = Decimal(s).exp() - 1
        equations = [polynomial.polyval(omega, _polynomials(geometry, d)) for d in _DEGREES]
        roots = [_root_near(guess, equation) for equation in equations]
    mu = float(np.median(roots))
    spread = sorted(abs(root - mu) for root in roots)[-2]  # the farthest may be a spurious root
    return mu, _SAFETY_FACTOR * spread


def _root_near(guess: float, equation: Decimals) -> float:
    """The root that `guess` stands for. `equation` has the coefficients of 1, μ, μ², ..."""
    # The roots lie too close for floats, unless the variable is their relative distance.
    shifted = np.zeros_like(equation)
    for coefficient in reversed(equation):  # Horner's rule, with μ = guess × (1 + distance)
        shifted = Decimal(guess) * (shifted + np.append(0, shifted[:-1]))
        shifted[0] += coefficient
    distances = np.roots((shifted[::-1] / abs(shifted).max()).astype(float))
    # At a near crossing the guess lies between two eigenvalues, and μ is the upper one.
    candidates = distances[abs(distances) <= 3 * abs(distances).min(initial=math.inf)]
    return float((guess * (1 + candidates.real)).max(initial=-math.inf))


@functools.lru_cache(maxsize=256)
def _polynomials(geometry: Geometry, degree: int) -> Decimals:
    """The entry [i, j] is the coefficient of ω^i in P_j."""
    mu = np.array([Decimal(0), *taylor_series(geometry, _TERMS)])
    orders = len(mu)
    powers = [np.array([Decimal(1)] + [Decimal(0)] * _TERMS)]  # the series of 1, μ, μ², ...
    for _ in range(degree):
        powers.append(np.convolve(powers[-1], mu)[:orders])

    # Each order of ω gives one condition, and there is one unknown more, for a common factor.
    exponents = [divmod(k, degree + 1) for k in range(orders + 1)]
    columns = [np.append([Decimal(0)] * i, powers[j])[:orders] for i, j in exponents]  # ω^i μ^j
    coefficients = np.zeros((orders // (degree + 1) + 1, degree + 1), object)
    coefficients.flat[: orders + 1] = _null_vector(np.array(columns).T)
    return coefficients


def _null_vector(matrix: Decimals) -> Decimals:
    """x with matrix @ x = 0, for the shape (n, n + 1), by Gaussian elimination in place."""
    rows = len(matrix)
    for k in range(rows):
        pivot = k + int(np.argmax(abs(matrix[k:, k])))
        matrix[[k, pivot]] = matrix[[pivot, k]]
        matrix[k, k:] /= matrix[k, k] or _ALMOST_ZERO
        matrix[k + 1 :, k:] -= np.outer(matrix[k + 1 :, k], matrix[k, k:])
    x = np.full(rows + 1, Decimal(1))
    for k in reversed(range(rows)):
        x[k] = -matrix[k, k + 1 :] @ x[k + 1 :]
    return x
