"""The tables of the engine's trade-off and of the correlations, against closed forms."""

import numpy as np

from isingchain import Chain, efficiency_at_maximum_power
from isingchain.paper.engine.tables import uncertainty_table
from isingchain.paper.stationary.tables import correlation_tables
from tests import oracles


def test_the_uncertainty_relation_is_twice_the_squared_current_over_variance_and_entropy():
    table = uncertainty_table()
    x1, x2 = np.array([efficiency_at_maximum_power(each)[1:] for each in table["carnot"]]).T
    p1, p2, M = 1 / (1 + np.exp(x1)), 1 / (1 + np.exp(x2)), table["spins"]
    variance = (p1 + p2 - 2 * p1 * p2) / M - (2 * M - 1) * (p1 - p2) ** 2 / (3 * M**2)
    expected = 2 * (p2 - p1) / M / (variance * (x1 - x2))
    np.testing.assert_allclose(table["share_of_bound"], expected, rtol=1e-9)
    assert table["share_of_bound"].between(0.4, 1).all()


def test_the_correlations_against_the_master_equation():
    tables = correlation_tables([Chain(6)])
    law = oracles.spin_stationary_state(Chain(6))
    spins, weights = np.array(list(law)), np.array(list(law.values()))
    covariance = np.cov(spins[:, 1:] != spins[:, :-1], rowvar=False, aweights=weights, bias=True)
    links, pairs = tables["link_covariance"], tables["spin_correlations"]
    np.testing.assert_allclose(
        links["covariance"], covariance[links["link"] - 1, links["other"] - 1]
    )
    np.testing.assert_allclose(pairs["correlation"], weights @ (spins[:, :1] * spins))
    np.testing.assert_allclose(
        pairs["equilibrium"], np.tanh(1 / 1.4047271025726755) ** pairs["distance"]
    )
