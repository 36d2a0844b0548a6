"""What is known of a problem before any search, at any size."""

import numpy as np

from rrpkit import Problem, Search


def state_the_obvious(problem: Problem, search: Search) -> None:
    """Hand over the earliest schedule, and the busy rent plus the fees for the certain peaks."""
    search.offer(problem.earliest_starts)
    fees = (
        problem.procurement_costs[k] * max(*problem.peak_bounds(k), _densest_stretch(problem, k))
        for k in problem.resources
    )
    search.prove(problem.busy_rent + sum(fees))


def _densest_stretch(problem: Problem, resource: int) -> int:
    """Return the highest mean demand that some stretch of time cannot avoid.

    An activity overlaps a stretch least when it starts as early or as late as it can. Any choice
    of stretches gives a true bound, so a grid keeps the effort in check.
    """
    users = [i for i in problem.activities if problem.demands[i][resource]]
    demand = np.array([problem.demands[i][resource] for i in users], dtype=np.int64)
    duration, earliest, latest = (
        np.array(values)[users]
        for values in (problem.durations, problem.earliest_starts, problem.latest_starts)
    )
    points = int(np.clip((2e6 / (1 + len(users) * len(problem.resources))) ** 0.5, 2, 16))
    grid = np.unique(np.linspace(0, problem.deadline, points).astype(np.int64))
    begin, end = (grid[side][:, None] for side in np.triu_indices(len(grid), 1))
    overlap = np.minimum(
        np.minimum(duration, end - begin), np.minimum(earliest + duration - begin, end - latest)
    )
    work = np.maximum(overlap, 0) @ demand
    return int((-(-work // (end - begin)[:, 0])).max(initial=0))
