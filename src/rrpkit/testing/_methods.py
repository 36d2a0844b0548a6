"""The check for methods."""

from decimal import Decimal

from rrpkit._domain.instance import Instance
from rrpkit._domain.result import Status
from rrpkit._host.records import Method
from rrpkit._host.registry import Registry
from rrpkit._operations.solve import solve
from rrpkit.testing._enumeration import by_name, priced_schedules
from rrpkit.testing._shrinking import Projects, hold_to, projects_of, require

_OVERRUN_SECONDS = 5.0
"""Generous, so that a busy machine does not fail a method that watches the clock."""


def check_method(
    method: str | Method,
    *,
    exact: bool = False,
    projects: Projects = 60,
    time_limit: float | None = None,
) -> None:
    """Check that a method finds a feasible schedule in time, and proves no bound that is false.

    An `exact` one must prove the optimum, also when it starts from the second-best cost. That is
    where a pruning rule that is off by one shows. `time_limit` is for each project: 60 seconds for
    an exact method and 0.1 for any other, unless given.
    """
    __tracebackhide__ = True
    registry = Registry()
    plugin = registry.get(Method, method)
    limit = time_limit or (60.0 if exact else 0.1)

    def check(project: Instance) -> None:
        costs = priced_schedules(project)
        least = min(costs.values())
        for start in (None, *(_runner_up(project, costs) if exact else ())):
            result = solve(project, method=plugin, time_limit=limit, start=start, registry=registry)
            given = f" It began with the schedule {start}." if start else ""
            require(result.schedule, f"It gave no schedule to search.offer in {limit:g} s.")
            require(
                result.bound is None or result.bound <= least,
                f"It proved the bound {result.bound}, but the least cost is {least}.{given}",
            )
            require(
                result.status is Status.OPTIMAL or not exact,
                f"It ended at cost {result.cost} and bound {result.bound}, not at {least}.{given}",
            )
            require(
                result.seconds < limit + _OVERRUN_SECONDS,
                f"It took {result.seconds:.1f} s with a limit of {limit:g} s.",
            )

    hold_to(check, projects_of(projects), f'The method "{plugin.name}"')


def _runner_up(project: Instance, costs: dict[tuple[int, ...], Decimal]) -> list[dict[str, int]]:
    """Return the cheapest schedule that is not optimal, if there is one."""
    least = min(costs.values())
    dearer = sorted((cost, starts) for starts, cost in costs.items() if cost > least)
    return [by_name(project, starts) for _, starts in dearer[:1]]
