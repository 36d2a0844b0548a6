"""Projects without rent, where only the peaks cost anything, on CP-SAT's scheduling constraints."""

import importlib.util
import math
from collections.abc import Callable, Sequence

from rrpkit import Search
from rrpkit.milp import CrashError, run_isolated
from rrpkit_methods._core import Reduction

_SOURCE = "CP-SAT, on the model of peaks,"
_EXACT_IN_A_FLOAT = 2**50


def is_available() -> bool:
    """Tell whether OR-Tools is installed."""
    return importlib.util.find_spec("ortools") is not None


def minimise(reduction: Reduction, search: Search) -> None:
    """Work on the search, from its best schedule, until it stops."""

    def receive(message: list[int] | float) -> None:
        if isinstance(message, list):
            search.offer(message, source=_SOURCE)
        elif 0 < message < _EXACT_IN_A_FLOAT:
            search.prove(reduction.problem.busy_rent + math.floor(message), source=_SOURCE)

    search.announce("annealing, and CP-SAT")
    arguments = (reduction, search.starts, search.options.seed)
    try:
        run_isolated(_solve, arguments, receive, lambda: search.stopped_by)
    except CrashError as crash:
        search.note(f"CP-SAT crashed, and annealing went on without it. {crash}")


def _solve(
    reduction: Reduction, hint: Sequence[int], seed: int, send: Callable[[object], None]
) -> None:
    # OR-Tools and the other solvers break each other, so it is loaded in its own process only.
    from ortools.sat.python import cp_model

    problem, core, model = reduction.problem, reduction.core, cp_model.CpModel()
    windows = zip(problem.earliest_starts, problem.latest_starts, strict=True)
    starts = [model.new_int_var(earliest, latest, "") for earliest, latest in windows]
    for i, j, lag in problem.arcs:
        model.add(starts[j] - starts[i] >= lag)
    runs = [
        model.new_fixed_size_interval_var(starts[i], problem.durations[i], "")
        for i in reduction.nodes
    ]
    peaks = []
    for demands in core.demands.T.tolist():
        peaks.append(model.new_int_var(max(demands), sum(demands), ""))
        model.add_cumulative(runs, demands, peaks[-1])
    model.minimize(cp_model.LinearExpr.weighted_sum(peaks, core.fees.tolist()))
    for start, value in zip(starts, hint, strict=True):
        model.add_hint(start, value)

    class Relay(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            send([self.value(start) for start in starts])

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
    solver.parameters.catch_sigint_signal = False
    solver.best_bound_callback = send
    if solver.solve(model, Relay()) == cp_model.OPTIMAL:
        send(solver.best_objective_bound)
