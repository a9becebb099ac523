"""How `compare` treats the tables that need more than the usual tolerance."""

import numpy as np
import pandas as pd

from isingchain.pipeline.claims import statistics
from isingchain.pipeline.comparison.numbers import Configs, Tolerance

# If only these keys differ from the references', a table is another sample of the same law.
SAMPLE_KEYS = {
    "seed",
    "trajectories",
    "long_chain.trajectories",
    "tails.trajectories",
    "tails.smallest",
}

_LEAST_FOR_NORMAL_MEANS = 10_000


def _histograms(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float:
    if list(new.columns) != list(reference.columns) or set(new["T2"]) != set(reference["T2"]):
        return 0.0
    mine, theirs = (t.set_index(list(t.columns.drop("count")))["count"] for t in (new, reference))
    p_values = [
        statistics.same_law_p_value(mine.loc[T2], theirs.loc[T2]) for T2 in new["T2"].unique()
    ]
    return min(1.0, len(p_values) * min(p_values))


def _final_energies(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float:
    return statistics.same_law_p_value(new["final_count"], reference["final_count"])


def _occupancies(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float:
    mine, theirs = (config["trajectories"] for config in configs)
    both = new["count"] + reference["count"]
    return statistics.binomial_p_value(new["count"], both, mine / (mine + theirs))


def _means(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float | None:
    sizes = [config["trajectories"] for config in configs]
    if min(sizes) < _LEAST_FOR_NORMAL_MEANS:
        return None
    # The larger sample knows the variance better, so it gives the error of both.
    larger = new if sizes[0] > sizes[1] else reference
    error = larger["error"] * np.sqrt(sum(sizes) / min(sizes))
    return statistics.normal_p_value(
        ((new["simulated"] - reference["simulated"]) / error).fillna(0)
    )


def _tails(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float | None:
    if new.empty:
        return None
    mine, theirs = (table.set_index("delta_s") for table in (new, reference))
    error = np.hypot(*(side["error"] / side["probability"] for side in (mine, theirs)))
    deviations = np.log(mine["probability"] / theirs["probability"]) / error
    return statistics.normal_p_value(deviations.dropna())


_HISTOGRAM = Tolerance(noisy=None, test=_histograms)
_ESTIMATES = ("simulated", "error", "trajectories")
_RELATIVE_ONLY = Tolerance(absolute=0)  # for tails far below the usual absolute tolerance

TOLERANCES = {
    "entropy_simulated": _HISTOGRAM,
    "reservoir_entropy_simulated": _HISTOGRAM,
    "exchange_simulated": _HISTOGRAM,
    "long_chain_entropy": _HISTOGRAM,
    "long_chain_reservoir_entropy": _HISTOGRAM,
    "long_chain_tails": Tolerance(absolute=0, noisy=None, test=_tails),
    "example_trajectories": Tolerance(noisy=None),
    "excited_simulated": Tolerance(noisy=("count",), test=_occupancies),
    "transport": Tolerance(noisy=(*_ESTIMATES, "variance"), test=_means),
    "profile": Tolerance(noisy=_ESTIMATES, test=_means),
    "energy_simulated": Tolerance(
        noisy=("probability", "error", "final_count"), test=_final_energies
    ),
    "goodness_of_fit": Tolerance(1e-6, noisy=("chi_squared", "degrees_of_freedom", "p_value")),
    "entropy_exact": _RELATIVE_ONLY,
    "reservoir_entropy_exact": _RELATIVE_ONLY,
    "spin_correlations": Tolerance(absolute=1e-300),
    "efficiency_series": _RELATIVE_ONLY,
    "energy_distribution": Tolerance(absolute=1e-300),
    "large_deviation": Tolerance(absolute=1e-10),
    "scaled_large_deviation": Tolerance(absolute=1e-10),
    "current_cumulants": Tolerance(absolute=1e-10),
    "stationary_iterations": Tolerance(ignored=("steps",)),
    "claims": Tolerance(ignored=("computed", "computed_corrected")),
}
