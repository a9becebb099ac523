"""A population of trajectories that is steered into a tail, each with its exact weight.

The trials are those of `plain`, but a trial picks each outcome with its true probability times
the factor that `guide` gives it. A trajectory's *log_weight* is the logarithm of its weight plus
λS + Σ θ_i τ_i. With a perfect guide all would stay equally fit. As they drift apart, the fit ones
are copied and the others dropped, each on its own coin and without changing any mean weight. So the
descendants of different first trajectories are uncorrelated, which gives honest errors.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isingchain.model.arrays import Floats, Integers
from isingchain.model.chain import Chain
from isingchain.model.entropy import reservoir_entropy
from isingchain.simulation import plain
from isingchain.simulation.machine.compiling import inlined, kernel
from isingchain.simulation.machine.instructions import full_product
from isingchain.simulation.machine.logarithm import exponentials, log, logarithms
from isingchain.simulation.machine.sfc64 import as_words
from isingchain.simulation.plain import Counts, Links, Slots, State, Word, next_word, uniform
from isingchain.simulation.system_entropy import log_probabilities
from isingchain.simulation.tails.guide import Guide, starting_density

_LEAST_EVENNESS = 0.5  # the effective share of the population, below which it is resampled
_MOST_ATTEMPTS = 8  # on average; a trial that would need more searches all bonds instead


class Population(NamedTuple):
    """A sum over it of e^(log_weight - λ S) f estimates the mean of f, without bias."""

    ancestor: Integers
    log_weight: Floats
    linear_entropy: Floats  # S
    delta_s: Floats


def run_population(
    chain: Chain,
    guide: Guide,
    size: int,
    seeds: np.random.SeedSequence,
    report: Callable[[float], object] = float,
) -> Population:
    random = np.random.Generator(np.random.PCG64DXSM(seeds))
    generator = np.append(random.bit_generator.random_raw(3), Word(0))[:, None]
    # A cell is a link, or at either end a reservoir, whose value means nothing.
    density = starting_density(guide).clip(1e-15, 1 - 1e-15)
    density = np.rint(density * 2**53) / 2**53  # what a comparison with `random` really gives
    cells = (random.random((size, chain.spins + 1)) < density).view(np.uint8)
    cells[:, [0, -1]] = 0
    first, ancestor, given = cells.copy(), np.arange(size), np.zeros(size, np.int32)
    log_start = log_probabilities(chain, cells[:, 1:-1].view(np.int8))
    log_empty = logarithms(1 - density)
    drawn = _sums(cells, logarithms(density) - log_empty) + log_empty[1:-1].sum()
    log_weight, potential = log_start - drawn - log_of(size), np.zeros(chain.spins + 1)

    for stage, trials in enumerate(guide.trials):
        # A trial is steered by the potential after it, here averaged over the trials of the stage.
        early, late = guide.potential[stage : stage + 2]
        before, potential = potential, late + (early - late) * ((trials - 1) / (2 * trials))
        log_weight += _sums(cells, potential - before)
        if copies := _copies(log_weight, size, random):
            parent, log_weight = copies
            cells, ancestor, given = cells[parent], ancestor[parent], given[parent]
        slots, weights = _tilted_trial(chain, guide.tilt * guide.forces - np.diff(potential))
        _advance(generator, slots, weights, weights.max(), cells, given, log_weight, int(trials))
        report(size / len(guide.trials))

    log_weight -= _sums(cells, potential)
    levels, ones = guide.levels, np.ones(chain.spins + 1)
    gained = _sums(cells, ones) - _sums(first, ones)[ancestor]
    linear = reservoir_entropy(levels[0], levels[-1], given, gained)
    linear += _sums(cells, levels) - _sums(first, levels)[ancestor]
    own = log_start[ancestor] - log_probabilities(chain, cells[:, 1:-1].view(np.int8))
    delta_s = reservoir_entropy(chain.x1, chain.x2, given, gained) + own
    return Population(ancestor, log_weight, linear, delta_s)


def log_of(number: float) -> float:
    return float(logarithms(np.array([number], float))[0])


class _Copies(NamedTuple):
    parent: Integers
    log_weight: Floats


def _copies(log_weight: Floats, size: int, random: np.random.Generator) -> _Copies | None:
    """About `size` copies, if the population is uneven.

    A trajectory's share goes with the square root of e^log_weight, because the guide can be wrong.
    """
    shares = exponentials(log_weight - log_weight.max())
    total = shares.sum()
    if total * total >= _LEAST_EVENNESS * len(shares) * (shares * shares).sum():
        return None
    shares = np.sqrt(shares)
    expected = shares * (size / shares.sum())
    parent = np.repeat(np.arange(len(shares)), (expected + random.random(len(shares))).astype(int))
    return _Copies(parent, log_weight[parent] - logarithms(expected[parent]))


def _tilted_trial(chain: Chain, fields: Floats) -> tuple[Slots, Floats]:
    """The ends' tilted odds, and weights[bond, 2 × left cell + right cell] of picking a bond."""
    inward, outward = exponentials(np.array([fields, -fields]))
    weights = np.column_stack([np.ones_like(fields), inward, outward, np.ones_like(fields)])
    left, right = chain.reservoirs
    flip = np.array([[left.p, left.q], [right.p, right.q]])  # [end, τ], as in `Slots`
    stay = flip[:, ::-1]
    flip = flip * np.array([[outward[0], inward[0]], [inward[-1], outward[-1]]])
    weights[0], weights[-1] = np.tile((flip + stay)[0], 2), np.repeat((flip + stay)[1], 2)
    flips = as_words((flip / (flip + stay)).ravel()).reshape(2, 2)
    return plain.slots_of(chain)._replace(flips=flips), weights


def _sums(cells: Links, values: Floats) -> Floats:
    """cells @ values, but with the same bits on every CPU."""
    result = np.empty(len(cells))
    _add_values(cells, values, result)
    return result


@kernel
def _add_values(cells: Links, values: Floats, result: Floats) -> None:
    for k in range(len(cells)):
        even = odd = 0.0
        for i in range(0, len(values) - 1, 2):  # the last cell is empty
            even, odd = even + cells[k, i] * values[i], odd + cells[k, i + 1] * values[i + 1]
        result[k] = even + odd


@inlined
def _weight(weights: Floats, cells: Links, bond: int | np.int64) -> float:
    return float(weights[Word(bond), Word(2 * cells[Word(bond)] + cells[Word(bond + 1)])])


@inlined
def _sum_of_weights(weights: Floats, cells: Links, first: int, last: int) -> float:
    total = 0.0
    for bond in range(max(first, 0), min(last + 1, len(weights))):
        total += _weight(weights, cells, bond)
    return total


@inlined
def _pick_by_rejection(
    weights: Floats, heaviest: float, cells: Links, state: State
) -> tuple[int, State]:
    while True:
        word, state = next_word(state)
        bond, rest = full_product(word, Word(len(weights)))
        if uniform(rest) * heaviest < _weight(weights, cells, np.int64(bond)):
            return np.int64(bond), state  # type: ignore[return-value]


@inlined
def _pick_by_search(weights: Floats, total: float, cells: Links, state: State) -> tuple[int, State]:
    word, state = next_word(state)
    bond, left = 0, uniform(word) * total - _weight(weights, cells, 0)
    while left >= 0 and bond + 1 < len(weights):
        bond += 1
        left -= _weight(weights, cells, bond)
    return bond, state


@kernel
def _advance(
    generator: NDArray[Word],
    slots: Slots,
    weights: Floats,
    heaviest: float,
    population: Links,
    given: Counts,
    log_weight: Floats,
    trials: int,
) -> None:
    """Each trial multiplies e^log_weight by the mean weight of the bonds."""
    state, bonds = plain.load(generator, 0), len(weights)
    for k in range(len(population)):
        cells, product = population[k], 1.0
        total = _sum_of_weights(weights, cells, 0, bonds)
        for _ in range(trials):
            if total * _MOST_ATTEMPTS > heaviest * bonds:
                bond, state = _pick_by_rejection(weights, heaviest, cells, state)
            else:  # the running total may also have lost its digits
                total = _sum_of_weights(weights, cells, 0, bonds)
                bond, state = _pick_by_search(weights, total, cells, state)
            product *= total / bonds
            if not 1e-20 < product < 1e20:
                log_weight[k], product = log_weight[k] + log(product), 1.0
            inner = 0 < bond < bonds - 1
            if inner and cells[Word(bond)] == cells[Word(bond + 1)]:
                continue
            slot = bond - 1 if inner else bonds - 2 + (bond > 0)
            total -= _sum_of_weights(weights, cells, bond - 1, bond + 1)
            state = plain.trial(slots, Word(slot), cells[1:-1], given[k:], None, state)
            total += _sum_of_weights(weights, cells, bond - 1, bond + 1)
        log_weight[k] += log(product)
    plain.store(generator, 0, state)
