import math

import numpy as np
import pytest
from hypothesis import given

from isingchain import Chain, energy_distribution, link_covariance, spin_correlations
from isingchain.model.states import all_occupations
from tests import oracles
from tests.strategies import chains, processes


@given(processes(4))
def test_the_link_covariance_against_exact_elimination(process):
    weights, links = oracles.rational_stationary_state(process), all_occupations(process.sites)
    centred = links - weights @ links
    np.testing.assert_allclose(link_covariance(process), centred.T * weights @ centred, atol=1e-14)


@given(chains(6))
def test_the_spin_correlations_against_the_spin_master_equation(chain):
    expected = sum(p * np.outer(s, s) for s, p in oracles.spin_stationary_state(chain).items())
    np.testing.assert_allclose(spin_correlations(chain), expected, atol=1e-11)


@pytest.mark.parametrize("chain", [Chain(1000, T1=0.25, T2=0.4), Chain(1000, T1=0.3, T2=0.5)])
def test_a_thousand_spins_against_the_law_of_the_energy(chain):
    """The covariances add up to Var N, and s_1 s_M = (-1)^N."""
    law, excited = energy_distribution(chain)["probability"], np.arange(chain.spins)
    variance = law @ (excited - law @ excited) ** 2
    assert link_covariance(chain).sum() == pytest.approx(variance, rel=1e-9)
    assert spin_correlations(chain)[0, -1] == pytest.approx(law @ (-1.0) ** excited, abs=1e-12)


def test_equilibrium_has_independent_links():
    chain = Chain(1000, T1=2, T2=2)
    distance = abs(np.subtract.outer(range(1000), range(1000)))
    np.testing.assert_allclose(spin_correlations(chain), math.tanh(0.5) ** distance, 1e-11, 1e-300)
    assert not np.triu(link_covariance(chain), 1).any()


def test_a_nearly_full_link_keeps_its_variance():
    variances = np.diag(link_covariance(Chain(3, T1=0.02, T2=0.02, mu1=4, mu2=4)))
    np.testing.assert_allclose(variances, math.exp(-100), rtol=1e-13)
