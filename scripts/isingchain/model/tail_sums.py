"""What is kept of the tilted populations of an ensemble, and the estimate that it gives."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from isingchain.inputs import InputError, positive
from isingchain.model import limits
from isingchain.model.binning import bin_centres
from isingchain.model.chain import Chain
from isingchain.model.ensemble import ChainEnsemble

POPULATION = 4096
MIN_ANCESTORS = 100  # of a bin that is trusted
_FROZEN = 4.5  # of |ε - μ|/T, which leaves about 1% of the links excited, or 1% empty


@dataclass(frozen=True)
class Tails:
    """Everything that decides what round number k estimates."""

    ensemble: ChainEnsemble
    smallest: float

    def __post_init__(self) -> None:
        smallest = positive("smallest", self.smallest)
        if not limits.RAREST_TAIL <= smallest < 1:
            raise InputError(
                "smallest", f"must be from {limits.RAREST_TAIL:g} to below 1, got {smallest:g}"
            )
        object.__setattr__(self, "smallest", smallest)
        trials, limit = self.ensemble.trials, limits.TAIL_TRIALS
        limits.require_size("spins × sweeps", trials, limit, "the tails", "use fewer sweeps")


def rounds_for(trajectories: int) -> int:
    return -(-trajectories // POPULATION)


class BinSums(NamedTuple):
    """Of one bin in one round, where each family is the descendants of one first trajectory."""

    bin: int
    probability: float  # the sum of the families' weights in the bin
    squares: float  # the sum of their squares
    variance: float


@dataclass
class TailSums:
    """Each round is an independent estimate. They are kept apart, to add up alike in any order."""

    rounds: dict[int, list[BinSums]] = field(default_factory=dict)

    def add(self, other: "TailSums") -> None:
        self.rounds |= other.rounds

    def columns(self, tails: Tails) -> dict[str, Any]:
        """Every bin that may be as likely as `smallest`, with its effective number of ancestors."""
        by_bin: dict[int, list[BinSums]] = defaultdict(list)
        for sums in (sums for each in self.rounds.values() for sums in each):
            by_bin[sums.bin].append(sums)
        rows = {}
        for index, parts in sorted(by_bin.items()):
            total, squares, variance = (math.fsum(p[k] for p in parts) for k in (1, 2, 3))
            probability, error = total / len(self.rounds), math.sqrt(variance) / len(self.rounds)
            if squares and probability + 3 * error >= tails.smallest:
                rows[index] = probability, error, total * total / squares
        names = "probability", "error", "ancestors"
        values = {name: [row[k] for row in rows.values()] for k, name in enumerate(names)}
        return {"delta_s": bin_centres(rows, tails.ensemble.bin_width), **values}


def trusted(table: Any) -> tuple[Any, str]:
    """The trusted rows of a DataFrame of those columns, and a notice if any are left out."""
    enough = table["ancestors"] >= MIN_ANCESTORS
    notice = ""
    if doubtful := table["delta_s"][~enough].tolist():
        notice = (
            f"Too few trajectories reached {_named(doubtful)}. "
            "A bin that none reached is missing too."
        )
    return table[enough].reset_index(drop=True), notice


def frozen_notice(chain: Chain) -> str:
    """With hardly a particle, a mean field is a poor guide, and the errors cannot show that."""
    if chain.affinity and (min(chain.x1, chain.x2) > _FROZEN or max(chain.x1, chain.x2) < -_FROZEN):
        return (
            "Both ends are so cold that some routes may be missed, and a bin may be 40% too "
            "low with no sign of it in its error. For a short chain, use the exact law."
        )
    return ""


def _named(doubtful: list[float]) -> str:
    if len(doubtful) == 1:
        return f"the bin at ΔS = {doubtful[0]:g}, so it is left out"
    sides = [x for x in doubtful if x < 0], [x for x in doubtful if x >= 0]
    spans = " and ".join(
        f"from {side[0]:g} to {side[-1]:g}" if len(side) > 1 else f"at {side[0]:g}"
        for side in filter(None, sides)
    )
    return f"{len(doubtful)} bins of ΔS, {spans}, so they are left out"
