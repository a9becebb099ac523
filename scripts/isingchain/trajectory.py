"""One recorded trajectory."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from isingchain.model.arrays import Floats, Integers
from isingchain.model.states import occupations_to_spins

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """What `simulate_trajectory` returns. Entry 0 of each array is the start; each other, a change.

    `times` says when the change happened, from 0 to `duration`, in sweeps or in continuous time.
    `occupations` (entries, L) and `spins` (entries, M) hold the state from then on.

    The other arrays are running totals. `delta_s` is the entropy produced, which is the sum of
    `delta_s_reservoirs` and `delta_s_system`. `particles_from_1`, `particles_from_2`,
    `heat_from_1` and `heat_from_2` are what was taken from each reservoir. For an
    `ExclusionProcess` the heats and the spins are None.

    >>> from isingchain import Chain, simulate_trajectory
    >>> path = simulate_trajectory(Chain(spins=4), sweeps=3, start=[1, 0, 0])
    >>> path.occupations[0].tolist(), path.spins[0].tolist(), float(path.delta_s[0])
    ([1, 0, 0], [1, -1, -1, -1], 0.0)
    """

    duration: float
    times: Floats
    occupations: NDArray[np.int8]
    delta_s: Floats
    delta_s_reservoirs: Floats
    delta_s_system: Floats
    particles_from_1: Integers
    particles_from_2: Integers
    heat_from_1: Floats | None = None
    heat_from_2: Floats | None = None
    _first_spin: int | None = None

    @cached_property
    def spins(self) -> NDArray[np.int8] | None:
        if self._first_spin is None:
            return None
        # Spin 1 flips whenever a particle passes between link 1 and its reservoir.
        first = self._first_spin * (1 - 2 * (self.particles_from_1 % 2))
        return occupations_to_spins(self.occupations) * first.astype(np.int8)[:, None]

    def plot(self) -> "Figure":
        """Draws the occupied sites over time, above ΔS(t), and returns the matplotlib figure."""
        import matplotlib.pyplot as plt

        from isingchain.plotting.space_time import draw_trajectory

        figure, (above, below) = plt.subplots(
            2, sharex=True, height_ratios=(3, 2), figsize=(7, 4.5), layout="constrained"
        )
        parts = self.delta_s, self.delta_s_reservoirs
        draw_trajectory(above, below, self.times, self.duration, self.occupations, *parts)
        below.legend()
        return figure

    def __repr__(self) -> str:
        changes, sites = len(self.times) - 1, self.occupations.shape[1]
        return (
            f"<Trajectory of {sites} sites: {changes} changes in the time {self.duration:g}, "
            f"ΔS = {self.delta_s[-1]:.4g}>"
        )
