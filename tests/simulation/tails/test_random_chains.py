"""A quick part of the sweep of `make validate`, and the cold chains that release 2 got wrong."""

from pathlib import Path

import pandas as pd
import pytest

from benchmarks.random_tails import KINDS, Case, are_honest, deviations, random_case, sampled
from isingchain import Chain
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
