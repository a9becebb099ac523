"""How `compare` treats this topic's tables."""

import pandas as pd

from isingchain.pipeline.claims import statistics
from isingchain.pipeline.comparison.numbers import Configs, Tolerance


def _final_energies(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float:
    return statistics.same_law_test(new["final_count"], reference["final_count"]).p_value


TOLERANCES = {
    "energy_distribution": Tolerance(absolute=1e-300),
    "energy_simulated": Tolerance(
        noisy=("probability", "error", "final_count"), test=_final_energies
    ),
}
