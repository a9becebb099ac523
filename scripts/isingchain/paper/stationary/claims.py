"""Appendix IV, first part: the operator algebra and the iterations."""

import math

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from isingchain.exact.moves import trial
from isingchain.exact.stationary.matrix_product import stationary_distribution
from isingchain.model.chain import Chain
from isingchain.model.states import all_occupations, spins_to_occupations
from isingchain.paper.spin_chain import SpinChain
from isingchain.pipeline.claims.checks import Claims, Form, amended, below, formula

_CHAIN = Chain(spins=6, T1=1, T2=2)


def algebra_claims() -> Claims:
    alpha, gamma, delta, beta = _CHAIN.p1, 1 - _CHAIN.p1, _CHAIN.p2, 1 - _CHAIN.p2
    # In the basis (D, E): X and Y, and [X, Y] as a multiple of [D, E] = D + E.
    x, y, determinant = (
        np.array([beta, -delta]),
        np.array([-gamma, alpha]),
        alpha * beta - gamma * delta,
    )
    inverted = np.array([alpha * x + delta * y, gamma * x + beta * y]) / determinant

    def normal_ordered(occupations: list[int]) -> float:
        """A vector f(Y)|V> is kept as f. Then X f(Y)|V> = ((Y + 1) f(Y + 1) - Y f(Y))|V>."""
        f, big_y = Polynomial([1.0]), Polynomial([0.0, 1.0])
        for tau in reversed(occupations):
            of_x, of_y = (alpha, delta) if tau else (gamma, beta)
            f = of_x * ((big_y + 1) * f(big_y + 1) - big_y * f) + of_y * big_y * f
        return float(f(1.0)) / math.factorial(len(occupations) + 1)

    return {
        "The example s = (−1, 1, −1, 1, 1)": formula(
            spins_to_occupations([-1, 1, -1, 1, 1]), Form("τ = (1, 1, 1, 0)", [1, 1, 1, 0])
        ),
        "The commutator of X and Y": formula([determinant] * 2, Form("[X, Y] = X + Y", x + y)),
        "D and E in terms of X and Y": formula(
            np.eye(2), Form("D = (αX + δY)/(αβ − γδ), E = (γX + βY)/(αβ − γδ)", inverted)
        ),
        "Normal ordering gives the stationary state": formula(
            stationary_distribution(_CHAIN),
            Form(
                "⟨W|Π(τD̂ + (1 − τ)Ê)|V⟩/((L + 1)! ⟨W|V⟩)",
                [normal_ordered(list(tau)) for tau in all_occupations(_CHAIN.sites)],
            ),
        ),
    }


def iteration_claims(iterations: pd.DataFrame) -> Claims:
    """`iterations` is the table for the paper's temperatures."""
    plain, accelerated, damped = (
        iterations[iterations["method"] == method].set_index("spins")
        for method in ("plain", "accelerated", "damped")
    )
    measure, longer = "largest relative deviation", plain.index > 2
    return {
        "The plain iteration conserves the norm": formula(
            trial(_CHAIN).total.sum(axis=0), Form("Σ P = 1", 1)
        ),
        "Both iterations reach the exact solution to rounding error, for M from 3 to 8": below(
            "up to 16 significant figures",
            max(plain["deviation"].loc[3:8].max(), accelerated["deviation"].loc[3:8].max()),
            1e-13,
            measure,
        ),
        "The second iteration is the faster one, for M ≥ 3": below(
            "fewer steps",
            (accelerated["steps"] / plain["steps"])[longer].max(),
            1,
            "ratio of steps",
        ),
        "The second iteration at M = 2": amended(
            below("converges", accelerated["deviation"][2], 1e-13, measure),
            below("converges if damped", damped["deviation"][2], 1e-13, measure),
        ),
    }


def balance_claims() -> Claims:
    def imbalance(chain: Chain) -> float:
        spins = SpinChain(chain)
        flow = spins.rates * spins.probability
        return float(np.abs(flow - flow.T).max())

    spins = SpinChain(_CHAIN)
    by_energy = pd.Series(spins.probability).groupby(spins.energy)
    return {
        "Detailed balance holds": below(
            "only for T₁ = T₂",
            imbalance(Chain(spins=6, T1=2, T2=2)) / imbalance(_CHAIN),
            1e-10,
            "ratio of the net flows at equal and unequal temperatures",
        ),
        "The stationary state is not canonical": below(
            "P_st ≠ e^{−H/T_eff}/Z",
            (by_energy.min() / by_energy.max()).min(),
            0.99,
            "ratio of two probabilities at one energy",
        ),
    }
