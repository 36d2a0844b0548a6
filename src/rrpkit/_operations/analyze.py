"""What the links and the deadline settle before any search: windows and bounds on the units."""

import itertools
from decimal import Decimal
from typing import Any

import attrs

from rrpkit._basics.json import dumps
from rrpkit._domain.answers import dates, deadline_record, heading
from rrpkit._domain.instance import Instance
from rrpkit._domain.problem import Problem


@attrs.frozen
class Window:
    """When an activity can run. Ends are exclusive."""

    activity: str
    duration: int
    earliest_start: int
    latest_start: int

    @property
    def earliest_end(self) -> int:
        """The end if it starts as early as possible."""
        return self.earliest_start + self.duration

    @property
    def latest_end(self) -> int:
        """The end if it starts as late as possible."""
        return self.latest_start + self.duration

    @property
    def total_float(self) -> int:
        """How far it can move. At 0 it is critical."""
        return self.latest_start - self.earliest_start

    @property
    def near_critical(self) -> bool:
        """Whether there is a period in which it runs in every schedule."""
        return self.latest_start < self.earliest_end


@attrs.frozen
class ResourceNeed:
    """What every schedule needs of one resource. LB1 to LB3 are bounds on the units to procure."""

    resource: str
    work: int
    """Units times periods."""
    lb1: int
    """The largest demand of one activity."""
    lb2: int
    """The work spread evenly up to the deadline."""
    lb3: int
    """The peak of the near-critical demand."""
    near_critical_demand: tuple[tuple[int, int, int], ...]
    """(from, to, units) for each stretch in which so many units are busy in every schedule."""


@attrs.frozen(kw_only=True)
class Analysis:
    """The room that a project leaves, and the range in which its least cost lies."""

    instance: Instance = attrs.field(repr=False)
    deadline: int
    shortest_duration: int
    windows: tuple[Window, ...]
    resources: tuple[ResourceNeed, ...]
    busy_rent: Decimal
    """The rent of units while they work, which every schedule pays."""
    bound: Decimal
    """The busy rent, and the fees for the largest of LB1 to LB3 of each resource."""
    earliest_cost: Decimal

    def to_dict(self) -> dict[str, Any]:
        """Return what `to_json` writes, with money as `Decimal` and dates as `date`."""
        return {
            **heading(self.instance),
            "status": "feasible",
            **deadline_record(self.instance.calendar, self.deadline),
            "shortest_duration": self.shortest_duration,
            "busy_rent": self.busy_rent,
            "bound": self.bound,
            "earliest_cost": self.earliest_cost,
            "notes": list(self.instance.notes),
            "windows": [self._window_record(it) for it in self.windows],
            "resources": [self._need_record(it) for it in self.resources],
        }

    def to_json(self) -> str:
        """Return the text that `rrpkit analyze --json` prints."""
        return dumps(self.to_dict())

    def _window_record(self, it: Window) -> dict[str, Any]:
        calendar = self.instance.calendar
        earliest = (it.earliest_start, it.earliest_end, "earliest_start_date", "earliest_end_date")
        latest = (it.latest_start, it.latest_end, "latest_start_date", "latest_end_date")
        return {
            **attrs.asdict(it),
            "earliest_end": it.earliest_end,
            "latest_end": it.latest_end,
            "total_float": it.total_float,
            "near_critical": it.near_critical,
            **dates(calendar, *earliest),
            **dates(calendar, *latest),
        }

    def _need_record(self, need: ResourceNeed) -> dict[str, Any]:
        calendar = self.instance.calendar
        stretches = [
            {"from": start, "to": end, "units": units}
            | dates(calendar, start, end, "from_date", "to_date")
            for start, end, units in need.near_critical_demand
        ]
        return attrs.asdict(need) | {"near_critical_demand": stretches}


def analyze(instance: Instance) -> Analysis:
    """Return the time windows and the resource bounds. A conflict raises `InfeasibleError`."""
    problem = Problem(instance)
    fees = sum(
        problem.procurement_costs[k] * max(problem.peak_bounds(k)) for k in problem.resources
    )
    return Analysis(
        instance=instance,
        deadline=problem.deadline,
        shortest_duration=problem.earliest_starts[-1],
        windows=tuple(
            Window(it.name, it.duration, problem.earliest_starts[i], problem.latest_starts[i])
            for i, it in enumerate(instance.activities, start=1)
        ),
        resources=tuple(
            ResourceNeed(it.name, problem.work(k), *problem.peak_bounds(k), _stretches(problem, k))
            for k, it in enumerate(instance.resources)
        ),
        busy_rent=problem.money(problem.busy_rent),
        bound=problem.money(problem.busy_rent + fees),
        earliest_cost=problem.money(problem.cost(problem.earliest_starts)),
    )


def _stretches(problem: Problem, resource: int) -> tuple[tuple[int, int, int], ...]:
    stretches, end = [], 0
    for units, run in itertools.groupby(problem.near_critical_demand[resource].tolist()):
        start, end = end, end + len(list(run))
        if units:
            stretches.append((start, end, units))
    return tuple(stretches)
