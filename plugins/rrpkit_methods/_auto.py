"""The method `auto`: the other methods together, each where it is strong.

Every choice rests on counts and on the options, so that a run repeats as long as time is plenty.
"""

import contextlib
import functools
from collections.abc import Callable
from typing import Any

from rrpkit import Cut, DeclinedError, Formulation, Problem, Search, Solver
from rrpkit_methods import _peaks
from rrpkit_methods._anneal.runs import Annealer
from rrpkit_methods._bounds import state_the_obvious
from rrpkit_methods._core import Reduction
from rrpkit_methods._sweep.meeting import Meeting
from rrpkit_methods._sweep.method import SMALL_PROOF, WIDE_BEAM, settle_if_small
from rrpkit_methods._threads import run_together

_MOST_TO_SWEEP = 150
"""Activities. Beyond this not even the sweep's trial run is worth its time."""
_MOST_FOR_CP_SAT = 300
_MILP_SIZE, _LP_SIZE = 130, 1_100
"""The models that may be solved, or relaxed, in a second. The time grows with the size squared."""
_STEPS_A_SECOND, _STEPS_A_GIGABYTE = 15e6, 150e6
_LEAST_GROWTH = 6
"""The sweep's effort grows at least with this power of its progress."""


def run(problem: Problem, search: Search) -> None:
    """Sweep while a proof is within reach. Then anneal, beside a solver that works on the bound."""
    state_the_obvious(problem, search)
    if search.stopped_by:
        return
    reduction = Reduction(problem)
    annealer = functools.cache(lambda: Annealer(reduction, search))
    if len(reduction.nodes) <= _MOST_TO_SWEEP:
        try:
            _sweep(Meeting(reduction, search), annealer, search, len(reduction.nodes))
        except DeclinedError as refusal:
            search.note(f"The sweep was left out. {refusal}")
    if not search.stopped_by:
        _anneal(annealer(), _solver_for(reduction, search), search, len(reduction.nodes))


def _sweep(meeting: Meeting, annealer: Callable[[], Annealer], search: Search, count: int) -> None:
    """Sweep in growing instalments. A cheaper schedule shortens the proof, so look in between."""
    search.announce("sweeping")
    threads, steps = search.options.threads, SMALL_PROOF
    goes_on = settle_if_small(meeting)
    while goes_on and _is_within_reach(meeting, search):
        steps *= 4
        annealer().run_once(min(steps // 16, 10_000 * count**2), threads)
        if steps == 64 * SMALL_PROOF:
            meeting.beam(WIDE_BEAM // 2, threads)
        goes_on = meeting.grow(steps, threads)
    # Short of a proof, a join only brings a bound, and must not take the others' time.
    meeting.join(None if meeting.progress == 1 else meeting.steps)
    if meeting.is_out_of_memory and not search.stopped_by:
        search.note("The sweep reached the memory limit. A higher one may allow a proof.")


def _is_within_reach(meeting: Meeting, search: Search) -> bool:
    options = search.options
    means = min(
        _STEPS_A_SECOND * options.time_limit * min(options.threads, 2),
        _STEPS_A_GIGABYTE * options.memory_limit,
    )
    # Early estimates are too rough to give up on.
    return meeting.steps < means / 500 or meeting.steps < means * meeting.progress**_LEAST_GROWTH


def _solver_for(reduction: Reduction, search: Search) -> Callable[[], None] | None:
    """Return the run of a solver that suits the project and fits the time, if there is one."""
    core, limit = reduction.core, search.options.time_limit
    # With one thread, annealing has to wait for the solver.
    seconds = limit if search.options.threads > 1 else limit / 2
    is_rent_free = reduction.is_exact and not core.rents.any()
    if is_rent_free and len(core.durations) <= _MOST_FOR_CP_SAT and _peaks.is_available():
        return lambda: _peaks.minimise(reduction, search.branch(time_limit=seconds))
    size = core.flexibility() + core.horizon * len(core.fees) // 2
    if size <= _MILP_SIZE * limit**0.5:
        return lambda: _run_step_model(search, time_limit=seconds, warm_start=True)
    if size <= _LP_SIZE * limit**0.5:
        # Branching adds next to nothing to this bound, and the simplex method is slow to reach it.
        interior = {"solver": "ipm", "run_crossover": "off"}
        # With large prices it does not converge, unless they are scaled by this power of two.
        dearest = max(*reduction.problem.procurement_costs, *reduction.problem.renting_costs)
        interior["user_objective_scale"] = str(min(0, 10 - dearest.bit_length()))
        return lambda: _run_step_model(
            search, time_limit=limit / 2, relax=True, solver_options=interior
        )
    return None


def _run_step_model(search: Search, **options: Any) -> None:
    find = search.registry.get
    options.update(
        formulation=find(Formulation, "step"),
        cuts=(find(Cut, "lb"),),
        solver=find(Solver, "highs"),
        threads=1,
    )
    with contextlib.suppress(DeclinedError):  # It is too large, or its numbers are.
        search.branch(**options).run("milp")


def _anneal(
    annealer: Annealer, solver: Callable[[], None] | None, search: Search, count: int
) -> None:
    """Anneal to the end. A solver takes one thread for as long as it runs."""
    threads = search.options.threads
    search.announce("annealing")
    if solver is None:
        annealer.run_until_stopped(threads)
        return

    def solve_then_anneal() -> None:
        solver()
        search.announce("annealing")
        annealer.run_until_stopped(1)

    annealer.run_once(int(min(300 * count**2, 2e5 * search.options.time_limit)), threads)
    others = [functools.partial(annealer.run_until_stopped, threads - 1)] if threads > 1 else []
    if not search.stopped_by:
        run_together(search, [solve_then_anneal, *others])
