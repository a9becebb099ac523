"""Efficiency at maximum power.

The power is proportional to (x_2 - (1 - η_C) x_1) (f(x_2) - f(x_1)), f(x) = 1/(1 + e^x). Write
r = sqrt(1 - η_C) and x_1 - x_2 = η_C e. Both derivatives vanish where

    x_1 = e + 2 r sinh(η_C e/2) / η_C,
    (cosh(η_C e/2) - r - tanh(x_1/2) sinh(η_C e/2)) / η_C = 0.

Unlike the paper's two equations, this one in e stays regular at η_C = 0.
"""

from typing import Any, NamedTuple

import mpmath
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isingchain.inputs import InputError, integer, real
from isingchain.model import limits

_DIGITS = 50

Series = NDArray[Any]  # Taylor coefficients in η_C, as mpmath numbers


class Optimum(NamedTuple):
    efficiency: float
    x1: float
    x2: float


def efficiency_series(order: int = 12) -> pd.DataFrame:
    """Taylor coefficients in η_C of η*, x_1* and x_2* at maximum power, up to order 100.

    η* = 1 - (1 - η_C) x_1*/x_2*, with x_i = (ε - μ_i)/T_i and η_C = 1 - T_1/T_2. The
    coefficients are derived with 50 digits. `order` is the highest power of η_C. Returns a table
    with a row for each power and the columns `order` (from 0), `eta`, `x1` and `x2`.

    >>> efficiency_series(order=3)["eta"].round(7).tolist()
    [0.0, 0.5, 0.125, 0.077492]
    """
    terms = integer("order", order, 0, limits.SERIES_ORDER) + 1
    with mpmath.workdps(_DIGITS):
        x = mpmath.findroot(lambda x: x * mpmath.tanh(x / 2) - 2, 2)
        # Coefficient k of e first enters the residual at order k, always with this slope.
        slope = -(mpmath.tanh(x / 2) + x / 2 * mpmath.sech(x / 2) ** 2) * mpmath.cosh(x / 2) / 2
        e = np.array([x / 2])
        for k in range(1, terms):
            e = np.append(e, mpmath.mpf(0))
            e[k] = -_x1_and_residual(e)[1][k] / slope
        x1 = _x1_and_residual(e)[0]
        x2 = x1 - _times_carnot(e)[:-1]
        eta = _quotient(_times_carnot(x1 - e)[:-1], x2)
    columns = {"eta": eta, "x1": x1, "x2": x2}
    return pd.DataFrame({"order": range(terms)} | {k: v.astype(float) for k, v in columns.items()})


def efficiency_at_maximum_power(carnot: float) -> Optimum:
    """Maximises the power over both chemical potentials, for any 0 < η_C < 1.

    `carnot` is η_C = 1 - T_1/T_2. Returns a named tuple: `efficiency`, and the `x1` and `x2` that
    reach it. Set μ_i = ε - x_i T_i to build that engine.

    >>> round(efficiency_at_maximum_power(0.5).efficiency, 9)
    0.296330769
    """
    carnot = real("carnot", carnot)
    if not 0 < carnot < 1:
        raise InputError("carnot", f"must lie strictly between 0 and 1, got {carnot}")
    with mpmath.workdps(_DIGITS - int(np.log10(carnot))):
        eta_c = mpmath.mpf(carnot)
        r = mpmath.sqrt(1 - eta_c)

        def x1_of(e: Any) -> Any:
            return e + 2 * r * mpmath.sinh(eta_c * e / 2) / eta_c

        def residual(e: Any) -> Any:
            x1 = x1_of(e)
            return mpmath.log(mpmath.cosh((x1 - eta_c * e) / 2) / mpmath.cosh(x1 / 2) / r) / eta_c

        e = mpmath.findroot(residual, (1, 50), solver="anderson", tol=1e-45)
        x1 = x1_of(e)
        x2 = x1 - eta_c * e
        return Optimum(float(eta_c * (x1 - e) / x2), float(x1), float(x2))


def _x1_and_residual(e: Series) -> tuple[Series, Series]:
    """The equations above, with the second multiplied by cosh(x_1/2)."""
    r = np.array([(-1) ** k * mpmath.binomial(0.5, k) for k in range(len(e) + 1)])
    cosh, sinh = _cosh_and_sinh(_times_carnot(e) / 2)
    x1 = e + 2 * _product(r, sinh)[1:]
    cosh_x1, sinh_x1 = _cosh_and_sinh(x1 / 2)
    return x1, _product((cosh - r)[1:], cosh_x1) - _product(sinh[1:], sinh_x1)


def _times_carnot(series: Series) -> Series:
    return np.append(mpmath.mpf(0), series)


def _product(a: Series, b: Series) -> Series:
    return np.array([mpmath.fdot(a[: k + 1], b[k::-1]) for k in range(len(a))])


def _quotient(a: Series, b: Series) -> Series:
    result: list[Any] = []
    for k in range(len(a)):
        result.append((a[k] - mpmath.fdot(result, b[k:0:-1])) / b[0])
    return np.array(result)


def _cosh_and_sinh(a: Series) -> tuple[Series, Series]:
    derivative = a * np.arange(len(a))
    cosh, sinh = [mpmath.cosh(a[0])], [mpmath.sinh(a[0])]
    for k in range(1, len(a)):
        next_cosh = mpmath.fdot(sinh, derivative[k:0:-1]) / k
        sinh.append(mpmath.fdot(cosh, derivative[k:0:-1]) / k)
        cosh.append(next_cosh)
    return np.array(cosh), np.array(sinh)
