"""The histogram of ΔS in an ensemble."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from isingchain.exact.bin_width import width_with_warning
from isingchain.model.ensemble import Ensemble, ensemble_of
from isingchain.model.process import System, checked_system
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
) -> pd.DataFrame:
    """Monte Carlo histogram of the total entropy production, for up to 10,000 spins.

        ΔS = -Q_1/T_1 - Q_2/T_2 + ln P_st(start) - ln P_st(end)

    Q_i is the heat taken from reservoir i. Each trajectory starts from its own exact draw of P_st.

    Parameters
    ----------
    chain : Chain or ExclusionProcess
        Every move must have a reverse.
    sweeps : int, optional
        The duration, in sweeps of M trials. It is 10 if `time` is omitted too.
    trajectories : int
        How many are simulated.
    bin_width : float
        The bins are centred on its multiples.
    seed : int
        Fixes the counts, whatever the CPU and the number of cores.
    time : float, optional
        The duration in continuous time, instead of `sweeps`. An `ExclusionProcess` needs it.
    cores : int or None
        The number of threads. None takes all cores.
    progress : bool, optional
        Forces the progress bar on or off. If omitted, work that lasts over a second shows one in
        a terminal or notebook.

    Returns
    -------
    DataFrame
        A row for each occupied bin, with its centre `delta_s` and its `count`.

    Examples
    --------
    >>> from isingchain import Chain
    >>> table = simulate_entropy(Chain(spins=10, T1=1, T2=2), trajectories=10**6)
    >>> int(table["count"].sum())
    1000000
    >>> round(float(table["delta_s"] @ table["count"]) / 10**6, 2)
    0.15
    """
    import pandas as pd  # here, because a cluster's many shard jobs do without it

    system = checked_system(chain, "chain")
    ensemble = ensemble_of(system, sweeps, time, seed)
    ensemble = replace(ensemble, bin_width=width_with_warning(system, ensemble.duration, bin_width))
    count = ensemble.checked_trajectories(trajectories)
    tally = sample(ensemble, range(count), checked_cores(cores), progress)
    return pd.DataFrame(tally.entropy_columns(ensemble.bin_width))


def sample(
    ensemble: Ensemble[System], trajectories: range, threads: int = 1, progress: bool | None = False
) -> Tally:
    """Tallies the trajectories with these numbers."""
    total = Tally()
    workers = Workers(len(trajectories), threads, progress)
    simulator = Simulator(ensemble, workers.add_progress)
    workers.run(simulator.chunks(trajectories), simulator.tally, lambda _, tally: total.add(tally))
    return total
