"""P(ΔS) far into both tails, from populations along a ladder of tilts."""

import itertools
import math
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from isingchain.model.arrays import Floats
from isingchain.model.binning import bin_index
from isingchain.model.chain import Chain, checked_chain
from isingchain.model.ensemble import Ensemble
from isingchain.model.tail_sums import (
    POPULATION,
    BinSums,
    Tails,
    TailSums,
    frozen_notice,
    rounds_for,
    trusted,
)
from isingchain.simulation.machine.logarithm import exponentials
from isingchain.simulation.parallel import Workers, checked_cores
from isingchain.simulation.seeding import seed_sequence
from isingchain.simulation.tails.guide import Guide, retilted, untilted
from isingchain.simulation.tails.population import Population, log_of, run_population

if TYPE_CHECKING:
    import pandas as pd

_SCOUTS, _MORE_SCOUTS = 1024, 8192
_FEW_ANCESTORS, _LOST = 50, 3  # effective numbers: too few to steer by, and too few to use
_SCOUTING_NOISE = 0.25  # of ln <e^(λS)>
_SPACING = 1.6  # of two rungs, in standard deviations of S
_MOST_RUNGS = 60  # on each side
_MOST_LUCK = 10  # families in a bin, for each trajectory that a perfect guide would send there


class Rung(NamedTuple):
    guide: Guide
    handicap: float  # it should reach S e^(λS - handicap) times as often as plain sampling does


def entropy_tails(
    chain: Chain,
    sweeps: int = 10,
    bin_width: float = 0.2,
    smallest: float = 1e-20,
    seed: int = 1,
    *,
    trajectories: int = 40_000,
    cores: int | None = 1,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """P(ΔS) in every bin down to the probability `smallest`, by importance sampling.

    `chain` is a `Chain`, whose trajectories last `sweeps` sweeps, and the bins are those of
    `simulate_entropy` for `bin_width`. Tilted dynamics steer trajectories into each tail in
    turn, and exact weights undo the tilt, so the fluctuation theorem is not assumed.

    Returns `delta_s`, `probability`, its standard `error`, and `ancestors`: the effective number
    of independent trajectories behind it. A bin with fewer than 100 cannot be trusted. It is left
    out, with a warning. More `trajectories`, which is their number at each tilt, shrink the
    errors and reach further. If an end is very cold, with |ε - μ|/T over about 5, the bins in the
    deep valleys between the peaks are missing. If both are, some errors are too small, and a
    warning says so. `exact_entropy` has neither fault.

    The whole number `seed` fixes the result, whatever the number of `cores` (None takes all).
    `progress` forces the progress bar on or off.

    >>> tails = entropy_tails(Chain(spins=4), bin_width=1, smallest=1e-12, trajectories=10**4)
    >>> law = tails.set_index("delta_s")["probability"]
    >>> round(math.log10(law[-7])), round(math.log10(law[7]))
    (-12, -9)
    """
    import pandas as pd  # here, because a cluster's many shard jobs do without it

    tails = Tails(Ensemble(checked_chain(chain), sweeps, bin_width, seed), smallest)
    rounds = range(rounds_for(tails.ensemble.checked_trajectories(trajectories)))
    if notice := frozen_notice(chain):
        warnings.warn(notice, stacklevel=2)
    sums = sample_tails(tails, rounds, checked_cores(cores), progress)
    table, notice = trusted(pd.DataFrame(sums.columns(tails)))
    if notice:
        warnings.warn(f"{notice} More trajectories or wider bins would help.", stacklevel=2)
    return table


def sample_tails(
    tails: Tails, rounds: range, threads: int = 1, progress: bool | None = False
) -> TailSums:
    """A round runs one population on every rung of the ladder."""
    rungs, sums = ladder(tails), TailSums()
    workers = Workers(len(rounds) * len(rungs) * POPULATION, threads, progress)
    workers.run(
        rounds, lambda k: _round(tails, rungs, k, workers.add_progress), sums.rounds.__setitem__
    )
    return sums


class _Survey(NamedTuple):
    """What a population of scouts finds at its tilt λ."""

    log_mean: float  # ln <e^(λS)>
    mean: float  # of S
    spread: float
    ancestors: float  # their effective number


def ladder(tails: Tails) -> list[Rung]:
    centre = untilted(tails.ensemble.chain, tails.ensemble.sweeps)
    driven = np.abs(centre.forces).max() * len(centre.forces) > 1e-9
    sides = (_climb(tails, centre, direction) for direction in (-1, 1) if driven)
    return [Rung(centre, 0.0), *itertools.chain(*sides)]


def _climb(tails: Tails, guide: Guide, direction: int) -> Iterator[Rung]:
    """Small populations scout outward from λ = 0, until they are past `smallest` or lost."""
    size, least_log_mean, strongest = _SCOUTS, 0.0, np.abs(guide.forces).max()
    for step in range(_MOST_RUNGS):
        found = _survey(_populate(tails, guide, size, f"scouts {direction} {step}"))
        if found.ancestors < _LOST or found.log_mean < least_log_mean - _SCOUTING_NOISE:
            return
        if step:
            yield Rung(guide, found.log_mean + log_of(size / found.ancestors))
        if found.ancestors < _FEW_ANCESTORS:
            size = _MORE_SCOUTS

        rarity = guide.tilt * found.mean - found.log_mean  # about -ln P(S = mean)
        at_the_end = rarity > 1 and not -1 <= guide.tilt <= 0 and found.spread < 1e-3 * strongest
        if rarity > -log_of(tails.smallest) or at_the_end:
            return
        stride = direction * _SPACING / max(found.spread, 2 * strongest)
        guide = retilted(guide, guide.tilt + stride)
        least_log_mean = found.log_mean + stride * found.mean  # ln <e^(λS)> is convex in λ


def _survey(scouts: Population) -> _Survey:
    shares = exponentials(scouts.log_weight - scouts.log_weight.max())
    log_mean = scouts.log_weight.max() + log_of(shares.sum())
    shares /= shares.sum()
    mean = (shares * scouts.linear_entropy).sum()
    spread = math.sqrt((shares * (scouts.linear_entropy - mean) ** 2).sum())
    return _Survey(log_mean, mean, spread, 1 / (np.bincount(scouts.ancestor, shares) ** 2).sum())


def _round(
    tails: Tails, rungs: list[Rung], number: int, report: Callable[[float], object]
) -> list[BinSums]:
    populations = [
        _populate(tails, rung.guide, POPULATION, f"round {number} {k}", report)
        for k, rung in enumerate(rungs)
    ]
    indices = [bin_index(each.delta_s, tails.ensemble.bin_width) for each in populations]
    bins = np.unique(np.concatenate(indices))
    found, squares, due, sent = np.zeros((4, len(rungs), len(bins)))  # [rung, bin]
    for k, population in enumerate(populations):
        places = np.searchsorted(bins, indices[k])
        shares, weights = _shared_weights(population, rungs[k], rungs)
        families, members = np.unique(
            places * POPULATION + population.ancestor, return_inverse=True
        )
        found[k] = np.bincount(places, weights, len(bins))
        squares[k] = np.bincount(
            families // POPULATION, np.bincount(members, weights) ** 2, len(bins)
        )
        due += [np.bincount(places, weights * share, len(bins)) for share in shares]
        fit = exponentials(population.log_weight - population.log_weight.max())
        sent[k] = np.bincount(places, fit, len(bins)) * (POPULATION / fit.sum())

    variance = np.maximum(POPULATION * squares - found * found, 0) / (POPULATION - 1)
    # A rung that misses most of its share of a bin shows no spread. Count that as one more family.
    squares += np.where(found < due / 4, due * due, 0)
    found, squares, variance, sent = (each.sum(axis=0) for each in (found, squares, variance, sent))
    # Where no tilt leads, a faulty guide may find one way into a bin and miss the likelier ones.
    squares = np.maximum(squares, found * found / (_MOST_LUCK * sent).clip(1e-100))
    columns = bins.astype(int), found, squares, variance
    return list(map(BinSums, *(column.tolist() for column in columns)))


def _shared_weights(population: Population, own: Rung, rungs: list[Rung]) -> tuple[Floats, Floats]:
    """Each value of S is shared among the rungs, in proportion to how often they should reach it.

    Returns shares[rung, trajectory], and each trajectory's weight times its own rung's share.
    The shares add up to 1, so the estimate has no bias however wrong the scouts were.
    """
    chances = np.array([r.guide.tilt * population.linear_entropy - r.handicap for r in rungs])
    best = chances.max(axis=0)
    shares = exponentials(chances - best)
    total = shares.sum(axis=0)
    return shares / total, exponentials(population.log_weight - own.handicap - best) / total


def _populate(
    tails: Tails, guide: Guide, size: int, name: str, report: Callable[[float], object] = float
) -> Population:
    ensemble = tails.ensemble
    seeds = seed_sequence(ensemble.seed, ensemble.chain, f"{name} of {ensemble.sweeps} sweeps")
    return run_population(ensemble.chain, guide, size, seeds, report)
