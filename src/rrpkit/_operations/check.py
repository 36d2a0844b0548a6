"""Holds a planner's own schedule against the project, in the planner's terms, and prices it."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, Literal

import attrs

from rrpkit._basics.errors import InfeasibleError, InputError, did_you_mean
from rrpkit._basics.json import dumps
from rrpkit._basics.numbers import whole
from rrpkit._domain.answers import deadline_record, heading, plan_record
from rrpkit._domain.calendar import periods
from rrpkit._domain.instance import MAX_PERIODS, Instance, Link, Milestone, label, require_instance
from rrpkit._domain.plan import Rental, ScheduledActivity, rentals_of, schedule_of, total
from rrpkit._domain.problem import Problem
from rrpkit._domain.temporal import arcs_of, shortest_duration

Kind = Literal["min_lag", "max_lag", "release", "due", "deadline"]


@attrs.frozen
class Violation:
    """A limit that a schedule misses by so many `periods`, and the activities concerned."""

    kind: Kind
    activities: tuple[str, ...]
    periods: int
    message: str


@attrs.frozen(kw_only=True)
class Check:
    """A given schedule, what it breaks, and the cheapest rental orders for it as it stands."""

    instance: Instance = attrs.field(repr=False)
    deadline: int | None
    violations: tuple[Violation, ...]
    schedule: tuple[ScheduledActivity, ...]
    rentals: tuple[Rental, ...]
    cost: Decimal
    procurement: Decimal
    rent: Decimal
    notes: tuple[str, ...] = ()

    @property
    def feasible(self) -> bool:
        """Whether it keeps every link, release time and due time, and the deadline."""
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        """Return what `to_json` writes, with money as `Decimal` and dates as `date`."""
        return {
            **heading(self.instance),
            "status": "feasible" if self.feasible else "infeasible",
            "feasible": self.feasible,
            "cost": self.cost,
            "procurement": self.procurement,
            "rent": self.rent,
            **deadline_record(self.instance.calendar, self.deadline),
            "violations": [attrs.asdict(it) for it in self.violations],
            "notes": list(self.notes),
            **plan_record(self.instance.calendar, self.schedule, self.rentals),
        }

    def to_json(self) -> str:
        """Return the text that `rrpkit check --json` prints."""
        return dumps(self.to_dict())


def check(instance: Instance, starts: Mapping[str, int]) -> Check:
    """List all that a schedule breaks, and price it. `starts` has each activity's start by name."""
    require_instance(instance)
    times = _in_order(instance, starts)
    # The price does not depend on the links, so a project that has no schedule can be priced too.
    unlinked = Problem(
        Instance(
            activities=[attrs.evolve(it, release=None, due=None) for it in instance.activities],
            resources=instance.resources,
        )
    )
    nodes = unlinked.with_milestones(times)
    schedule, rentals = schedule_of(unlinked, nodes), rentals_of(unlinked, nodes)
    deadline, notes = instance.deadline, instance.notes
    try:
        shortest = shortest_duration(instance)
        deadline = shortest if deadline is None else deadline
    except InfeasibleError as conflict:
        notes = (*notes, str(conflict))
    end = max(nodes[i] + lag for i, j, lag in arcs_of(instance) if j == unlinked.nodes[-1])
    return Check(
        instance=instance,
        deadline=deadline,
        violations=tuple(_Referee(instance, schedule, end).violations(deadline)),
        schedule=schedule,
        rentals=rentals,
        cost=total(it.cost for it in rentals),
        procurement=total(it.procurement for it in rentals),
        rent=total(it.rent for it in rentals),
        notes=notes,
    )


def _in_order(instance: Instance, starts: Mapping[str, int]) -> list[int]:
    if not isinstance(starts, Mapping) or not all(isinstance(name, str) for name in starts):
        raise InputError("A schedule maps each activity's name, as text, to its start.")
    names = dict.fromkeys(activity.name for activity in instance.activities)
    missing = [name for name in names if name not in starts]
    faults = [
        f'The schedule names "{name}", which is not an activity.{did_you_mean(name, missing)}'
        for name in starts
        if name not in names
    ]
    faults += [f'The schedule has no start for "{name}".' for name in missing]
    if faults:
        raise InputError("\n".join(faults))
    return [
        whole(starts[name], f'The start of "{name}"', -MAX_PERIODS, MAX_PERIODS) for name in names
    ]


class _Referee:
    """Finds and words the violations of one schedule. The project ends at `end`."""

    def __init__(self, instance: Instance, schedule: tuple[ScheduledActivity, ...], end: int):
        self._instance = instance
        self._calendar = instance.calendar
        self._spans: dict[str | Milestone, tuple[int, int]] = {
            Milestone.START: (0, 0),
            **{it.activity: (it.start, it.end) for it in schedule},
            Milestone.END: (end, end),
        }

    def violations(self, deadline: int | None) -> Iterator[Violation]:
        for link in self._instance.links:
            yield from self._broken_link(link)
        yield from self._missed_times()
        if deadline is not None:
            yield from self._missed_deadline(deadline)

    def _broken_link(self, link: Link) -> Iterator[Violation]:
        nodes = (link.predecessor, link.successor)
        first, second = (
            self._spans[node][letter == "F"] for node, letter in zip(nodes, link.type, strict=True)
        )
        lag = second - first
        limits: list[tuple[Kind, str, int]] = []
        if link.min_lag is not None and lag < link.min_lag:
            limits.append(("min_lag", "no sooner", link.min_lag))
        if link.max_lag is not None and lag > link.max_lag:
            limits.append(("max_lag", "no later", link.max_lag))
        verb = "finish" if link.type[1] == "F" else "start"
        if isinstance(link.successor, Milestone):
            verb = "come"
        event = label(link.predecessor)
        if isinstance(link.predecessor, str):
            event += " finishes" if link.type[0] == "F" else " starts"
        for kind, side, limit in limits:
            subject = label(link.successor)
            message = (
                f"{subject[0].upper()}{subject[1:]} must {verb} {side} than "
                f"{self._offset(limit)}{event}, but is {self._periods(abs(lag - limit))} too "
                f"{'early' if kind == 'min_lag' else 'late'}."
            )
            names = tuple(node for node in nodes if isinstance(node, str))
            yield Violation(kind, names, abs(lag - limit), message)

    def _missed_times(self) -> Iterator[Violation]:
        for activity in self._instance.activities:
            name, release, due = activity.name, activity.release or 0, activity.due
            start, end = self._spans[name]
            if start < release:
                limit = "its release" if activity.release else "the project's start"
                message = (
                    f'"{name}" starts {self._start(start)}, {self._periods(release - start)} '
                    f"before {limit} {self._start(release)}."
                )
                yield Violation("release", (name,), release - start, message)
            if due is not None and end > due:
                message = (
                    f'"{name}" ends {self._end(end)}, {self._periods(end - due)} '
                    f"after it is due {self._end(due)}."
                )
                yield Violation("due", (name,), end - due, message)

    def _missed_deadline(self, deadline: int) -> Iterator[Violation]:
        end = self._spans[Milestone.END][1]
        if end > deadline:
            names = (activity.name for activity in self._instance.activities)
            late = tuple(name for name in names if self._spans[name][1] > deadline)
            message = (
                f"The project ends {self._end(end)}, {self._periods(end - deadline)} "
                f"after the deadline {self._end(deadline)}."
            )
            yield Violation("deadline", late, end - deadline, message)

    def _periods(self, number: int) -> str:
        return periods(number, self._calendar)

    def _offset(self, lag: int) -> str:
        return f"{self._periods(abs(lag))} {'after' if lag > 0 else 'before'} " if lag else ""

    def _start(self, time: int) -> str:
        return f"on {self._calendar.first_day(time)}" if self._calendar else f"at {time}"

    def _end(self, time: int) -> str:
        return f"on {self._calendar.last_day(time)}" if self._calendar else f"at {time}"
