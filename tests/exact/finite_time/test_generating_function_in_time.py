"""ln <exp(ξN)>/t at a finite time, and the variance of N."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

from isingchain import (
    Chain,
    ExclusionProcess,
    InputError,
    cumulant_generating_function,
    current_distribution,
    density_profile,
    entropy_samples,
    mean_current,
    stationary_distribution,
)
from isingchain.exact.finite_time import dual, generating_function
from isingchain.exact.finite_time.variance import current_variance
from tests import oracles
from tests.strategies import processes

STARTS = ["empty", "stationary"]


def at_time(system, xi, time, start="empty"):
    return cumulant_generating_function(system, xi, time=time, start=start)


@pytest.fixture(params=["law", "dual"])
def either_method(request, monkeypatch):
    """A short chain takes the method of long ones too."""
    if request.param == "dual":
        monkeypatch.setattr(generating_function, "_CHEAP_LAW", 0)


def dense(process, xi, time, start):
    origin = stationary_distribution(process)
    origin = origin if start == "stationary" else np.eye(len(origin))[0]
    generator = oracles.tilted_generator(process, float(xi))
    growth = np.linalg.eigvals(generator).real.max()  # taken out, so that nothing overflows
    evolved = expm(time * (generator - growth * np.eye(len(origin)))) @ origin
    return growth + math.log(evolved.sum()) / time


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize(
    ("process", "time"),
    [
        (ExclusionProcess(1, 0.3, 2.2, 0.9, 0.4), 1.5),
        (ExclusionProcess(1, 3, 0.2, 0, 0), 1.5),
        (ExclusionProcess(2, 5, 0.02, 0.1, 0.4), 3),
        (ExclusionProcess(5, 0.3, 0.2, 0.9, 0.4), 4),
        (ExclusionProcess(4, 1, 1, 0, 0), 2),
        (ExclusionProcess(4, 0.5, 0, 1, 0), 2),  # a closed end
        (ExclusionProcess(4, 140, 0.4, 0.1, 0.9), 1.4),  # fast ends
        (ExclusionProcess(3, 0.5, 0.2, 0.4, 6000), 2),
    ],
)
def test_against_the_dense_generator(process, time, start, either_method):
    xi = np.array([[-7, -0.4], [0.01, 3]])
    expected = np.vectorize(dense)(process, xi, time, start)
    found = at_time(process, xi, time, start)
    np.testing.assert_allclose(found, expected, rtol=1e-6)


@settings(max_examples=25)
@given(processes(4), st.floats(0.01, 3), st.floats(-3, 3), st.sampled_from(STARTS))
def test_any_rates_by_the_dual_process(process, time, xi, start):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(generating_function, "_CHEAP_LAW", 0)
        found = at_time(process, xi, time, start)
    floor = generating_function._floor(process, xi, time, start) / time
    assert found == pytest.approx(dense(process, xi, time, start), 1e-6, 1e-6 * floor + 1e-13)


@pytest.mark.parametrize("start", STARTS)
def test_sites_out_of_reach_are_left_out_without_harm(start, monkeypatch):
    chain, xi, time = Chain(13), np.array([-3, 2]), 0.02
    assert dual.dual_of(chain, 2, time, start).process.sites < chain.sites
    law = current_distribution(chain, time, start, smallest=1e-30)
    expected = np.log(np.exp(np.outer(xi, law["particles"])) @ law["probability"]) / time
    monkeypatch.setattr(generating_function, "_CHEAP_LAW", 0)
    found = at_time(chain, xi, time, start)
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_a_long_chain_against_its_simulation():
    """Within 4 standard errors, while a start without any particles is over 20 away."""
    chain, time, xi = Chain(100), 3, -0.7
    rows = entropy_samples(chain, trajectories=50_000, time=time, seed=1)
    weights = np.exp(xi * rows["particles_from_1"])

    def deviation(start):
        exact = math.exp(time * at_time(chain, xi, time, start))
        return abs(weights.mean() - exact) / weights.sem()

    assert deviation("stationary") < 4
    assert deviation("empty") > 20


@pytest.mark.parametrize(
    ("system", "xi", "time"),
    [
        (Chain(2), 20, 1e6),
        (Chain(4), -1, 40),
        (ExclusionProcess(2, 3, 2, 1, 4), 6, 25),  # past the tails that P(N, t) can hold
        (ExclusionProcess(3, 2, 1e8, 1, 0), 2, 16),
    ],
)
def test_the_growth_at_long_times_is_mu(system, xi, time):
    early, late = (t * at_time(system, xi, t) for t in (time, 2 * time))
    assert (late - early) / time == pytest.approx(cumulant_generating_function(system, xi), 3e-6)


@pytest.mark.parametrize("spins", [2, 6, 60])
def test_a_tiny_xi_gives_the_mean_or_in_equilibrium_the_variance(spins):
    driven, still, time = Chain(spins), Chain(spins, 2, 2), 2.0
    xi = np.array([1e-12, -1e-100])
    found = at_time(driven, xi, time, "stationary")
    np.testing.assert_allclose(found, xi * mean_current(driven), rtol=1e-6)
    found = at_time(still, xi, time, "stationary")
    variance = current_variance(still, np.array([time]))
    np.testing.assert_allclose(found * time, xi**2 * variance / 2, rtol=1e-6)


@pytest.mark.parametrize(
    ("system", "time"),
    [
        (Chain(2), 1e-30),
        (Chain(6), 1e-30),
        (Chain(100), 1e-9),
        (Chain(100, 0.01, 0.02), 1e-9),
        (ExclusionProcess(50, 1e-100, 1e-100, 2e-100, 0), 1e-40),
        (ExclusionProcess(50, 1e-12, 1, 2e-12, 1), 1),
    ],
)
def test_a_rare_first_jump_gives_the_whole_value(system, time):
    left, _ = system.reservoirs
    full = density_profile(system)[0]
    expected = left.rate * (left.p * (1 - full) * math.expm1(2) + left.q * full * math.expm1(-2))
    found = at_time(system, 2, time, "stationary")
    assert found == pytest.approx(expected, rel=1e-6, abs=0)


def test_both_zeros(either_method):
    process = ExclusionProcess(4, 0.3, 0.2, 0.1, 0.1)
    low, high = -3.0, -0.01
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if dense(process, middle, 2, "stationary") > 0 else (low, middle)
    at_zero, at_other = at_time(process, [0, low], 2, "stationary")
    assert at_zero == 0
    assert abs(at_other) < 1e-8 * abs(low * mean_current(process))


@pytest.mark.parametrize("process", [(30, 0, 1, 0, 2), (30, 0, 1, 1, 0), (30, 1, 0, 0, 1)])
def test_without_any_jump_at_reservoir_1_it_is_zero(process):
    found = at_time(ExclusionProcess(*process), [-1, 2], 1, "stationary")
    assert found.tolist() == [0, 0]


def test_no_entry_at_all_has_the_chance_of_one_waiting_time():
    found = at_time(ExclusionProcess(40, 0.7, 1, 0, 0), -300, 3)
    assert found == pytest.approx(-0.7, 1e-5)


@pytest.mark.parametrize(
    ("xi", "time", "start", "message"),
    [
        (1, 0, "empty", "time: must be greater than zero"),
        (1, 1e-50, "empty", "time: must be at least"),
        (1, 1, "full", "start: must be"),
        (math.nan, 1, "empty", "xi: must be a number"),
        (301, 1, "empty", "xi: must be from"),
        ([1, 20], 100, "empty", "xi: 20 gives .* past the limit"),
        (1, 1e4, "empty", "time: .* past the limit"),
        (1, 1e300, "empty", "time: .* past the limit"),
    ],
)
def test_refusals_come_before_any_work(xi, time, start, message, monkeypatch):
    monkeypatch.delattr(generating_function, "extrapolated")
    with pytest.raises(InputError, match=f"^{message}"):
        at_time(Chain(100), xi, time, start)


def test_a_value_that_does_not_settle_is_refused(monkeypatch):
    monkeypatch.setattr(generating_function, "_LONG_TOLERANCE", 1e-17)
    with pytest.raises(InputError, match=r"^xi: the value at 1 does not settle"):
        at_time(Chain(100), 1, 1e-3)


@pytest.mark.parametrize("chain", [Chain(2), Chain(3, 5, 0.5), Chain(7, mu1=3)])
def test_the_variance_is_that_of_the_law(chain):
    times = np.array([1e-6, 0.7, 30])
    for time, variance in zip(times, current_variance(chain, times), strict=True):
        law = current_distribution(chain, time, "stationary", smallest=1e-30)
        deviation = law["particles"] - time * mean_current(chain)
        assert variance == pytest.approx(law["probability"] @ deviation**2, rel=1e-10, abs=0)


def test_the_variance_of_a_long_chain_is_the_curvature():
    chain, time, xi = Chain(100), 2.0, 1e-3
    values = at_time(chain, [-xi, xi], time, "stationary")
    (variance,) = current_variance(chain, np.array([time]))
    assert time * values.sum() / xi**2 == pytest.approx(variance, 1e-5)
