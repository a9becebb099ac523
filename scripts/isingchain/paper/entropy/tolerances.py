"""How `compare` treats this topic's tables."""

import numpy as np
import pandas as pd

from isingchain.pipeline.claims import statistics
from isingchain.pipeline.comparison.numbers import Configs, Tolerance


def _histograms(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float:
    if list(new.columns) != list(reference.columns) or set(new["T2"]) != set(reference["T2"]):
        return 0.0
    mine, theirs = (t.set_index(list(t.columns.drop("count")))["count"] for t in (new, reference))
    p_values = [
        statistics.same_law_test(mine.loc[T2], theirs.loc[T2]).p_value for T2 in new["T2"].unique()
    ]
    return min(1.0, len(p_values) * min(p_values))


def _occupancies(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float:
    mine, theirs = (config["trajectories"] for config in configs)
    both = new["count"] + reference["count"]
    return statistics.binomial_test(new["count"], both, mine / (mine + theirs)).p_value


def _tails(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float | None:
    if new.empty:
        return None
    mine, theirs = (table.set_index("delta_s") for table in (new, reference))
    error = np.hypot(*(side["error"] / side["probability"] for side in (mine, theirs)))
    deviations = np.log(mine["probability"] / theirs["probability"]) / error
    return statistics.normal_test(deviations.dropna()).p_value


_HISTOGRAM = Tolerance(noisy=None, test=_histograms)

TOLERANCES = {
    "entropy_simulated": _HISTOGRAM,
    "reservoir_entropy_simulated": _HISTOGRAM,
    "exchange_simulated": _HISTOGRAM,
    "long_chain_entropy": _HISTOGRAM,
    "long_chain_reservoir_entropy": _HISTOGRAM,
    "long_chain_tails": Tolerance(absolute=0, noisy=None, test=_tails),
    "excited_simulated": Tolerance(noisy=("count",), test=_occupancies),
    "goodness_of_fit": Tolerance(1e-6, noisy=("chi_squared", "degrees_of_freedom", "p_value")),
    "entropy_exact": Tolerance(absolute=0),  # its tails lie far below the usual tolerance
}
