"""Fig. S2: the peaks of P(ΔS), resolved into their causes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch

from isingchain.plotting.histograms import bulk
from isingchain.plotting.style import (
    BLUE,
    ORANGE,
    VERMILION,
    Style,
    equals,
    hollow,
    panels,
    title,
)

_KINDS = {
    3: ("three or more moves", "#C8C8C8"),
    2: ("two moves", ORANGE),
    1: ("one move", BLUE),
    0: ("ends where it began", VERMILION),
}


def draw(peaks: pd.DataFrame, peak_weights: pd.DataFrame, bond_forces: pd.DataFrame) -> Figure:
    figure, axes = panels(6, height=2.3)
    fine, coarse = np.unique(peaks["bin_width"])
    (first, *others) = (rows for _, rows in peaks.groupby(["spins", "sweeps"], sort=False))
    cases = [(first, fine, 0.02), (first, coarse, 1e-3), *((rows, fine, 0.02) for rows in others)]
    for panel, (rows, width, left_out) in zip(axes, cases, strict=False):
        _stack(panel, rows[rows["bin_width"] == width], width, left_out)
    forces = np.concatenate([bond_forces["force"], -bond_forces["force"]])
    heights = np.full(len(forces), 0.45)
    axes[0].plot(
        forces,
        heights,
        "|",
        color=BLUE,
        ms=4,
        mew=0.4,
        transform=axes[0].get_xaxis_transform(),
        label="± force on a bond",
    )
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5, columnspacing=1
    )

    weights = axes[-1]
    for k, (spins, rows) in enumerate(peak_weights.groupby("spins")):
        style = hollow(k, equals("M", spins))
        weights.plot(rows["sweeps"], rows["few_moves"], **style)
    weights.set(
        xlabel="$t$", ylabel="weight of the peaks", xscale="log", ylim=(0, 1.25), yticks=[0, 0.5, 1]
    )
    title(weights, "two moves or fewer")
    weights.legend(
        ncols=4, loc="upper center", columnspacing=0.6, handlelength=1, handletextpad=0.3
    )
    return figure


def _stack(axes: Axes, law: pd.DataFrame, width: float, left_out: float) -> None:
    low, high = bulk(law, "probability", left_out, 5 * width)
    bins = np.arange(round(low / width), round(high / width) + 1)
    edges = np.append(bins - 0.5, bins[-1] + 0.5) * width
    floor = np.zeros(len(bins))
    for moves, (label, shade) in _KINDS.items():
        part = law[law["moves"] == moves]
        heights = part["probability"].set_axis(np.round(part["delta_s"] / width).astype(int))
        heights = heights.reindex(bins, fill_value=0).to_numpy()
        top = floor + heights
        # `axes.stairs` would spend a second in finding limits that are set below.
        style: Style = {"baseline": floor, "facecolor": shade, "linewidth": 0, "label": label}
        axes.add_artist(StepPatch(top, edges, **style))
        if len(bins) > 150:  # bins narrower than a line would not show
            sharp = heights > 0.02 * heights.max()
            axes.vlines(
                bins[sharp] * width,
                floor[sharp],
                top[sharp],
                color=shade,
                linewidth=0.5,
                zorder=0.9,
            )
        floor = top
    axes.set(
        xlabel=r"$\Delta S/k$",
        ylabel="probability of a bin",
        xlim=(low, high),
        ylim=(0, 1.05 * floor.max()),
    )
    spins, sweeps = law[["spins", "sweeps"]].iloc[0]
    title(axes, f"{equals('M', spins)}, {equals('t', sweeps)}, bins of {width:.3g}")
