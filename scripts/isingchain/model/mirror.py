"""Pairs each bin of ΔS with its mirror at -ΔS, which is what the fluctuation theorem compares."""

import reprlib

import numpy as np
import pandas as pd

from isingchain.inputs import InputError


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


def fluctuation_ratio(table: pd.DataFrame) -> pd.DataFrame:
    """ln[P(ΔS)/P(-ΔS)], which the fluctuation theorem says is ΔS.

    Parameters
    ----------
    table : DataFrame
        From `simulate_entropy`, `exact_entropy`, `entropy_tails` or `merge_shards`, or the rows of
        one T2 in a table of a build. It has `delta_s` and `count`, or `delta_s` and `probability`
        with or without an `error`.

    Returns
    -------
    DataFrame
        A row for each bin at ΔS > 0 whose mirror at -ΔS is occupied too, with `delta_s`,
        `log_ratio` and its standard `error`. For the counts n and m, the error is √(1/n + 1/m).
        For an exact law it is zero.

    Notes
    -----
    The theorem holds for each value of ΔS, and a bin holds a range of values. The ratio of two bins
    is the mean of e^ΔS over the trajectories of the negative one, mirrored. So `log_ratio` lies
    between the edges of its bin, and need not be at the centre. For a wide bin in a falling tail
    it is lower, because most of the weight is at the inner edge.

    The last rows of a histogram rest on a few counts. Below about ten, the errors are rough and the
    ratios tend to be low, since a negative bin that stayed empty gives no row at all.

    Examples
    --------
    >>> from isingchain import Chain, exact_entropy
    >>> law = exact_entropy(Chain(spins=4), bin_width=1)
    >>> fluctuation_ratio(law).head(2).round(2).to_numpy().tolist()
    [[1.0, 0.91, 0.0], [2.0, 1.85, 0.0]]
    """
    table = checked_law(table)
    if "count" in table:
        # Counts are not independent, but their fixed total cancels from the error of a ratio.
        table = table.assign(probability=table["count"], error=np.sqrt(table["count"]))
    elif "error" not in table:
        table = table.assign(error=0.0)
    forward, backward = opposite_bins(table[table["probability"] > 0])
    log_ratio = np.log(forward["probability"]) - np.log(backward["probability"])
    error = np.hypot(*(side["error"] / side["probability"] for side in (forward, backward)))
    return pd.DataFrame({"log_ratio": log_ratio, "error": error}).reset_index()


def checked_law(table: object) -> pd.DataFrame:
    """The columns that make up a binned law of ΔS, as floats in the order of ΔS."""
    if not isinstance(table, pd.DataFrame):
        raise InputError("table", f"must be a DataFrame, got {type(table).__name__}")
    rows = table if "delta_s" in table else table.reset_index()  # it may be the index
    values = ["count"] if "count" in rows else ["probability", "error"]
    if "delta_s" not in rows or values[0] not in rows:
        found = reprlib.repr(list(table.columns))
        raise InputError(
            "table", f"needs the columns delta_s and count or probability, got {found}"
        )
    law = rows.filter(["delta_s", *values]).apply(pd.to_numeric, errors="coerce").astype(float)
    if not np.isfinite(law.to_numpy()).all() or (law.drop(columns="delta_s") < 0).any(axis=None):
        raise InputError("table", "must hold finite numbers, and only delta_s may be negative")
    several_temperatures = "T2" in rows and rows["T2"].nunique() > 1
    if several_temperatures or law["delta_s"].duplicated().any():
        raise InputError("table", 'holds several laws; select one, as in table.query("T2 == 2")')
    return law.sort_values("delta_s", ignore_index=True)
