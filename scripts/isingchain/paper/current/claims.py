"""Section V: large deviations of the current through one site."""

import math
from dataclasses import replace

import numpy as np
from scipy.linalg import expm

from isingchain.exact.large_deviation.rate_function import rate_function
from isingchain.exact.stationary.matrix_product import stationary_distribution
from isingchain.exact.stationary.transport import engine_performance, mean_current
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain
from isingchain.pipeline.claims.checks import Claims, Form, amended, below, formula

_CHAIN = Chain(spins=2, T1=1, T2=2)
_FIGURE_CHAINS = [replace(_CHAIN, T2=T2) for T2 in (2, 5, 10, math.inf)]
_ALPHA, _GAMMA, _DELTA, _BETA = _CHAIN.p1, 1 - _CHAIN.p1, _CHAIN.p2, 1 - _CHAIN.p2
_XI = np.linspace(-2, 2, 9)


def large_deviation_claims() -> Claims:
    return _entropy_claims() | _generating_function_claims() | _rate_claims()


def _entropy_claims() -> Claims:
    p = stationary_distribution(_CHAIN)
    chain = replace(_CHAIN, mu1=0.7, mu2=0.3)
    engine, current = engine_performance(chain), mean_current(chain)
    entropy_rate = engine.heat_to_1 / chain.T1 - engine.heat_from_2 / chain.T2
    mended = Form("−XJ, for J from reservoir 1 into the site", -chain.affinity * current)
    potentials = chain.mu2 / chain.T2 - chain.mu1 / chain.T1
    return {
        "The bound on the entropy of one site": amended(
            below("kT ln 2", -np.log(p).min() / math.log(2), 1, "largest −ln P_st / ln 2"),
            below("k ln 2, for its mean", float(-p @ np.log2(p)), 1, "⟨−ln P_st⟩ / ln 2"),
        ),
        "The long-time entropy production": formula(
            entropy_rate, Form("ΔS/t = (μ₂/T₂ − μ₁/T₁) J", potentials * current), mended
        ),
        "The entropy production rate": formula(
            entropy_rate, Form("J_S = XJ", chain.affinity * current), mended
        ),
    }


def _u(xi: Floats) -> Floats:
    return (_DELTA + _BETA * np.exp(xi)) * (_ALPHA + _GAMMA * np.exp(-xi))


def _solved(rate: float, time: float) -> Floats:
    """G_0 and G_1 from their differential equations, with every rate multiplied by `rate`."""
    matrices = [
        [[-_ALPHA - _DELTA, _BETA + _GAMMA / z], [_DELTA + _ALPHA * z, -_GAMMA - _BETA]]
        for z in np.exp(_XI)
    ]
    return np.asarray(expm(rate * time * np.array(matrices))[:, :, 0].T)


def _closed_form(rate: float, time: float, factor: float) -> Floats:
    """The paper's G_0 and G_1, with `factor` × t √u in the hyperbolic functions."""
    root = np.sqrt(rate**2 * _u(_XI))
    cosh, sinh = np.cosh(factor * time * root), np.sinh(factor * time * root) / root
    both = [cosh + rate * (_GAMMA - _DELTA) * sinh, rate * (_DELTA + _ALPHA * np.exp(_XI)) * sinh]
    return math.exp(-rate * time) * np.array(both)


def _generating_function_claims() -> Claims:
    growth = np.log(_solved(1, 41).sum(axis=0) / _solved(1, 40).sum(axis=0))
    shift = math.log(_DELTA * _GAMMA / (_ALPHA * _BETA))
    return {
        "G₀ and G₁ for λ = 1": formula(
            _solved(1, 1.5), Form("cosh and sinh of λt√u", _closed_form(1, 1.5, 1))
        ),
        "G₀ and G₁ for λ = 2": formula(
            _solved(2, 1.5),
            Form("cosh and sinh of λt√u", _closed_form(2, 1.5, 2)),
            Form("cosh and sinh of t√u, since u already holds λ²", _closed_form(2, 1.5, 1)),
        ),
        "The long-time generating function for λ = 1": formula(
            growth, Form("G ~ e^{−λt(1 − √u)}", np.sqrt(_u(_XI)) - 1)
        ),
        "The symmetry of u": formula(_u(_XI), Form("u(ξ₀ − ξ), ξ₀ = ln(δγ/αβ)", _u(shift - _XI))),
        "ξ₀ is the thermodynamic force": formula(shift, Form("x₁ − x₂ = X/k", _CHAIN.affinity)),
    }


def _rate_claims() -> Claims:
    root = np.sqrt(_u(_XI))
    current = (_ALPHA * _BETA * np.exp(_XI) - _GAMMA * _DELTA * np.exp(-_XI)) / 2 / root
    rate = rate_function(_CHAIN, current)
    # Each current's extremum lies on the grid, which is what the currents were made from.
    legendre = np.outer(current, _XI) + 1 - root
    asymmetry = [rate_function(c, current) - rate_function(c, -current) for c in _FIGURE_CHAINS]
    slopes = [c.epsilon * (1 / c.T1 - 1 / c.T2) for c in _FIGURE_CHAINS]
    return {
        "The Legendre transform": formula(
            rate,
            Form("I(J) = min_ξ {Jξ + λ(1 − √u)}", legendre.min(axis=1)),
            Form("I(J) = max_ξ {Jξ + λ(1 − √u)}", legendre.max(axis=1)),
        ),
        "The rate function in parametric form": formula(
            rate, Form("J = λu′/2√u, I = Jξ + λ(1 − √u)", current * _XI + 1 - root)
        ),
        "The curves of Fig. 5, from right to left": below(
            "T₂ = 2, 5, 10, ∞",
            np.diff([mean_current(chain) for chain in _FIGURE_CHAINS]).max(),
            0,
            "largest step between their minima",
        ),
        "The fluctuation theorem for the current": formula(
            asymmetry, Form("I(J) − I(−J) = XJ/k = (ε/k)(1/T₁ − 1/T₂) J", np.outer(slopes, current))
        ),
    }
