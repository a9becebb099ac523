"""Fig. 5: the rate function of the current and its symmetry."""

import pandas as pd
from matplotlib.figure import Figure

from isingchain.plotting.style import Style, colour, dashes, equals, panels, title


def draw(large_deviation: pd.DataFrame) -> Figure:
    figure, (left, right) = panels(2, height=2.9)
    spins = large_deviation["spins"].min()
    shortest = large_deviation[large_deviation["spins"] == spins]
    for k, (T2, rows) in enumerate(shortest.groupby("T2", sort=False)):
        current = rows["current"]
        rate = rows["rate"].to_numpy()
        style: Style = {"color": colour(k), "linestyle": dashes(k), "label": equals("T_2", T2)}
        left.plot(current, rate, **style)
        right.plot(current, rate - rate[::-1], **style)  # the currents lie evenly around zero
    left.set(xlabel="$J$", ylabel="$I(J)$", xlim=(-1, 1), ylim=(0, None))
    right.set(xlabel="$J$", ylabel="$I(J) - I(-J)$", xlim=(-1, 1))
    for panel in (left, right):
        title(panel, equals("M", spins))
        panel.legend()
    return figure
