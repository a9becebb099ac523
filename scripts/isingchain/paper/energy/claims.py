"""Appendix IV, second part: the energy and the effective temperature."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from isingchain.exact.stationary.energy import effective_temperature
from isingchain.exact.stationary.matrix_product import stationary_distribution
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain
from isingchain.model.states import particle_numbers
from isingchain.paper.spin_chain import SpinChain
from isingchain.pipeline.claims import statistics
from isingchain.pipeline.claims.checks import (
    Check,
    Claims,
    Form,
    below,
    formula,
    not_run,
    number,
    statistical,
)

_CHAIN = Chain(spins=6, T1=1, T2=2, epsilon=2)
_ENUMERATED_SPINS = 25


def energy_claims(chains: list[Chain], exact: pd.DataFrame, simulated: pd.DataFrame) -> Claims:
    laws = {chain: exact[exact["spins"] == chain.spins].set_index("energy") for chain in chains}
    return (
        _formula_claims()
        | _fit_claims(laws)
        | {
            "Summing P_st over every state gives p(E)": _enumeration(laws),
            "A long Monte Carlo run reaches the exact p(E)": _relaxation(laws, simulated),
            "At M = 100 that run misses the tails": _missed_tails(simulated),
        }
    )


def _formula_claims() -> Claims:
    spins, size, epsilon = SpinChain(_CHAIN), _CHAIN.spins, _CHAIN.epsilon
    mean = spins.probability @ spins.energy
    tanh_sum = math.tanh(_CHAIN.x1 / 2) + math.tanh(_CHAIN.x2 / 2)
    fitted = -epsilon / 2 * (size - 1) * math.tanh(epsilon / 2 / effective_temperature(_CHAIN))
    energies, states = np.unique(spins.energy, return_counts=True)
    unexcited = [round((size - 1 - 2 * energy / epsilon) / 2) for energy in energies]
    return {
        "The mean energy": formula(
            mean,
            Form(
                "−(ε/4)(M − 1)[tanh(ε/2kT₁) + tanh(ε/2kT₂)]", -epsilon / 4 * (size - 1) * tanh_sum
            ),
        ),
        "A chain in equilibrium at T_eff has that mean energy": formula(
            mean, Form("−(ε/2)(M − 1) tanh(ε/2kT_eff)", fitted)
        ),
        "The number of states with the energy E": formula(
            states,
            Form("Ω = 2 C(M, (M − 1 − 2E/ε)/2)", [2 * math.comb(size, k) for k in unexcited]),
            Form(
                "Ω = 2 C(M − 1, (M − 1 − 2E/ε)/2)", [2 * math.comb(size - 1, k) for k in unexcited]
            ),
        ),
    }


def _fit_claims(laws: dict[Chain, pd.DataFrame]) -> Claims:
    chain = next(iter(laws))
    distances = [(law["probability"] - law["canonical"]).abs().sum() / 2 for law in laws.values()]
    errors = [(law["log_probability"] - law["log_canonical"]).abs() for law in laws.values()]
    growth = [error.iloc[0] / error.iloc[-1] for error in errors if len(error) > 2]
    claims = {
        "T_eff for T₁ = 1, T₂ = 2": number("1.40473", effective_temperature(chain)),
        "The canonical law at T_eff fits p(E)": below(
            "extremely well", max(distances), 0.01, "total variation distance"
        ),
        "The error of the fit": below(
            "grows with E",
            max(growth, default=0),
            1,
            "ratio of |ln(exact/fit)| at the least and most E",
        ),
    }
    if replace(chain, spins=_CHAIN.spins) == _CHAIN and growth:
        return claims
    reason = "needs the paper's T1, epsilon, mu1, mu2 and energy.T2, and 3 spins or more"
    return {statement: not_run(check.printed, reason) for statement, check in claims.items()}


def _enumeration(laws: dict[Chain, pd.DataFrame]) -> Check:
    printed = "Fig. 6, M ≤ 25"
    short = [chain for chain in laws if chain.spins <= _ENUMERATED_SPINS]
    if not short:
        return not_run(printed, f"needs energy.spins of at most {_ENUMERATED_SPINS}")
    summed = [_summed_by_particles(chain) for chain in short]
    closed_form = [laws[chain]["probability"] for chain in short]
    return formula(np.concatenate(closed_form), Form(printed, np.concatenate(summed)))


def _summed_by_particles(chain: Chain) -> Floats:
    """Half the links at a time, to keep no second array of 2^L entries."""
    first, last = particle_numbers(chain.sites // 2), particle_numbers((chain.sites + 1) // 2)
    rows = stationary_distribution(chain).reshape(len(first), len(last))
    return np.sum(
        [np.bincount(n + last, row, chain.spins) for n, row in zip(first, rows, strict=True)],
        axis=0,
    )


def _relaxation(laws: dict[Chain, pd.DataFrame], simulated: pd.DataFrame) -> Check:
    printed = "Fig. 6, M = 100"
    for chain, law in laws.items():
        if (simulated["spins"] == chain.spins).any():
            counts = simulated.set_index("energy")["final_count"]
            return statistical(printed, statistics.fit_p_value(counts, law["probability"]))
    return not_run(printed, "needs energy.spins of at most 100")


def _missed_tails(simulated: pd.DataFrame) -> Check:
    printed, visited = "not accurate at both ends", simulated["probability"] > 0
    if set(simulated["spins"]) != {100}:
        return not_run(printed, "needs 100 among energy.spins")
    return below(printed, visited.mean(), 1, "share of the energies visited")
