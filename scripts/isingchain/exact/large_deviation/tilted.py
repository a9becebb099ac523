"""μ as the top eigenvalue of the tilted generator, in which each crossing is weighted by e^ξ.

For one site that is the matrix of Eqs. (24) and (25) in the paper. It has 2^L rows, so it serves
only short chains, where ω is too close to -1 for the series. The eigenvalue comes from Arnoldi's
method, in SciPy's ARPACK.
"""

import functools
import math

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.linalg import eigs

from isingchain.exact.large_deviation.geometry import Geometry
from isingchain.exact.moves import moves

_MAX_DENSE_STATES = 128

_cached_moves = functools.lru_cache(maxsize=1)(moves)


def top_eigenvalue(geometry: Geometry, s: float) -> float:
    """μ at s = ln(1 + ω), which is ξ itself for a full reservoir 1 and an empty reservoir 2."""
    sites, left_rate, right_rate = geometry
    enter, hop, leave = _cached_moves(sites)
    rates = left_rate * enter + right_rate * leave + hop + hop.T
    escape = sparse.diags_array(rates.sum(axis=0))

    # A fast end is limited by the bond behind it, so it counts as one of rate 1.
    left_bottleneck = min(left_rate, 1)
    right_bottleneck = min(right_rate, 1)
    total_field = s + math.log(left_bottleneck) + math.log(right_bottleneck)
    end_field, bulk_field = _spread_field(sites, total_field)

    end_moves = left_rate / left_bottleneck * enter + right_rate / right_bottleneck * leave
    tilted_hops = math.exp(bulk_field) * hop + math.exp(-bulk_field) * hop.T
    return _rightmost_eigenvalue(math.exp(end_field) * end_moves + tilted_hops - escape)


def rounding_error(geometry: Geometry) -> float:
    """The absolute error of `top_eigenvalue` for ω < 0: a few roundings of the total rate."""
    return 1e-15 * (geometry.sites - 1 + geometry.left_rate + geometry.right_rate)


def _spread_field(sites: int, total: float) -> tuple[float, float]:
    """ln of the weight of each end, and the field on each inner bond, which sum to `total`.

    Any sharing gives the same spectrum. This one has the least norm, so the matrix is nearly
    normal; with the whole field at one end an eigensolver loses half its digits.
    """

    def bulk_field_for(end_field: float) -> float:
        return math.asinh(math.exp(2 * end_field)) / 2

    def excess(end_field: float) -> float:
        return 2 * end_field + (sites - 1) * bulk_field_for(end_field) - total

    low = min(total / 2, 0) - sites
    high = max(total / (sites + 1), 0) + 1
    bulk_field = bulk_field_for(brentq(excess, low, high))
    # The ends take the rest, so that the sum is right however rough the root is.
    end_field = (total - (sites - 1) * bulk_field) / 2
    return end_field, bulk_field


def _rightmost_eigenvalue(matrix: sparse.csr_array) -> float:
    size = matrix.shape[0]
    if size <= _MAX_DENSE_STATES:
        return float(np.linalg.eigvals(matrix.toarray()).real.max())
    # ARPACK's tolerance is relative, so the eigenvalue is moved away from zero.
    shift = 1 - matrix.diagonal().min()
    shifted = sparse.csr_array(matrix + shift * sparse.eye_array(size))
    (value,) = eigs(shifted, 1, which="LR", v0=np.ones(size), tol=1e-15, return_eigenvectors=False)
    return float(value.real - shift)
