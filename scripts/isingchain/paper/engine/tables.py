"""The efficiency at maximum power over the whole range of the Carnot efficiency."""

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyval

from isingchain.exact.stationary.efficiency import efficiency_at_maximum_power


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
