"""How `compare` treats this topic's tables."""

from isingchain.pipeline.comparison.numbers import Tolerance

# Its tails lie far below the usual absolute tolerance.
TOLERANCES = {"reservoir_entropy_exact": Tolerance(absolute=0)}
