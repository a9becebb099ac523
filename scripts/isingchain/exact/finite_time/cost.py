"""How far an exact law follows its tails, and whether that can be afforded."""

import math
from typing import NamedTuple

from isingchain.inputs import InputError, real
from isingchain.model import limits
from isingchain.model.duration import Duration
from isingchain.model.process import System, total_resistance

_LOST_SHARE = 1e-10  # of `smallest`


class Effort(NamedTuple):
    floor: float  # probabilities below this are dropped on the way
    levels: float  # about how many values of the particle transfer stay above it
    cost: float  # about how many probabilities are updated


def checked_smallest(smallest: object) -> float:
    value = real("smallest", smallest)
    if not 0 <= value < 1:
        raise InputError("smallest", f"must be at least 0 and less than 1, got {smallest}")
    return value


def effort(system: System, duration: Duration, smallest: float, entries: float) -> Effort:
    """For a law that keeps `entries` probabilities at each value of the particle transfer."""
    if duration.trials > limits.EXACT_ENTROPY_COST:
        return Effort(limits.SMALLEST_PROBABILITY, math.inf, duration.trials)
    # A step opens two levels, and each is dropped at most once: on the way, or at the end.
    dropped = entries * 4 * (limits.most_trials(duration.trials, limits.SMALLEST_PROBABILITY) + 1)
    floor = max(_LOST_SHARE * smallest / dropped, limits.SMALLEST_PROBABILITY)
    depth = math.log(floor) / math.log(limits.SMALLEST_PROBABILITY)
    if not duration.continuous:
        size = system.sites + 1, int(duration.length), depth
        return Effort(floor, limits.transfer_levels(*size), limits.exact_entropy_cost(*size))
    # The tails are Gaussian at long times. At short ones each particle costs M unlikely trials.
    gaussian = 50 * math.sqrt(depth * duration.length / total_resistance(system))
    levels = gaussian + system.sites + 200 * depth / (system.sites + 1)
    steps, step_overhead = limits.most_trials(duration.trials, floor), 1e5
    return Effort(floor, levels, steps * (entries * levels + step_overhead))
