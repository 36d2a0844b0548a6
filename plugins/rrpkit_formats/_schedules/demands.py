"""A schedule's assignments as demands in whole units."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Final

from rrpkit.reading import MAX_RESOURCES, Names, Source
from rrpkit_formats._schedules.model import Role, Schedule, Task

_DIGITS: Final = 4
"""Files round their units, so that three thirds may add up to a little more than 1."""


def demands_of(
    schedule: Schedule, priced: Callable[[], Names | None], source: Source
) -> dict[Task, dict[str, int]]:
    demands = {}
    for task in schedule.tasks:
        if task.is_open and task.minutes:
            demands[task] = _whole_units(task, source)
        elif task.role in (Role.SUMMARY, Role.EFFORT) and not task.actual_finish:
            for assignment in task.assignments:
                source.warn_of(
                    "Resources of summaries and levels of effort are left out",
                    f'"{assignment.resource}" on {task.label}',
                )
    return _within_limit(demands, priced, source)


def _whole_units(task: Task, source: Source) -> dict[str, int]:
    units: dict[str, float] = defaultdict(float)
    for assignment in task.assignments:
        units[assignment.resource] += assignment.units
        if assignment.is_partial:
            source.warn_of("Resources that join later are counted from the start of", task.label)
    for resource, amount in units.items():
        if round(amount, _DIGITS) % 1:
            source.warn_of("Parts of a unit are rounded up, for", f'"{resource}"')
    return {it: math.ceil(round(amount, _DIGITS)) for it, amount in units.items() if amount}


def _within_limit(
    demands: dict[Task, dict[str, int]], priced: Callable[[], Names | None], source: Source
) -> dict[Task, dict[str, int]]:
    """A large schedule may name more people and trades than an instance can have resources."""
    uses = Counter(resource for demand in demands.values() for resource in demand)
    if len(uses) <= MAX_RESOURCES:
        return demands
    wanted = priced() or Names(())
    ranked = sorted(uses, key=lambda it: (it not in wanted, -uses[it]))
    for resource in ranked[MAX_RESOURCES:]:
        source.warn_of(
            f"Only {MAX_RESOURCES} resources are read, those with prices or most work first. "
            "Left out",
            f'"{resource}"',
        )
    kept = set(ranked[:MAX_RESOURCES])
    return {
        task: {resource: units for resource, units in demand.items() if resource in kept}
        for task, demand in demands.items()
    }
