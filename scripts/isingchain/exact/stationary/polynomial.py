"""P_st of one configuration of the Ising chain, in exact arithmetic."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isingchain.inputs import InputError
from isingchain.model import limits
from isingchain.model.states import checked_occupations


def stationary_polynomial(occupations: ArrayLike) -> dict[tuple[int, int], Fraction]:
    """P_st(τ) = Σ c[i, j] p_1^i p_2^j, as the nonzero c[i, j], for up to 60 links.

    `occupations` is one state τ, a flat sequence of 0 and 1. Returns a dictionary from the pair of
    powers (i, j) to the coefficient, an exact fraction.

    This is the matrix product of `stationary_distribution` with α + γ = β + δ = 1. Only c_n²
    matters there, so it can be taken in integers and divided by (L + 1)! at the end.

    >>> for powers, coefficient in stationary_polynomial([1, 1]).items():
    ...     print(powers, coefficient)
    (0, 2) 1/6
    (1, 1) 2/3
    (2, 0) 1/6
    """
    state = checked_occupations(occupations)
    if state.ndim != 1:
        raise InputError("occupations", "must be one state, a flat sequence of 0 and 1")
    sites = len(state)
    limits.require_size(
        "occupations", sites, limits.POLYNOMIAL_SITES, "the polynomial", "use log_probability"
    )
    vector = np.ones((1, 1, 1), object)  # [level, power of p1, power of p2]
    for i, tau in enumerate(state):
        padded = np.zeros((len(vector) + 3, i + 2, i + 2), object)
        padded[1:-2, :-1, :-1] = vector
        n = np.arange(len(vector) + 1, dtype=object)[:, None, None]
        through_a = (n + 1) * padded[1:-1] + n * padded[:-2]
        through_b = (n + 1) * padded[1:-1] + (n + 2) * padded[2:]
        vector = (_weighted(through_a, tau, axis=1) + _weighted(through_b, tau, axis=2))[
            : sites - i
        ]
    total = math.factorial(sites + 1)
    return {(i, j): Fraction(c, total) for (i, j), c in np.ndenumerate(vector[0]) if c}


def _weighted(polynomials: NDArray[Any], tau: int, axis: int) -> NDArray[Any]:
    """Multiplies by p if τ = 1, and by 1 - p if not."""
    times_p = np.roll(polynomials, 1, axis)
    return times_p if tau else polynomials - times_p
