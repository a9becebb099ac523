"""Fig. S4: the finite-time fluctuation theorem for a long chain."""

import pandas as pd
from matplotlib.figure import Figure

from isingchain.model.mirror import log_ratios
from isingchain.plotting import histograms
from isingchain.plotting.style import BLUE, ORANGE, VERMILION, equals, note, panels, title

_MIN_COUNT = 25
_RATIO = r"$\ln[P(\Delta S)/P(-\Delta S)]$"


def draw(
    long_chain_entropy: pd.DataFrame,
    long_chain_reservoir_entropy: pd.DataFrame,
    long_chain_tails: pd.DataFrame,
    long_chain_spins: int,
) -> Figure:
    figure, (left, right) = panels(2, height=2.9)
    tails = long_chain_tails.astype(float)
    if len(tails):
        estimate = tails["delta_s"], tails["probability"], tails["error"]
        histograms.points(left, *estimate, ORANGE, "importance sampling", ".")
        pairs = log_ratios(tails)
        histograms.points(
            right, pairs["delta_s"], pairs["log_ratio"], pairs["error"], ORANGE, "", "."
        )

    share = long_chain_entropy["count"] / long_chain_entropy["count"].sum()
    histograms.points(left, long_chain_entropy["delta_s"], share, None, BLUE, "plain sampling")
    left.set(xlabel=r"$\Delta S/k$", ylabel="probability of a bin", yscale="log")
    left.set_ylim(0.3 * min([*share, *tails["probability"]]), 2)
    left.legend(loc="lower center")
    title(left, equals("M", long_chain_spins))

    total, reservoirs = map(_well_sampled, (long_chain_entropy, long_chain_reservoir_entropy))
    if total.empty and len(tails) < 2:
        note(right, r"no opposite bins of the total $\Delta S$")
    for pairs, colour, label, marker in (
        (total, BLUE, r"total $\Delta S$", "o"),
        (reservoirs.iloc[:1], VERMILION, "reservoirs only", "s"),
    ):
        histograms.points(
            right, pairs["delta_s"], pairs["log_ratio"], pairs["error"], colour, label, marker
        )
    right.axline((0, 0), slope=1, color="black", linewidth=0.7, label="theorem")
    right.set(xlabel=r"$\Delta S/k$", ylabel=_RATIO, xlim=(0, None))
    right.set_ylim(top=max(right.get_ylim()[1], right.get_xlim()[1]))
    right.legend(loc="upper left")
    return figure


def _well_sampled(table: pd.DataFrame) -> pd.DataFrame:
    return log_ratios(table[table["count"] >= _MIN_COUNT])
