"""The Monte Carlo dynamics, on a block of 1024 independent trajectories at once.

The block is *bit-sliced*: plane i holds link i of every trajectory, one bit each, so one
logical operation on planes does the same small step in all 1024. A trial draws, for every
trajectory separately, which spin it picks. The result is one plane per spin, marking the
trajectories that picked it. Each spin's update is then applied under its mark. No
trajectory branches, waits, or shares a random bit with another.

A trial is two circuits, made for the chain: `_toss` draws, and `_update` flips the spins.
They work on a plane for each spin, which is made from the links and turned back into them.
Arrays are indexed [block, plane, word].
"""

from fractions import Fraction

from isingchain.model.chain import Chain, occupancy
from isingchain.simulation.machine.circuits import Circuit, Wires, compiled_once
from isingchain.simulation.machine.compiling import kernel
from isingchain.simulation.machine.lanes import Planes
from isingchain.simulation.machine.vectors import plane_of, rows_of, run_circuit, scratch_planes
from isingchain.simulation.sliced.choices import choice_coins, choose_in_circuit, doublings
from isingchain.simulation.sliced.coins import (
    CHOICE,
    HEADS,
    TABLE_ROWS,
    Coin,
    Coins,
    Toss,
    finish_toss,
    first_round,
    packed,
    random_wires,
)
from isingchain.simulation.sliced.counters import count

# The coins of a trial. Those that choose among the inner spins begin at _INNER.
_AN_END, _EXCITES_1, _EXCITES_2, _INNER = range(4)


def advance(generators: Planes, chain: Chain, links: Planes, given: Planes, trials: int) -> None:
    """Runs `trials` trials. `given` counts the net particles given to reservoir 1."""
    toss, update = _toss(chain), _update(chain.spins, given.shape[1])
    circuits, fair = (toss.circuit.address, update.address), doublings(chain.spins - 2)
    _advance(generators, circuits, toss.coins, fair, links, given, trials)


@compiled_once
def _toss(chain: Chain) -> Toss:
    """One uniform number says: an end (below 2/M), excited (below 2p/M), or which inner spin."""
    p1, p2 = occupancy(chain.x1), occupancy(chain.x2)
    end, inner = Fraction(2, chain.spins), chain.spins - 2
    coins = packed([Coin(end), Coin(end * p1), Coin(end * p2), *choice_coins(inner, end)])

    def toss(generator: Wires, table: Wires) -> None:
        with random_wires(generator) as random:
            table[CHOICE] = left = next(random)
            only_in = {_EXCITES_1: left, _EXCITES_2: ~left}
            first_round(random, table, coins, only_in, doublings(inner))

    return Toss(coins, Circuit(toss))


@compiled_once
def _update(size: int, places: int) -> Circuit:
    """The state is `size` spins, and then a counter with so many `places`."""

    def update(table: Wires, state: Wires) -> None:
        end, left = table[HEADS + _AN_END], table[CHOICE]
        before, spin = state[0], state[1]

        # An end spin redraws its link, which is excited if its two spins differ.
        excited = table[HEADS + _EXCITES_1]
        changed = end & left & (before ^ spin ^ excited)
        state[0] = before ^ changed
        count(state, size, places, changed, excited)

        # An inner spin flips if its two links differ, that is, if its two neighbours do.
        for i, picked in enumerate(choose_in_circuit(size - 2, ~end, table, _INNER), start=1):
            after = state[i + 1]
            state[i] = spin ^ (picked & (before ^ after))
            before, spin = spin, after

        end, left, excited = table[HEADS + _AN_END], table[CHOICE], table[HEADS + _EXCITES_2]
        state[size - 1] = spin ^ (end & ~left & (before ^ spin ^ excited))

    return Circuit(update)


@kernel
def _advance(
    generators: Planes,
    circuits: tuple[int, int],
    coins: Coins,
    fair: int,
    links: Planes,
    given: Planes,
    trials: int,
) -> None:
    (blocks, sites, _), places, (toss, update) = links.shape, given.shape[1], circuits
    table, state = scratch_planes(TABLE_ROWS), scratch_planes(sites + 1 + places)
    for block in range(blocks):
        generator = rows_of(generators[block])
        block_links, counter = rows_of(links[block]), rows_of(given[block])
        state[0] = plane_of(0)  # either sign of spin 1 gives the same links
        for i in range(sites):
            state[i + 1] = state[i] ^ block_links[i]
        for place in range(places):
            state[sites + 1 + place] = counter[place]

        for _ in range(trials):
            run_circuit(toss, generator, table)
            finish_toss(generator, table, coins, fair)
            run_circuit(update, table, state)

        for i in range(sites):
            block_links[i] = state[i] ^ state[i + 1]
        for place in range(places):
            counter[place] = state[sites + 1 + place]
