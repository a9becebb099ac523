"""How `compare` treats this topic's tables."""

import numpy as np
import pandas as pd

from isingchain.pipeline.claims import statistics
from isingchain.pipeline.comparison.numbers import Configs, Tolerance

_MIN_FOR_NORMAL_MEANS = 10_000  # trajectories
_ESTIMATES = ("simulated", "error", "trajectories")


def _means(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float | None:
    sizes = [config["trajectories"] for config in configs]
    if min(sizes) < _MIN_FOR_NORMAL_MEANS:
        return None
    # The larger sample knows the variance better, so it gives the error of both.
    larger = new if sizes[0] > sizes[1] else reference
    error = larger["error"] * np.sqrt(sum(sizes) / min(sizes))
    deviations = (new["simulated"] - reference["simulated"]) / error
    return statistics.normal_test(deviations.fillna(0)).p_value


TOLERANCES = {
    "transport": Tolerance(noisy=(*_ESTIMATES, "variance"), test=_means),
    "profile": Tolerance(noisy=_ESTIMATES, test=_means),
}
