"""How many units of each resource are busy, and how many are rented, over time."""

import itertools
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

import attrs

from rrpkit._domain.instance import Resource
from rrpkit._domain.result import Rental, Result, total
from rrpkit._operations.check import Check


@attrs.frozen
class Usage:
    """Two step functions: `busy[i]` and `rented[i]` hold from `times[i]` to `times[i + 1]`."""

    resource: Resource
    rentals: list[Rental]
    times: list[int]
    busy: list[int]
    rented: list[int]

    @property
    def work(self) -> int:
        """Busy units times periods."""
        steps = zip(self.busy, itertools.pairwise(self.times), strict=True)
        return sum(units * (end - start) for units, (start, end) in steps)

    @property
    def cost(self) -> Decimal:
        """Fees and rent."""
        return total(rental.cost for rental in self.rentals)


def usages(plan: Result | Check) -> list[Usage]:
    """Return the usage of each resource, in the instance's order."""
    uses: dict[str, list[tuple[int, int, int]]] = {it.name: [] for it in plan.instance.resources}
    for activity, placed in zip(plan.instance.activities, plan.schedule, strict=True):
        for name, units in activity.demand.items() if activity.duration else ():
            uses[name].append((placed.start, placed.end, units))
    rentals: dict[str, list[Rental]] = {name: [] for name in uses}
    for rental in plan.rentals:
        rentals[rental.resource].append(rental)
    return [_usage(it, uses[it.name], rentals[it.name]) for it in plan.instance.resources]


def _usage(resource: Resource, uses: list[tuple[int, int, int]], rentals: list[Rental]) -> Usage:
    busy, rented = _changes(uses), _changes((it.from_, it.to, it.units) for it in rentals)
    times = sorted({*busy, *rented})

    def levels(changes: Counter[int]) -> list[int]:
        return list(itertools.accumulate(changes[time] for time in times[:-1]))

    return Usage(resource, rentals, times, levels(busy), levels(rented))


def _changes(stretches: Iterable[tuple[int, int, int]]) -> Counter[int]:
    changes: Counter[int] = Counter()
    for start, end, units in stretches:
        changes[start] += units
        changes[end] -= units
    return changes


def time_range(plan: Result | Check) -> tuple[int, int]:
    """Return the times that a chart spans: up to the deadline, unless that dwarfs the work."""
    first = min(0, *(it.start for it in plan.schedule))
    end = max(1, *(it.end for it in plan.schedule))
    deadline = plan.deadline or 0
    return first, deadline if end <= deadline <= 2 * end else end
