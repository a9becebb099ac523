"""Currents, heats and profiles: exact beside simulated."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isingchain.exact.stationary import transport
from isingchain.model.chain import Chain
from isingchain.model.entropy import reservoir_entropy
from isingchain.pipeline.stacking import labelled, stacked


def transport_table(chains: list[Chain], sweeps: int, exchange: pd.DataFrame) -> pd.DataFrame:
    """Rates per sweep. Each is linear in the particles transferred to reservoir 1, and gained."""
    rows = []
    for chain in chains:
        transferred, gained, counts = _columns(exchange, chain, "given", "gained", "count")
        engine = transport.engine_performance(chain)
        total = counts.sum()
        samples = {
            "current": (engine.current, transferred),
            "heat_to_1": (engine.heat_to_1, (chain.epsilon - chain.mu1) * transferred),
            "heat_from_2": (
                engine.heat_from_2,
                (chain.epsilon - chain.mu2) * (transferred + gained),
            ),
            "power": (engine.power, (chain.mu1 - chain.mu2) * transferred),
            "entropy_rate": (
                chain.affinity * engine.current,
                reservoir_entropy(chain.x1, chain.x2, transferred, gained),
            ),
        }
        for quantity, (exact, totals) in samples.items():
            # fsum is exact, so the digits do not depend on how the CPU adds.
            mean = math.fsum(counts * totals) / total / sweeps
            squares = math.fsum(counts * (totals / sweeps - mean) ** 2)
            variance = squares / (total - 1) if total > 1 else math.nan
            error = math.sqrt(variance / total)
            rows.append((chain.T2, quantity, exact + 0.0, mean + 0.0, error, variance, total))
    columns = ["T2", "quantity", "exact", "simulated", "error", "variance", "trajectories"]
    return pd.DataFrame(rows, columns=columns)


def engine_table(chains: list[Chain]) -> pd.DataFrame:
    return pd.DataFrame(
        {"T2": chain.T2} | transport.engine_performance(chain)._asdict() for chain in chains
    )


def profile_table(chains: list[Chain], trajectories: int, excited: pd.DataFrame) -> pd.DataFrame:
    def profile(chain: Chain) -> pd.DataFrame:
        links, counts = _columns(excited, chain, "link", "count")
        share = counts / trajectories
        columns = {
            "link": links,
            "exact": transport.density_profile(chain),
            "simulated": share,
            "error": np.sqrt(share * (1 - share) / trajectories),
            "trajectories": trajectories,
        }
        return labelled(columns, T2=chain.T2)

    return stacked(map(profile, chains))


def fourier_table(chains: list[Chain]) -> pd.DataFrame:
    def along(chain: Chain) -> pd.DataFrame:
        position = np.arange(101) / 100
        temperature = transport.local_temperature(chain, position)
        kappa = transport.conductivity(chain.epsilon, temperature)
        columns = {"position": position, "temperature": temperature, "conductivity": kappa}
        return labelled(columns, T2=chain.T2)

    return stacked(map(along, chains))


def _columns(table: pd.DataFrame, chain: Chain, *names: str) -> NDArray[np.int64]:
    return table[table["T2"] == chain.T2][list(names)].to_numpy().T
