"""Random projects that are small enough to enumerate, and awkward on purpose."""

import random
from itertools import islice

import attrs

from rrpkit._domain.instance import Activity, Instance, Link, LinkType, Milestone, Resource
from rrpkit.testing._enumeration import lag_of, schedules

_MOST_SCHEDULES = 300
_LINK_TYPES: tuple[LinkType, ...] = ("FS", "SS", "FF", "SF")
_PRICES = (
    ("4", "1"),
    ("100", "25"),
    ("7", "3"),  # The rent does not divide the fee.
    ("5", "2"),
    ("20", "1"),  # A unit is worth keeping through the whole project.
    ("2", "5"),  # No unit is ever worth keeping.
    ("3", "3"),
    ("6", "0"),
    ("0", "2"),
    ("0", "0"),
    ("2.5", "0.75"),
    ("1.1", "0.3"),
)


def tiny_projects(count: int, seed: int = 0) -> list[Instance]:
    """Return feasible projects of up to five activities, each with at most 300 schedules.

    Between them they have durations of 0, links of all types with minimal and maximal lags, links
    to and from the project's start and end, release and due times, and prices that are 0, that do
    not divide, that have decimals, or whose rent is above the fee. A longer list begins with the
    shorter one of the same seed.
    """
    return [_project(random.Random(f"{seed}/{at}"), f"tiny {seed}/{at}") for at in range(count)]


def _project(rng: random.Random, name: str) -> Instance:
    """Draw a schedule first, and then only restrictions that it meets."""
    resources = [Resource(f"R{k + 1}", *rng.choice(_PRICES)) for k in range(rng.choice((1, 2, 2)))]
    horizon = rng.randint(3, 8)
    spans: dict[str | Milestone, tuple[int, int]] = {Milestone.START: (0, 0)}
    activities = []
    for letter in "ABCDE"[: rng.choice((1, 2, 3, 3, 3, 4, 4, 4, 4, 5, 5))]:
        duration = rng.choice((0, 1, 1, 2, 2, 3))
        start = rng.randint(0, horizon - duration)
        spans[letter] = (start, start + duration)
        activities.append(
            Activity(
                letter,
                duration,
                {resource.name: rng.choice((0, 1, 1, 2, 3, 4)) for resource in resources},
                release=rng.randint(0, start) if rng.random() < 0.15 else None,
                due=rng.randint(start + duration, horizon) if rng.random() < 0.15 else None,
            )
        )
    end = max(end for _, end in spans.values())
    spans[Milestone.END] = (end, end)
    project = Instance(
        name=name,
        activities=activities,
        resources=resources,
        links=[_link(rng, spans) for _ in range(rng.randint(0, len(activities)))],
        deadline=rng.choice((end, horizon)),
    )
    while any(islice(schedules(project), _MOST_SCHEDULES, None)):
        project = attrs.evolve(project, links=(*project.links, _link(rng, spans)))
    return project


def _link(rng: random.Random, spans: dict[str | Milestone, tuple[int, int]]) -> Link:
    activities = [node for node in spans if isinstance(node, str)]
    among_activities = len(activities) > 1 and rng.random() < 0.7
    predecessor, successor = rng.sample(activities if among_activities else list(spans), 2)
    link = Link(predecessor, successor, rng.choice(_LINK_TYPES))
    lag = lag_of(link, spans)
    least, most = lag - rng.choice((0, 0, 1, 2)), lag + rng.choice((0, 0, 1, 2))
    min_lag, max_lag = rng.choice(((least, None), (least, None), (None, most), (least, most)))
    return attrs.evolve(link, min_lag=min_lag, max_lag=max_lag)
