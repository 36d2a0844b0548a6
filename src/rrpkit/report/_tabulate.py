"""The tables of each kind of answer. With a calendar, times are dates."""

from decimal import Decimal

from rrpkit._basics.numbers import EXACT, plain
from rrpkit._domain.answers import days
from rrpkit._domain.calendar import Calendar, period_name
from rrpkit._domain.instance import Resource
from rrpkit._domain.result import Result, Status, total
from rrpkit._operations.analyze import Analysis
from rrpkit._operations.check import Check
from rrpkit._operations.tradeoff import Tradeoff
from rrpkit._reporting.table import Cell, Table, percent
from rrpkit.report._usage import Usage, usages


def of_plan(plan: Result | Check) -> list[Table]:
    """Return the schedule, the rental orders and the costs."""
    return [_schedule(plan), _orders(plan), _costs(plan)]


def _span(calendar: Calendar | None, start: int, end: int) -> tuple[Cell, Cell]:
    return days(calendar, start, end) if calendar else (start, end)


def _schedule(plan: Result | Check) -> Table:
    calendar = plan.instance.calendar
    return Table(
        "Schedule",
        ("Activity", "Start", "End", "Duration"),
        [
            (it.activity, *_span(calendar, it.start, it.end), it.end - it.start)
            for it in plan.schedule
        ],
    )


def _orders(plan: Result | Check) -> Table:
    calendar = plan.instance.calendar
    times = ("First day", "Last day", "Days") if calendar else ("From", "To", "Periods")
    return Table(
        "Rental orders",
        ("Resource", "Units", *times, "Procurement", "Rent", "Cost"),
        [
            (
                *(it.resource, it.units, *_span(calendar, it.from_, it.to), it.to - it.from_),
                *(it.procurement, it.rent, it.cost),
            )
            for it in plan.rentals
        ],
    )


def _costs(plan: Result | Check) -> Table:
    used = usages(plan)
    amounts = [_amounts(usage) for usage in used]
    prices = ("Fee per unit", f"Rent per {period_name(plan.instance.calendar)}")
    return Table(
        "Costs",
        ("Resource", *prices, "Procurement", "Busy rent", "Idle rent", "Cost"),
        [(*_prices(it.resource), *row) for it, row in zip(used, amounts, strict=True)],
        totals=("Total", None, None, *(total(row[at] for row in amounts) for at in range(4))),
    )


def _prices(resource: Resource) -> tuple[Cell, ...]:
    return resource.name, resource.procurement_cost, resource.renting_cost


def _amounts(usage: Usage) -> tuple[Decimal, ...]:
    busy = plain(EXACT.multiply(usage.resource.renting_cost or 0, usage.work))
    idle = total([*(it.rent for it in usage.rentals), busy.copy_negate()])
    return total(it.procurement for it in usage.rentals), busy, idle, usage.cost


def of_analysis(analysis: Analysis) -> list[Table]:
    """Return the windows, the bounds on the units, and the near-critical demand."""
    calendar = analysis.instance.calendar
    windows = Table(
        "Time windows",
        ("Activity", "Duration", "Earliest start", "Latest start", "Latest end", "Float"),
        [
            (
                *(it.activity, it.duration, _span(calendar, it.earliest_start, it.earliest_end)[0]),
                *(*_span(calendar, it.latest_start, it.latest_end), it.total_float),
            )
            for it in analysis.windows
        ],
    )
    bounds = Table(
        "Units that every schedule procures",
        ("Resource", "Work", "LB1 (largest)", "LB2 (average)", "LB3 (near-critical)"),
        [(it.resource, it.work, it.lb1, it.lb2, it.lb3) for it in analysis.resources],
    )
    demand = Table(
        "Near-critical demand: busy in every schedule",
        ("Resource", "Units", *(("First day", "Last day") if calendar else ("From", "To"))),
        [
            (need.resource, units, *_span(calendar, start, end))
            for need in analysis.resources
            for start, end, units in need.near_critical_demand
        ],
    )
    return [windows, bounds, demand]


def of_tradeoff(tradeoff: Tradeoff) -> Table:
    """Return the cost at each deadline, and what it saves against the deadline before."""
    calendar = tradeoff.instance.calendar
    rows: list[tuple[Cell, ...]] = []
    for result, saving in zip(tradeoff.results, tradeoff.savings, strict=True):
        date = [days(calendar, 0, result.deadline or 0)[1]] if calendar else []
        status = result.status.value
        if result.status is Status.FEASIBLE and result.gap is not None:
            status += f", gap {percent(result.gap)}"
        rows.append((*date, result.deadline, result.cost, saving, result.bound, status))
    times = ("Deadline", "Working days") if calendar else ("Deadline",)
    return Table("Cost against deadline", (*times, "Cost", "Saving", "Lower bound", "Status"), rows)
