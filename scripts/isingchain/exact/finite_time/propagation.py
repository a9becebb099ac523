"""The joint law of the state and of the net particles transferred to reservoir 1, trial by trial.

This steps the master equation with a counter, as Eqs. (20) and (21) of the paper have it for one
site, through the Monte Carlo trials of its Appendix I. Continuous time is reached by
uniformisation: the number of trials is then a Poisson variable.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import daxpy

from isingchain.exact.moves import Trial
from isingchain.model.arrays import Floats, Integers
from isingchain.model.duration import Duration
from isingchain.model.limits import SMALLEST_PROBABILITY, most_trials
from isingchain.model.progress import Advance


class JointLaw(NamedTuple):
    """The law on a window of consecutive values of the transfer, outside which it is negligible."""

    probability: Floats  # (states, transfers, initial laws)
    min_transfer: int

    @property
    def width(self) -> int:
        return self.probability.shape[1]

    @property
    def transferred(self) -> Integers:
        """The net particles to reservoir 1 along the window, of shape (transfers,)."""
        return self.min_transfer + np.arange(self.width)


def _ignore_progress(share: float) -> None:
    """For a caller that has no progress bar."""


def propagate(
    trial: Trial,
    initial: Floats,
    duration: Duration,
    cutoff: float = SMALLEST_PROBABILITY,
    advance: Advance = _ignore_progress,
) -> JointLaw:
    """Each column of `initial`, (states, initial laws), is followed separately.

    Only adds and multiplies probabilities, so the tails keep their relative precision. An
    outermost value of the transfer is dropped once all its entries are below `cutoff`. `advance`
    is told each share of the work that is done.
    """
    law = JointLaw(initial[:, None, :], min_transfer=0)
    if duration.continuous:
        return _poisson_mixture(trial, law, duration.trials, cutoff, advance)
    steps = int(duration.trials)
    for _ in range(steps):
        law = _step(trial, law.probability, law.min_transfer, cutoff)
        advance(1 / steps)
    return law


def _poisson_mixture(
    trial: Trial, running: JointLaw, mean_trials: float, cutoff: float, advance: Advance
) -> JointLaw:
    """The law after a Poisson number of trials.

    `running` holds only the trajectories with more trials to come, so it narrows as they stop.
    """
    steps = most_trials(mean_trials, cutoff)
    stopped = JointLaw(np.zeros_like(running.probability), min_transfer=0)
    for p_stop, p_continue in _stopping_probabilities(mean_trials, steps):
        if p_stop > cutoff / steps:
            stopped = _widened(stopped, to_cover=running)
            offset = running.min_transfer - stopped.min_transfer
            stopped.probability[:, offset : offset + running.width] += p_stop * running.probability
        continuing = running.probability if p_continue == 1 else p_continue * running.probability
        running = _step(trial, continuing, running.min_transfer, cutoff)
        advance(1 / (steps + 1))
    return stopped


def _step(trial: Trial, old: Floats, min_transfer: int, cutoff: float) -> JointLaw:
    """One trial, from the two fields of a `JointLaw`."""
    old, min_transfer = _trimmed(old, min_transfer, cutoff)
    states, _, laws = old.shape
    new = (trial.no_transfer @ old.reshape(states, -1)).reshape(old.shape)

    # Site 1 is the top bit, so it is empty in the first half of the states and full in the second.
    half = states // 2
    old_empty, old_full = old[:half], old[half:]
    new_empty, new_full = new[:half], new[half:]
    # An exit raises the transfer by one, and an entry lowers it. In a flat array that is a shift
    # by `laws` places, so one BLAS call adds each in place. What spills from the edge of one
    # state's window into the next state's is then undone.
    lower_edge = new_empty[:, 0].copy()
    upper_edge = new_full[:, -1].copy()
    daxpy(old_full.ravel()[:-laws], new_empty.ravel()[laws:], a=trial.exit_probability)
    daxpy(old_empty.ravel()[laws:], new_full.ravel()[:-laws], a=trial.entry_probability)
    new_empty[:, 0] = lower_edge
    new_full[:, -1] = upper_edge
    return JointLaw(new, min_transfer)


def _trimmed(probability: Floats, min_transfer: int, cutoff: float) -> tuple[Floats, int]:
    """Leaves one negligible value of the transfer on each side, for the next trial to reach."""
    states, width, laws = probability.shape
    start, stop = 0, width
    while stop - start > 1 and probability[:, start].max() < cutoff:
        start += 1
    while stop - start > 1 and probability[:, stop - 1].max() < cutoff:
        stop -= 1
    if (start, stop) == (1, width - 1):
        return probability, min_transfer
    trimmed = np.zeros((states, stop - start + 2, laws))
    trimmed[:, 1:-1] = probability[:, start:stop]
    return trimmed, min_transfer + start - 1


def _widened(law: JointLaw, to_cover: JointLaw) -> JointLaw:
    """Pads the window with zeros, until it includes that of `to_cover`."""
    offset = to_cover.min_transfer - law.min_transfer
    below = max(-offset, 0)
    above = max(offset + to_cover.width - law.width, 0)
    if not (below or above):
        return law
    padded = np.pad(law.probability, ((0, 0), (below, above), (0, 0)))
    return JointLaw(padded, law.min_transfer - below)


def _stopping_probabilities(mean: float, max_trials: int) -> Floats:
    """Row k: the chances that a Poisson number is k and that it is larger, if it is at least k.

    The shape is (max_trials + 1, 2). The recursion runs downwards, so that nothing is subtracted.
    """
    probabilities = np.empty((max_trials + 1, 2))
    p_stop, p_continue = 1.0, 0.0
    for k in range(max_trials, 0, -1):
        probabilities[k] = p_stop, p_continue
        total = p_stop * k + mean  # the odds of k - 1 against more are p_stop k : mean
        p_stop = p_stop * k / total
        p_continue = mean / total
    probabilities[0] = p_stop, p_continue
    return probabilities
