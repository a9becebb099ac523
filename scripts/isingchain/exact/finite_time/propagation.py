"""The joint law of the state and the particles given to reservoir 1, trial by trial."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import daxpy

from isingchain.exact.moves import Trial
from isingchain.model.arrays import Floats, Integers
from isingchain.model.duration import Duration
from isingchain.model.limits import SMALLEST_PROBABILITY, most_trials
from isingchain.model.progress import Advance


class Joint(NamedTuple):
    """probability[state, k, origin], where given[k] particles went to reservoir 1."""

    probability: Floats
    given: Integers


def propagate(
    trial: Trial,
    origins: Floats,
    duration: Duration,
    floor: float = SMALLEST_PROBABILITY,
    advance: Advance = lambda share: None,
) -> Joint:
    """Each column of `origins` is a distribution over the states, followed separately.

    Only adds and multiplies probabilities, so the tails keep their relative precision. An
    outermost number of particles is dropped once all its entries are below `floor`. `advance`
    is told each share of the work that is done.
    """
    running, least = origins[:, None, :], 0
    steps = int(most_trials(duration.trials, floor) if duration.continuous else duration.trials)
    if not duration.continuous:
        for _ in range(steps):
            running, least = _step(trial, running, least, floor)
            advance(1 / steps)
        return Joint(running, least + np.arange(running.shape[1]))

    # `running` holds only the trajectories with more trials to come, so it narrows as they stop.
    stopped, first = np.zeros_like(running), 0
    for stop, go_on in _chances_to_stop(duration.trials, steps):
        if stop > floor / steps:
            stopped, first = _widened(stopped, first, least, least + running.shape[1])
            stopped[:, least - first : least - first + running.shape[1]] += stop * running
        running, least = _step(trial, running if go_on == 1 else go_on * running, least, floor)
        advance(1 / (steps + 1))
    return Joint(stopped, first + np.arange(stopped.shape[1]))


def _step(trial: Trial, old: Floats, least: int, floor: float) -> tuple[Floats, int]:
    """One trial. `least` is the number of particles that the first level stands for."""
    states, levels, origins = old.shape
    first, last = 0, levels
    while last - first > 1 and old[:, first].max() < floor:
        first += 1
    while last - first > 1 and old[:, last - 1].max() < floor:
        last -= 1
    if (first, last) != (1, levels - 1):  # keep one empty level at each side, and no more
        kept, old = old[:, first:last], np.zeros((states, last - first + 2, origins))
        old[:, 1:-1] = kept
    new = (trial.quiet @ old.reshape(states, -1)).reshape(old.shape)
    half = states // 2  # link 1 is the top bit: empty in the first half, excited in the second
    # Each BLAS call adds the flat half shifted by one level, in place. What spills from the last
    # level of one state to the first of the next is then undone.
    edges = new[:half, 0].copy(), new[half:, -1].copy()
    daxpy(old[half:].ravel()[:-origins], new[:half].ravel()[origins:], a=trial.give)
    daxpy(old[:half].ravel()[origins:], new[half:].ravel()[:-origins], a=trial.take)
    new[:half, 0], new[half:, -1] = edges
    return new, least + first - 1


def _widened(levels: Floats, first: int, low: int, high: int) -> tuple[Floats, int]:
    """Adds empty levels, so that `low` up to `high` are there."""
    before, after = max(first - low, 0), max(high - first - levels.shape[1], 0)
    if before or after:
        levels = np.pad(levels, ((0, 0), (before, after), (0, 0)))
    return levels, first - before


def _chances_to_stop(mean: float, most: int) -> Floats:
    """Row k: the chances that a Poisson number is k and that it is larger, if it is at least k."""
    chances = np.empty((most + 1, 2))
    stop, go_on = 1.0, 0.0
    for k in range(most, -1, -1):
        chances[k] = stop, go_on
        if k:
            stop, go_on = stop * k / (stop * k + mean), mean / (stop * k + mean)
    return chances
