"""A cut from maximal lags: activities that overlap in every schedule need their units together.

Intervals that overlap in pairs share a point, so the demands of such a group add up in some period.
The paper's LB3 sees a group only if that period is the same in every schedule, which slack in the
deadline undoes. This cut holds at any deadline.
"""

from mip import Model

from rrpkit import Problem
from rrpkit.milp import Terms


def add(model: Model, problem: Problem, terms: Terms) -> None:
    for k in problem.resources:
        model += terms.procured(k) >= heaviest_group(problem, k), f"overlap_{k}"


def heaviest_group(problem: Problem, k: int) -> int:
    """Grow a group from each activity, largest demand first. Return the largest total demand."""
    demand = {i: problem.demands[i][k] for i in problem.activities if problem.demands[i][k]}
    candidates = sorted(demand, key=lambda i: -demand[i])
    heaviest = 0
    for first in candidates:
        group = [first]
        for i in candidates:
            if i != first and all(must_overlap(problem, i, j) for j in group):
                group.append(i)
        heaviest = max(heaviest, sum(demand[i] for i in group))
    return heaviest


def must_overlap(problem: Problem, i: int, j: int) -> bool:
    """S_j - S_i is at least distances[i, j], so j cannot end before i starts, nor i before j."""
    distances, durations = problem.distances, problem.durations
    return bool(distances[i, j] > -durations[j] and distances[j, i] > -durations[i])
