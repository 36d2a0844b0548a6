"""The earliest times of a project that is still being read."""

from collections.abc import Iterable, Sequence

import attrs

from rrpkit import Activity, InfeasibleError, InputError, Instance, Link, Problem


def earliest_starts(activities: Sequence[Activity], links: Iterable[Link]) -> dict[str, int]:
    """Return nothing if the project has a fault or a conflict. That is reported elsewhere."""
    bare = [attrs.evolve(it, demand={}) for it in activities]
    try:
        starts = Problem(Instance(activities=bare, resources=[], links=links)).earliest_starts
    except (InfeasibleError, InputError):
        return {}
    return {it.name: start for it, start in zip(bare, starts[1:-1], strict=True)}


def start_lag(link: Link, before: int, after: int) -> int:
    """Return a link's minimal lag from start to start, given the durations of its two ends."""
    return (link.min_lag or 0) + before * (link.type[0] == "F") - after * (link.type[1] == "F")
