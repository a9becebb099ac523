"""P_st by iterating the master equation, kept to compare with the matrix product.

Both iterations are from the paper's Appendix IV. The plain one, Eq. (78), is the power method. The
accelerated one, Eqs. (79) and (80), is Jacobi's. Here ω is the transition matrix of one trial.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from isingchain.exact.moves import trial
from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain
from isingchain.model.process import require_sites

_MAX_CONVERGENCE_CHECKS = 100
_MIN_ESCAPE_PROBABILITY = 1e-300


class Iterated(NamedTuple):
    probability: Floats  # (2^L,)
    steps: int
    converged: bool


def plain_iteration(chain: Chain) -> Iterated:
    """P ← ω P, from the uniform distribution."""
    matrix = _transition_matrix(chain)
    uniform = np.ones(matrix.shape[0])
    return _iterate(chain, lambda probability: matrix @ probability, uniform)


def accelerated_iteration(
    chain: Chain, damping: float = 0.1, start: Floats | None = None
) -> Iterated:
    """P ← (ω - diag ω) P / (1 - diag ω), mixed with the share `damping` of the old P.

    The paper has no damping. Its map then has the eigenvalue -1 for even M, because every
    move changes the parity of Σ i τ_i.
    """
    matrix = _transition_matrix(chain)
    jumps = sparse.csr_array(matrix - sparse.diags_array(matrix.diagonal()))
    escape = jumps.sum(axis=0)
    absorbing = escape < _MIN_ESCAPE_PROBABILITY  # the ground state between frozen reservoirs
    escape[absorbing] = 1

    def step(probability: Floats) -> Floats:
        undamped = jumps @ probability / escape + absorbing * probability
        return _normalised((1 - damping) * undamped + damping * probability)

    if start is None:
        start = np.ones(len(escape))
    return _iterate(chain, step, start)


def _transition_matrix(chain: Chain) -> sparse.csr_array:
    require_sites(chain, limits.ITERATED_SPINS, "iteration", "use stationary_distribution")
    return trial(chain).total


def _iterate(chain: Chain, step: Callable[[Floats], Floats], start: Floats) -> Iterated:
    """Repeats `step` until P stays the same over a whole relaxation time."""
    relaxation_trials = chain.spins**3 // 10 + 10  # about the slowest mode's M³/π²
    steps_per_check = relaxation_trials | 1  # odd, so that a cycle of two does not pass for rest
    probability = _normalised(start)
    steps = 0
    converged = False
    while not converged and steps < _MAX_CONVERGENCE_CHECKS * steps_per_check:
        previous = probability
        for _ in range(steps_per_check):
            probability = step(probability)
        probability = _normalised(probability)
        steps += steps_per_check
        converged = np.allclose(probability, previous, rtol=1e-13, atol=1e-30)
    return Iterated(probability, steps, converged)


def _normalised(weights: Floats) -> Floats:
    return weights / weights.sum()
