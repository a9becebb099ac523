"""The numbers that the report and results/numbers.tex quote."""

import pandas as pd

_ORDERS = ("One", "Two", "Three", "Four", "Five", "Six")


def numbers(efficiency_series: pd.DataFrame) -> dict[str, float]:
    coefficients = efficiency_series["eta"][1:]
    return {f"Eta{order}": eta for order, eta in zip(_ORDERS, coefficients, strict=False)}
