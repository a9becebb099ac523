"""The stationary law of the total energy, and the canonical law that nearly fits it."""

import numpy as np
import pandas as pd
from scipy.special import erf, gammaln

from isingchain.exact.stationary.transport import local_temperature
from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain, checked_chain
from isingchain.model.process import require_sites
from isingchain.model.reservoir import Reservoir


def energy_distribution(chain: Chain) -> pd.DataFrame:
    """The exact p(E) and its canonical fit, for up to 5000 spins.

    `chain` is a `Chain`, and the table has a row for each of its M energies.

    E = ε (N - L/2). The number N of excited links is Binomial(k, p_1) + Binomial(L - k, p_2),
    where k has the Eulerian distribution of order M. The fit at T_eff is
    Binomial(L, (p_1 + p_2)/2). Returns `energy`, `probability` and `canonical`, and their
    logarithms `log_probability` and `log_canonical`, which stay finite where those underflow.

    >>> from isingchain import Chain
    >>> top = energy_distribution(Chain(spins=10, T1=1, T2=2)).iloc[-1]
    >>> float(top["energy"]), round(float(top["probability"] / top["canonical"]), 3)
    (9.0, 0.655)
    """
    require_sites(checked_chain(chain), limits.CLOSED_FORM_SPINS, "p(E)", "use a shorter chain")
    exact, canonical = _log_exact(chain), _log_canonical(chain)
    return pd.DataFrame(
        {
            "energy": energy_levels(chain),
            "probability": np.exp(exact),
            "canonical": np.exp(canonical),
            "log_probability": exact,
            "log_canonical": canonical,
        }
    )


def energy_levels(chain: Chain) -> Floats:
    return chain.epsilon * (np.arange(chain.spins) - chain.sites / 2)


def effective_temperature(chain: Chain) -> float:
    """tanh(ε/2T_eff) is the mean of tanh(x_i/2): T_eff is the temperature at mid-chain."""
    return float(local_temperature(chain, np.array(0.5)))


def variance_deficit(chain: Chain) -> float:
    """The share by which the variance of E falls short of the fit's."""
    left, right = chain.reservoirs
    fitted = chain.sites * (left.p + right.p) * (left.q + right.q) / 4
    return (left.p - right.p) ** 2 * (chain.sites - 1) / 6 / fitted if fitted else 0.0


def gaussian_distance(deficit: float) -> float:
    """Total variation distance of two Gaussians with one mean and variances 1 and 1 - deficit."""
    if deficit < 1e-8:
        return float(deficit / np.sqrt(2 * np.pi * np.e))
    crossing = np.sqrt(-np.log1p(-deficit) / deficit / 2)
    return float(erf(crossing) - erf(crossing * np.sqrt(1 - deficit)))


def _log_exact(chain: Chain) -> Floats:
    """Horner's rule on Σ_k Eulerian(k) (q_1 + p_1 z)^k (q_2 + p_2 z)^(L-k)."""
    left, right = chain.reservoirs
    eulerian = _log_eulerian(chain.spins)
    total, all_left = eulerian[:1], np.zeros(1)
    for weight in eulerian[1:]:
        all_left = _add_link(all_left, left)
        total = np.logaddexp(_add_link(total, right), weight + all_left)
    return total


def _add_link(log_law: Floats, reservoir: Reservoir) -> Floats:
    return _shifted_sum(log_law + reservoir.log_q, log_law + reservoir.log_p)


def _log_eulerian(order: int) -> Floats:
    """ln of the share of permutations σ of 1..order with σ(i) > i in exactly k places."""
    law = np.zeros(1)
    for n in range(2, order + 1):
        unchanged = np.log(np.arange(1, n) / n)
        law = _shifted_sum(law + unchanged, law + unchanged[::-1])
    return law


def _shifted_sum(in_place: Floats, one_up: Floats) -> Floats:
    return np.asarray(np.logaddexp(np.append(in_place, -np.inf), np.append(-np.inf, one_up)))


def _log_canonical(chain: Chain) -> Floats:
    left, right = chain.reservoirs
    log_p, log_q = np.logaddexp([left.log_p, left.log_q], [right.log_p, right.log_q]) - np.log(2)
    excited = np.arange(chain.spins)
    ways = gammaln(chain.spins) - gammaln(excited + 1) - gammaln(chain.spins - excited)
    return np.asarray(ways + excited * log_p + (chain.sites - excited) * log_q)
