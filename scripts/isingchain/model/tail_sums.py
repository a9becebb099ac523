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
_FROZEN_X = 4.5  # of |ε - μ|/T, which leaves about 1% of the links excited, or 1% empty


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
        limits.require_size(
            "spins × sweeps",
            self.ensemble.trials,
            limits.TAIL_TRIALS,
            "the tails",
            "use fewer sweeps",
        )


def rounds_for(trajectories: int) -> int:
    return (trajectories + POPULATION - 1) // POPULATION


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
        for one_round in self.rounds.values():
            for sums in one_round:
                by_bin[sums.bin].append(sums)

        kept_bins = []
        values: dict[str, list[float]] = {"probability": [], "error": [], "ancestors": []}
        for index, parts in sorted(by_bin.items()):
            total = math.fsum(part.probability for part in parts)
            squares = math.fsum(part.squares for part in parts)
            variance = math.fsum(part.variance for part in parts)
            probability = total / len(self.rounds)
            error = math.sqrt(variance) / len(self.rounds)
            if squares and probability + 3 * error >= tails.smallest:
                kept_bins.append(index)
                values["probability"].append(probability)
                values["error"].append(error)
                values["ancestors"].append(total * total / squares)
        return {"delta_s": bin_centres(kept_bins, tails.ensemble.bin_width), **values}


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
    almost_empty = min(chain.x1, chain.x2) > _FROZEN_X
    almost_full = max(chain.x1, chain.x2) < -_FROZEN_X
    if chain.affinity and (almost_empty or almost_full):
        return (
            "Both ends are so cold that some routes may be missed, and a bin may be 40% too "
            "low with no sign of it in its error. For a short chain, use the exact law."
        )
    return ""


def _named(doubtful: list[float]) -> str:
    if len(doubtful) == 1:
        return f"the bin at ΔS = {doubtful[0]:g}, so it is left out"
    below_zero = [x for x in doubtful if x < 0]
    from_zero = [x for x in doubtful if x >= 0]
    spans = " and ".join(_span(side) for side in (below_zero, from_zero) if side)
    return f"{len(doubtful)} bins of ΔS, {spans}, so they are left out"


def _span(centres: list[float]) -> str:
    if len(centres) == 1:
        return f"at {centres[0]:g}"
    return f"from {centres[0]:g} to {centres[-1]:g}"
