"""Fig. 1: where the walks end."""

import pandas as pd
from matplotlib.figure import Figure

from isingchain.plotting.style import hollow, panels


def draw(walk_ends: pd.DataFrame, walks: int) -> Figure:
    figure, (axes,) = panels(1)
    axes.plot(walk_ends["position"], walk_ends["probability"], color="black", label="exact")
    axes.plot(walk_ends["position"], walk_ends["count"] / walks, ls="", **hollow(0, "simulated"))
    axes.set(xlabel="$x$", ylabel="$P(x)$")
    axes.legend()
    return figure
