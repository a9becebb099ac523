"""μ as the top eigenvalue of the generator, with each crossing weighted by e^ξ.

Its cost grows as 2^L. It serves short chains where ω is too close to -1 for the series.
"""

import functools
import math

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.linalg import eigs

from isingchain.exact.large_deviation.series import Line
from isingchain.exact.moves import moves

_DENSE_STATES = 128

_moves = functools.lru_cache(maxsize=1)(moves)


def top_eigenvalue(line: Line, s: float) -> float:
    """μ at s = ln(1 + ω), which is ξ itself for a full reservoir 1 and an empty reservoir 2."""
    sites, left_rate, right_rate = line
    enter, hop, leave = _moves(sites)
    escape = sparse.diags_array((left_rate * enter + right_rate * leave + hop + hop.T).sum(axis=0))

    # A fast end is limited by the bond behind it, so it counts as one of rate 1.
    slow_left, slow_right = min(left_rate, 1), min(right_rate, 1)
    ends = left_rate / slow_left * enter + right_rate / slow_right * leave
    at_ends, in_bulk = _shared_field(sites, s + math.log(slow_left) + math.log(slow_right))
    hops = math.exp(in_bulk) * hop + math.exp(-in_bulk) * hop.T
    return _rightmost(math.exp(at_ends) * ends + hops - escape)


def rounding_error(line: Line) -> float:
    """The absolute error of `top_eigenvalue` for ω < 0: a few roundings of the total rate."""
    return 1e-15 * (line.sites - 1 + line.left_rate + line.right_rate)


def _shared_field(sites: int, total: float) -> tuple[float, float]:
    """ln of the weight of each end, and the field on each inner bond, which sum to `total`.

    Any sharing gives the same spectrum. This one has the least norm, so the matrix is nearly
    normal; with the whole field at one end an eigensolver loses half its digits.
    """

    def in_bulk(at_ends: float) -> float:
        return math.asinh(math.exp(2 * at_ends)) / 2

    def excess(at_ends: float) -> float:
        return 2 * at_ends + (sites - 1) * in_bulk(at_ends) - total

    at_ends = brentq(excess, min(total / 2, 0) - sites, max(total / (sites + 1), 0) + 1)
    return (total - (sites - 1) * in_bulk(at_ends)) / 2, in_bulk(at_ends)


def _rightmost(matrix: sparse.csr_array) -> float:
    size = matrix.shape[0]
    if size <= _DENSE_STATES:
        return float(np.linalg.eigvals(matrix.toarray()).real.max())
    # ARPACK's tolerance is relative, so the eigenvalue is moved away from zero.
    shift = 1 - matrix.diagonal().min()
    shifted = sparse.csr_array(matrix + shift * sparse.eye_array(size))
    (value,) = eigs(shifted, 1, which="LR", v0=np.ones(size), tol=1e-15, return_eigenvectors=False)
    return float(value.real - shift)
