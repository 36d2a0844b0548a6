"""What solving returns."""

import enum
import functools
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import attrs

from rrpkit._basics.json import dumps
from rrpkit._basics.numbers import EXACT, plain
from rrpkit._domain.answers import deadline_record, heading, plan_record
from rrpkit._domain.instance import Instance
from rrpkit._domain.problem import Problem, orders_of


class Status(enum.StrEnum):
    """What is known about the instance."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Stop(enum.StrEnum):
    """Why the search ended."""

    FINISHED = "finished"
    GAP = "gap"
    TIME_LIMIT = "time_limit"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPT = "interrupt"
    CRASH = "crash"


@attrs.frozen
class ScheduledActivity:
    """An activity runs from `start` until just before `end`."""

    activity: str
    start: int
    end: int


@attrs.frozen
class Rental:
    """One order: `units` procured at `from_` and given back at `to`, and what that costs."""

    resource: str
    units: int
    from_: int
    to: int
    procurement: Decimal
    rent: Decimal

    @property
    def cost(self) -> Decimal:
        """The fee and the rent together."""
        return plain(EXACT.add(self.procurement, self.rent))


@attrs.frozen
class Progress:
    """The best cost and bound after so many seconds, and what the method is busy with."""

    seconds: float
    cost: Decimal | None
    bound: Decimal | None
    message: str = ""


@attrs.frozen
class ModelSize:
    """The size of a MILP as it was handed to the solver."""

    variables: int
    rows: int
    nonzeros: int
    build_seconds: float


@attrs.frozen(kw_only=True)
class MilpRun:
    """Which model ran on which solver. What the solver did not tell is None."""

    formulation: str
    cuts: tuple[str, ...]
    solver: str
    model: ModelSize | None = None
    nodes: int | None = None
    objective: float | None = None
    """The solver's own price of its schedule, in money. It may overstate the true cost."""


@attrs.frozen(kw_only=True)
class Result:
    """The best schedule found, priced by the kernel, and how good it is known to be."""

    instance: Instance = attrs.field(repr=False)
    status: Status
    method: str
    deadline: int | None
    cost: Decimal | None = None
    bound: Decimal | None = None
    seconds: float = 0.0
    schedule: tuple[ScheduledActivity, ...] = ()
    rentals: tuple[Rental, ...] = ()
    earliest_cost: Decimal | None = None
    """What starting everything as early as possible would cost."""
    stopped_by: Stop = Stop.FINISHED
    notes: tuple[str, ...] = ()
    """Assumptions, mishaps, and the conflict if no schedule exists."""
    history: tuple[Progress, ...] = attrs.field(default=(), repr=False)
    milp: MilpRun | None = None

    @property
    def gap(self) -> float | None:
        """(cost - bound) / cost, and 0 at cost 0."""
        if self.cost is None or self.bound is None:
            return None
        return float(EXACT.subtract(self.cost, self.bound) / self.cost) if self.cost else 0.0

    @property
    def procurement(self) -> Decimal | None:
        """The part of the cost that is fees for getting units."""
        return None if self.cost is None else total(it.procurement for it in self.rentals)

    @property
    def rent(self) -> Decimal | None:
        """The part of the cost that is rent."""
        return None if self.cost is None else total(it.rent for it in self.rentals)

    @property
    def saving(self) -> Decimal | None:
        """How much less this schedule costs than the earliest one."""
        if self.cost is None or self.earliest_cost is None:
            return None
        return plain(EXACT.subtract(self.earliest_cost, self.cost))

    def to_dict(self) -> dict[str, Any]:
        """Return what `to_json` writes, with money as `Decimal` and dates as `date`."""
        return {
            **heading(self.instance),
            "status": self.status.value,
            "cost": self.cost,
            "bound": self.bound,
            "gap": self.gap,
            "seconds": self.seconds,
            **deadline_record(self.instance.calendar, self.deadline),
            "method": self.method,
            **(attrs.asdict(self.milp) if self.milp else {}),
            "stopped_by": self.stopped_by.value,
            "procurement": self.procurement,
            "rent": self.rent,
            "earliest_cost": self.earliest_cost,
            "notes": list(self.notes),
            **plan_record(self.instance.calendar, self.schedule, self.rentals),
            "history": [
                {"seconds": it.seconds, "cost": it.cost, "bound": it.bound} for it in self.history
            ],
        }

    def to_json(self) -> str:
        """Return the text that `rrpkit solve --json` prints. Money has its exact digits."""
        return dumps(self.to_dict())


def total(amounts: Iterable[Decimal]) -> Decimal:
    """Add money without rounding."""
    return plain(functools.reduce(EXACT.add, amounts, Decimal(0)))


def schedule_of(problem: Problem, starts: Sequence[int]) -> tuple[ScheduledActivity, ...]:
    """Name the start times of the real activities."""
    return tuple(
        ScheduledActivity(activity.name, start, start + activity.duration)
        for activity, start in zip(problem.instance.activities, starts[1:-1], strict=True)
    )


def rentals_of(problem: Problem, starts: Sequence[int]) -> tuple[Rental, ...]:
    """Name and price the cheapest orders for a schedule."""
    return tuple(
        Rental(
            problem.instance.resources[k].name,
            units,
            start,
            end,
            procurement=problem.money(units * problem.procurement_costs[k]),
            rent=problem.money(units * problem.renting_costs[k] * (end - start)),
        )
        for k, orders in enumerate(orders_of(problem, starts))
        for start, end, units in orders
    )
