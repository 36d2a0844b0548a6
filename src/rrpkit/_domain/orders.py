"""The cheapest way to rent one resource for a given schedule."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple


class Order(NamedTuple):
    """So many units, held from `start` until just before `end`."""

    start: int
    end: int
    units: int


def best_orders(
    times: Sequence[int], demands: Sequence[int], procurement_cost: int, renting_cost: int
) -> list[Order]:
    """Return the cheapest orders for a demand of `demands[i]` from `times[i]` to the next time.

    Unit u is busy whenever demand is at least u, and is kept over an idle gap unless getting it
    again is cheaper. Units that fare alike are handled as one layer, so their number costs no time.
    """
    held: Counter[tuple[int, int]] = Counter()
    layers: list[tuple[int, int, int]] = []  # (since, end of last use, units), from the lowest up
    for start, end, demand in zip(times, times[1:], demands, strict=False):
        while layers and renting_cost * (start - layers[-1][1]) > procurement_cost:
            since, last_use, units = layers.pop()
            held[since, last_use] += units
        for at, (since, last_use, units) in enumerate(layers):
            if units > demand:
                if demand:
                    layers[at : at + 1] = [(since, end, demand), (since, last_use, units - demand)]
                break
            layers[at] = (since, end, units)
            demand -= units
        else:
            if demand:
                layers.append((start, end, demand))
    for since, last_use, units in layers:
        held[since, last_use] += units
    return sorted(Order(start, end, units) for (start, end), units in held.items())
