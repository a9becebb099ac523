"""Spins, sites and arrows for the two schematics."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch

from isingchain.plotting.style import GREY, ORANGE

Point = tuple[float, float]


def canvas(width: float, x: Point, y: Point) -> tuple[Figure, Axes]:
    figure = Figure((width, width * (y[1] - y[0]) / (x[1] - x[0])))
    axes = figure.add_axes((0, 0, 1, 1), xlim=x, ylim=y)
    axes.set_axis_off()
    return figure, axes


def label(axes: Axes, x: float, y: float, text: str, colour: str = "black") -> None:
    axes.text(x, y, text, ha="center", va="center", color=colour)


def arrow(axes: Axes, start: Point, end: Point, colour: str = "black", bend: float = 0) -> None:
    curve = f"arc3,rad={bend}"
    axes.add_patch(
        FancyArrowPatch(
            start,
            end,
            arrowstyle="-|>",
            mutation_scale=10,
            color=colour,
            connectionstyle=curve,
            shrinkA=0,
            shrinkB=0,
        )
    )


def spin_row(axes: Axes, x: float, y: float, spins: Sequence[int]) -> None:
    """Spins one unit apart, with the excited links drawn thick."""
    for i, spin in enumerate(spins):
        arrow(axes, (x + i, y - 0.36 * spin), (x + i, y + 0.36 * spin))
        if i:
            excited = spin != spins[i - 1]
            shade = ORANGE if excited else GREY
            width = 3.5 if excited else 1.2
            axes.plot([x + i - 0.86, x + i - 0.14], [y, y], color=shade, linewidth=width)


def site_row(axes: Axes, x: float, y: float, spins: Sequence[int]) -> None:
    """The sites of the same chain, each midway between two spins."""
    axes.plot([x + 0.5, x + len(spins) - 1.5], [y, y], color=GREY, zorder=0)
    for i in range(1, len(spins)):
        fill = ORANGE if spins[i] != spins[i - 1] else "white"
        axes.add_patch(Circle((x + i - 0.5, y), 0.2, facecolor=fill, edgecolor="black"))
