"""What is kept of the tilted populations of an ensemble. `tail_estimate` makes a table of it."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from isingchain.inputs import InputError, positive
from isingchain.model import limits
from isingchain.model.binning import bin_centres
from isingchain.model.ensemble import ChainEnsemble

POPULATION = 4096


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
        """Every bin that was reached, trusted or not, with its effective number of ancestors."""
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
            if squares:  # they underflow in a bin far below any `smallest`
                kept_bins.append(index)
                values["probability"].append(probability)
                values["error"].append(error)
                values["ancestors"].append(total * total / squares)
        return {"delta_s": bin_centres(kept_bins, tails.ensemble.bin_width), **values}
