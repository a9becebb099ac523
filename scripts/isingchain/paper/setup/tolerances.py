"""How `compare` treats this topic's tables."""

from isingchain.pipeline.comparison.numbers import Tolerance

TOLERANCES = {"example_trajectories": Tolerance(noisy=None)}
