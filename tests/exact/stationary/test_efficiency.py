import mpmath
import numpy as np
import pytest
from scipy.optimize import minimize

from isingchain import Chain, efficiency_at_maximum_power, efficiency_series, engine_performance


def stationary_point(carnot):
    """The paper's two equations, solved as they stand, at a complex η_C."""

    def gradient(x1, x2):
        f1, f2, gain = 1 / (1 + mpmath.exp(x1)), 1 / (1 + mpmath.exp(x2)), x2 - (1 - carnot) * x1
        return (carnot - 1) * (f2 - f1) + gain * f1 * (1 - f1), f2 - f1 - gain * f2 * (1 - f2)

    x1, x2 = mpmath.findroot(gradient, (2.4 + 0.6 * carnot, 2.4 - 0.6 * carnot))
    return 1 - (1 - carnot) * x1 / x2, x1, x2


def test_the_series_to_order_thirty_against_cauchys_integral():
    with mpmath.workdps(80):
        circle = [z / 10 for z in mpmath.unitroots(48)]
        values = np.array([stationary_point(z) for z in circle])
        expected = [np.array([z**-k for z in circle]) @ values / len(circle) for k in range(31)]
    series = efficiency_series(30)
    assert series["order"].tolist() == list(range(31))
    np.testing.assert_allclose(
        series[["eta", "x1", "x2"]], np.array(expected, complex).real, 1e-14, 1e-40
    )


@pytest.mark.parametrize(
    ("carnot", "expected"),
    [
        (0.1, 0.0513333270135),
        (0.5, 0.296330769314),
        (0.9, 0.726368351426),
        (0.999999, 0.999987809469),
    ],
)
def test_the_optimum_against_a_blind_search(carnot, expected):
    def engine(x):
        T1 = 1 - carnot
        return engine_performance(Chain(2, T1, 1, 2, mu1=2 - x[0] * T1, mu2=2 - x[1]))

    options = {"xatol": 1e-9, "fatol": 1e-18}
    found = minimize(
        lambda x: -engine(x).power, [2.5, 2.3], method="Nelder-Mead", options=options
    ).x
    optimum = efficiency_at_maximum_power(carnot)
    assert optimum == pytest.approx((engine(found).efficiency, *found), rel=1e-4)
    assert optimum.efficiency == pytest.approx(expected, abs=1e-12)


def test_the_ends_of_the_range():
    assert efficiency_at_maximum_power(1e-200).efficiency == pytest.approx(5e-201, rel=1e-14, abs=0)
    assert 1 - 1e-13 < efficiency_at_maximum_power(1 - 1e-16).efficiency < 1
    assert len(efficiency_series(0)) == 1
