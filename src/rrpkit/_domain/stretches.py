"""Units over time, as stretches of periods. Their number does not grow with the horizon."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rrpkit._domain.instance import Instance


class Stretch(NamedTuple):
    """So many units, from `start` until just before `end`."""

    start: int
    end: int
    units: int


def uses_of(instance: Instance, starts: Sequence[int]) -> dict[str, dict[str, Stretch]]:
    """Return, by resource and activity, what a schedule of the real activities needs."""
    uses: dict[str, dict[str, Stretch]] = {it.name: {} for it in instance.resources}
    for activity, start in zip(instance.activities, starts, strict=True):
        for resource, units in activity.demand.items():
            if units and activity.duration:
                uses[resource][activity.name] = Stretch(start, start + activity.duration, units)
    return uses


def summed(stretches: Iterable[Stretch]) -> list[Stretch]:
    """Return the sum as stretches that follow each other without a gap. Some may have no units."""
    changes: Counter[int] = Counter()
    for start, end, units in stretches:
        changes[start] += units
        changes[end] -= units
    times = sorted(time for time, change in changes.items() if change)
    levels = itertools.accumulate(changes[time] for time in times)
    return list(map(Stretch, times, times[1:], levels))
