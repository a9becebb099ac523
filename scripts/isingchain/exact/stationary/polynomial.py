"""P_st of one configuration of the Ising chain, in exact arithmetic.

This is the paper's Eq. (75), in Appendix IV. The paper puts the operators in normal order; here
they are the matrices of `matrix_product.py`, which names the sources, with a = b = 1. A path that
returns to level 0 meets each c_n an even number of times. So c_n² = (n + 1)(n + 2) can be split
into n + 1 on the way up and n + 2 on the way down, and all is in integers until the division by
(L + 1)!.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isingchain.inputs import InputError
from isingchain.model import limits
from isingchain.model.states import checked_occupations


def stationary_polynomial(occupations: ArrayLike) -> dict[tuple[int, int], Fraction]:
    """P_st(τ) of the Ising chain as the polynomial Σ c[i, j] p_1^i p_2^j.

    This is the matrix product of `stationary_distribution` with α + γ = β + δ = 1.

    Parameters
    ----------
    occupations : array_like, shape (L,)
        One state τ, as 0 and 1, of up to 60 links.

    Returns
    -------
    dict
        From the pair of powers (i, j) to c[i, j], an exact fraction. Zeros are left out.

    Examples
    --------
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
    bra = np.ones((1, 1, 1), object)  # (levels, powers of p_1, powers of p_2)
    for link, tau in enumerate(state):
        # Room for one more level and one more power, and an empty level on either side.
        padded = np.zeros((len(bra) + 3, link + 2, link + 2), object)
        padded[1:-2, :-1, :-1] = bra
        below, here, above = padded[:-2], padded[1:-1], padded[2:]
        n = np.arange(len(bra) + 1, dtype=object)[:, None, None]
        times_a = (n + 1) * here + n * below
        times_b = (n + 1) * here + (n + 2) * above
        bra = _weighted(times_a, tau, axis=1) + _weighted(times_b, tau, axis=2)
        bra = bra[: sites - link]  # from any higher level, the links that remain cannot reach 0
    normalisation = math.factorial(sites + 1)
    return {(i, j): Fraction(c, normalisation) for (i, j), c in np.ndenumerate(bra[0]) if c}


def _weighted(polynomials: NDArray[Any], tau: int, axis: int) -> NDArray[Any]:
    """Multiplies by p if τ = 1, and by 1 - p if not. The powers of that p run along `axis`."""
    times_p = np.roll(polynomials, 1, axis)
    return times_p if tau else polynomials - times_p
