"""Fig. S9: the engine's trade-off between power, efficiency and constancy."""

import pandas as pd
from matplotlib.figure import Figure

from isingchain.plotting.style import GREY, colour, dashes, equals, hollow, panels

_CARNOT_EFFICIENCIES = (0.2, 0.5, 0.8, 0.95)
_LENGTHS = (2, 3, 10, 1000)
_SHARE = r"$2 k T_1 P \eta\, /\, [\Delta_P (\eta_C - \eta)]$"


def draw(uncertainty_relation: pd.DataFrame) -> Figure:
    figure, (power, noise, by_length, by_carnot) = panels(4)
    for k, carnot in enumerate(_CARNOT_EFFICIENCIES):
        rows = uncertainty_relation[uncertainty_relation["carnot"] == carnot].set_index("spins")
        style = hollow(k, equals(r"\eta_C", carnot))
        power.loglog(rows["power"], **style)
        noise.loglog(rows["power_variance"] / rows["power"] ** 2, **style)
        by_length.semilogx(rows["share_of_bound"], **style)
    for k, spins in enumerate(_LENGTHS):
        rows = uncertainty_relation[uncertainty_relation["spins"] == spins].set_index("carnot")
        by_carnot.plot(rows["share_of_bound"], dashes(k), c=colour(k), label=equals("M", spins))

    power.set(xlabel="$M$", ylabel="power $P/kT_1$", ylim=(None, 50))
    noise.set(xlabel="$M$", ylabel=r"relative variance $\Delta_P/P^2$")
    by_length.set(xlabel="$M$", ylabel=_SHARE)
    by_carnot.set(xlabel=r"$\eta_C$", ylabel=_SHARE, xlim=(0, 1))
    for panel in (by_length, by_carnot):
        panel.axhline(1, color=GREY, linewidth=3, alpha=0.4)
    power.legend(loc="upper right", ncols=2)
    by_carnot.legend()
    return figure
