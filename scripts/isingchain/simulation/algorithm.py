"""The paper's Monte Carlo algorithm in plain Python, for reading and for experiments.

Source: Toral, Van den Broeck, Escaff and Lindenberg, arXiv:1611.08188 (2016), Sections II and IV
and Appendix I. The kernels in this folder sample the same law, hundreds of times faster.

To try another dynamics, edit `flip_probability`; P_st follows from it. The ΔS below stays right as
long as each end obeys detailed balance with its reservoir, and an inner flip keeps the energy and
is as likely as its reverse. No build uses this file: see "Changing the flip rule" in
docs/contributing.md. P_st lists all 2^M states, so stay below about 12 spins.

>>> runs = simulate(Chain(spins=4, T1=1, T2=2), sweeps=10, trajectories=5000)
>>> round(sum(math.exp(-run.delta_s) for run in runs) / len(runs), 1)  # <e^(-ΔS)> = 1
1.0
"""

import itertools
import math
from random import Random
from typing import NamedTuple

import numpy as np

from isingchain.model.chain import Chain

Spins = tuple[int, ...]  # s_1 .. s_M at the indices 0 .. M - 1, each -1 or 1

EQUILIBRATION_TRIALS = 2**16  # a chain of 12 spins relaxes in about 200


class Run(NamedTuple):
    """One trajectory, under the column names of `entropy_samples`."""

    heat_from_1: float
    heat_from_2: float
    delta_s_reservoirs: float
    delta_s_system: float
    delta_s: float


def flip_probability(chain: Chain, spins: Spins, i: int) -> float:
    """The chance that spin i flips, once a trial has picked it."""
    # An end spin is in a heat bath: Eq. (2), or Eq. (6) with a chemical potential.
    if i == 0:
        return 1 / (1 + math.exp(heat_of_flip(chain, spins, i) / chain.T1))
    if i == chain.spins - 1:
        return 1 / (1 + math.exp(heat_of_flip(chain, spins, i) / chain.T2))
    # An inner spin has no bath, so it flips only if that keeps the energy.
    return 1.0 if spins[i - 1] + spins[i + 1] == 0 else 0.0


def heat_of_flip(chain: Chain, spins: Spins, i: int) -> float:
    """The heat that the end spin i takes from its reservoir if it flips.

    Turning against its neighbour excites their link. That costs ε, of which μ comes as work.
    """
    if i == 0:
        return (chain.epsilon - chain.mu1) * spins[0] * spins[1]
    return (chain.epsilon - chain.mu2) * spins[-1] * spins[-2]


def flipped(spins: Spins, i: int) -> Spins:
    return (*spins[:i], -spins[i], *spins[i + 1 :])


def stationary_state(chain: Chain) -> dict[Spins, float]:
    """P_st, by applying the master equation of one trial over and over (Appendix IV)."""
    states = list(itertools.product((1, -1), repeat=chain.spins))
    index = {spins: k for k, spins in enumerate(states)}
    one_trial = np.zeros((len(states), len(states)))  # (to, from)
    for spins in states:
        for i in range(chain.spins):
            flips = flip_probability(chain, spins, i)
            one_trial[index[flipped(spins, i)], index[spins]] += flips / chain.spins
            one_trial[index[spins], index[spins]] += (1 - flips) / chain.spins
    uniform = np.full(len(states), 1 / len(states))
    probabilities = np.linalg.matrix_power(one_trial, EQUILIBRATION_TRIALS) @ uniform
    return dict(zip(states, probabilities.tolist(), strict=True))


def run_trajectory(chain: Chain, p_st: dict[Spins, float], trials: int, random: Random) -> Run:
    # The paper equilibrates the chain first. A draw from P_st has the same effect.
    [start] = random.choices(list(p_st), weights=list(p_st.values()))
    spins = start
    heat_from_1 = 0.0
    heat_from_2 = 0.0
    for _ in range(trials):
        i = random.randrange(chain.spins)
        if random.random() < flip_probability(chain, spins, i):
            if i == 0:
                heat_from_1 += heat_of_flip(chain, spins, i)
            elif i == chain.spins - 1:
                heat_from_2 += heat_of_flip(chain, spins, i)
            spins = flipped(spins, i)

    # Eq. (19), whose Q_1 is the heat given to reservoir 1, and so has the other sign.
    reservoirs = -heat_from_1 / chain.T1 - heat_from_2 / chain.T2
    system = math.log(p_st[start]) - math.log(p_st[spins])
    return Run(heat_from_1, heat_from_2, reservoirs, system, delta_s=reservoirs + system)


def simulate(chain: Chain, sweeps: int, trajectories: int, seed: int = 1) -> list[Run]:
    """A sweep, which the paper calls a Monte Carlo step, is M trials."""
    random = Random(seed)
    p_st = stationary_state(chain)
    trials = sweeps * chain.spins
    return [run_trajectory(chain, p_st, trials, random) for _ in range(trajectories)]
