"""The Taylor series of μ in ω, from the T-Q relation, at a cost that does not grow with the length.

Relations of this kind for the open exclusion process are in Lazarescu and Pasquier,
arXiv:1403.6963 (2014). The form below is checked numerically and not proved. It is not in the
paper.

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
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isingchain.exact.large_deviation.geometry import Geometry

Decimals = NDArray[Any]

_CORRECT_DIGITS = 40


@functools.lru_cache(maxsize=256)
def taylor_series(geometry: Geometry, order: int) -> tuple[Decimal, ...]:
    """The coefficients of ω, ω², ... ω^order in μ, each to 40 digits of the first."""
    digits = 2 * _CORRECT_DIGITS + 2 * order
    # Enough that neither a nor b is lost in a sum with the other, or with L.
    for scale in (geometry.sites, geometry.left_rate, geometry.right_rate):
        digits += 2 * abs(round(math.log10(scale)))
    while True:
        with localcontext(Context(prec=digits)):
            rough = _solve_tq_relation(geometry, order)
        with localcontext(Context(prec=digits + _CORRECT_DIGITS)):
            fine = _solve_tq_relation(geometry, order)
            tolerance = fine[0].scaleb(-_CORRECT_DIGITS)
            if max(abs(fine - rough)) < tolerance:
                return tuple(fine)
        digits *= 2


def _solve_tq_relation(geometry: Geometry, order: int) -> Decimals:
    """The coefficients of μ, (order,), from matching the powers of v at each order of ω."""
    degree = min(geometry.sites, order)  # of Q, as far as it matters
    right_sides = _right_sides(geometry, degree, order + 1)
    mismatch = right_sides - right_sides[0]  # the first row is Λ at ω = 0
    q = np.zeros((degree + 1, order + 1), object)  # q[k, n] multiplies ω^n in q_k
    q[0, 0] = 1
    lam = np.zeros((order + 1, order + 1), object)  # lam[m, n] multiplies ω^n in λ_m

    def known_terms(power: int, n: int) -> Any:
        """The part of order ω^n that is known so far, in the coefficient of v^(L+1+power)."""
        k = np.arange(max(power, 0) + 1, min(n, degree) + 1)
        m = k - power
        lower_orders = np.arange(k[0], n)
        linear = q[k, n] @ mismatch[k, m]
        products = q[k][:, lower_orders] * lam[m][:, n - lower_orders]
        return linear - products.sum()

    for n in range(1, order + 1):
        for k in range(min(n, degree), 0, -1):
            q[k, n] = (2 * q[k - 1, n - 1] - known_terms(k - 1, n)) / mismatch[k, 1]
        for m in range(1, order - n + 1):
            lam[m, n] = known_terms(-m, n)
    return -q[1, 1:]


def _right_sides(geometry: Geometry, degree: int, terms: int) -> Decimals:
    """Row k: the leading coefficients in v of A(u) Q(u - 1) + A(-u - 1) Q(u + 1), for Q = v^k.

    Since u² = v - u, the numerator of the first term is some even(v) + u odd(v). The sum of the
    two terms is then odd(v). The shape is (degree + 1, terms).
    """
    sites = geometry.sites

    def fibonacci(n: int) -> Decimals:
        """(u + 1)^n is F_(n+1)(v) + u F_n(v). These are the coefficients from v^(L+1) down."""
        powers = range(sites + 1, sites - terms - 1, -1)
        binomials = [math.comb(n - 1 - i, i) if i >= 0 else 0 for i in powers]
        return np.array([Decimal(binomial) for binomial in binomials])

    even, odd = fibonacci(2 * sites + 2), fibonacci(2 * sites + 1)  # (u + 1)^(2L+1)
    for rate in (geometry.left_rate, geometry.right_rate):  # times u + a, and u + b
        resistance = 1 / Decimal(rate)
        v_times_odd = np.append(odd[1:], 0)
        odd = even + (resistance - 1) * odd
        even = resistance * even + v_times_odd
    rows = [odd]
    for _ in range(degree):  # times u(u - 1) = v - 2u, which also raises the leading power by one
        difference_over_v = np.append(0, (odd - even)[:-1])
        even = even - 2 * odd
        odd = odd + 2 * difference_over_v
        rows.append(odd)
    return np.array(rows)[:, :terms]
