"""The stationary state, and how the paper's iterations agree with it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from isingchain.exact.stationary.iteration import accelerated_iteration, plain_iteration
from isingchain.exact.stationary.matrix_product import stationary_distribution
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain

_STORED_SPINS = 25
_COMPARED_SPINS = (2, 3, 4, 5, 6, 7, 8, 10)


def stationary_arrays(chains: list[Chain]) -> dict[str, Floats]:
    listed = [chain for chain in chains if chain.spins <= _STORED_SPINS]
    return {f"T2={chain.T2}": stationary_distribution(chain) for chain in listed}


def iteration_table(chains: list[Chain]) -> pd.DataFrame:
    rows = []
    for chain in (replace(chain, spins=spins) for chain in chains for spins in _COMPARED_SPINS):
        exact = stationary_distribution(chain)
        results = {
            "plain": plain_iteration(chain),
            "accelerated": accelerated_iteration(chain, damping=0),
            "damped": accelerated_iteration(chain),
        }
        for method, (probability, steps, converged) in results.items():
            deviation = np.max(np.abs(probability - exact) / np.maximum(exact, 1e-15))
            rows.append((chain.spins, chain.T2, method, converged, steps, deviation))
    return pd.DataFrame(rows, columns=["spins", "T2", "method", "converged", "steps", "deviation"])
