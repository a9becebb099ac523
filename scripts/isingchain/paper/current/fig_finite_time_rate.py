"""Fig. S6: -ln P(N, t)/t closes on I(J) for two spins."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from isingchain.plotting.style import equals, hollow, panels


def draw(two_spin_current: pd.DataFrame) -> Figure:
    figure, (left, right) = panels(2, height=2.9)
    for k, (time, rows) in enumerate(two_spin_current.groupby("time")):
        estimate = -rows["log_probability"] / time
        style = hollow(k, equals("t", time))
        every = max(len(rows) // 20, 1)
        left.plot(rows["current"], estimate, ls="", markevery=every, **style)
        right.plot(
            rows["current"], (estimate - rows["rate"]).abs(), lw=0.7, markevery=every, **style
        )
    left.plot(rows["current"], rows["rate"], color="black", linewidth=0.8, label="$I(J)$")
    left.set(xlabel="$J = N/t$", ylabel=r"$-\ln P(N, t)/t$", ylim=(0, None))
    right.set(xlabel="$J = N/t$", ylabel=r"$|-\ln P(N, t)/t - I(J)|$", yscale="log")
    right.set_ylim(top=max(1, right.get_ylim()[1]))
    right.yaxis.set_minor_formatter(NullFormatter())
    left.legend()
    return figure
