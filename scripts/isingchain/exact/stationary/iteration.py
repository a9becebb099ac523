"""The paper's two iterations for P_st (Appendix IV), kept to compare with."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from isingchain.exact.moves import trial
from isingchain.model import limits
from isingchain.model.arrays import Floats
from isingchain.model.chain import Chain
from isingchain.model.process import require_sites


class Iterated(NamedTuple):
    probability: Floats
    steps: int
    converged: bool


def plain_iteration(chain: Chain) -> Iterated:
    """P ← ω P, from the uniform distribution."""
    matrix = _transition_matrix(chain)
    return _iterate(chain, lambda p: matrix @ p, np.ones(matrix.shape[0]))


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
    stuck = escape < 1e-300  # the ground state between frozen reservoirs
    escape[stuck] = 1

    def step(p: Floats) -> Floats:
        new: Floats = (1 - damping) * (jumps @ p / escape + stuck * p) + damping * p
        return new / new.sum()

    return _iterate(chain, step, np.ones(len(escape)) if start is None else start)


def _transition_matrix(chain: Chain) -> sparse.csr_array:
    require_sites(chain, limits.ITERATED_SPINS, "iteration", "use stationary_distribution")
    return trial(chain).total


def _iterate(chain: Chain, step: Callable[[Floats], Floats], start: Floats) -> Iterated:
    relaxation = chain.spins**3 // 10 + 10  # trials; a little over the slowest mode's M³/π²
    probability = start / start.sum()
    stride = relaxation | 1  # odd, so that a cycle of two does not pass for rest
    steps, converged = 0, False
    while not converged and steps < 100 * stride:
        previous = probability
        for _ in range(stride):
            probability = step(probability)
        probability /= probability.sum()
        steps, converged = steps + stride, np.allclose(probability, previous, 1e-13, 1e-30)
    return Iterated(probability, steps, converged)
