"""Fig. S8: how well the canonical law at T_eff fits, and where it fails."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from isingchain.plotting.style import (
    BLUE,
    GREY,
    VERMILION,
    colour,
    dashes,
    equals,
    marker,
    note,
    panels,
    title,
)


def draw(effective_temperature: pd.DataFrame, energy_distribution: pd.DataFrame) -> Figure:
    figure, (variance, size, gap, tail) = panels(4)
    by_size = effective_temperature[effective_temperature["scan"] == "size"].set_index("spins")
    variance.plot(by_size["closed_form_deficit"], color="black", lw=0.8, label="closed form")
    variance.plot(
        by_size["variance_deficit"].round(10), "o", mfc="none", color=VERMILION, label="from $p(E)$"
    )
    variance.set(
        xlabel="$M$", ylabel=r"$1 - \mathrm{Var}\,E\,/\,\mathrm{Var}_\mathrm{fit}\,E$", xscale="log"
    )
    size.plot(
        by_size["gaussian_distance"], color="black", lw=0.8, label="Gaussians of these variances"
    )
    size.plot(by_size["distance"].round(10), "o", mfc="none", color=BLUE, label="exact")
    size.set(xlabel="$M$", ylabel="total variation distance", xscale="log")
    for panel in (variance, size):
        title(panel, equals("T_2", by_size["T2"].iloc[0]))
        panel.legend(loc="lower right")

    _against_gap(gap, effective_temperature[effective_temperature["scan"] == "temperature"])
    for k, (spins, law) in enumerate(energy_distribution.groupby("spins")):
        excited = np.linspace(0, 1, len(law))
        decades = ((law["log_probability"] - law["log_canonical"]) / np.log(10)).round(10)
        tail.plot(excited, decades, color=colour(k), linestyle=dashes(k), label=equals("M", spins))
    tail.axhline(0, color=GREY, linewidth=0.5)
    tail.set(xlabel="share of excited links", ylabel=r"$\log_{10}$(exact / fit)", xlim=(0, 1))
    tail.legend()
    return figure


def _against_gap(axes: Axes, scan: pd.DataFrame) -> None:
    axes.set(xlabel="$|p_2 - p_1|$", ylabel="total variation distance")
    scan = scan[scan["distance"] > 1e-11].sort_values("density_gap")
    if scan.empty:
        note(axes, "the fit is exact")
        return
    for k, (spins, rows) in enumerate(scan.groupby("spins")):
        axes.plot(
            rows["density_gap"],
            rows["distance"],
            marker(k),
            mfc="none",
            color=colour(k),
            label=equals("M", spins),
        )
    axes.loglog(
        rows["density_gap"], rows["gaussian_distance"], color="black", lw=0.8, label="Gaussians"
    )
    gaps = scan["density_gap"]
    axes.set_xlim(min(gaps.min() / 1.3, gaps.max() / 12), 1.3 * gaps.max())  # at least a decade
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.legend()
