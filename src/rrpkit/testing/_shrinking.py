"""Runs a check over tiny projects, and cuts a failing one down to the smallest that still fails."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import attrs

from rrpkit._errors import DeclinedError
from rrpkit._instance import Activity, Instance, Milestone
from rrpkit.testing._enumeration import schedules
from rrpkit.testing._projects import tiny_projects

Projects = int | Iterable[Instance]
"""A number of tiny projects, or the projects themselves."""

Check = Callable[[Instance], None]


def require(condition: object, fault: str) -> None:
    """Like `assert`, but also under `python -O`."""
    if not condition:
        raise AssertionError(fault)


def hold_to(check: Check, projects: Projects, subject: str) -> None:
    """Raise an `AssertionError` with the smallest failing project, if there is one."""
    __tracebackhide__ = True
    given = tiny_projects(projects) if isinstance(projects, int) else list(projects)
    refusals = []
    for project in sorted(given, key=lambda project: len(project.activities)):
        error = _error_of(check, project)
        if isinstance(error, DeclinedError):
            refusals.append(str(error))
        elif error:
            project, error = _shrink(check, project, error)
            expected = isinstance(error, AssertionError)
            raise AssertionError(
                f"{subject} fails. {error if expected else repr(error)}\n\n"
                f"The smallest project found that shows it:\n\n{as_python(project)}"
            ) from (None if expected else error)
    if len(refusals) == len(given):
        raise AssertionError(f"{subject} was checked on no project. {' '.join(refusals[:1])}")


def _error_of(check: Check, project: Instance) -> Exception | None:
    try:
        check(project)
    except Exception as error:
        return error
    return None


def _shrink(check: Check, project: Instance, error: Exception) -> tuple[Instance, Exception]:
    while True:
        for smaller in _one_step_smaller(project):
            found = _error_of(check, smaller) if any(schedules(smaller)) else None
            if found and type(found) is type(error):
                project, error = smaller, found
                break
        else:
            return project, error


def _one_step_smaller(project: Instance) -> Iterator[Instance]:
    """Yield the project less one thing, the biggest things first."""
    activities, resources, links = project.activities, project.resources, project.links
    for gone, rest in _each_left_out(activities) if len(activities) > 1 else ():
        kept = [it for it in links if gone.name not in (it.predecessor, it.successor)]
        yield attrs.evolve(project, activities=rest, links=kept)
    for gone, rest in _each_left_out(resources) if len(resources) > 1 else ():
        spared = [attrs.evolve(it, demand={**it.demand, gone.name: 0}) for it in activities]
        yield attrs.evolve(project, resources=rest, activities=spared)
    for _, rest in _each_left_out(links):
        yield attrs.evolve(project, links=rest)
    if project.deadline:
        yield attrs.evolve(project, deadline=project.deadline - 1)
    for at, activity in enumerate(activities):
        for simpler in _simpler(activity):
            yield attrs.evolve(
                project, activities=(*activities[:at], simpler, *activities[at + 1 :])
            )


def _each_left_out(items: Sequence[Any]) -> Iterator[tuple[Any, list[Any]]]:
    for at, item in enumerate(items):
        yield item, [*items[:at], *items[at + 1 :]]


def _simpler(activity: Activity) -> Iterator[Activity]:
    if activity.release is not None:
        yield attrs.evolve(activity, release=None)
    if activity.due is not None:
        yield attrs.evolve(activity, due=None)
    if activity.duration > 1:
        yield attrs.evolve(activity, duration=activity.duration - 1)
    for resource, units in activity.demand.items():
        yield attrs.evolve(activity, demand={**activity.demand, resource: units // 2})


def as_python(project: Instance) -> str:
    """Return code that builds the project, after `from rrpkit import *`."""
    lines = ["Instance("]
    for field in ("activities", "resources", "links"):
        if records := getattr(project, field):
            lines += [f"    {field}=[", *(f"        {_call(it)}," for it in records), "    ],"]
    return "\n".join([*lines, f"    deadline={project.deadline},", ")"])


def _call(record: Any) -> str:
    arguments = []
    for field in attrs.fields(type(record)):
        value = getattr(record, field.name)
        text = repr(str(value) if isinstance(value, Decimal) else value)
        text = str(value) if isinstance(value, Milestone) else text
        if field.default is attrs.NOTHING:
            arguments.append(text)
        elif value not in (field.default, {}):
            arguments.append(f"{field.name}={text}")
    return f"{type(record).__name__}({', '.join(arguments)})"
