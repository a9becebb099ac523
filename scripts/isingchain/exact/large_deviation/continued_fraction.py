"""μ at moderate ω of either sign, from its Taylor series summed as a continued fraction.

The variable is t = √(1 + ω) - 1, in which μ is regular even at ω = -1 if the two ends have
equal rates. The fraction reaches far past the radius of convergence of the series.
"""

import functools
import math
from decimal import Context, Decimal, localcontext

import numpy as np

from isingchain.exact.large_deviation.series import Line, taylor_series

_CONVERGENTS_COMPARED = 5
_TOLERANCE = Decimal("1e-11")
_ARITHMETIC = Context(prec=200)
_ALMOST_ZERO = Decimal("1e-60")


def summed_series(line: Line, s: float, terms: int) -> float | None:
    """μ at s = ln(1 + ω), or None if the last convergents of the fraction disagree."""
    if s > 500:  # far out of reach, and soon out of the range of a float
        return None
    with localcontext(_ARITHMETIC):
        t = Decimal(math.expm1(s / 2))
        above, below = (Decimal(1), Decimal(0)), (Decimal(0), Decimal(1))
        convergents = []
        for coefficient in _coefficients(line, terms):
            above = above[1], above[1] + coefficient * t * above[0]
            below = below[1], below[1] + coefficient * t * below[0]
            convergents.append(above[1] / (below[1] or _ALMOST_ZERO))
        last = convergents[-_CONVERGENTS_COMPARED:]
        return float(last[-1]) if max(last) - min(last) <= _TOLERANCE * abs(last[-1]) else None


@functools.lru_cache(maxsize=64)
def _coefficients(line: Line, terms: int) -> list[Decimal]:
    """The c_k of μ = c_1 t / (1 + c_2 t / (1 + ...)), by repeated division of series."""
    in_t = np.zeros(terms + 1, object)
    for coefficient in reversed(taylor_series(line, terms)):  # Horner's rule, with ω = 2t + t²
        in_t[0] = coefficient
        in_t = 2 * np.append(0, in_t[:-1]) + np.append([0, 0], in_t[:-2])
    above, below = in_t[1:], np.eye(1, terms, dtype=object)[0]
    coefficients = []
    while len(above):
        coefficients.append(above[0] or _ALMOST_ZERO)  # zero where the fraction ends, as for M = 2
        above = above / coefficients[-1]
        above, below = (below[: len(above)] - above)[1:], above
    return coefficients
