"""A row of numbers for each trajectory of an ensemble."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isingchain.model import limits
from isingchain.model.chain import Chain
from isingchain.model.ensemble import ONE_BIN, ensemble_of
from isingchain.model.entropy import affinity, reservoir_entropy, scaled_energies
from isingchain.model.process import System
from isingchain.simulation.parallel import Workers, checked_cores
from isingchain.simulation.simulator import Simulator, lanes_of
from isingchain.simulation.system_entropy import system_entropy

Columns = dict[str, NDArray[Any]]


def entropy_samples(
    system: System,
    sweeps: int | None = None,
    trajectories: int = 10**5,
    seed: int = 1,
    *,
    time: float | None = None,
    cores: int | None = 1,
    progress: bool | None = None,
) -> pd.DataFrame:
    """The trajectories of `simulate_entropy`, a row for each, for up to 5×10⁷ of them.

    `system` is a `Chain` or an `ExclusionProcess`. `sweeps` or `time` is the duration,
    `trajectories` the number of rows, and `seed` fixes them, whatever the number of `cores`.
    `progress` forces the bar on or off. All are as in `simulate_entropy`, whose counts are
    exactly these rows, binned.

    Returns the total `delta_s`, and its parts `delta_s_reservoirs` and `delta_s_system`. For a
    `Chain`, `heat_from_1` and `heat_from_2` are the heats taken from the reservoirs.
    `particles_from_1` and `particles_from_2` are the net numbers of particles taken from them.

    >>> from isingchain import Chain
    >>> rows = entropy_samples(Chain(spins=4, T1=1, T2=2), sweeps=10, trajectories=10**6)
    >>> round(float(rows["heat_from_2"].mean()), 2)
    0.75
    >>> round(float(np.exp(-rows["delta_s"]).mean()), 1)  # the integral fluctuation theorem
    1.0
    """
    ensemble = ensemble_of(system, "system", sweeps, time, ONE_BIN, seed)
    count = ensemble.checked_trajectories(trajectories)
    advice = "ask for fewer, or let simulate_entropy count them"
    limits.require_size("trajectories", count, limits.SAMPLE_ROWS, "a row each", advice)
    workers = Workers(count, checked_cores(cores), progress)
    simulator = Simulator(ensemble, workers.add_progress)
    given, gained, own = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)

    def fill(chunk: range) -> None:
        paths, rows, lanes = simulator.paths(chunk), slice(chunk.start, chunk.stop), lanes_of(chunk)
        given[rows], gained[rows] = paths.transferred[lanes], paths.gained[lanes]
        own[rows] = system_entropy(system, paths)[lanes]

    workers.run(simulator.chunks(range(count)), fill, lambda *_: None)
    return pd.DataFrame(exchange_columns(system, given, gained, own), copy=False)


def exchange_columns(
    system: System, given: NDArray[np.int64], gained: NDArray[np.int64], own: NDArray[np.float64]
) -> Columns:
    """From the particles given to reservoir 1 and gained, and the system's share of ΔS."""
    reservoirs = reservoir_entropy(*scaled_energies(system), given, gained) + 0.0
    if not affinity(system):  # in equilibrium, where rounding must not show as a loss of entropy
        own = 0.0 - reservoirs
    columns = {"delta_s": reservoirs + own, "delta_s_reservoirs": reservoirs, "delta_s_system": own}
    from_1, from_2 = -given, given + gained
    if isinstance(system, Chain):
        columns["heat_from_1"] = (system.epsilon - system.mu1) * from_1 + 0.0
        columns["heat_from_2"] = (system.epsilon - system.mu2) * from_2 + 0.0
    return columns | {"particles_from_1": from_1, "particles_from_2": from_2}
