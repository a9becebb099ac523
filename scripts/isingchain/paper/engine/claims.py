"""Section III and Appendix III: currents, power, and the efficiency at maximum power."""

from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
import pandas as pd

from isingchain.exact.stationary.efficiency import efficiency_series
from isingchain.model.chain import Chain
from isingchain.paper.spin_chain import SpinChain
from isingchain.pipeline.claims.checks import Claims, Form, formula, not_run, number

_PRINTED_ETA = {1: "1/2", 2: "1/8", 3: "0.0774919", 4: "0.0540545", 5: "0.0396952", 6: "0.0301064"}
_CORRECTED_ETA = {3: "0.0774920"}
_PRINTED_X = {
    "x1": ["2.39936", "0.599839", "0.399893", "0.294431", "0.230513"],
    "x2": ["2.39936", "-0.599839", "-0.199946", "-0.0944843", "-0.0529399"],
}


def engine_claims(series: pd.DataFrame) -> Claims:
    plain, engine = Chain(spins=5, T1=1, T2=2), Chain(spins=5, T1=1, T2=2, mu1=0.7, mu2=0.3)
    heat, size, epsilon = SpinChain(plain).energy_from(-1), plain.spins, plain.epsilon
    current = SpinChain(engine).energy_from(-1) / epsilon
    power, carnot = (engine.mu1 - engine.mu2) * current, 1 - engine.T1 / engine.T2
    heat_1, heat_2 = (epsilon - engine.mu1) * current, (epsilon - engine.mu2) * current
    x1, x2 = engine.x1, engine.x2
    eta = 1 - (1 - carnot) * x1 / x2

    def tanh_current(chain: Chain) -> float:
        return float(np.tanh(chain.x1 / 2) - np.tanh(chain.x2 / 2)) / (2 * size)

    claims = {
        "The particle current": formula(
            heat / epsilon, Form("J = (p₂ − p₁)/M", (plain.p2 - plain.p1) / size)
        ),
        "The heat current": formula(
            heat, Form("J_Q = ε (tanh(ε/2kT₁) − tanh(ε/2kT₂))/2M", epsilon * tanh_current(plain))
        ),
        "The current with chemical potentials": formula(
            current, Form("J = (tanh(x₁/2) − tanh(x₂/2))/2M", tanh_current(engine))
        ),
        "The power": formula(
            power, Form("kT₂ [x₂ − (1 − η_C)x₁] J", engine.T2 * (x2 - (1 - carnot) * x1) * current)
        ),
        "The efficiency": formula(power / heat_2, Form("η = 1 − (1 − η_C) x₁/x₂", eta)),
        "The reservoir whose heat enters the efficiency": formula(
            eta, Form("reservoir 1", power / heat_1), Form("reservoir 2", power / heat_2)
        ),
    }
    return claims | _coefficients(series, "eta", "η*", _PRINTED_ETA, _CORRECTED_ETA)


def expansion_claims(series: pd.DataFrame) -> Claims:
    with mpmath.workdps(40):
        claims = _derivative_claims() | _relation_claims() | _order_claims()
    for column, symbol in (("x1", "x₁*"), ("x2", "x₂*")):
        claims |= _coefficients(series, column, symbol, dict(enumerate(_PRINTED_X[column])), {})
    return claims


def _coefficients(
    series: pd.DataFrame,
    column: str,
    symbol: str,
    printed: dict[int, str],
    corrected: dict[int, str],
) -> Claims:
    return {
        f"{symbol}, coefficient of order {order}": (
            number(text, series[column][order], corrected.get(order, ""))
            if order < len(series)
            else not_run(text, f"needs efficiency.order ≥ {order}")
        )
        for order, text in printed.items()
    }


def _fermi(x: Any) -> Any:
    return 1 / (1 + mpmath.exp(x))


def _gradient(f: Callable[[Any], Any], carnot: Any, x1: Any, x2: Any) -> list[Any]:
    def power(x1: Any, x2: Any) -> Any:
        return (x2 - (1 - carnot) * x1) * (f(x2) - f(x1))

    return [mpmath.diff(power, (x1, x2), orders) for orders in ((1, 0), (0, 1))]


def _derivative_claims() -> Claims:
    x1, x2, kept = 2.5, 2.0, 0.7  # any point will do; kept = 1 - η_C
    f1, f2 = float(_fermi(x1)), float(_fermi(x2))
    slope1, slope2 = f1 * (f1 - 1), f2 * (f2 - 1)
    printed = [-kept * f2 - f1 - (x2 - x1 * kept * slope1), f2 - f1 + (x2 - x1 * kept * slope2)]
    mended = [-kept * (f2 - f1) - (x2 - x1 * kept) * slope1, f2 - f1 + (x2 - x1 * kept) * slope2]
    return {
        "The derivatives of the power": formula(
            np.array(_gradient(_fermi, 1 - kept, x1, x2), float),
            Form(
                "(η_C − 1)f₂ − f₁ − (x₂ − x₁(1 − η_C)f₁′, f₂ − f₁ + (x₂ − x₁(1 − η_C)f₂′", printed
            ),
            Form(
                "(η_C − 1)(f₂ − f₁) − (x₂ − x₁(1 − η_C))f₁′, f₂ − f₁ + (x₂ − x₁(1 − η_C))f₂′",
                mended,
            ),
        )
    }


def _relation_claims() -> Claims:
    series = efficiency_series(3)
    x1, x2 = series["x1"].to_numpy(), series["x2"].to_numpy()
    _, first, second, third = map(float, mpmath.diffs(_fermi, x1[0], 3))
    skew = x1[0] ** 2 * third / second / 96
    residuals: dict[str, Callable[[Any, Any], float]] = {
        "a₀ = b₀": lambda a, b: a[0] - b[0],
        "2f′(a₀) + a₀f″(a₀) = 0": lambda a, b: 2 * first + a[0] * second,
        "b₁ = a₁ + a₀/2": lambda a, b: b[1] - a[1] - a[0] / 2,
        "b₂ = a₂ + a₁/2 + 3a₀/8": lambda a, b: b[2] - a[2] - a[1] / 2 - 3 * a[0] / 8,
        "a₁ = −a₀/4": lambda a, b: a[1] + a[0] / 4,
        "b₃ = a₃ + a₂/2 + 3a₀/16 − a₀²f‴/96f″": (
            lambda a, b: b[3] - a[3] - a[2] / 2 - 3 * a[0] / 16 + skew
        ),
    }
    return {
        f"The relation for {text.split(' ')[0]}, where x₁* has the a and x₂* the b": formula(
            0,
            Form(text, residual(x1, x2)),
            Form("the same, with a and b swapped", residual(x2, x1)),
        )
        for text, residual in residuals.items()
    }


def _order_claims() -> Claims:
    def efficiency(carnot: Any, x1: Any, x2: Any) -> Any:
        return 1 - (1 - carnot) * x1 / x2

    def at_maximum(f: Callable[[Any], Any], carnot: Any, guess: float) -> Any:
        start = guess * (1 + carnot / 4), guess * (1 - carnot / 4)
        return efficiency(carnot, *mpmath.findroot(lambda *x: _gradient(f, carnot, *x), start))

    def error_with_two_terms(carnot: Any) -> Any:
        a0 = mpmath.findroot(lambda x: x * mpmath.tanh(x / 2) - 2, 2)
        x1 = a0 * (1 + carnot / 4)
        x2 = mpmath.findroot(lambda x2: _gradient(_fermi, carnot, x1, x2)[1], (a0, x1), "anderson")
        return efficiency(carnot, x1, x2) - at_maximum(_fermi, carnot, a0)

    small = mpmath.mpf("1e-4")
    boltzmann = at_maximum(lambda x: mpmath.exp(-x), small, 2)
    first_wrong_order = mpmath.log10(error_with_two_terms(10 * small) / error_with_two_terms(small))
    return {
        "The first two coefficients hold for another f(x), here e^{−x}": formula(
            float((boltzmann - small / 2) / small**2),
            Form("η* = η_C/2 + η_C²/8 + …", 1 / 8),
            tolerance=1e-4,
        ),
        "x* to order k gives η* to order k + 2, here for k = 1": formula(
            float(first_wrong_order) - 1, Form("k + 2", 3), tolerance=0.01
        ),
    }
