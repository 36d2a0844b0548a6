"""The renting half of a model, for any formulation that can say what is in progress."""

from collections.abc import Callable

import mip

from rrpkit._domain.problem import Problem
from rrpkit.milp._recorder import implied_integer
from rrpkit.milp._terms import Linear


def add_renting(
    model: mip.Model, problem: Problem, in_progress: Callable[[int, int], Linear]
) -> tuple[Callable[[int, int], Linear], Callable[[int], Linear]]:
    """Add a stock y_kt >= demand and additions a_kt >= y_kt - y_k,t-1, at cost cr * y + cp * a.

    `in_progress(i, t)` is asked only for periods in which i can be at work. Returns the functions
    `needed` and `procured` that `Terms` takes.
    """
    periods = range(problem.deadline + 1)
    at_work: list[list[tuple[int, Linear]]] = [[] for _ in periods]
    for i in problem.activities:
        if any(problem.demands[i]):
            end = problem.latest_starts[i] + problem.durations[i]
            for t in range(problem.earliest_starts[i], end):
                at_work[t].append((i, in_progress(i, t)))

    y, a = {}, {}
    for k in problem.resources:
        r = [demand[k] for demand in problem.demands]
        most, cp, cr = sum(r), problem.procurement_costs[k], problem.renting_costs[k]
        for t in periods:
            y[k, t] = implied_integer(model.add_var(f"y_{k}_{t}", ub=most, obj=cr))
            a[k, t] = implied_integer(model.add_var(f"a_{k}_{t}", ub=most, obj=cp))
            demand = mip.xsum(r[i] * busy for i, busy in at_work[t] if r[i])
            model += demand <= y[k, t], f"cover_{k}_{t}"
            model += a[k, t] >= y[k, t] - y.get((k, t - 1), 0), f"procure_{k}_{t}"

    return lambda k, t: y[k, t], lambda k: mip.xsum(a[k, t] for t in periods)
