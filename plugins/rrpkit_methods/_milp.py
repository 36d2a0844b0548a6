"""The method `milp`: one formulation, with its cuts, on one solver, in a process of its own."""

import sys
import time

import attrs

from rrpkit import Formulation, MilpRun, ModelSize, Problem, Search, Solver, Stop
from rrpkit.milp import DEFAULT_FORMULATION, CrashError, run_isolated
from rrpkit_methods._milp_worker import Bound, Nodes, Returned, Schedule, Task, work

DEFAULT_SOLVER = "highs"

_GRACE_SECONDS = {Stop.TIME_LIMIT: 0.5, Stop.INTERRUPT: 1.0}
"""What a solver that is being stopped gets to hand over its last solution."""
_GRACE_FOR_A_FIRST_SCHEDULE = 4.0
"""After Ctrl-C. CBC shows nothing until it returns, and at the root node it is slow to hear."""


def run(problem: Problem, search: Search) -> None:
    options = search.options
    formulation = search.registry.get(Formulation, options.formulation or DEFAULT_FORMULATION)
    solver = search.registry.get(Solver, options.solver or DEFAULT_SOLVER)
    cuts = tuple(dict.fromkeys(options.cuts))
    record = MilpRun(
        formulation=formulation.name, cuts=tuple(cut.name for cut in cuts), solver=solver.name
    )
    watch = _Watch(problem, search, record)
    task = Task(
        problem=problem,
        options=attrs.evolve(options, formulation=None, cuts=(), solver=None),
        formulation=formulation,
        cuts=cuts,
        solver=solver,
        starts=_warm_start(problem, search) if options.warm_start else None,
        ends_at=time.time() + search.seconds_left,
    )
    search.announce(f"building {formulation.name}")
    try:
        on_log = _print_log if options.verbose else None
        if run_isolated(
            work,
            [task],
            watch.receive,
            lambda: search.stopped_by,
            on_log=on_log,
            grace=watch.grace,
            purpose=solver.name,  # Some solvers' libraries break each other.
        ):
            watch.explain_return()
    except CrashError as crash:
        culprit = f'The solver "{solver.name}"' if watch.record.model else "Building the model"
        search.note(f"{culprit} crashed. {crash}")
        search.stop(Stop.CRASH)
    except KeyboardInterrupt:
        watch.explain_kill()
        raise
    if search.stopped_by is Stop.TIME_LIMIT:
        watch.explain_kill()
        if not watch.record.model:
            search.note("The time ran out before the model was built.")


def _warm_start(problem: Problem, search: Search) -> tuple[int, ...] | None:
    # The annealing counts as the model's time, and a small project needs little of it.
    seconds = min(search.seconds_left / 10, len(problem.nodes) ** 2 / 500, 5.0)
    if search.starts is None and seconds:
        search.branch(time_limit=seconds, share_bounds=False).run("anneal")
    return search.starts


def _print_log(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


class _Watch:
    """Passes the worker's messages on to the search, and keeps the record of the run."""

    def __init__(self, problem: Problem, search: Search, record: MilpRun) -> None:
        self.record = record
        self._has_returned = False
        self._problem = problem
        self._search = search
        search.describe(record)

    def receive(self, message: ModelSize | Schedule | Bound | Nodes | Returned | str) -> None:
        search = self._search
        match message:
            case ModelSize():
                self._update(model=message)
                search.announce(f"{self.record.formulation} on {self.record.solver}")
            case Schedule(starts, objective, source):
                search.offer(starts, source=source)
                self._update(objective=objective * float(self._problem.unit))
            case Bound(value, source):
                search.prove(value, source=source)
            case Nodes(count):
                self._update(nodes=count)
            case Returned():
                self._has_returned = True
            case str():
                search.note(message)

    def _update(self, **changes: object) -> None:
        self.record = attrs.evolve(self.record, **changes)  # type: ignore[arg-type]
        self._search.describe(self.record)

    def grace(self) -> float:
        reason = self._search.stopped_by or Stop.INTERRUPT
        if reason is Stop.INTERRUPT and self._awaits_a_schedule():
            self._search.announce("waiting for a schedule; Ctrl-C again to go without")
            return _GRACE_FOR_A_FIRST_SCHEDULE
        return _GRACE_SECONDS.get(reason, 0.0) if self.record.model else 0.0

    def _awaits_a_schedule(self) -> bool:
        search = self._search
        is_solving = self.record.model is not None and not self._has_returned
        return is_solving and search.starts is None and not search.options.relax

    def explain_kill(self) -> None:
        """Say so if a schedule may have been lost with the solver's process."""
        if self._awaits_a_schedule():
            self._search.note(
                f'The solver "{self.record.solver}" did not stop when asked, and was killed before '
                "it had handed over a schedule. A warm start makes sure of one."
            )

    def explain_return(self) -> None:
        """Say why the solver came back, if the result alone does not."""
        search = self._search
        if search.stopped_by or (search.options.relax and search.bound is not None):
            return
        if search.seconds_left < min(1.0, search.options.time_limit / 10):
            search.stop(Stop.TIME_LIMIT)  # Solvers stop a little early, by clocks of their own.
        elif search.cost and search.bound and search.cost - search.bound < 1e-5 * search.cost:
            search.note("The gap that remains is finer than a floating-point solver can resolve.")
        else:
            search.note(f'The solver "{self.record.solver}" ended without a proof.')
