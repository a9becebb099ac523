"""Drawing histograms of ΔS, and the ratio of their opposite bins."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from isingchain.plotting.style import note

_MAX_POINTS = 1500


def points(
    axes: Axes, x: Any, y: Any, error: Any, colour: str, label: str, marker: str = "o"
) -> None:
    # Very fine bins would fill the PDF with markers that cannot be told apart.
    dense = len(x) > _MAX_POINTS
    size = 3.5 if len(x) < 150 else 1.5
    axes.errorbar(
        x,
        y,
        error,
        fmt=marker,
        ms=size,
        mfc="none",
        color=colour,
        elinewidth=0.8,
        label=label,
        rasterized=dense,
    )


def histogram(axes: Axes, table: pd.DataFrame, scale: float, colour: str, label: str) -> None:
    """Shares of the counts, divided by `scale`, with binomial error bars."""
    total = table["count"].sum()
    share = table["count"] / total
    error = np.sqrt(share * (1 - share) / total)
    points(axes, table["delta_s"], share / scale, error / scale, colour, label)


def note_if_unpaired(axes: Axes, pairs: pd.DataFrame) -> None:
    if pairs.empty:
        note(axes, "no pair of opposite bins")


def bulk(table: pd.DataFrame, column: str, left_out: float, margin: float) -> tuple[float, float]:
    """The range of ΔS that leaves the share `left_out` off each side, widened by `margin`."""
    weights = table.groupby("delta_s")[column].sum()
    cumulative = (weights.cumsum() / weights.sum()).to_numpy()
    first, last = np.searchsorted(cumulative, [left_out, 1 - left_out])
    return weights.index[first] - margin, weights.index[last] + margin
