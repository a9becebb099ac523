"""The exact finite-time law of the entropy production."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from isingchain.exact.finite_time.cost import Effort, checked_smallest, effort
from isingchain.exact.finite_time.propagation import propagate
from isingchain.exact.moves import trial
from isingchain.exact.stationary.matrix_product import log_probability, stationary_distribution
from isingchain.inputs import InputError
from isingchain.model import limits
from isingchain.model.arrays import Floats, Integers
from isingchain.model.binning import bin_centres, bin_index, checked_bin_width
from isingchain.model.chain import Chain
from isingchain.model.duration import Duration, checked_duration
from isingchain.model.entropy import require_reversible, reservoir_entropy, scaled_energies
from isingchain.model.process import System, checked_system
from isingchain.model.progress import shares_of_work
from isingchain.model.states import all_occupations, particle_numbers

_ATOMS_AT_ONCE = 10**6


class Atoms(NamedTuple):
    """Classes of trajectories with one ΔS each, as arrays of equal length."""

    start: Integers
    end: Integers
    given: Integers
    delta_s: Floats
    probability: Floats


def exact_entropy(
    chain: System,
    sweeps: int | None = None,
    bin_width: float = 0.2,
    *,
    time: float | None = None,
    smallest: float = 0.0,
    progress: bool | None = None,
) -> pd.DataFrame:
    """The exact binned law of the total entropy production of `simulate_entropy`.

        ΔS = X n - x_2 (N_end - N_start) + ln P_st(start) - ln P_st(end)

    n is the net number of particles given to reservoir 1, and N the number on the chain.
    `chain` is a `Chain`, or an `ExclusionProcess` in which every move has a reverse; that has
    x_1 = ln(γ/α) and x_2 = ln(β/δ). The trajectories last `sweeps` sweeps (10 if omitted), or
    else the continuous `time`, which an `ExclusionProcess` needs.

    Returns `delta_s`, the centre of a bin and a multiple of `bin_width`, and `probability`,
    with full relative precision down to 1e-290. A `smallest` of 1e-270 or more trades the far
    tails for time. The bins less likely than it are left out, and the others are too low by less
    than 1e-10 × `smallest`, all together.

    The work grows as 4^M; at 10 sweeps the limit is 14 spins. Work that lasts over a second
    shows a progress bar in a terminal or notebook; `progress` forces it on or off.

    >>> from isingchain import Chain, ExclusionProcess
    >>> law = exact_entropy(Chain(spins=4, T1=1, T2=2)).set_index("delta_s")["probability"]
    >>> round(float(law.sum()), 12), round(float(law[1.0] / law[-1.0]), 1)
    (1.0, 2.7)
    >>> process = ExclusionProcess(sites=3, alpha=0.3, beta=0.2, gamma=0.9, delta=0.4)
    >>> law = exact_entropy(process, time=2.5, smallest=1e-12)
    >>> round(float(law["probability"].sum()), 9), bool(law["probability"].min() >= 1e-12)
    (1.0, True)
    """
    system = checked_system(chain, "chain")
    duration, smallest = checked_duration(system, sweeps, time), checked_smallest(smallest)
    require_reversible(system)
    _require_affordable(system, duration, smallest)
    bin_width = checked_bin_width(system, duration.length, bin_width)
    bins: Floats = np.empty(0)
    law: Floats = np.empty(0)
    for atoms in atoms_within(system, duration, smallest, progress):
        indices = np.append(bins, bin_index(atoms.delta_s, bin_width) + 0.0)
        places, bins = pd.factorize(indices, sort=True)
        law = np.bincount(places, np.append(law, atoms.probability)).astype(float)
    kept = law >= smallest
    return pd.DataFrame({"delta_s": bin_centres(bins[kept], bin_width), "probability": law[kept]})


def entropy_atoms(chain: Chain, sweeps: int) -> Iterator[Atoms]:
    return atoms_within(chain, checked_duration(chain, sweeps))


def atoms_within(
    system: System, duration: Duration, smallest: float = 0.0, progress: bool | None = False
) -> Iterator[Atoms]:
    """All atoms, a few start states at a time, so that memory stays small."""
    stationary, particles = stationary_distribution(system), particle_numbers(system.sites)
    log_p, step = log_probability(system, all_occupations(system.sites)), trial(system)
    (x1, x2), states = scaled_energies(system), len(stationary)
    floor, levels, _ = _effort(system, duration, smallest)
    at_once = min(2 ** int(np.log2(max(_ATOMS_AT_ONCE / (states * levels), 1))), states)
    with shares_of_work(states // at_once, progress) as advance:
        for starts in np.arange(states).reshape(-1, at_once):
            origins = np.zeros((states, at_once))
            origins[starts, np.arange(at_once)] = stationary[starts]
            joint = propagate(step, origins, duration, floor, advance)
            end, level, origin = np.nonzero(joint.probability >= floor)
            start, given = starts[origin], joint.given[level]
            reservoirs = reservoir_entropy(x1, x2, given, particles[end] - particles[start])
            delta_s = reservoirs + (log_p[start] - log_p[end])
            if len(end):  # a frozen chain never starts in most states
                yield Atoms(start, end, given, delta_s, joint.probability[end, level, origin])


def _effort(system: System, duration: Duration, smallest: float) -> Effort:
    return effort(system, duration, smallest, entries=4.0 ** min(system.sites, 400))


def _require_affordable(system: System, duration: Duration, smallest: float) -> None:
    cost = _effort(system, duration, smallest).cost
    if cost <= limits.EXACT_ENTROPY_COST:
        return
    if _effort(system, duration, 1e-12).cost <= limits.EXACT_ENTROPY_COST:
        advice = "give up the far tails with smallest=1e-12, or use simulate_entropy instead"
    elif system.sites < limits.SIMULATED_SPINS and duration.trials <= limits.TRIALS:
        advice = "use simulate_entropy instead"
    else:
        advice = (
            f"use simulate_entropy, with at most {limits.SIMULATED_SPINS:,} spins "
            f"and {limits.TRIALS:,} trials"
        )
    raise InputError(
        f"{'spins' if isinstance(system, Chain) else 'sites'}, {duration.name}",
        f"the exact law costs {cost:.1e} updates or more, past the limit of "
        f"{limits.EXACT_ENTROPY_COST:.0e}; {advice}",
    )
