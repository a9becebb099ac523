"""μ(ξ), I(J) and the cumulants at any length, and what they refuse."""

import math
import sys

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isingchain import (
    Chain,
    ExclusionProcess,
    InputError,
    cumulant_generating_function,
    current_cumulants,
    long_chain_rate_function,
    mean_current,
    rate_function,
)
from isingchain.exact.large_deviation import curve, integral_equation
from isingchain.exact.large_deviation.continued_fraction import summed_series
from isingchain.exact.large_deviation.geometry import Geometry
from tests import oracles
from tests.strategies import chains


def one_way(sites, a=1, b=1):
    """A full reservoir 1 and an empty reservoir 2, so that ξ = ln(1 + ω)."""
    return ExclusionProcess(sites, alpha=1 / a, beta=1 / b, gamma=0, delta=0)


def random_process(seed, sites, decades):
    return ExclusionProcess(sites, *10 ** np.random.default_rng(seed).uniform(-decades, decades, 4))


def top_eigenvalue(process, xi):
    return np.linalg.eigvals(oracles.tilted_generator(process, float(xi))).real.max()


@pytest.mark.parametrize("seed", range(6))
def test_random_rates_against_the_tilted_generator(seed):
    process, xi = random_process(seed, 1 + seed, 1.5), [-14, -5, -1.5, -0.3, 0.4, 2, 6, 15]
    expected = [top_eigenvalue(process, x) for x in xi]
    np.testing.assert_allclose(cumulant_generating_function(process, xi), expected, rtol=1e-9)


@pytest.mark.parametrize(("a", "b"), [(1e-100, 1e-90), (1e12, 1e-3), (1e9, 2e9)])
def test_extreme_rates_against_the_closed_form_for_one_site(a, b):
    xi = np.array([-0.69, 1e-9, 4, 25, 300])
    product, mean = np.expm1(xi) * 4 * a * b / (a + b) ** 2, (1 / a + 1 / b) / 2
    expected = mean * product / (1 + np.sqrt(1 + product))
    found = cumulant_generating_function(one_way(1, a, b), xi)
    np.testing.assert_allclose(found, expected, rtol=1e-9)


@pytest.mark.parametrize("b", [1, 0.8])
def test_a_short_chain_reaches_the_least_omega(b):
    process, xi = one_way(4, 1, b), [-3, -6, -12, -25]
    expected = [top_eigenvalue(process, x) for x in xi]
    np.testing.assert_allclose(cumulant_generating_function(process, xi), expected, rtol=1e-9)
    assert rate_function(process, 0) == pytest.approx(-top_eigenvalue(process, -200), rel=1e-7)


@pytest.mark.slow
def test_thirty_two_spins_against_the_tq_relation():
    sites, a, b = 31, 2, 0.25
    for omega in (-0.5, 0.5):
        expected, s = oracles.tq_relation(sites, a, b, omega), math.log1p(omega)
        found = cumulant_generating_function(one_way(sites, a, b), s)
        assert found == pytest.approx(expected, rel=1e-12, abs=0)
    found = integral_equation.solved_equation(Geometry(sites, 1 / a, 1 / b), s)
    assert found == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    "geometry", [(999, 1, 1), (99_999, 0.3, 7), (999, 1e6, 1e-6), (50, 1e-40, 1e-30), (5, 1e9, 1e9)]
)
def test_the_series_and_the_integral_equation_agree_where_both_hold(geometry):
    found = integral_equation.solved_equation(Geometry(*geometry), 1.3)
    assert found == pytest.approx(summed_series(Geometry(*geometry), 1.3, 20), rel=1e-10, abs=0)


@pytest.mark.parametrize(("spins", "a", "b"), [(2, 1, 1), (100, 1, 1), (1000, 20, 0.5)])
def test_a_huge_current_is_carried_by_free_fermions(spins, a, b):
    """Only forward moves count then, and their matrix is that of free fermions."""
    xi = 40 * spins
    expected = (2 / a / b) ** (1 / spins) * math.exp(40) / 2 / math.sin(math.pi / 2 / spins)
    found = cumulant_generating_function(one_way(spins - 1, a, b), xi)
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("seed", "sites"), [*enumerate([2, 19, 99, 999, 99_999])])
def test_the_variance_against_its_closed_form(seed, sites):
    process = random_process(seed, sites, 3)
    with mpmath.workdps(50):
        a, b = (
            1 / mpmath.fadd(process.alpha, process.gamma),
            1 / mpmath.fadd(process.beta, process.delta),
        )
        rho1, rho2, n = process.alpha * a, process.delta * b, sites + a + b - 1
        ends = sum(sign * x * (x - 1) * (2 * x - 1) for sign, x in ((1, a), (1, b), (-1, n)))
        variance = (rho1 + rho2 - 2 * rho1 * rho2) / n + ends * (rho1 - rho2) ** 2 / (
            3 * n**3 * (n - 1)
        )
        expected = [float((rho1 - rho2) / n), float(variance)]
    np.testing.assert_allclose(current_cumulants(process)[:2], expected, rtol=1e-12)


def test_the_cumulants_of_two_very_slow_ends():
    """The chain mixes between their moves, and μ is that of one site, (e^(ξ/2) - 1) α."""
    found = current_cumulants(ExclusionProcess(3, 1e-20, 1e-20, 0, 0))
    np.testing.assert_allclose(found, 1e-20 / 2.0 ** np.arange(1, 5), rtol=1e-12)


@pytest.mark.parametrize("chain", [Chain(2), Chain(1000), Chain(100, T2=1.001)])
def test_relative_precision_near_the_zeros(chain):
    c1, c2, c3, c4 = current_cumulants(chain)
    small = np.array([-1e-4, 1e-7, -1e-12]) * chain.affinity
    for xi in (small, chain.affinity - small):
        x = np.where(abs(xi) < chain.affinity / 2, xi, chain.affinity - xi)
        taylor = c1 * x + c2 * x**2 / 2 + c3 * x**3 / 6 + c4 * x**4 / 24
        np.testing.assert_allclose(cumulant_generating_function(chain, xi), taylor, rtol=1e-11)
    current = c1 * (1 + np.array([-1e-4, 1e-5, -1e-6, 2e-7]))
    parabola = (current - c1) ** 2 / 2 / c2 - c3 * (current - c1) ** 3 / 6 / c2**3
    np.testing.assert_allclose(rate_function(chain, current), parabola, rtol=1e-7)


def test_a_tiny_current_in_equilibrium():
    chain = Chain(100, T1=2, T2=2)
    expected = 1e-80 / 2 / current_cumulants(chain)[1]
    assert rate_function(chain, 1e-40) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("spins", [100, 1000])
def test_the_rate_function_is_the_legendre_transform(spins):
    chain, xi = Chain(spins), spins * np.array([-2.5, -0.3, -0.02, 0.003, 0.1, 2])
    step = 1e-4 * abs(xi)
    below, mu, above = cumulant_generating_function(chain, [xi - step, xi, xi + step])
    current = (above - below) / 2 / step
    assert abs(current).max() > 1
    np.testing.assert_allclose(rate_function(chain, current), current * xi - mu, rtol=1e-9)


def test_a_thousand_spins_are_close_to_the_long_chain_limit():
    chain, currents = Chain(1000), [-2e-3, 0, 1e-3]
    gap = rate_function(chain, currents) / long_chain_rate_function(chain, currents) - 1
    assert (abs(gap) < 2 / chain.spins).all()


@given(chains(2), st.sampled_from([2, 7, 100, 1000]), st.floats(-30, 30))
def test_mu_is_symmetric_and_convex(short, spins, xi):
    chain = Chain(spins, short.T1, short.T2, short.epsilon)
    left, mu, right, mirrored = cumulant_generating_function(
        chain, [xi - 0.5, xi, xi + 0.5, chain.affinity - xi]
    )
    assert mirrored == pytest.approx(mu, rel=1e-9, abs=1e-15)
    assert left + right > 2 * mu
    assert mu >= mean_current(chain) * xi - 1e-15


def test_the_result_has_the_shape_of_the_argument():
    assert repr(cumulant_generating_function(Chain(), 0)) == "0.0"
    for function in (cumulant_generating_function, rate_function):
        assert function(Chain(), np.ones((2, 3))).shape == (2, 3)
        assert function(Chain(), []).shape == (0,)
    assert cumulant_generating_function(ExclusionProcess(3, 0, 1, 0, 2), 5) == 0


@pytest.mark.slow
def test_a_long_chain_at_a_third_of_the_mean_current():
    process = one_way(29)
    limit = -(math.acos(0.11) ** 2) / 30
    assert cumulant_generating_function(process, 2 * math.log(0.11)) == pytest.approx(
        limit, rel=0.05
    )
    assert (
        0 < rate_function(process, mean_current(process) / 3) < long_chain_rate_function(process, 0)
    )


@pytest.mark.parametrize("xi", [1500, -1e5, 1e300])
def test_an_overflow_is_refused(xi):
    with pytest.raises(InputError, match=r"^xi: μ overflows.*nearer to 0"):
        cumulant_generating_function(Chain(2), xi)
    closed_form = math.sqrt(Chain().p1 * (1 - Chain().p2)) * math.exp(650)
    assert cumulant_generating_function(Chain(2), 1300) == pytest.approx(closed_form, rel=1e-9)


def test_grids_that_disagree_give_no_number(monkeypatch):
    monkeypatch.setattr(integral_equation, "_STEPS", (0.6, 0.5))
    with pytest.raises(InputError, match="cannot be had to 1e-8"):
        cumulant_generating_function(one_way(123), 50)


@pytest.mark.parametrize("function", [cumulant_generating_function, rate_function])
@pytest.mark.parametrize("on_terminal", [False, True])
@pytest.mark.parametrize("progress", [None, False, True])
def test_the_work_on_the_curve_is_reported(function, on_terminal, progress, monkeypatch, capsys):
    from tqdm.auto import tqdm

    start = tqdm.__init__
    at_once = {"delay": 0, "mininterval": 0}
    monkeypatch.setattr(tqdm, "__init__", lambda bar, **layout: start(bar, **layout | at_once))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    monkeypatch.setattr(curve, "_known_panels", lambda geometry: {})
    function(Chain(2), 0, progress=progress)
    shown = "μ at 25 points" in capsys.readouterr().err
    assert shown == (on_terminal if progress is None else progress)
