"""The cheapest way to rent one resource for a given schedule."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple


class Order(NamedTuple):
    """So many units, held from `start` until just before `end`."""

    start: int
    end: int
    units: int


def best_orders(uses: Iterable[Order], procurement_cost: int, renting_cost: int) -> list[Order]:
    """Return the cheapest orders that cover the given uses, by start and end.

    Unit u is busy whenever demand is at least u, and is kept over an idle gap unless getting it
    again is cheaper. Units that fare alike are handled as one layer, so their number costs no time.
    """
    held: Counter[tuple[int, int]] = Counter()
    layers: list[Order] = []  # from the lowest units up; `end` is the end of the last use
    for start, end, demand in _demand_steps(uses):
        while layers and renting_cost * (start - layers[-1].end) > procurement_cost:
            idle = layers.pop()
            held[idle.start, idle.end] += idle.units
        for at, layer in enumerate(layers):
            if layer.units > demand:
                if demand:
                    rest = layer._replace(units=layer.units - demand)
                    layers[at : at + 1] = [Order(layer.start, end, demand), rest]
                break
            layers[at] = Order(layer.start, end, layer.units)
            demand -= layer.units
        else:
            if demand:
                layers.append(Order(start, end, demand))
    for layer in layers:
        held[layer.start, layer.end] += layer.units
    return sorted(Order(start, end, units) for (start, end), units in held.items())


def _demand_steps(uses: Iterable[Order]) -> Iterator[Order]:
    """Yield the stretches of constant, positive total demand in order of time."""
    change: Counter[int] = Counter()
    for start, end, units in uses:
        change[start] += units
        change[end] -= units
    demand = 0
    for start, end in pairwise(sorted(change)):
        demand += change[start]
        if demand:
            yield Order(start, end, demand)
