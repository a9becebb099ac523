"""Section II and Appendices I and II: the model, its heats and Fourier's law."""

from dataclasses import replace

import numpy as np

from isingchain.exact.stationary.matrix_product import log_probability
from isingchain.exact.stationary.transport import engine_performance, local_temperature
from isingchain.model.chain import Chain
from isingchain.model.process import ExclusionProcess
from isingchain.model.states import spins_to_occupations
from isingchain.paper.spin_chain import SpinChain
from isingchain.pipeline.claims.checks import Claims, Form, formula

_CHAIN = Chain(spins=6, T1=1, T2=2, epsilon=2)
_M, _EPSILON, _P1, _P2 = _CHAIN.spins, _CHAIN.epsilon, _CHAIN.p1, _CHAIN.p2


def mapping_claims() -> Claims:
    spins = SpinChain(_CHAIN)
    tau = spins_to_occupations(spins.spins)
    process = ExclusionProcess(_CHAIN.sites, alpha=_P1, gamma=1 - _P1, delta=_P2, beta=1 - _P2)
    as_process = np.exp(log_probability(process, tau))
    change = spins.energy[spins.flipped] - spins.energy[:, None]
    return {
        "An inner spin flips exactly when that conserves the energy": formula(
            change[:, 1:-1] == 0, Form("s_{i−1} + s_{i+1} = 0", spins.flip_chance[:, 1:-1])
        ),
        "Each excited link carries the energy ε": formula(
            spins.energy - spins.energy.min(), Form("τ_i = (1 + ℓ_i)/2", _EPSILON * tau.sum(axis=1))
        ),
        "The chain is an exclusion process, with two spin states to each of its states": formula(
            2 * spins.probability,
            Form("P(τ) = 2P(s); α = λp₁, γ = λ(1 − p₁), δ = λp₂, β = λ(1 − p₂)", as_process),
        ),
    }


def heat_claims() -> Claims:
    spins = SpinChain(_CHAIN)
    s, chance = spins.spins, spins.flip_chance
    # A flip changes s by -2s, so the paper's Δℓ is 2 s s' with s' the neighbour.
    sum_1 = _EPSILON * spins.probability @ (chance[:, 0] * s[:, 0] * s[:, 1])
    sum_2 = _EPSILON * spins.probability @ (chance[:, -1] * s[:, -1] * s[:, -2])
    return {
        "A reservoir excites its link with a probability p, whatever its state": formula(
            np.where(spins.links[:, 0] == 1, 1 - chance[:, 0], chance[:, 0]),
            Form("p = 1/(1 + e^{ε/kT})", 1 / (1 + np.exp(_EPSILON / _CHAIN.T1))),
        ),
        "The heat taken from reservoir 2": formula(
            spins.energy_from(-1), Form("Q₂ = (ε/2) Σ Δℓ_M", sum_2)
        ),
        "The heat taken from reservoir 1": formula(
            spins.energy_from(0),
            Form("Q₁ = −(ε/2) Σ Δℓ₁", -sum_1),
            Form("Q₁ = (ε/2) Σ Δℓ₁, and then ΔS_bath = −Q₂/T₂ − Q₁/T₁", sum_1),
        ),
    }


def flux_claims() -> Claims:
    spins = SpinChain(_CHAIN)
    excited, i = spins.probability @ (spins.links == 1), np.arange(1, _M)
    line = ((_M - i) * _P1 + i * _P2) / _M
    surplus = _EPSILON / _M * (excited[0] - _P1)
    return {
        "The mean heat from reservoir 1 in one trial": formula(
            spins.energy_from(0) / _M,
            Form("(ε/M)[P(ℓ₁ = +1) − p₁]", surplus),
            Form("(ε/M)[p₁ − P(ℓ₁ = +1)]", -surplus),
        ),
        "The link profile is linear": formula(excited, Form("((M − i)p₁ + i p₂)/M", line)),
        "One sweep is one unit of time of the exclusion process": formula(
            spins.energy_from(-1) / _EPSILON, Form("λ = 1", excited[2] - excited[1])
        ),
        "The temperature profile": formula(
            _EPSILON / np.log((1 - excited) / excited),
            Form("T(x) = (ε/k)/ln(L/((L − x)p₁ + x p₂) − 1)", _EPSILON / np.log(1 / line - 1)),
        ),
    } | _fourier_claims()


def _fourier_claims() -> Claims:
    def printed_kappa(temperature: float) -> float:
        return float(_EPSILON / (2 * temperature * np.cosh(_EPSILON / 2 / temperature)) ** 2)

    step = 1e-5
    nearly_flat = replace(_CHAIN, T1=1 - step, T2=1 + step)
    linear = engine_performance(nearly_flat).heat_from_2 * _M / (2 * step)
    before, here, after = local_temperature(_CHAIN, 0.3 + step * np.array([-1, 0, 1]))
    kappa = engine_performance(_CHAIN).heat_from_2 * _M * 2 * step / (after - before)
    return {
        statement: formula(
            truth,
            Form(f"{symbol} = (ε/k) [2T cosh(ε/2kT)]⁻²", printed_kappa(temperature)),
            Form(f"{symbol} = (ε²/k) [2T cosh(ε/2kT)]⁻²", _EPSILON * printed_kappa(temperature)),
            tolerance=1e-8,
        )
        for statement, symbol, truth, temperature in (
            ("Fourier's law for a small temperature difference", "M J_Q/ΔT", linear, 1.0),
            ("The local heat conductivity", "κ", kappa, here),
        )
    }
