"""The numbers that the report and results/numbers.tex quote."""

import pandas as pd

from isingchain.paper import plan
from isingchain.pipeline.config.layers import Config


def numbers(config: Config, transport: pd.DataFrame) -> dict[str, float]:
    means = transport.set_index(["T2", "quantity"])["exact"]
    found = {}
    for letter, T2 in plan.lettered(config["T2"]):
        found[f"Current{letter}"] = means[T2, "current"]
        found[f"MeanEntropy{letter}"] = means[T2, "entropy_rate"] * config["sweeps"]
    return found
