"""Questions put to the MILP of one tiny project, and held against enumeration."""

import math
import random
from collections.abc import Iterable, Sequence
from decimal import Decimal

import attrs
import mip
import numpy as np

from rrpkit._basics.errors import InfeasibleError
from rrpkit._domain.instance import Instance
from rrpkit._domain.problem import Problem
from rrpkit._host.records import Cut, Formulation, Solver
from rrpkit.milp import Job, Program, build
from rrpkit.milp._program import Vector
from rrpkit.testing._enumeration import by_name, priced_schedules, schedules
from rrpkit.testing._pricing import cost_of
from rrpkit.testing._shrinking import require

TOLERANCE = 1e-3
"""In multiples of the prices' unit, in which true costs differ by at least 1."""

TRUSTED_SOLVER = "highs"
_QUICK = {"mip_heuristic_run_feasibility_jump": "false"}
"""On a tiny model, that heuristic takes longer than the proof."""

_SAMPLED_SCHEDULES = 5
_RANDOM_OBJECTIVES = 2


def answer(solver: Solver, program: Program, job: Job) -> Job | None:
    """Return what a solver reports, or None if it finds the program infeasible."""
    try:
        solver.solve(program, job)
    except InfeasibleError:
        return None
    return None if job.bound == math.inf else job


class Probe:
    """A model, and a solver that is trusted to answer questions about it."""

    def __init__(
        self, project: Instance, formulation: Formulation, cuts: Iterable[Cut], solver: Solver
    ) -> None:
        self.project = project
        self.problem = Problem(project)
        self.milp = build(self.problem, formulation, cuts)
        self.costs = priced_schedules(project)
        self._solver = solver

    def has_the_optimum(self) -> None:
        """The model's optimum is the least cost, at a schedule that has it."""
        values = self._solution(self.milp.program, "The model has no solution.")
        self._stands_for_a_schedule(values)
        charged, least = self.milp.program.objective(values), min(self.costs.values())
        require(
            abs(charged - self._in_units(least)) < TOLERANCE,
            f"The model's optimum is {self._in_money(charged)}, but the least cost is {least:g}.",
        )

    def prices_schedules(self) -> None:
        """The earliest, the latest and some other schedules are allowed, at their true cost."""
        every = list(self.costs)
        others = random.Random(0).sample(every, min(len(every), _SAMPLED_SCHEDULES))
        for starts in sorted({every[0], every[-1], *others}):
            named = by_name(self.project, starts)
            values = self._solution(
                self.milp.fixed(starts), f"The model excludes the feasible schedule {named}."
            )
            charged, cost = self.milp.program.objective(values), self.costs[starts]
            require(
                abs(charged - self._in_units(cost)) < TOLERANCE,
                f"The model charges {self._in_money(charged)} for {named}, which costs {cost:g}.",
            )
            self._terms_are_true(values, self._starts(values))

    def allows_nothing_else(self) -> None:
        """Pushed against each lag, and in random directions, the model still gives schedules."""
        problem, terms, rng = self.problem, self.milp.terms, random.Random(0)
        objectives = [
            terms.start(j) - terms.start(i)
            for i, j, lag in problem.arcs
            if problem.earliest_starts[j] - problem.latest_starts[i] < lag
        ]
        steps = [terms.started_by(i, t) for i in problem.nodes for t in range(problem.deadline)]
        for _ in range(_RANDOM_OBJECTIVES):
            objectives.append(mip.xsum(rng.choice((-1, 1)) * step for step in steps))
        for objective in objectives:
            program = attrs.evolve(self.milp.program, costs=self._coefficients(objective))
            self._stands_for_a_schedule(self._solution(program, "The model has no solution."))

    def _in_units(self, cost: Decimal) -> float:
        """Return an amount of money as the objective counts it."""
        return float(cost / self.problem.unit)

    def _in_money(self, objective: float) -> str:
        """Return a value of the objective as a message shows it."""
        return f"{objective * float(self.problem.unit):g}"

    def _solution(self, program: Program, fault: str) -> Vector:
        job = answer(self._solver, program, Job(options=_QUICK))
        if job is None or job.values is None:
            raise AssertionError(fault)
        return job.values

    def _stands_for_a_schedule(self, values: Vector) -> None:
        starts = self._starts(values)
        named = by_name(self.project, starts)
        require(
            starts in schedules(self.project),
            f"The model allows {named} with the project's end at {starts[-1]}, which is "
            f"infeasible: {next(self.problem.broken_lags(starts), 'it is no schedule')}.",
        )
        self._terms_are_true(values, starts)
        charged, cost = self.milp.program.objective(values), cost_of(self.project, starts)
        require(
            charged > self._in_units(cost) - TOLERANCE,
            f"The model charges only {self._in_money(charged)} for {named}, which costs {cost:g}.",
        )

    def _terms_are_true(self, values: Vector, starts: Sequence[int]) -> None:
        """Cuts rely on the terms, so a wrong term makes a right cut invalid."""
        problem, terms, named = self.problem, self.milp.terms, by_name(self.project, starts)

        def expect(term: str, *arguments: int, least: int, most: float = math.inf) -> None:
            value = _value(getattr(terms, term)(*arguments), values)
            require(
                least - TOLERANCE < value < most + TOLERANCE,
                f"At {named}, terms.{term}({', '.join(map(str, arguments))}) is "
                f"{value:g}, not {'' if least == most else 'at least '}{least}.",
            )

        for t in range(problem.deadline + 1):
            busy = [int(at <= t < at + p) for at, p in zip(starts, problem.durations, strict=True)]
            for i in problem.nodes:
                started = int(starts[i] <= t)
                expect("started_by", i, t, least=started, most=started)
                expect("in_progress", i, t, least=busy[i], most=busy[i])
            for k in problem.resources:
                demand = sum(problem.demands[i][k] * busy[i] for i in problem.nodes)
                expect("needed", k, t, least=demand)
                expect("procured", k, least=demand)

    def _starts(self, values: Vector) -> tuple[int, ...]:
        return tuple(round(_value(self.milp.terms.start(i), values)) for i in self.problem.nodes)

    def _coefficients(self, expression: mip.LinExpr) -> Vector:
        coefficients = np.zeros_like(self.milp.program.costs)
        for variable, factor in expression.expr.items():
            coefficients[variable.idx] = factor
        return coefficients


def _value(expression: mip.LinExpr, values: Vector) -> float:
    return float(expression.const + sum(values[x.idx] * f for x, f in expression.expr.items()))
