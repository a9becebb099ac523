"""What is kept of a set of trajectories: integers only, so tallies add up in any order."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from isingchain.model.binning import bin_centres


@dataclass
class Tally:
    """Numbers of trajectories.

    A key of `exchange` is (net particles transferred to reservoir 1, particles gained by the
    chain). That fixes both heats, so it holds the reservoir-only histogram and all their moments.
    """

    entropy: Counter[int] = field(default_factory=Counter)  # by bin of the total ΔS
    exchange: Counter[tuple[int, int]] = field(default_factory=Counter)
    excited: Counter[int] = field(default_factory=Counter)  # by link, at the final time

    @property
    def trajectories(self) -> int:
        return self.entropy.total()

    def add(self, other: "Tally") -> None:
        self.entropy.update(other.entropy)
        self.exchange.update(other.exchange)
        self.excited.update(other.excited)

    def entropy_columns(self, bin_width: float) -> dict[str, Any]:
        bins = sorted(self.entropy)
        return {"delta_s": bin_centres(bins, bin_width), "count": [self.entropy[k] for k in bins]}
