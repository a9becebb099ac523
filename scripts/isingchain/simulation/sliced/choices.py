"""A uniform choice among n options, in every lane at once.

It follows the binary digits of n from the top. A fair bit doubles the number of options, and a
digit 1 adds one more, which takes the lanes where a coin shows heads. For 5 options, or 101
in binary, a coin of 1/5 takes the last one, and two fair bits split the other lanes into four.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from isingchain.simulation.machine.circuits import Wire, Wires
from isingchain.simulation.machine.compiling import inlined
from isingchain.simulation.machine.lanes import Rows
from isingchain.simulation.machine.vectors import plane_of
from isingchain.simulation.sliced.coins import ALL_LANES, FAIR, HEADS, Coin, Coins, whole_toss


def doublings(options: int) -> int:
    """The number of fair bits in a choice."""
    return max(options.bit_length() - 1, 0)


def choice_coins(options: int, start: Fraction = Fraction(0)) -> list[Coin]:
    """For numbers that are uniform between `start` and 1."""
    top = doublings(options)
    return [
        Coin(start + (1 - start) * Fraction(options % 2 ** (place + 1), options), top - place)
        for place in reversed(range(top))
        if options >> place & 1
    ]


def choose_in_circuit(options: int, lanes: Wire, table: Wires, first_coin: int) -> Iterator[Wire]:
    """In a circuit, after the toss: for each option in turn, those of `lanes` that chose it."""

    def split(count: int, lanes: Any, known: list[Any]) -> Iterator[Wire]:
        if count <= len(known):
            yield from (lanes & each for each in known[:count])
        elif count % 2:
            last = table[HEADS + first_coin + count.bit_count() - 2]  # the top 1 has no coin
            yield from split(count - 1, lanes & ~last, known)
            yield lanes & last
        else:
            upper = table[FAIR + doublings(count) - 1]
            yield from split(count // 2, lanes & ~upper, known)
            yield from split(count // 2, lanes & upper, known)

    # The first few options recur in every branch, so they are worked out once.
    few = options >> max(doublings(options) - 2, 0)
    return split(options, lanes, list(split(few, ALL_LANES, [ALL_LANES])))


@inlined
def choose_in_kernel(
    generator: Rows, table: Rows, options: int, coins: Coins, groups: Rows
) -> None:
    """The same in a kernel, toss and all: groups[i] gets the lanes that chose option i."""
    top = ones = 0
    while options >> (top + 1):
        top, ones = top + 1, ones + (options >> top & 1)
    whole_toss(generator, table, coins[:ones], top)
    groups[0], coin = plane_of(ALL_LANES), HEADS
    for place in range(top - 1, -1, -1):
        size, upper = options >> (place + 1), table[FAIR + top - 1 - place]
        lower = ~upper
        if options >> place & 1:
            groups[2 * size] = last = table[coin]
            lower, upper, coin = lower & ~last, upper & ~last, coin + 1
        for option in range(size):
            group = groups[option]
            groups[option], groups[option + size] = group & lower, group & upper
