"""From one number for each trajectory to counts. Each table spans the values that occur."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from isingchain.model.arrays import Integers
from isingchain.model.tally import Tally
from isingchain.simulation.machine.compiling import kernel
from isingchain.simulation.machine.lanes import LANES, Planes
from isingchain.simulation.machine.vectors import rows_of, set_bits
from isingchain.simulation.sliced.readout import AnyIntegers, Paths


def tally_of(paths: Paths, bins: AnyIntegers, wanted: slice) -> Tally:
    """Of the `wanted` trajectories, whose ΔS falls in these `bins`."""
    values = bins[wanted], paths.transferred[wanted], paths.gained[wanted]
    least = np.array([each.min() for each in values], np.int64)
    entropy, exchange = _histograms(values, least)
    excited = np.zeros(paths.end.shape[1], np.int64)
    _count_excited(paths.end, wanted.start, wanted.stop, excited)
    by_bin = Counter({index: n for (index,), n in _occupied(entropy, least[:1])})
    by_pair = Counter({(given, gained): n for (given, gained), n in _occupied(exchange, least[1:])})
    return Tally(by_bin, by_pair, Counter(dict(enumerate(excited.tolist(), start=1))))


def _histograms(
    values: tuple[AnyIntegers, AnyIntegers, AnyIntegers], least: Integers
) -> tuple[Integers, Integers]:
    """counts[bin] and counts[given, gained], with each index running from its `least` value."""

    def counted(*shape: int) -> Integers:
        """counts[bin, given, gained]. An axis of length 1 takes all its values together."""
        counts = np.zeros(shape, np.int64)
        strides = np.array(counts.strides) // counts.itemsize * (np.array(shape) > 1)
        _count(*values, least, strides, np.empty(LANES, np.uint32), counts.ravel())
        return counts

    spans = [int(each.max()) + 1 - int(low) for each, low in zip(values, least, strict=True)]
    if math.prod(spans) < len(values[0]):  # a small table of all three saves a pass
        joint = counted(*spans)
        return joint.sum(axis=(1, 2)), joint.sum(axis=0)
    return counted(spans[0], 1, 1).ravel(), counted(1, *spans[1:])[0]


def _occupied(counts: Integers, least: Integers) -> Iterator[tuple[list[int], int]]:
    return zip((np.argwhere(counts) + least).tolist(), counts[counts > 0].tolist(), strict=True)


@kernel
def _count(
    bins: AnyIntegers,
    given: AnyIntegers,
    gained: AnyIntegers,
    least: Integers,
    strides: Integers,
    cells: NDArray[np.uint32],
    counts: Integers,
) -> None:
    """Finds some `cells` at a time and only then counts them, so that the finding is vectorised."""
    x, y, z = strides[0], strides[1], strides[2]
    corner = x * least[0] + y * least[1] + z * least[2]
    for first in range(0, len(bins), len(cells)):
        some = min(len(cells), len(bins) - first)
        for j in range(some):
            k = np.uint64(first + j)  # an unsigned index spares numba its test for negative ones
            cells[j] = x * bins[k] + y * given[k] + z * gained[k] - corner
        for j in range(some):
            counts[cells[j]] += 1


@kernel
def _count_excited(links: Planes, first: int, stop: int, counts: Integers) -> None:
    for block in range(len(links)):
        low, high = max(first - block * LANES, 0), min(stop - block * LANES, LANES)
        for i in range(len(counts)):
            if high - low == LANES:
                counts[i] += set_bits(rows_of(links[block])[i])
            else:
                for lane in range(low, high):
                    counts[i] += np.int64(links[block, i, lane >> 6]) >> (lane & 63) & 1
