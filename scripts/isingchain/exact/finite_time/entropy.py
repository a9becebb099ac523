"""The exact finite-time law of the entropy production.

Section IV of the paper samples this law to test the fluctuation theorem, Eq. (18). Here it is
computed: ΔS depends only on the first state, the last state and the particles transferred to
reservoir 1, and `propagation.py` gives the joint law of those three. Each triple is an atom of
P(ΔS).
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from isingchain.exact.bin_width import width_with_warning
from isingchain.exact.finite_time.cost import Cost, checked_smallest, estimated_cost
from isingchain.exact.finite_time.propagation import propagate
from isingchain.exact.moves import trial
from isingchain.exact.stationary.matrix_product import log_probability, stationary_distribution
from isingchain.inputs import InputError
from isingchain.model import limits
from isingchain.model.arrays import Floats, Integers
from isingchain.model.binning import bin_centres, bin_index
from isingchain.model.chain import Chain
from isingchain.model.duration import Duration, checked_duration
from isingchain.model.entropy import require_reversible, reservoir_entropy, scaled_energies
from isingchain.model.process import System, chain_or_system
from isingchain.model.progress import shares_of_work
from isingchain.model.states import all_occupations, particle_numbers

_ATOMS_PER_BATCH = 10**6


class Atoms(NamedTuple):
    """Classes of trajectories with one ΔS each, as arrays of shape (atoms,)."""

    start: Integers  # the index of the first state
    end: Integers
    transferred: Integers  # net particles to reservoir 1
    delta_s: Floats
    probability: Floats


def exact_entropy(
    chain: System | None = None,
    sweeps: int | None = None,
    bin_width: float | str = 0.2,
    *,
    system: System | None = None,
    time: float | None = None,
    smallest: float = 0.0,
    progress: bool | None = None,
) -> pd.DataFrame:
    """The exact binned law of the total entropy production of `simulate_entropy`.

        ΔS = X n - x_2 (N_end - N_start) + ln P_st(start) - ln P_st(end)

    n is the net number of particles given to reservoir 1, and N the number on the chain. The work
    grows as 4^M; at 10 sweeps the limit is 14 spins.

    Parameters
    ----------
    chain : Chain or ExclusionProcess
        In an `ExclusionProcess` every move must have a reverse. It has x_1 = ln(γ/α) and
        x_2 = ln(β/δ).
    sweeps : int, optional
        The duration in sweeps, which is 10 if `time` is omitted too.
    bin_width : float or "auto", default 0.2
        The bins are centred on its multiples. "auto" picks the width as `simulate_entropy` does.
    system : Chain or ExclusionProcess
        Another name for `chain`.
    time : float, optional
        The duration in continuous time, in place of `sweeps`. An `ExclusionProcess` needs it.
    smallest : float, default 0
        A value of 1e-270 or more trades the far tails for time. The bins less likely than it are
        left out, and the others are too low by less than 1e-10 × `smallest`, all together.
    progress : bool, optional
        Forces the progress bar on or off. By default, work that lasts over a second shows one in a
        terminal or notebook.

    Returns
    -------
    DataFrame
        The columns `delta_s`, the centre of a bin, and `probability`, with full relative precision
        down to 1e-290.

    Examples
    --------
    >>> from isingchain import Chain, ExclusionProcess
    >>> law = exact_entropy(Chain(spins=4, T1=1, T2=2)).set_index("delta_s")["probability"]
    >>> round(float(law.sum()), 12), round(float(law[1.0] / law[-1.0]), 1)
    (1.0, 2.7)
    >>> process = ExclusionProcess(sites=3, alpha=0.3, beta=0.2, gamma=0.9, delta=0.4)
    >>> law = exact_entropy(process, time=2.5, smallest=1e-12)
    >>> round(float(law["probability"].sum()), 9), bool(law["probability"].min() >= 1e-12)
    (1.0, True)
    """
    system = chain_or_system(chain, system)
    duration = checked_duration(system, sweeps, time)
    smallest = checked_smallest(smallest)
    require_reversible(system)
    _require_affordable(system, duration, smallest)
    bin_width = width_with_warning(system, duration.length, bin_width)

    bins: Floats = np.empty(0)  # the indices of the bins that are reached so far
    law: Floats = np.empty(0)
    for atoms in atoms_within(system, duration, smallest, progress):
        atom_bins = bin_index(atoms.delta_s, bin_width) + 0.0  # turns -0.0 into 0.0
        rows, bins = pd.factorize(np.append(bins, atom_bins), sort=True)
        weights = np.append(law, atoms.probability)
        law = np.bincount(rows, weights).astype(float)
    kept = law >= smallest
    return pd.DataFrame({"delta_s": bin_centres(bins[kept], bin_width), "probability": law[kept]})


def entropy_atoms(chain: Chain, sweeps: int) -> Iterator[Atoms]:
    return atoms_within(chain, checked_duration(chain, sweeps))


def atoms_within(
    system: System, duration: Duration, smallest: float = 0.0, progress: bool | None = False
) -> Iterator[Atoms]:
    """All atoms, a few start states at a time, so that memory stays small."""
    stationary = stationary_distribution(system)  # (states,), as are the next two
    log_stationary = log_probability(system, all_occupations(system.sites))
    particles = particle_numbers(system.sites)
    states = len(stationary)
    one_trial = trial(system)
    x1, x2 = scaled_energies(system)
    cost = _cost(system, duration, smallest)
    batch_size = _starts_per_batch(states, cost.transfers)

    with shares_of_work(states // batch_size, progress) as advance:
        for starts in np.arange(states).reshape(-1, batch_size):
            initial = np.zeros((states, batch_size))
            initial[starts, np.arange(batch_size)] = stationary[starts]
            joint = propagate(one_trial, initial, duration, cost.cutoff, advance)

            end, transfer_index, start_index = np.nonzero(joint.probability >= cost.cutoff)
            if not len(end):  # a frozen chain never starts in most states
                continue
            start = starts[start_index]
            transferred = joint.transferred[transfer_index]
            gained = particles[end] - particles[start]
            delta_s = reservoir_entropy(x1, x2, transferred, gained)
            delta_s += log_stationary[start] - log_stationary[end]  # the system's share
            probability = joint.probability[end, transfer_index, start_index]
            yield Atoms(start, end, transferred, delta_s, probability)


def _starts_per_batch(states: int, transfers: float) -> int:
    """A power of two, so that it divides the number of states."""
    starts_that_fit = max(_ATOMS_PER_BATCH / (states * transfers), 1)
    return min(2 ** int(np.log2(starts_that_fit)), states)


def _cost(system: System, duration: Duration, smallest: float) -> Cost:
    state_pairs = 4.0 ** min(system.sites, 400)  # capped, to stay within the range of a float
    return estimated_cost(system, duration, smallest, entries=state_pairs)


def _require_affordable(system: System, duration: Duration, smallest: float) -> None:
    updates = _cost(system, duration, smallest).updates
    if updates <= limits.EXACT_ENTROPY_COST:
        return
    if _cost(system, duration, smallest=1e-12).updates <= limits.EXACT_ENTROPY_COST:
        advice = "give up the far tails with smallest=1e-12, or use simulate_entropy instead"
    elif system.sites < limits.SIMULATED_SPINS and duration.trials <= limits.TRIALS:
        advice = "use simulate_entropy instead"
    else:
        advice = (
            f"use simulate_entropy, with at most {limits.SIMULATED_SPINS:,} spins "
            f"and {limits.TRIALS:,} trials"
        )
    length_name = "spins" if isinstance(system, Chain) else "sites"
    raise InputError(
        f"{length_name}, {duration.name}",
        f"the exact law costs {updates:.1e} updates or more, past the limit of "
        f"{limits.EXACT_ENTROPY_COST:.0e}; {advice}",
    )
