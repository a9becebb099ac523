"""Each statistical test here has a fixed seed and fails at p < 1e-4."""

import functools
from fractions import Fraction

import numba
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.independence import independence_p_values
from isingchain import Chain
from isingchain.model.ensemble import Ensemble
from isingchain.simulation import plain
from isingchain.simulation.machine.circuits import Circuit
from isingchain.simulation.machine.lanes import LANES, zero_planes
from isingchain.simulation.machine.vectors import rows_of, run_circuit, scratch_planes
from isingchain.simulation.sliced import choices, coins, readout
from isingchain.simulation.sliced import dynamics as sliced
from isingchain.simulation.streams import block_generators, seed_sequence
from isingchain.simulation.trajectories import Simulator

THRESHOLD = 1e-4


def generator(seed=1, chain=None):
    return block_generators(seed_sequence(seed, chain or Chain(), "test"), range(1))[0]


@numba.njit
def toss_in_a_kernel(state, packed, heads):
    table = scratch_planes(coins.TABLE_ROWS)
    for i in range(len(heads)):
        coins.whole_toss(rows_of(state), table, packed, 0)
        rows_of(heads)[i] = table[coins.HEADS]


@numba.njit
def toss_in_a_circuit(state, packed, heads, address):
    table = scratch_planes(coins.TABLE_ROWS)
    for i in range(len(heads)):
        run_circuit(address, rows_of(state), table)
        coins.finish_toss(rows_of(state), table, packed, 0)
        rows_of(heads)[i] = table[coins.HEADS]


@numba.njit
def fill_choices(state, packed, planes):
    table = scratch_planes(coins.TABLE_ROWS)
    for i in range(len(planes)):
        choices.choose_anew(rows_of(state), table, planes.shape[1], packed, rows_of(planes[i]))


def tosses(probability, count, circuit):
    packed, heads = coins.packed([coins.Coin(probability)]), zero_planes(1, count)[0]

    def first_round(state, table):
        with coins.random_wires(state) as random:
            coins.first_round(random, table, packed, {})

    if circuit:
        code = Circuit(first_round)
        toss_in_a_circuit(generator(), packed, heads, code.address)
    else:
        toss_in_a_kernel(generator(), packed, heads)
    return heads


@functools.cache
def first_numbers():
    """Each lane's first uniform number, from 64 planes of numpy's own SFC64."""
    words, reference = [], np.random.SFC64()
    for state in generator().T:
        reference.state = reference.state | {"state": {"state": state.copy()}}
        words.append(reference.random_raw(64).tolist())
    digits = ("".join(str(word >> bit & 1) for word in each) for each in words for bit in range(64))
    return [int(each, 2) for each in digits]


@pytest.mark.parametrize("circuit", [False, True])
@settings(max_examples=12)
@given(st.integers(0, LANES - 1), st.integers(0, 63))
@example(0, 0)
@example(0, 50)
def test_a_coin_compares_all_the_digits_of_numpys_sfc64(circuit, lane, place):
    """The thresholds agree with one lane's number in their leading digits, or in all."""
    numbers = first_numbers()
    for threshold in (numbers[lane], numbers[lane] ^ 1 << place):
        heads = tosses(Fraction(threshold, 2**64), 1, circuit)
        found = np.unpackbits(heads.view(np.uint8), bitorder="little")
        assert found.tolist() == [number < threshold for number in numbers]


@pytest.mark.parametrize("probability", [Fraction(1, 3), Fraction(1, 2**21), Fraction(999, 1000)])
def test_a_coin_has_its_probability(probability):
    planes = tosses(probability, 200_000, circuit=True)
    np.testing.assert_array_equal(planes, tosses(probability, 200_000, circuit=False))
    heads, total = int(np.bitwise_count(planes).sum()), 200_000 * LANES
    assert stats.binomtest(heads, total, float(probability)).pvalue > THRESHOLD
    assert stats.binomtest(heads, total, float(probability / 2)).pvalue < THRESHOLD


@pytest.mark.parametrize("options", [1, 2, 3, 8, 23, 98])
def test_each_lane_picks_one_option_uniformly(options):
    planes = zero_planes(3000, options)
    fill_choices(generator(), coins.packed(choices.choice_coins(options)), planes)
    counts = np.bitwise_count(planes).sum(axis=(0, 2))
    assert counts.sum() == 3000 * LANES
    assert (np.bitwise_or.reduce(planes, axis=1) == 2**64 - 1).all()
    assert options == 1 or stats.chisquare(counts).pvalue > THRESHOLD


@pytest.mark.parametrize("spins", [3, 9, 25, 100])
def test_one_trial_picks_every_spin_equally_often(spins):
    """In the alternating state each spin's update leaves a mark of its own."""
    chain, blocks = Chain(spins, T1=1, T2=1, mu1=-50, mu2=-50), range(3000)  # the ends empty
    start = readout.planes_of(np.resize([1, 0], (1, spins - 1)).astype(np.int8)).repeat(
        len(blocks), 0
    )
    links = start.copy()
    generators = block_generators(seed_sequence(1, chain, "test"), blocks)
    sliced.advance(generators, chain, links, zero_planes(len(blocks), 2), 1)
    changed = links ^ start
    inner = np.bitwise_count(changed[:, 1:] & changed[:, :-1]).sum(axis=(0, 2))
    first = np.bitwise_count(changed[:, 0] & ~changed[:, 1]).sum()
    counts = [first, *inner, len(blocks) * LANES - first - inner.sum()]
    assert stats.chisquare(counts).pvalue > THRESHOLD


@pytest.mark.parametrize("spins", [9, 1000, 10_000])
def test_one_trial_of_the_plain_kernel_picks_every_spin_equally_often(spins):
    chain, blocks = Chain(spins, T1=1, T2=1, mu1=-50, mu2=-50), range(200_000 // LANES)
    alternating = readout.planes_of(np.resize([1, 0], (1, spins - 1)).astype(np.int8))
    slots, room = plain.slots_of(chain), np.empty(spins - 1, np.uint8)
    first = np.zeros(spins - 1)
    for block in blocks[: 20 if spins > 1000 else None]:
        links, given = alternating.copy(), np.zeros(LANES, np.int32)
        generators = block_generators(
            seed_sequence(1, chain, "test"), range(block, block + 1), LANES
        )
        plain.advance(generators, slots, links, given, np.ones(LANES, np.int64), room, None)
        first += np.bitwise_count(links ^ alternating).sum(axis=(0, 2))
    assert slots.total == spins
    # Every other link, since neighbours share a spin.
    assert stats.chisquare(first[:-1:2]).pvalue > THRESHOLD


@pytest.mark.usefixtures("either_kernel")
def test_lanes_and_blocks_are_uncorrelated():
    paths = Simulator(Ensemble(Chain(), 10, 0.2, 1)).paths(range(2000 * LANES))
    given = paths.given.reshape(-1, LANES)
    assert min(independence_p_values(given).values()) > THRESHOLD

    shared_lanes, shared_blocks = given.copy(), given.copy()
    shared_lanes[:, 700], shared_blocks[1500] = given[:, 3], given[2]
    assert independence_p_values(shared_lanes)["lanes"] < THRESHOLD
    assert independence_p_values(shared_blocks)["blocks"] < THRESHOLD


@given(st.sampled_from([0, 1, 2**32 - 1, 2**53, 2**64, 10**30]))
def test_neighbouring_seeds_and_temperatures_share_no_stream(seed):
    chains = [Chain(T2=0.1234561), Chain(T2=0.1234562), Chain(T1=0.1234561, T2=1)]
    sequences = [seed_sequence(s, chain, "") for s in (seed, seed + 1) for chain in chains]
    words = np.array([block_generators(each, range(50))[:, :3] for each in sequences])
    assert len(np.unique(words)) == words.size
