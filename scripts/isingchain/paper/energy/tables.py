"""The exact law of the energy, and the error of its canonical fit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from isingchain.exact.stationary import energy
from isingchain.model.chain import Chain
from isingchain.pipeline.stacking import labelled, stacked

_SIZES = (2, 3, 4, 5, 7, 10, 14, 20, 30, 50, 100, 200, 500, 1000)
_TEMPERATURE_RATIOS = (1.02, 1.05, 1.1, 1.2, 1.5, 2, 3, 5, 10, 30, np.inf)


def energy_table(chains: list[Chain]) -> pd.DataFrame:
    return stacked(labelled(energy.energy_distribution(c), spins=c.spins) for c in chains)


def fit_error_table(chain: Chain) -> pd.DataFrame:
    """Scans the size at this chain's temperatures, and T2 at two sizes."""
    scans = [("size", replace(chain, spins=spins)) for spins in _SIZES]
    unit = chain.T1 if np.isfinite(chain.T1) else chain.epsilon
    temperatures = [unit * ratio for ratio in _TEMPERATURE_RATIOS]
    for spins in (10, 100):
        scans += [("temperature", replace(chain, spins=spins, T2=T2)) for T2 in temperatures]
    return pd.DataFrame({"scan": scan} | _fit_errors(each) for scan, each in scans)


def _fit_errors(chain: Chain) -> dict[str, float]:
    law = energy.energy_distribution(chain)
    from_peak = (law["energy"] - law["energy"][law["probability"].idxmax()]).to_numpy()
    exact, fitted = (
        law[name] @ from_peak**2 - (law[name] @ from_peak) ** 2
        for name in ("probability", "canonical")
    )
    closed_form = energy.variance_deficit(chain)
    return {
        "spins": chain.spins,
        "T2": chain.T2,
        "density_gap": abs(chain.p2 - chain.p1),
        "effective_temperature": energy.effective_temperature(chain),
        "distance": (law["probability"] - law["canonical"]).abs().sum() / 2,
        "gaussian_distance": energy.gaussian_distance(closed_form),
        "variance_deficit": 1 - exact / fitted if fitted else 0.0,
        "closed_form_deficit": closed_form,
    }
