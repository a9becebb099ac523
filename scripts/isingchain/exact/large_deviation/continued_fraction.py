"""μ at moderate ω of either sign, from its Taylor series summed as a continued fraction.

The series is that of `series.py`, which names its source. The variable is t = √(1 + ω) - 1, in
which μ is regular even at ω = -1 if the two ends have equal rates. The convergents of the fraction
are Padé approximants, and reach far past the radius of convergence of the series.
"""

import functools
import math
from decimal import Context, Decimal, localcontext

import numpy as np

from isingchain.exact.large_deviation.geometry import Geometry
from isingchain.exact.large_deviation.series import taylor_series
from isingchain.model.arrays import Floats

_CONVERGENTS_COMPARED = 5
_CONVERGENTS_IN_MEDIAN = 9
_TOLERANCE = 1e-11
_ARITHMETIC = Context(prec=200)
_ALMOST_ZERO = Decimal("1e-60")  # stands in for a divisor of zero
_MAX_S = 500  # far out of reach, and soon out of the range of a float


def summed_series(geometry: Geometry, s: float, terms: int) -> float | None:
    """μ at s = ln(1 + ω), or None if the last convergents of the fraction disagree."""
    if s > _MAX_S:
        return None
    compared = _convergents(geometry, s, terms)[-_CONVERGENTS_COMPARED:]
    mu = float(compared[-1])
    agree = math.isfinite(mu) and np.ptp(compared) <= _TOLERANCE * abs(mu)
    return mu if agree else None


def rough_sum(geometry: Geometry, s: float, terms: int) -> float:
    """μ without a check. A median ignores the odd convergent that has a spurious pole nearby."""
    return float(np.median(_convergents(geometry, s, terms)[-_CONVERGENTS_IN_MEDIAN:]))


def _convergents(geometry: Geometry, s: float, terms: int) -> Floats:
    """The fraction cut off after each of its terms, of shape (terms,)."""
    with localcontext(_ARITHMETIC):
        t = Decimal(math.expm1(s / 2))
        # The numerators and the denominators of the convergents follow one three-term recurrence.
        numerators = [Decimal(1), Decimal(0)]
        denominators = [Decimal(0), Decimal(1)]
        values = []
        for coefficient in _coefficients(geometry, terms):
            numerators.append(numerators[-1] + coefficient * t * numerators[-2])
            denominators.append(denominators[-1] + coefficient * t * denominators[-2])
            values.append(numerators[-1] / (denominators[-1] or _ALMOST_ZERO))
    return np.array(values, float)


@functools.lru_cache(maxsize=64)
def _coefficients(geometry: Geometry, terms: int) -> list[Decimal]:
    """The c_k of μ = c_1 t / (1 + c_2 t / (1 + ...)), by repeated division of series."""
    mu_in_t = np.zeros(terms + 1, object)
    for coefficient in reversed(taylor_series(geometry, terms)):  # Horner's rule, with ω = 2t + t²
        mu_in_t[0] = coefficient
        times_t = np.append(0, mu_in_t[:-1])
        times_t_squared = np.append([0, 0], mu_in_t[:-2])
        mu_in_t = 2 * times_t + times_t_squared

    # What is left of the fraction is always t × numerator / denominator, two series in t.
    numerator = mu_in_t[1:]
    denominator = np.eye(1, terms, dtype=object)[0]
    coefficients = []
    while len(numerator):
        leading = numerator[0] or _ALMOST_ZERO  # zero where the fraction ends, as for M = 2
        coefficients.append(leading)
        normalised = numerator / leading
        remainder = denominator[: len(normalised)] - normalised
        numerator = remainder[1:]
        denominator = normalised
    return coefficients
