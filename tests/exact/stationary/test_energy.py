import math

import numpy as np
import pytest
from hypothesis import given
from scipy import integrate, stats

from isingchain import Chain, energy_distribution, log_probability, stationary_distribution
from isingchain.exact.stationary import energy
from tests.strategies import chains


@given(chains(12))
def test_against_a_sum_over_all_states(chain):
    law, excited = energy_distribution(chain), np.bitwise_count(np.arange(2**chain.sites))
    np.testing.assert_allclose(
        law["probability"], np.bincount(excited, stationary_distribution(chain)), 1e-12
    )
    fit = stats.binom.pmf(range(chain.spins), chain.sites, (chain.p1 + chain.p2) / 2)
    np.testing.assert_allclose(law["canonical"], fit, 1e-9)


@pytest.mark.parametrize(
    ("spins", "distance"), [(4, 0.0053), (10, 0.0057), (100, 0.0059), (1000, 0.0059)]
)
def test_the_fit_has_the_right_mean_and_the_closed_form_variance(spins, distance):
    chain = Chain(spins)
    law = energy_distribution(chain)
    exact, fit, levels = law["probability"], law["canonical"], law["energy"]
    assert exact @ levels == pytest.approx(fit @ levels, rel=1e-11)
    squares = (levels - exact @ levels) ** 2
    assert 1 - (exact @ squares) / (fit @ squares) == pytest.approx(
        energy.variance_deficit(chain), 1e-9
    )
    assert (exact - fit).abs().sum() / 2 == pytest.approx(distance, abs=5e-5)


def test_the_far_tail():
    top = energy_distribution(Chain(100)).iloc[-1]
    assert top["probability"] / top["canonical"] == pytest.approx(0.00549, abs=5e-6)
    top = energy_distribution(Chain(1000)).iloc[-1]
    assert top["probability"] == 0
    assert top["log_probability"] == pytest.approx(
        log_probability(Chain(1000), [1] * 999), rel=1e-13
    )


def test_the_effective_temperature():
    mean_tanh = (math.tanh(1) + math.tanh(1 / 2)) / 2
    assert energy.effective_temperature(Chain()) == pytest.approx(1 / math.atanh(mean_tanh), 1e-14)
    assert energy.effective_temperature(Chain(T1=math.inf, T2=math.inf)) == math.inf


@pytest.mark.parametrize("deficit", [0.02, 0.4])
def test_the_distance_of_two_gaussians(deficit):
    x = np.linspace(-10, 10, 200_001)
    gap = np.abs(stats.norm.pdf(x) - stats.norm.pdf(x, scale=math.sqrt(1 - deficit)))
    assert energy.gaussian_distance(deficit) == pytest.approx(integrate.trapezoid(gap, x) / 2, 1e-7)
