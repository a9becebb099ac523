"""The Taylor series of μ in ω, at a cost that does not grow with the length.

With v = u(u + 1) and A(u) = (u + 1)^(2L+1) (u + a)(u + b)/(2u + 1), the Bethe ansatz asks for
polynomials in v, Q = 1 + q_1 v + ... + q_L v^L and Λ = (1 + 2ω) v^(L+1) + λ_1 v^L + ..., with

    Λ(u) Q(u) = A(u) Q(u - 1) + A(-u - 1) Q(u + 1) + 2ω q_L v^(2L+1).

Then μ = -q_1. Since q_k is of order ω^k, the terms up to ω^n involve only the n leading
coefficients of Λ. They cancel heavily, so the arithmetic is decimal, with as many digits as
it takes for two runs to agree.
"""

import functools
import math
from decimal import Context, Decimal, localcontext
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isingchain.model.process import System

Decimals = NDArray[Any]

_GOOD_DIGITS = 40


class Line(NamedTuple):
    """All that μ(ω) depends on: the length, and the rates 1/a and 1/b of the two open ends."""

    sites: int
    left_rate: float
    right_rate: float


def line_of(system: System) -> Line:
    left, right = system.reservoirs
    return Line(system.sites, left.rate, right.rate)


@functools.lru_cache(maxsize=256)
def taylor_series(line: Line, order: int) -> tuple[Decimal, ...]:
    """The coefficients of ω, ω², ... ω^order in μ, each to 40 digits of the first."""
    digits = 2 * _GOOD_DIGITS + 2 * order
    # Enough that neither a nor b is lost in a sum with the other, or with L.
    digits += 2 * sum(abs(round(math.log10(size))) for size in line)
    while True:
        with localcontext(Context(prec=digits)):
            rough = _solve(line, order)
        with localcontext(Context(prec=digits + _GOOD_DIGITS)):
            fine = _solve(line, order)
            if max(abs(fine - rough)) < fine[0].scaleb(-_GOOD_DIGITS):
                return tuple(fine)
        digits *= 2


def _solve(line: Line, order: int) -> Decimals:
    """Matches the powers of v, order by order. q[k, n] and lam[m, n] multiply ω^n."""
    degree = min(line.sites, order)
    right_side = _right_sides(line, degree, order + 1)
    mismatch = right_side - right_side[0]  # the first row is Λ at ω = 0
    q, lam = np.zeros((degree + 1, order + 1), object), np.zeros((order + 1, order + 1), object)
    q[0, 0] = 1

    def known_terms(power: int, n: int) -> Any:
        """The part of order ω^n that is known so far, in the coefficient of v^(L+1+power)."""
        k = np.arange(max(power, 0) + 1, min(n, degree) + 1)
        m, earlier = k - power, np.arange(k[0], n)
        return q[k, n] @ mismatch[k, m] - (q[k][:, earlier] * lam[m][:, n - earlier]).sum()

    for n in range(1, order + 1):
        for k in range(min(n, degree), 0, -1):
            q[k, n] = (2 * q[k - 1, n - 1] - known_terms(k - 1, n)) / mismatch[k, 1]
        for m in range(1, order - n + 1):
            lam[m, n] = known_terms(-m, n)
    return -q[1, 1:]


def _right_sides(line: Line, degree: int, terms: int) -> Decimals:
    """Row k: the leading coefficients in v of A(u) Q(u - 1) + A(-u - 1) Q(u + 1), for Q = v^k.

    Since u² = v - u, the numerator of the first term is some even(v) + u odd(v). The sum of the
    two terms is then odd(v).
    """
    sites = line.sites

    def fibonacci(n: int) -> Decimals:
        """(u + 1)^n is F_(n+1)(v) + u F_n(v). These are the coefficients from v^(L+1) down."""
        powers = range(sites + 1, sites - terms - 1, -1)
        return np.array([Decimal(math.comb(n - 1 - i, i) if i >= 0 else 0) for i in powers])

    even, odd = fibonacci(2 * sites + 2), fibonacci(2 * sites + 1)
    for rate in (line.left_rate, line.right_rate):  # times u + a, and u + b
        end = 1 / Decimal(rate)
        even, odd = end * even + np.append(odd[1:], 0), even + (end - 1) * odd
    rows = [odd]
    for _ in range(degree):  # times u(u - 1) = v - 2u
        even, odd = even - 2 * odd, odd + 2 * np.append(0, (odd - even)[:-1])
        rows.append(odd)
    return np.array(rows)[:, :terms]
