"""The Legendre transform of μ, for many currents at once."""

from collections.abc import Callable

import numpy as np

from isingchain.exact.large_deviation.omega import Counting
from isingchain.model.arrays import Floats

Curve = Callable[[Floats], tuple[Floats, Floats]]  # from s to μ and dμ/ds

_BISECTIONS = 46
_SMALLEST_FIELD = 1e-150


def legendre_transform(field: Counting, curve: Curve, currents: Floats) -> Floats:
    """sup_ξ (J ξ - μ) for a flat array of J, from the ξ at which dμ/dξ = |J|."""
    size = abs(currents)
    moving, rates = size > 0, np.empty_like(size)
    if moving.any():
        xi = _field_for(field, curve, size[moving])
        rates[moving] = size[moving] * xi - curve(field.s(xi))[0]
    if not moving.all():
        at_rest = np.array([max(field.other_zero / 2, -1e300)])
        rates[~moving] = -curve(field.s(at_rest))[0]
    # The fluctuation theorem gives the currents that run against the mean.
    against = currents * field.direction < 0
    rates[against] -= field.other_zero * size[against]
    return np.maximum(rates, 0) + 0.0


def _field_for(field: Counting, curve: Curve, currents: Floats) -> Floats:
    def current_at(xi: Floats) -> Floats:
        s = field.s(xi)
        return curve(s)[1] * field.slope(xi, s)

    # The strides are short, since μ is costly or out of reach far beyond what a current needs.
    # The upper end is measured from -ln A, where ω is of order one however cold it is.
    least, excess = 0.0, 0.1
    while current_at(np.array([excess - field.log_along]))[0] < currents.max():
        excess = 1.3 * excess + 0.2
    while least > field.other_zero / 2 and current_at(np.array([least]))[0] > currents.min():
        least = max(1.05 * least - 0.1, field.other_zero / 2)

    # Bisecting the logarithm gives ξ a relative precision, which I needs near the mean current.
    low, high = np.arcsinh(np.array([least, excess - field.log_along]) / _SMALLEST_FIELD)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        too_small = current_at(np.atleast_1d(_SMALLEST_FIELD * np.sinh(middle))) < currents
        low, high = np.where(too_small, middle, low), np.where(too_small, high, middle)
    return _SMALLEST_FIELD * np.sinh(high)
