"""The numbers that the report and results/numbers.tex quote."""

import pandas as pd


def numbers(peak_weights: pd.DataFrame) -> dict[str, float]:
    at_the_longest_time = peak_weights.groupby("spins").last()["few_moves"]
    return {
        "PeakWeight": at_the_longest_time.iloc[-1],
        "ShortPeakWeight": at_the_longest_time.iloc[0],
    }
