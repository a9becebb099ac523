"""How the reservoirs' share of ΔS comes to obey the fluctuation theorem on its own."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from isingchain.exact.finite_time.propagation import propagate
from isingchain.exact.moves import trial
from isingchain.exact.stationary.matrix_product import log_probability, stationary_distribution
from isingchain.model.binning import binned
from isingchain.model.chain import Chain
from isingchain.model.duration import checked_duration
from isingchain.model.entropy import reservoir_entropy
from isingchain.model.limits import SMALLEST_PROBABILITY
from isingchain.model.states import all_occupations, particle_numbers


def reservoir_entropy_law(chain: Chain, sweeps: int, bin_width: float) -> pd.DataFrame:
    """The exact binned law of ΔS_bath. Of the start state only its particle number matters."""
    particles = particle_numbers(chain.sites)
    origins = (particles[:, None] == np.arange(chain.spins)) * stationary_distribution(chain)[
        :, None
    ]
    joint = propagate(trial(chain), origins, checked_duration(chain, sweeps))
    end, level, at_first = np.nonzero(joint.probability >= SMALLEST_PROBABILITY)
    delta_s = reservoir_entropy(chain.x1, chain.x2, joint.given[level], particles[end] - at_first)
    centres, law = binned(delta_s, joint.probability[end, level, at_first], bin_width)
    return pd.DataFrame({"delta_s": centres, "probability": law})


def entropy_variances(chain: Chain, sweeps: Sequence[int]) -> pd.DataFrame:
    """The variances of ΔS_bath, ΔS_system and their sum, at increasing numbers of sweeps.

    Each is f n + g(start) - g(end). The first two moments of f n + g(start), joint with the
    present state, follow a closed recursion.
    """
    step, stationary = trial(chain), stationary_distribution(chain)[:, None]
    bath = chain.x2 * particle_numbers(chain.sites)
    system = log_probability(chain, all_occupations(chain.sites))
    g = np.column_stack([bath, system, bath + system])
    g -= (g * stationary).sum(axis=0)
    f = chain.affinity * np.array([1, 0, 1])

    total, net = step.total, step.gives - step.takes
    drift, spread = f * (net @ stationary), f**2 * ((step.gives + step.takes) @ stationary)
    first, second, rows = g * stationary, g**2 * stationary, []
    for done, now in zip([0, *sweeps], sweeps, strict=False):
        for _ in range((now - done) * chain.spins):
            first, second = total @ first + drift, total @ second + 2 * f * (net @ first) + spread
        mean = first.sum(axis=0)
        variances = (second - 2 * g * first + g**2 * stationary).sum(axis=0) - mean**2
        rows.append((now, mean[0], *np.maximum(variances, 0)))
    columns = ["sweeps", "mean", "variance_reservoirs", "variance_system", "variance_total"]
    return pd.DataFrame(rows, columns=columns)
