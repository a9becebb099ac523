"""The headline numbers of a build, which the report and results/numbers.tex quote."""

import math
import string
from typing import Any

import pandas as pd

_ORDERS = ("One", "Two", "Three", "Four", "Five", "Six")


def headline_numbers(
    tables: dict[str, pd.DataFrame], parameters: dict[str, Any]
) -> dict[str, float]:
    """By the names of their macros. Those take no digits, so the values of T2 are lettered."""
    scan = tables["effective_temperature"].query("scan == 'size'")
    weights = tables["peak_weights"].groupby("spins").last()  # at the longest time
    tails = tables["long_chain_tails"].set_index("delta_s")["probability"]
    paired = tails[tails.index.isin(-tails.index)]
    numbers = {
        "Spins": parameters["spins"],
        "Sweeps": parameters["sweeps"],
        "Trajectories": parameters["trajectories"],
        "TOne": parameters["T1"],
        "TEff": scan["effective_temperature"].iloc[0],
        "FitDistance": scan["distance"].iloc[-1],
        "DensityGap": scan["density_gap"].iloc[0],
        "VarianceDeficit": scan["closed_form_deficit"].iloc[-1],
        "PeakWeight": weights["few_moves"].iloc[-1],
        "ShortPeakWeight": weights["few_moves"].iloc[0],
        "TailReach": max(paired.index, default=0),
        "TailDepth": min(paired, default=math.nan),
    }
    numbers |= {
        f"Eta{word}": eta
        for word, eta in zip(_ORDERS, tables["efficiency_series"]["eta"][1:], strict=False)
    }
    for verdict in ("confirmed", "corrected", "failed", "not run"):
        numbers[f"Claims{verdict.title().replace(' ', '')}"] = (
            tables["claims"]["verdict"] == verdict
        ).sum()

    means = tables["transport"].set_index(["T2", "quantity"])["exact"]
    fits = tables["goodness_of_fit"].set_index("T2")["p_value"]
    for letter, T2 in zip(string.ascii_uppercase, parameters["T2"], strict=False):
        numbers |= {
            f"TTwo{letter}": T2,
            f"Current{letter}": means[T2, "current"],
            f"MeanEntropy{letter}": means[T2, "entropy_rate"] * parameters["sweeps"],
            f"FitPValue{letter}": fits[T2],
        }
    return numbers
