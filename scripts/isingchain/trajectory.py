"""One recorded trajectory."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isingchain.inputs import InputError
from isingchain.model.arrays import Floats, Integers
from isingchain.model.states import occupations_to_spins

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_TOTALS = (
    "delta_s",
    "delta_s_reservoirs",
    "delta_s_system",
    "heat_from_1",
    "heat_from_2",
    "particles_from_1",
    "particles_from_2",
)


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """What `simulate_trajectory` returns. Entry 0 of each array is the start; each other, a change.

    The entropies, particles and heats are running totals.

    Parameters
    ----------
    duration : float
        In sweeps or in continuous time.
    times : ndarray, shape (entries,)
        When each change happened, from 0 to `duration`.
    occupations : ndarray, shape (entries, L)
        The state from then on.
    delta_s : ndarray, shape (entries,)
        The entropy produced, which is the sum of the next two.
    delta_s_reservoirs, delta_s_system : ndarray, shape (entries,)
        The entropy gained by the reservoirs, and the change of -ln P_st.
    particles_from_1, particles_from_2 : ndarray, shape (entries,)
        The net number of particles taken from each reservoir.
    heat_from_1, heat_from_2 : ndarray, shape (entries,), or None
        The heat taken from each reservoir. None for an `ExclusionProcess`.

    Attributes
    ----------
    spins : ndarray, shape (entries, M), or None
        The state as spins. None for an `ExclusionProcess`.

    Examples
    --------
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
        flipped = self.particles_from_1 % 2
        first_spin = (self._first_spin * (1 - 2 * flipped)).astype(np.int8)
        return occupations_to_spins(self.occupations) * first_spin[:, None]

    def to_frame(self) -> pd.DataFrame:
        """The record as a table, with a row for each entry.

        Returns
        -------
        DataFrame
            The `time`, the running totals under the names of `entropy_samples`, and the state:
            `occupation_1` to `occupation_L`, and for a `Chain` also `spin_1` to `spin_M`.
        """
        return self._rows(self.times, slice(None))

    def at(self, times: ArrayLike) -> pd.DataFrame:
        """The columns of `to_frame` at chosen times. A change at exactly that time has happened.

        Parameters
        ----------
        times : float or array_like, shape (n,)
            From 0 to `duration`, in any order.

        Returns
        -------
        DataFrame
            A row for each of them.

        Examples
        --------
        >>> from isingchain import Chain, simulate_trajectory
        >>> path = simulate_trajectory(Chain(spins=4), sweeps=3, start=[1, 0, 0])
        >>> path.at(0)[["time", "delta_s", "occupation_1"]].to_numpy().tolist()
        [[0.0, 0.0, 1.0]]
        """
        try:
            chosen = np.array(times, float, ndmin=1)
        except (TypeError, ValueError):
            raise InputError("times", "must be a number or a list of numbers") from None
        if chosen.ndim > 1:
            raise InputError("times", f"must be a flat list, got the shape {chosen.shape}")
        inside = (chosen >= 0) & (chosen <= self.duration)
        if not inside.all():
            raise InputError(
                "times", f"must be from 0 to {self.duration:g}, got {chosen[~inside][0]}"
            )
        return self._rows(chosen, np.searchsorted(self.times, chosen, side="right") - 1)

    def _rows(self, times: Floats, entries: slice | Integers) -> pd.DataFrame:
        import pandas as pd

        totals = {name: getattr(self, name) for name in _TOTALS}
        columns = {name: total[entries] for name, total in totals.items() if total is not None}
        parts = [pd.DataFrame({"time": times} | columns)]
        for name, states in (("occupation", self.occupations), ("spin", self.spins)):
            if states is not None:
                labels = [f"{name}_{i + 1}" for i in range(states.shape[1])]
                parts.append(pd.DataFrame(states[entries], columns=labels, copy=True))
        return pd.concat(parts, axis=1)

    def plot(self) -> Figure:
        """Draws the occupied sites over time, above ΔS(t).

        Returns
        -------
        matplotlib.figure.Figure
        """
        import matplotlib.pyplot as plt

        from isingchain.plotting.space_time import draw_trajectory

        figure, (above, below) = plt.subplots(
            2, sharex=True, height_ratios=(3, 2), figsize=(7, 4.5), layout="constrained"
        )
        entropies = self.delta_s, self.delta_s_reservoirs
        draw_trajectory(above, below, self.times, self.duration, self.occupations, *entropies)
        below.legend()
        return figure

    def __repr__(self) -> str:
        changes = len(self.times) - 1
        sites = self.occupations.shape[1]
        return (
            f"<Trajectory of {sites} sites: {changes} changes in the time {self.duration:g}, "
            f"ΔS = {self.delta_s[-1]:.4g}>"
        )
