"""How `compare` treats this topic's tables."""

from isingchain.pipeline.comparison.numbers import Tolerance

# Its last coefficients lie below the usual absolute tolerance.
TOLERANCES = {"efficiency_series": Tolerance(absolute=0)}
