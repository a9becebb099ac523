"""Pairs each bin of ΔS with its mirror at -ΔS, which is what the fluctuation theorem compares."""

import numpy as np
import pandas as pd


def opposite_bins(
    table: pd.DataFrame, fill: int | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows at ΔS > 0 and those at -ΔS, both indexed by |ΔS|.

    A bin without a mirror is left out, unless `fill` gives the values of a missing row.
    """
    rows = table.astype({"delta_s": float}).set_index("delta_s").sort_index()
    forward = rows[rows.index > 0]
    backward = rows[rows.index < 0].rename(index=abs).sort_index()
    return forward.align(backward, "inner" if fill is None else "outer", axis=0, fill_value=fill)


def log_ratios(table: pd.DataFrame) -> pd.DataFrame:
    """ln[P(ΔS)/P(-ΔS)] and its standard error, from `count`, or `probability` and any `error`."""
    if "count" in table:
        table = table.assign(probability=table["count"], error=np.sqrt(table["count"]))
    elif "error" not in table:
        table = table.assign(error=0.0)
    table = table[["delta_s", "probability", "error"]].astype(float)
    forward, backward = opposite_bins(table[table["probability"] > 0])
    log_ratio = np.log(forward["probability"]) - np.log(backward["probability"])
    error = np.hypot(*(side["error"] / side["probability"] for side in (forward, backward)))
    return pd.DataFrame({"log_ratio": log_ratio, "error": error}).reset_index()
