"""What a rare trajectory looks like, in a mean-field approximation. It steers `tilting`.

Bond b joins the links b and b + 1, and the reservoirs stand at 0 and M. With f_b the drop of
ln((1 - ρ)/ρ) over the bond, S = Σ f_b × (net hops across b towards reservoir 1) is close to ΔS.

Weight the trajectories by e^(λS). A state is then potential about exp(Σ θ_i τ_i) for what it can still
produce, and a hop towards reservoir 1 is sped up by exp(λ f_b + θ_b - θ_{b+1}). Taking the links
as independent gives two recursions. The odds that a link is excited, judged by the past alone, run
forward from the stationary state, and θ runs backward from zero. A poor solution cannot bias an
estimate's mean over all seeds, but it can make a likely route rare.
"""

import math
from typing import NamedTuple

import numpy as np

from isingchain.exact.stationary.expansion import link_probabilities
from isingchain.model.arrays import Floats, Integers
from isingchain.model.chain import Chain
from isingchain.simulation.machine.compiling import inlined, kernel
from isingchain.simulation.machine.logarithm import exp, exponentials, log, logarithms

# The guide looks one hop ahead in each stage. A faster route goes unsteered, and if it crosses a
# steep bond it is both important and never seen. So steep chains get finer stages.
_STAGES_PER_SWEEP, _FINE_STAGES_PER_SWEEP, _STEEP = 6, 24, 0.5
_MOST_ENTRIES = 6 * 10**6  # of θ
_MOST_ROUNDS, _CLOSE_ENOUGH = 300, 0.01
_COLDEST = 300.0  # of ln((1 - ρ)/ρ), to stay within the range of a float


class Guide(NamedTuple):
    tilt: float  # λ
    levels: Floats  # ln((1 - ρ)/ρ) in the stationary state, from reservoir 1 to reservoir 2
    trials: Integers  # of each stage
    potential: (
        Floats  # θ[stage, link], at the start of each stage and at the end; 0 in the reservoirs
    )

    @property
    def forces(self) -> Floats:
        return -np.diff(self.levels)


def untilted(chain: Chain, sweeps: int) -> Guide:
    empty, excited = map(logarithms, np.nan_to_num(link_probabilities(chain).T.copy()))
    levels = np.concatenate([[chain.x1], empty - excited, [chain.x2]]).clip(-_COLDEST, _COLDEST)
    steep = np.abs(np.diff(levels)).max() > _STEEP
    per_sweep = min(_FINE_STAGES_PER_SWEEP if steep else _STAGES_PER_SWEEP, chain.spins)
    stages = min(sweeps * per_sweep, _MOST_ENTRIES // chain.spins)
    trials = np.diff(np.arange(stages + 1) * (sweeps * chain.spins) // stages)
    return Guide(0.0, levels, trials, np.zeros((stages + 1, chain.spins + 1)))


def retilted(guide: Guide, tilt: float) -> Guide:
    """Solves for another λ, starting from the solution at a nearby one.

    Under a strong tilt the iteration may run away, and then its closest approach has to do.
    """
    potential, wanted = guide.potential.copy(), np.zeros_like(guide.potential)
    past, scratch = np.tile(-guide.levels, (len(potential), 1)), np.empty((3, len(guide.levels)))
    damping, last, least, best = 0.5, math.inf, math.inf, guide.potential
    for _ in range(_MOST_ROUNDS):
        _there_and_back(tilt * guide.forces, guide.trials, potential, past, wanted, scratch)
        distance = np.abs(wanted - potential).max()
        damping = max(damping / 2, 0.02) if distance > last else min(damping * 1.2, 0.7)
        potential = potential + damping * (wanted - potential)
        if distance < least:
            least, best = distance, potential
        if (last := distance) < _CLOSE_ENOUGH:
            break
    return guide._replace(tilt=tilt, potential=best)


def starting_density(guide: Guide) -> Floats:
    """About one link is drawn without the guide, so that no start is neglected."""
    guided, unguided = (1 / (1 + exponentials(guide.levels - w)) for w in (guide.potential[0], 0))
    return guided + (unguided - guided) / (len(guide.levels) + 2)


@inlined
def _mean_field(fields: Floats, past: Floats, potential: Floats, scratch: Floats) -> float:
    """Puts ρ, 1 - ρ and each bond's factor into `scratch`. Returns the mean sum of the weights."""
    full, empty, speed = scratch[0], scratch[1], scratch[2]
    for i in range(len(past)):
        odds = exp(min(max(past[i] + potential[i], -_COLDEST), _COLDEST))
        full[i], empty[i] = odds / (1 + odds), 1 / (1 + odds)
    total = 0.0
    for b in range(len(fields)):
        speed[b] = exp(min(max(fields[b] + potential[b] - potential[b + 1], -_COLDEST), _COLDEST))
        total += full[b] * full[b + 1] + empty[b] * empty[b + 1]
        total += empty[b] * full[b + 1] * speed[b] + full[b] * empty[b + 1] / speed[b]
    return total


@inlined
def _compounded(change: float, trials: int) -> float:
    """ln of the factor that these trials give, if the first gives 1 + change. Growth saturates."""
    return log(1 + trials * change) if change > 0 else trials * log(max(1 + change, 1e-12))


@kernel
def _there_and_back(
    fields: Floats,
    trials: Integers,
    potential: Floats,
    past: Floats,
    wanted: Floats,
    scratch: Floats,
) -> None:
    """`past` holds the logarithms of the odds. The reservoirs' entries never change."""
    full, empty, speed = scratch[0], scratch[1], scratch[2]
    for k in range(len(trials)):
        total = _mean_field(fields, past[k], potential[k + 1], scratch)
        for i in range(1, len(fields)):
            filling = full[i - 1] / speed[i - 1] + full[i + 1] * speed[i]
            emptying = empty[i - 1] * speed[i - 1] + empty[i + 1] / speed[i]
            flow = (empty[i] * filling - full[i] * emptying) / total
            change = _compounded(flow / full[i], trials[k]) - _compounded(
                -flow / empty[i], trials[k]
            )
            past[k + 1, i] = past[k, i] + change
    for k in range(len(trials) - 1, -1, -1):
        total = _mean_field(fields, past[k], wanted[k + 1], scratch)
        for i in range(1, len(fields)):
            if_full = empty[i - 1] * (speed[i - 1] - 1) + empty[i + 1] * (1 / speed[i] - 1)
            if_empty = full[i - 1] * (1 / speed[i - 1] - 1) + full[i + 1] * (speed[i] - 1)
            gain = (if_full - if_empty) / total
            change = _compounded(empty[i] * gain, trials[k]) - _compounded(
                -full[i] * gain, trials[k]
            )
            wanted[k, i] = wanted[k + 1, i] + change
