"""Fig. S1: the efficiency at maximum power."""

import pandas as pd
from matplotlib.figure import Figure

from isingchain.plotting.style import BLUE, GREEN, GREY, VERMILION, panels


def draw(efficiency_curve: pd.DataFrame, efficiency_series: pd.DataFrame) -> Figure:
    figure, (left, right) = panels(2, height=2.9)
    curve = efficiency_curve.set_index("carnot")
    order = efficiency_series["order"].max()
    left.plot(curve["eta"], color=BLUE, label="direct maximisation")
    left.plot(curve["series"], "--", color=VERMILION, label=f"series to order {order}")
    left.plot(curve["curzon_ahlborn"], "-.", color=GREEN, label="Curzon–Ahlborn")
    left.plot([0, 1], [0, 1], ":", color=GREY, label="Carnot")
    left.set(xlabel=r"$\eta_C$", ylabel=r"$\eta^*$", xlim=(0, 1), ylim=(0, 1))
    right.plot(curve["x1"], color=BLUE, label="$x_1^*$")
    right.plot(curve["x2"], "--", color=VERMILION, label="$x_2^*$")
    right.set(
        xlabel=r"$\eta_C$",
        ylabel=r"$(\epsilon - \mu_i)/kT_i$ at maximum power",
        xlim=(0, 1),
        ylim=(0, 7),
    )
    left.legend()
    right.legend(loc="upper left")
    return figure
