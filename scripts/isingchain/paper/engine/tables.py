"""The engine at maximum power, over the whole range of the Carnot efficiency."""

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyval

from isingchain.exact.large_deviation.cumulants import current_cumulants
from isingchain.exact.stationary.efficiency import efficiency_at_maximum_power
from isingchain.exact.stationary.transport import engine_performance
from isingchain.model.chain import Chain

_LENGTHS = (2, 3, 5, 10, 30, 100, 300, 1000)
_CARNOT_EFFICIENCIES = (0.01, *(k / 20 for k in range(1, 20)), 0.98, 0.99)


def efficiency_curve(series: pd.DataFrame) -> pd.DataFrame:
    carnot = np.concatenate(
        [[1e-6, 1e-3], np.arange(1, 100) / 100, [0.995, 0.999, 0.9999, 0.999999]]
    )
    eta, x1, x2 = np.array([efficiency_at_maximum_power(value) for value in carnot]).T
    return pd.DataFrame(
        {
            "carnot": carnot,
            "eta": eta,
            "x1": x1,
            "x2": x2,
            "series": polyval(carnot, series["eta"].to_numpy()),
            "curzon_ahlborn": carnot / (1 + np.sqrt(1 - carnot)),
        }
    )


def uncertainty_table() -> pd.DataFrame:
    """How close it comes to the thermodynamic uncertainty relation. The unit of energy is kT_1."""
    rows = []
    for carnot in _CARNOT_EFFICIENCIES:
        best = efficiency_at_maximum_power(carnot)
        T2 = 1 / (1 - carnot)
        for spins in _LENGTHS:
            chain = Chain(spins, T1=1, T2=T2, epsilon=1, mu1=1 - best.x1, mu2=1 - T2 * best.x2)
            power = engine_performance(chain).power
            variance = (chain.mu1 - chain.mu2) ** 2 * current_cumulants(chain)[1]
            share = 2 * power * best.efficiency / (carnot - best.efficiency) / variance
            rows.append((spins, carnot, power, best.efficiency, variance, share))
    columns = ["spins", "carnot", "power", "efficiency", "power_variance", "share_of_bound"]
    return pd.DataFrame(rows, columns=columns)
