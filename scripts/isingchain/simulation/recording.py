"""Records one trajectory of the plain kernel, change by change."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isingchain.inputs import InputError
from isingchain.model import limits
from isingchain.model.chain import Chain
from isingchain.model.ensemble import ONE_BIN, Ensemble, ensemble_of
from isingchain.model.process import System
from isingchain.model.states import checked_occupations, spins_to_occupations
from isingchain.simulation.machine.lanes import LANES
from isingchain.simulation.samples import exchange_columns
from isingchain.simulation.seeding import seed_sequence
from isingchain.simulation.simulator import Simulator
from isingchain.simulation.sliced import readout
from isingchain.simulation.system_entropy import log_probabilities
from isingchain.trajectory import Trajectory

_BYTES_BESIDE_THE_STATE = 100  # of an entry

Start = tuple[NDArray[np.int8], int]  # the occupations, and spin 1


def simulate_trajectory(
    system: System,
    sweeps: int | None = None,
    seed: int = 1,
    start: ArrayLike | None = None,
    *,
    time: float | None = None,
) -> Trajectory:
    """Simulates one trajectory and records every change. Returns a `Trajectory`.

    `system` is a `Chain`, or an `ExclusionProcess` in which every move has a reverse. The
    trajectory lasts `sweeps` sweeps (10 if omitted), or else the continuous `time`, which an
    `ExclusionProcess` needs. The whole number `seed` fixes it.

    It starts from an exact draw of P_st, or from `start`: the L occupations, each 0 or 1, or
    the M spins of a `Chain`, each -1 or 1. The system's entropy is -ln P_st in either case.
    A trajectory that could need over 2 GB, at L + 100 bytes a trial, is refused.

    >>> from isingchain import Chain
    >>> path = simulate_trajectory(Chain(spins=6, T1=1, T2=5), sweeps=20, seed=3)
    >>> gained = path.occupations.sum(axis=1) - path.occupations[0].sum()
    >>> bool((path.heat_from_1 + path.heat_from_2 == 2 * gained).all())  # the first law
    True
    """
    ensemble = ensemble_of(system, "system", sweeps, time, ONE_BIN, seed)
    needed = ensemble.trials * (system.sites + _BYTES_BESIDE_THE_STATE)
    if needed > limits.TRAJECTORY_BYTES:
        longest = int(ensemble.duration * limits.TRAJECTORY_BYTES / needed)
        raise InputError(
            "time" if ensemble.continuous else "sweeps",
            f"recording could take {needed / 1e9:,.1f} GB, and the limit is "
            f"{limits.TRAJECTORY_BYTES / 1e9:g} GB; use at most {longest:,}",
        )
    return record(ensemble, 0, None if start is None else _checked_start(system, start))


def record(ensemble: Ensemble[System], number: int, start: Start | None = None) -> Trajectory:
    """Unless the ensemble is sliced, this is its trajectory of that number."""
    system, simulator = ensemble.chain, Simulator(ensemble)
    chunk, (block, lane) = range(number, number + 1), divmod(number, LANES)
    random = np.random.default_rng(seed_sequence(ensemble.seed, system, f"recording {number}"))
    generators, links, trials = simulator.plain_start(range(block, block + 1), chunk)
    if start is None:
        start = (
            readout.occupations_of(links, np.array([lane]))[0],
            1 if random.random() < 0.5 else -1,
        )
    else:
        links = readout.planes_of(start[0][None])

    flip_record = np.zeros(trials[lane] + 1, np.int32)
    simulator.plain_advance(
        generators, links, np.zeros(LANES, np.int32), trials, chunk, flip_record
    )
    if ensemble.continuous:  # given their number, the trials fall independently and uniformly
        times = ensemble.duration * np.sort(random.random(trials[lane]))
    else:
        times = np.arange(1, trials[lane] + 1) / ensemble.slots
    changes = np.flatnonzero(flip_record[1:] >= 0)
    spins = flip_record[1:][changes]

    occupations = _replayed(start[0], spins)
    given = np.append(0, -np.cumsum(np.diff(occupations[:, 0]) * (spins == 0), dtype=np.int64))
    particles, log_p = occupations.sum(axis=1), log_probabilities(system, occupations)
    columns: dict[str, Any] = exchange_columns(
        system, given, particles - particles[0], log_p[0] - log_p
    )
    first_spin = start[1] if isinstance(system, Chain) else None
    times = np.append(0.0, times[changes])
    return Trajectory(ensemble.duration, times, occupations, **columns, _first_spin=first_spin)


def _replayed(start: NDArray[np.int8], spins: NDArray[np.int32]) -> NDArray[np.int8]:
    """The states on the way. A spin that flips changes the links on both its sides."""
    states, entries = np.zeros((len(spins) + 1, len(start)), np.int8), np.arange(1, len(spins) + 1)
    states[0] = start
    for link in (spins - 1, spins):
        exists = (link >= 0) & (link < len(start))
        states[entries[exists], link[exists]] = 1
    return np.bitwise_xor.accumulate(states, axis=0, out=states)


def _checked_start(system: System, start: ArrayLike) -> Start:
    wanted = f"{system.sites} occupations, each 0 or 1"
    if isinstance(system, Chain):
        wanted += f", or {system.spins} spins, each -1 or 1"
    try:
        state = np.asarray(start)
        if isinstance(system, Chain) and state.shape == (system.spins,):
            return spins_to_occupations(state), int(state[0])
        if state.shape == (system.sites,):
            return checked_occupations(state), 1
    except ValueError:
        pass
    raise InputError("start", f"must be {wanted}")
