"""The part of the method `milp` that runs in the solver's process: building and solving."""

import math
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from rrpkit import (
    Cut,
    DeclinedError,
    Formulation,
    InfeasibleError,
    Options,
    PluginError,
    Problem,
    Solver,
)
from rrpkit.milp import Job, Milp, Program, build

MAX_COEFFICIENT = 10**5
"""Times a solver's integrality tolerance, 1e-6, a coefficient must stay well below one unit."""
MAX_COST_COEFFICIENT = 10**12


@attrs.frozen(kw_only=True)
class Task:
    """What the worker is to do."""

    problem: Problem
    options: Options
    formulation: Formulation
    cuts: tuple[Cut, ...]
    solver: Solver
    starts: tuple[int, ...] | None
    """The schedule of a warm start."""
    ends_at: float
    """By `time.time`, the one clock that processes share on every system."""

    @property
    def the_solver(self) -> str:
        return f'The solver "{self.solver.name}"'

    @property
    def the_model(self) -> str:
        cuts = ", ".join(f'"{cut.name}"' for cut in self.cuts)
        return f'formulation "{self.formulation.name}"' + (cuts and f" with the cuts {cuts}")

    @property
    def all_of_them(self) -> str:
        """Whom to name for a false claim: a faulty model and a faulty solver look alike."""
        return f"{self.the_solver}, on the {self.the_model},"


class Schedule(NamedTuple):
    starts: tuple[int, ...]
    objective: float
    source: str


class Bound(NamedTuple):
    value: float
    source: str


class Nodes(NamedTuple):
    explored: int


class Returned:
    """The solver has handed over all that it had."""


def work(task: Task, send: Callable[[object], None]) -> None:
    """Build the model and solve it. Send its size, then what the solver finds, and any notes."""
    milp = build(task.problem, task.formulation, task.cuts)
    _check_numbers(milp.program)
    send(milp.size)
    start = _complete(task, milp, task.starts, send) if task.starts else None
    job = _job(task)
    job.start, job.on_report = start, _Relay(task, milp, send)
    try:
        task.solver.solve(milp.program.relaxed() if task.options.relax else milp.program, job)
    except InfeasibleError:
        raise PluginError(
            f"{task.all_of_them} claimed that the project is infeasible, but a schedule exists."
        ) from None
    send(Returned())


def _job(task: Task) -> Job:
    options = task.options
    return Job(
        time_limit=task.ends_at - time.time(),
        threads=options.threads,
        seed=options.seed,
        gap=options.gap,
        options=options.solver_options,
        verbose=options.verbose,
    )


def _check_numbers(program: Program) -> None:
    """Decline a model on which a solver's rounding could pass for a proof."""
    for numbers, limit, what in (
        (program.coefficients, MAX_COEFFICIENT, "A row has the coefficient"),
        (program.costs, MAX_COST_COEFFICIENT, "In the prices' common unit, one cost is"),
    ):
        largest = np.abs(numbers).max(initial=0)
        if not largest <= limit:
            raise DeclinedError(
                f"{what} {largest:,.0f}, and a floating-point solver cannot be trusted above "
                f'{limit:,}. Use rounder prices or larger units, or the method "auto".'
            )


def _complete(
    task: Task, milp: Milp, starts: tuple[int, ...], send: Callable[[object], None]
) -> NDArray[np.float64] | None:
    """Return a value for every variable, by fixing the start times and solving what is left."""
    job = _job(task)
    job.gap, job.verbose, job.options = 0.0, False, {}
    try:
        task.solver.solve(milp.fixed(starts), job)
    except InfeasibleError:
        send(f"The {task.the_model} excludes the warm start, so the solver began without it.")
    return job.values


class _Relay:
    """Sends on what is new in a job, as schedules and bounds."""

    def __init__(self, task: Task, milp: Milp, send: Callable[[object], None]) -> None:
        self._task, self._milp, self._send = task, milp, send
        self._sent = Job()
        self._lock = threading.Lock()

    def __call__(self, job: Job) -> None:
        with self._lock:
            sent, values, bound = self._sent, job.values, job.bound
            # The bound goes last, since the one that closes the gap ends the run.
            for note in job.notes[len(sent.notes) :]:
                self._send(note)
            if job.nodes is not None and job.nodes != sent.nodes:
                self._send(Nodes(job.nodes))
            if values is not None and values is not sent.values and not self._task.options.relax:
                self._send(self._schedule(values))
            if bound == math.inf:
                raise InfeasibleError
            if bound is not None and bound != sent.bound:
                self._send(Bound(bound, self._task.all_of_them))
            sent.values, sent.bound, sent.nodes, sent.notes = values, bound, job.nodes, job.notes

    def _schedule(self, values: NDArray[np.float64]) -> Schedule:
        task, program = self._task, self._milp.program
        if values.shape != program.costs.shape or not np.isfinite(values).all():
            raise PluginError(
                f"{task.the_solver} returned a solution that is not {len(program.costs)} finite "
                "numbers, one for each variable."
            )
        starts = self._milp.schedule(values)
        is_broken = any(task.problem.broken_lags(starts))
        source = (
            f"The {task.the_model}" if is_broken and program.admits(values) else task.the_solver
        )
        return Schedule(starts, program.objective(values), source)
