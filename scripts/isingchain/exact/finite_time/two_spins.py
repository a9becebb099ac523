"""One site between two reservoirs, in continuous time."""

import math

import numpy as np
from scipy.special import gammaln, xlogy

from isingchain.model import limits
from isingchain.model.arrays import Floats, Integers
from isingchain.model.process import System, require_sites
from isingchain.model.progress import Advance


def generating_functions(system: System, xi: Floats, time: float) -> tuple[Floats, Floats]:
    """G_0 and G_1: the mean of e^(ξN) over trajectories from empty to empty, and to full."""
    require_sites(system, 2, "G_0 and G_1", "use current_distribution")
    left, right = system.reservoirs
    alpha, gamma = left.rate * left.p, left.rate * left.q
    delta, beta = right.rate * right.p, right.rate * right.q
    fill, empty = delta + alpha * np.exp(xi), beta + gamma * np.exp(-xi)
    mean, skew = (left.rate + right.rate) / 2, (beta + gamma - alpha - delta) / 2
    root = np.sqrt(skew**2 + fill * empty)  # the paper's √u
    slow, fast = np.exp((root - mean) * time), np.exp(-(root + mean) * time)
    sinh = (slow - fast) / 2 / root
    return (slow + fast) / 2 + skew * sinh, fill * sinh


def log_current_law(
    system: System, mean_redraws: float, log_start: Floats, advance: Advance
) -> tuple[Integers, Floats]:
    """N and ln P(N, t), from ln P(empty) and ln P(full) at the start. No tail underflows."""
    left, right = system.reservoirs
    total_rate = left.rate + right.rate
    limits.require_size(
        "time × total rate", mean_redraws, limits.TWO_SPIN_REDRAWS, "P(N, t)", "use rate_function"
    )
    reach = 10 + math.floor(mean_redraws)
    # Each particle takes two redraws, and the Poisson weights then fall off fast enough.
    most_redraws = 4 * reach + 40
    particles = np.arange(-most_redraws // 2 - 1, most_redraws // 2 + 2)
    with np.errstate(divide="ignore"):
        by_left, by_right = np.log(np.array([left.rate, right.rate]) / total_rate)
    empty, full = (np.where(particles == 0, start, -np.inf) for start in log_start)
    law = np.full(len(particles), -np.inf)
    for redraws in range(most_redraws + 1):
        either = np.logaddexp(empty, full)
        poisson = xlogy(redraws, mean_redraws) - mean_redraws - gammaln(redraws + 1)
        law = np.logaddexp(law, poisson + either)
        left_empties = by_left + left.log_q + np.logaddexp(empty, np.roll(full, -1))
        left_fills = by_left + left.log_p + np.logaddexp(np.roll(empty, 1), full)
        empty = np.logaddexp(left_empties, by_right + right.log_q + either)
        full = np.logaddexp(left_fills, by_right + right.log_p + either)
        advance(1 / (most_redraws + 1))
    return particles[abs(particles) <= reach], law[abs(particles) <= reach]
