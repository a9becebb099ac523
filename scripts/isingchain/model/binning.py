"""The one binning rule of ΔS, shared by the simulation and the exact solver."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isingchain.inputs import InputError, positive
from isingchain.model import limits
from isingchain.model.arrays import Floats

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


def checked_bin_width(bin_width: object) -> float:
    width = positive("bin_width", bin_width)
    if width < limits.NARROWEST_BIN:
        raise InputError("bin_width", f"must be at least {limits.NARROWEST_BIN:g}, got {width:g}")
    return width
