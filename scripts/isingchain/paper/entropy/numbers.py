"""The numbers that the report and results/numbers.tex quote."""

import math

import pandas as pd

from isingchain.model.mirror import opposite_bins
from isingchain.paper import plan
from isingchain.pipeline.config.layers import Config


def numbers(
    config: Config, long_chain_tails: pd.DataFrame, goodness_of_fit: pd.DataFrame
) -> dict[str, float]:
    forward, backward = opposite_bins(long_chain_tails)
    p_values = goodness_of_fit.set_index("T2")["p_value"]
    return {
        "TailReach": max(forward.index, default=0),
        "TailDepth": min([*forward["probability"], *backward["probability"]], default=math.nan),
        **{f"FitPValue{letter}": p_values[T2] for letter, T2 in plan.lettered(config["T2"])},
    }
