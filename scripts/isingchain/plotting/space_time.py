"""Drawing one trajectory: where its particles are, above the entropy that it produces."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from isingchain.plotting.style import BLUE, GREY, ORANGE

_MOMENTS = 2000  # more than a figure has pixels


def draw_trajectory(
    above: Axes,
    below: Axes,
    times: NDArray[np.float64],
    duration: float,
    occupations: NDArray[np.int8],
    total: NDArray[np.float64],
    reservoirs: NDArray[np.float64],
) -> None:
    moments = np.linspace(0, duration, _MOMENTS)
    entries = np.searchsorted(times, moments, side="right") - 1
    above.imshow(
        occupations[entries].T,
        ListedColormap(["white", ORANGE]),
        aspect="auto",
        interpolation="nearest",
        vmin=0,
        vmax=1,
        origin="lower",
        extent=(0, duration, 0.5, occupations.shape[1] + 0.5),
    )
    above.set(ylabel="link (orange if excited)", xlim=(0, duration))
    above.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if len(times) < _MOMENTS:
        moments = np.append(times, duration)
        entries = np.append(np.arange(len(times)), -1)
    below.step(moments, reservoirs[entries], where="post", c=GREY, lw=0.8, label="reservoirs only")
    below.step(moments, total[entries], where="post", c=BLUE, label="total")
    below.set(xlabel="time $t$", ylabel=r"$\Delta S/k$", xlim=(0, duration))
