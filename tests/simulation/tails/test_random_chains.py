"""A quick part of the sweep of `make validate`, and the cold chains that release 2 got wrong."""

from pathlib import Path

import pandas as pd
import pytest

from benchmarks.random_tails import (
    KINDS,
    MAX_DEVIATION,
    Case,
    are_honest,
    deviations,
    random_case,
    sampled,
)
from isingchain import Chain, entropy_tails
from isingchain.pipeline.claims.statistics import normal_test
from isingchain.simulation.tails import ladder

THRESHOLD = 1e-4
RELEASE_2 = Path(__file__).parents[2] / "data/release-2/cold_tails.csv"


def test_random_chains_have_honest_errors():
    numbers = range(3 * len(KINDS))
    cases = [random_case(number)._replace(trajectories=4096) for number in numbers]
    tables = {case: sampled(case) for case in cases}
    z = pd.concat(deviations(case, table) for case, table in tables.items())
    assert len(z) > 200
    assert are_honest(z), z.describe()

    too_low = {
        case: table.eval("probability = 0.9 * probability") for case, table in tables.items()
    }
    assert not are_honest(pd.concat(deviations(case, table) for case, table in too_low.items()))


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", [Case(Chain(6, 0.05, 0.125), 2, 1, 1e-30), Case(Chain(7, 0.125, 0.4), 4, 0.2, 1e-20)]
)
def test_no_route_through_a_cold_chain_is_dropped(case):
    """Release 2 resampled after the potential had moved on, and fails this test."""
    released = pd.read_csv(RELEASE_2).query(f"spins == {case.chain.spins}")
    assert normal_test(deviations(case, released)).p_value < THRESHOLD

    table = sampled(case)
    assert normal_test(deviations(case, table)).p_value > THRESHOLD
    assert len(table) >= 0.9 * len(released)


@pytest.mark.slow
def test_a_bin_that_one_tilt_falls_short_of_is_not_trusted(monkeypatch):
    """The last tilt misses a route, which leaves the bin at ΔS = 12 too low by 8%."""
    case = random_case(231)
    assert normal_test(deviations(case, sampled(case))).p_value > THRESHOLD
    monkeypatch.setattr(ladder, "_SHORTFALL_WEIGHT", 0)
    assert normal_test(deviations(case, sampled(case))).p_value < THRESHOLD


# In each of these a bin is too low, by 5.7 to 323 of its errors.
MISSED_ROUTES = [1013, 1039, 1107, 1211]


@pytest.mark.parametrize("number", MISSED_ROUTES)
def test_a_chain_in_which_a_route_is_missed_gets_a_warning(number):
    case = random_case(number)._replace(smallest=1e-3, trajectories=4096)
    with pytest.warns(UserWarning, match="Both ends are so cold"):
        entropy_tails(**case._asdict())


def test_one_cold_end_gets_no_such_warning(recwarn):
    entropy_tails(Chain(4, T1=0.1, T2=2), 2, 1, 1e-3, trajectories=4096)
    assert not any("so cold" in str(warning.message) for warning in recwarn)


@pytest.mark.slow
@pytest.mark.xfail(reason="every tilt misses a route", raises=AssertionError, strict=True)
@pytest.mark.parametrize("number", MISSED_ROUTES)
def test_two_cold_ends_have_honest_errors(number):
    case = random_case(number)
    assert deviations(case, sampled(case)).abs().max() < MAX_DEVIATION
