"""How `compare` treats this topic's tables."""

from isingchain.pipeline.comparison.numbers import Tolerance

TOLERANCES = {
    "spin_correlations": Tolerance(absolute=1e-300),
    "stationary_iterations": Tolerance(ignored=("steps",)),
}
