"""The one binning rule of ΔS, shared by the simulation and the exact solver."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isingchain.inputs import InputError, positive
from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain
from isingchain.model.entropy import affinity
from isingchain.model.process import System, total_resistance

# Rounding errors scatter an atom that sits on an edge to both sides of it. Moving the edges
# inward by far more than those errors sends the whole atom to the outer bin.
_JUST_OVER_HALF = 0.5 + 2.0**-32


def bin_index(delta_s: Any, bin_width: float) -> Any:
    """The bin of ΔS, as a whole float. Odd in ΔS, with bin 0 centred on zero.

    Takes an array, or one number when numba compiles it.
    """
    return np.trunc(delta_s / bin_width + np.copysign(_JUST_OVER_HALF, delta_s))


def bin_centres(indices: Iterable[int], bin_width: float) -> Floats:
    """Multiplied in decimal, so that bin 3 of width 0.2 is 0.6 and not 0.6000000000000001."""
    width = Decimal(repr(bin_width))
    return np.array([float(int(index) * width) for index in indices])


def binned(delta_s: Floats, weights: NDArray[Any], bin_width: float) -> tuple[Floats, NDArray[Any]]:
    """The centres of the occupied bins, in order, and the sum of the weights in each."""
    indices, places = np.unique(bin_index(delta_s, bin_width), return_inverse=True)
    totals = np.zeros(len(indices), weights.dtype)
    np.add.at(totals, places, weights)
    return bin_centres(indices, bin_width), totals


def mean_transfer(system: System, length: float) -> float:
    """How many particles cross on average, whichever way, in this many sweeps or units of time."""
    left, right = system.reservoirs
    return length * abs(right.p - left.p) / total_resistance(system)


def checked_bin_width(system: System, length: float, bin_width: object) -> float:
    """`length` is in sweeps or units of time. Every move of `system` must have a reverse."""
    width = positive("bin_width", bin_width)
    # Only a single site between two fast ends passes particles faster than two spins do.
    spread = math.sqrt(length * max(1, 2 / total_resistance(system)))
    # The mean particle transfer, ten standard deviations, and the range of the end states.
    particles = mean_transfer(system, length) + 10 * spread + 2 * system.sites
    bins = abs(affinity(system)) * particles / width
    if bins > limits.BINS:
        where = "these rates"
        if isinstance(system, Chain):
            where = f"T1 = {system.T1:g}, T2 = {system.T2:g}"
        raise InputError(
            "bin_width",
            f"{width:g} needs about {bins:.1e} bins at {where}, "
            f"and the limit is {limits.BINS:.0e}; use a wider bin",
        )
    if width < limits.NARROWEST_BIN:
        raise InputError("bin_width", f"must be at least {limits.NARROWEST_BIN:g}, got {width:g}")
    return width
