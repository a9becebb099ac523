"""How `compare` treats this topic's tables."""

import pandas as pd

from isingchain.pipeline.claims.statistics import same_law_test
from isingchain.pipeline.comparison.numbers import Configs, Tolerance


def _same_law(new: pd.DataFrame, reference: pd.DataFrame, configs: Configs) -> float:
    return same_law_test(new["count"], reference["count"]).p_value


TOLERANCES = {"walk_ends": Tolerance(noisy=("count",), test=_same_law)}
