"""What is said about each kind of answer."""

import contextlib
from decimal import Context

from rrpkit._basics.errors import InfeasibleError
from rrpkit._basics.numbers import plain
from rrpkit._basics.text import count, money
from rrpkit._domain.answers import days
from rrpkit._domain.calendar import Calendar, period_name, periods
from rrpkit._domain.instance import Instance
from rrpkit._domain.result import MilpRun, Result, Status, Stop, total
from rrpkit._domain.temporal import shortest_duration
from rrpkit._operations.analyze import Analysis
from rrpkit._operations.check import Check
from rrpkit._operations.tradeoff import Tradeoff
from rrpkit._reporting.document import Document, Fact, Tone
from rrpkit._reporting.table import percent
from rrpkit.report import _tabulate

_STOPS = {
    Stop.FINISHED: "",
    Stop.GAP: " Stopped at the gap that was asked for.",
    Stop.TIME_LIMIT: " Stopped at the time limit.",
    Stop.MEMORY_LIMIT: " Stopped at the memory limit.",
    Stop.INTERRUPT: " Interrupted.",
    Stop.CRASH: " The solver crashed.",
}
_VERDICTS: dict[Status, tuple[str, Tone]] = {
    Status.OPTIMAL: ("Optimal: no schedule is cheaper.", "good"),
    Status.FEASIBLE: ("Feasible: the cheapest schedule found, not proved optimal.", "fair"),
    Status.UNKNOWN: ("Unknown: no schedule was found.", "bad"),
}


def describe_result(result: Result, *, relaxed: bool = False) -> Document:
    """Say what solving found. If `relaxed`, a bound was all that was asked for."""
    if result.status is Status.INFEASIBLE:
        return _describe_conflict(result)
    headline, tone = _VERDICTS[result.status]
    if relaxed and result.bound is not None:
        headline, tone = "LP relaxation: a lower bound, and no schedule.", "good"
    facts = _cost_facts(result) + _saving_facts(result)
    if result.status is not Status.OPTIMAL and result.bound is not None:
        remark = "" if result.gap is None else f"gap {percent(result.gap)}"
        # An LP bound ends in the noise of floating point. JSON has all its digits.
        bound = plain(Context(prec=10).plus(result.bound)) if relaxed else result.bound
        facts.append(Fact("Lower bound", bound, remark))
    method = [Fact("Method", result.method, f"{result.seconds:.2f} s")]
    return Document(
        title=result.instance.name,
        headline=headline + _STOPS[result.stopped_by],
        tone=tone,
        facts=facts + _deadline_facts(result.instance.calendar, result.deadline),
        method=method + (_milp_facts(result.milp) if result.milp else []),
        tables=_tabulate.of_plan(result) if result.schedule else [],
        notes=[*result.notes, *(_calendar_notes(result.instance) if result.schedule else [])],
    )


def _describe_conflict(result: Result) -> Document:
    instance, facts = result.instance, []
    if calendar := instance.calendar:  # The conflict is told in periods.
        with contextlib.suppress(InfeasibleError):
            facts = _deadline_facts(calendar, shortest_duration(instance), "Earliest finish")
            facts += _deadline_facts(calendar, result.deadline)
    return Document(
        title=instance.name,
        headline="Infeasible.",
        tone="bad",
        faults=[note for note in result.notes if note not in instance.notes],
        facts=facts,
        notes=list(instance.notes),
    )


def describe_check(check: Check) -> Document:
    """Say whether a given schedule holds, and what it costs."""
    broken = f"Not feasible: the schedule breaks {count(len(check.violations), 'limit')}."
    return Document(
        title=check.instance.name,
        headline="Feasible: the schedule keeps all links and times." if check.feasible else broken,
        tone="good" if check.feasible else "bad",
        faults=[violation.message for violation in check.violations],
        facts=_cost_facts(check) + _deadline_facts(check.instance.calendar, check.deadline),
        tables=_tabulate.of_plan(check),
        notes=[*check.notes, *_calendar_notes(check.instance)],
    )


def describe_analysis(analysis: Analysis) -> Document:
    """Say how much room a project leaves."""
    instance = analysis.instance
    critical = sum(not window.total_float for window in analysis.windows)
    activities = count(len(instance.activities), "activity", "activities")
    return Document(
        title=instance.name,
        headline=f"{activities} ({critical:,} critical), {count(len(instance.links), 'link')} "
        f"and {count(len(instance.resources), 'resource')}.",
        tone="good",
        facts=[
            Fact("Shortest duration", periods(analysis.shortest_duration, instance.calendar)),
            *_deadline_facts(instance.calendar, analysis.deadline),
            Fact("Earliest schedule", analysis.earliest_cost, "the cost without any search"),
            Fact("Lower bound", analysis.bound, "busy rent, and fees for the largest of LB1-LB3"),
            Fact("Busy rent", analysis.busy_rent, "the same in every schedule"),
        ],
        tables=_tabulate.of_analysis(analysis),
        notes=[*instance.notes, *_calendar_notes(instance)],
    )


def describe_tradeoff(tradeoff: Tradeoff) -> Document:
    """Say what more time saves."""
    calendar = tradeoff.instance.calendar
    priced = [(it.cost, it.deadline or 0) for it in tradeoff.results if it.cost is not None]
    proved = all(it.status in (Status.OPTIMAL, Status.INFEASIBLE) for it in tradeoff.results)
    headline, facts = "No schedule was found for any of these deadlines.", []
    if priced:
        (dearest, first), (cheapest, enough) = priced[0], min(priced)
        saving = total(it for it in tradeoff.savings if it)
        headline = "No later deadline in this range gave a cheaper schedule."
        if saving:
            headline = (
                f"With {periods(enough - first, calendar)} more, the cost falls by "
                f"{money(saving)} ({percent(float(saving / dearest))})."
            )
        facts = [
            Fact("Tightest", dearest, _by(calendar, first)),
            Fact("Cheapest", cheapest, _by(calendar, enough)),
        ]
    if priced and not proved:
        headline += " Not every cost is proved optimal."
    return Document(
        title=tradeoff.instance.name,
        headline=headline + (_STOPS[Stop.INTERRUPT] if tradeoff.interrupted else ""),
        tone="bad" if not priced else "good" if proved else "fair",
        facts=facts,
        tables=[_tabulate.of_tradeoff(tradeoff)],
        notes=[*tradeoff.notes, *_calendar_notes(tradeoff.instance)[:1]],
    )


def _cost_facts(plan: Result | Check) -> list[Fact]:
    if plan.cost is None:
        return []
    units = count(sum(rental.units for rental in plan.rentals), "unit")
    return [
        Fact("Cost", plan.cost, "procurement and rent"),
        Fact("Procurement", plan.procurement, f"{units} in {count(len(plan.rentals), 'order')}"),
        Fact("Rent", plan.rent, f"charged per {period_name(plan.instance.calendar)}"),
    ]


def _saving_facts(result: Result) -> list[Fact]:
    saving, earliest = result.saving, result.earliest_cost
    if saving is None or earliest is None:
        return []
    share = f"{percent(float(saving / earliest))} " if saving > 0 else ""
    return [Fact("Saving", saving, f"{share}against the earliest schedule ({money(earliest)})")]


def _deadline_facts(
    calendar: Calendar | None, deadline: int | None, label: str = "Deadline"
) -> list[Fact]:
    if deadline is None:
        return []
    if calendar is None:
        return [Fact(label, deadline, "periods")]
    first, last = days(calendar, 0, deadline)
    return [Fact(label, last, f"{periods(deadline, calendar)} from {first}")]


def _by(calendar: Calendar | None, deadline: int) -> str:
    return f"by {days(calendar, 0, deadline)[1]}" if calendar else f"at the deadline {deadline:,}"


def _milp_facts(run: MilpRun) -> list[Fact]:
    details = []
    if size := run.model:
        details += [count(size.variables, "variable"), count(size.rows, "row")]
        details += [count(size.nonzeros, "non-zero"), f"built in {size.build_seconds:.2f} s"]
    nodes = "" if run.nodes is None else count(run.nodes, "node")
    model = " + ".join((run.formulation, *run.cuts))
    return [Fact("Model", model, ", ".join(details)), Fact("Solver", run.solver, nodes)]


def _calendar_notes(instance: Instance) -> list[str]:
    if instance.calendar is None:
        return []
    week = ", ".join(instance.calendar.workday_names)
    notes = [
        f"A period is a working day ({week}), and rent is per working day.",
        "Work and rentals include their last date.",
    ]
    if any(not activity.duration for activity in instance.activities):
        notes[-1] += " A milestone is reached by the morning of its date."
    return notes
