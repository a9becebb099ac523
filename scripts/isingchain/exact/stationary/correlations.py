"""Stationary correlations. In equilibrium the links are independent; a current couples them all."""

import numpy as np

from isingchain.exact.large_deviation.omega import counting
from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain, checked_chain
from isingchain.model.process import System, require_sites, resistances, total_resistance


def link_covariance(system: System) -> Floats:
    """<τ_i τ_j> - <τ_i> <τ_j> in the stationary state, for up to 5000 spins.

    `system` is a `Chain` or an `ExclusionProcess`. Returns a symmetric array of shape (L, L),
    whose row 0 is link 1. With the symbols of `mean_current` and R = L - 1 + a + b, it holds

        -(ρ_1 - ρ_2)² (i - 1 + a) (L - j + b) / (R² (R - 1))        for i < j,

    and <τ_i> (1 - <τ_i>) on the diagonal.

    >>> from isingchain import ExclusionProcess
    >>> one_way = ExclusionProcess(sites=2, alpha=1, beta=1, gamma=0, delta=0)
    >>> (18 * link_covariance(one_way)).round(12).tolist()
    [[4.0, -1.0], [-1.0, 4.0]]
    """
    require_sites(system, limits.CLOSED_FORM_SPINS, "the covariance", "use a shorter chain")
    (left, right), (a, b) = system.reservoirs, resistances(system)
    before, total = np.arange(system.sites), total_resistance(system)
    from_left, from_right = (before + a) / total, (before[::-1] + b) / total

    covariance = np.zeros((system.sites, system.sites))
    if system.sites > 1 and (field := counting(system)):
        strength = field.drive**2 / (system.sites - 2 + a + b)
        covariance -= np.triu(np.outer(strength * from_left, from_right), 1)
        covariance += covariance.T
    full = left.p * from_right + right.p * from_left
    np.fill_diagonal(covariance, full * (left.q * from_right + right.q * from_left))
    return covariance


def spin_correlations(chain: Chain) -> Floats:
    """C_ij = <s_i s_j> in the stationary state of the Ising `chain`, for up to 5000 spins.

    Returns a symmetric array of shape (M, M), whose row 0 is spin 1. It follows from C_ii = 1 and

        C_ij = [(M + 1 - j) m_1 C_(i+1)j + i m_2 C_i(j-1)] / (M + 1 - j + i)        for i < j,

    with m_k = tanh(x_k/2). In equilibrium this is m^|i - j|. The relative error is below 1e-11.
    If m_1 and m_2 differ in sign, C can vanish, and that bound holds for the absolute error.

    >>> from isingchain import Chain
    >>> spin_correlations(Chain(spins=4, T1=1, T2=2))[0].round(4).tolist()
    [1.0, 0.6867, 0.4164, 0.2199]
    """
    require_sites(
        checked_chain(chain), limits.CLOSED_FORM_SPINS, "the correlations", "use a shorter chain"
    )
    m1, m2 = np.tanh([chain.x1 / 2, chain.x2 / 2])
    correlations, diagonal = np.eye(chain.spins), np.ones(chain.spins)
    for distance in range(1, chain.spins):
        i = np.arange(1, chain.spins - distance + 1)
        # The two weights are the numbers of bonds from the pair to each reservoir.
        diagonal = (i[::-1] * m1 * diagonal[1:] + i * m2 * diagonal[:-1]) / (len(i) + 1)
        correlations[i - 1, i - 1 + distance] = correlations[i - 1 + distance, i - 1] = diagonal
    return correlations
