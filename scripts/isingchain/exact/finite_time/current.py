"""The exact finite-time law of the current."""

import numpy as np
import pandas as pd

from isingchain.exact.finite_time.cost import checked_smallest, effort
from isingchain.exact.finite_time.propagation import propagate
from isingchain.exact.finite_time.two_spins import log_current_law
from isingchain.exact.moves import trial
from isingchain.exact.stationary.matrix_product import log_probability, stationary_distribution
from isingchain.inputs import InputError
from isingchain.model import limits
from isingchain.model.arrays import Floats, Integers
from isingchain.model.duration import Duration, continuous_time
from isingchain.model.process import System, require_sites
from isingchain.model.progress import Advance, shares_of_work


def current_distribution(
    system: System,
    time: float,
    start: str = "empty",
    *,
    smallest: float = 0.0,
    progress: bool | None = None,
) -> pd.DataFrame:
    """The exact law P(N, t) of the current, for up to 16 spins.

    `system` is a `Chain` or an `ExclusionProcess`. N is the net number of particles that came
    from reservoir 1 in the continuous `time` t. `start` is "empty" (the ground state) or
    "stationary". For two spins that start empty, Σ_N P e^(ξN) is the paper's G_0 + G_1.

    Returns `particles`, `probability` and `log_probability`, each row with its full relative
    precision. For two spins the rows are all |N| up to 10 + t (α + β + γ + δ), however unlikely,
    so `probability` may underflow where its logarithm does not. For more spins they are all N with
    a probability of at least 1e-280. Rows less likely than `smallest` are left out, which saves
    time, and the others change by less than 1e-10 of their value. Work that lasts over a second
    shows a progress bar in a terminal or notebook; `progress` forces it on or off.

    >>> from isingchain import Chain
    >>> law = current_distribution(Chain(spins=6, T1=1, T2=2), time=5, start="stationary")
    >>> round(float(law["particles"] @ law["probability"]), 6)  # t × mean_current
    -0.124782
    """
    require_sites(system, limits.CURRENT_LAW_SPINS, "P(N, t)", "use rate_function")
    duration, smallest = continuous_time(system, time), checked_smallest(smallest)
    if not isinstance(start, str) or start not in ("empty", "stationary"):
        raise InputError("start", f'must be "empty" or "stationary", got {start!r}')
    with shares_of_work(1, progress) as advance:
        if system.sites == 1 and smallest < limits.RAREST_CURRENT:
            log_start = [0, -np.inf] if start == "empty" else log_probability(system, [[0], [1]])
            particles, log_law = log_current_law(
                system, duration.trials, np.asarray(log_start), advance
            )
            law = np.exp(log_law)
        else:
            smallest = max(smallest, limits.RAREST_CURRENT)
            particles, law = _propagated(system, duration, start, smallest, advance)
            log_law = np.log(np.maximum(law, smallest))
    table = pd.DataFrame({"particles": particles, "probability": law, "log_probability": log_law})
    return table[law >= smallest].reset_index(drop=True)


def _propagated(
    system: System, duration: Duration, start: str, smallest: float, advance: Advance
) -> tuple[Integers, Floats]:
    states = 2**system.sites
    floor, _, cost = effort(system, duration, smallest, states)
    if cost > limits.CURRENT_LAW_COST:
        raise InputError(
            "time",
            f"the exact law costs about {cost:.1e} updates, past the limit of "
            f"{limits.CURRENT_LAW_COST:.0e}; use a shorter time, or rate_function",
        )
    origin = np.eye(1, states)[0] if start == "empty" else stationary_distribution(system)
    joint = propagate(trial(system), origin[:, None], duration, floor, advance)
    return -joint.given[::-1], joint.probability.sum(axis=(0, 2))[::-1]
