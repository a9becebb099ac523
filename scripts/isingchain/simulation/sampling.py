"""The histogram of ΔS in an ensemble."""

from typing import TYPE_CHECKING

from isingchain.model.ensemble import Ensemble, ensemble_of
from isingchain.model.process import System
from isingchain.model.tally import Tally
from isingchain.simulation.parallel import Workers, checked_cores
from isingchain.simulation.simulator import Simulator

if TYPE_CHECKING:
    import pandas as pd


def simulate_entropy(
    chain: System,
    sweeps: int | None = None,
    trajectories: int = 10**7,
    bin_width: float = 0.2,
    seed: int = 1,
    *,
    time: float | None = None,
    cores: int | None = 1,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """Monte Carlo histogram of the total entropy production, for up to 10,000 spins.

        ΔS = -Q_1/T_1 - Q_2/T_2 + ln P_st(start) - ln P_st(end)

    Q_i is the heat taken from reservoir i. `chain` is a `Chain`, or an `ExclusionProcess` in which
    every move has a reverse. Each of the `trajectories` starts from its own exact draw of P_st.
    It lasts `sweeps` sweeps of M trials (10 if omitted), or else the continuous `time`, which an
    `ExclusionProcess` needs. Returns the occupied bins: `delta_s`, the centre, which is a
    multiple of `bin_width`, and `count`.

    The whole number `seed` fixes the counts. They do not depend on the CPU or on the number of
    `cores` (None takes all). Work that lasts over a second shows a progress bar in a terminal or
    notebook; `progress` forces it on or off.

    >>> from isingchain import Chain
    >>> table = simulate_entropy(Chain(spins=10, T1=1, T2=2), trajectories=10**6)
    >>> int(table["count"].sum())
    1000000
    >>> round(float(table["delta_s"] @ table["count"]) / 10**6, 2)
    0.15
    """
    import pandas as pd  # here, because a cluster's many shard jobs do without it

    ensemble = ensemble_of(chain, "chain", sweeps, time, bin_width, seed)
    count = ensemble.checked_trajectories(trajectories)
    tally = sample(ensemble, range(count), checked_cores(cores), progress)
    return pd.DataFrame(tally.entropy_columns(ensemble.bin_width))


def sample(
    ensemble: Ensemble[System], trajectories: range, threads: int = 1, progress: bool | None = False
) -> Tally:
    """Tallies the trajectories with these numbers."""
    total, workers = Tally(), Workers(len(trajectories), threads, progress)
    simulator = Simulator(ensemble, workers.add_progress)
    workers.run(simulator.chunks(trajectories), simulator.tally, lambda _, tally: total.add(tally))
    return total
