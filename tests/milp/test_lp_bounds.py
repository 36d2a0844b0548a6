"""LP bounds come from the duals, in exact arithmetic."""

from fractions import Fraction

import attrs
import numpy as np
import pytest

import rrpkit
from rrpkit import Activity, Cut, Resource, Solver, Stop
from rrpkit.milp import Job, Relaxation
from rrpkit.testing import least_cost

pytestmark = pytest.mark.usefixtures("shared_processes")
lp_solvers = pytest.mark.parametrize("solver", ["highs", "cbc", "gurobi"])
highs = rrpkit.lazy("rrpkit_solvers._highs:solve")


def by_the_formula(program, duals):
    """Neumaier and Shcherbina's bound, one fraction at a time."""
    total, reduced = Fraction(program.offset), list(map(Fraction, program.costs))
    for y, (columns, factors, sense, side) in zip(duals, program.rows(), strict=True):
        if sense == "=" or (sense == ">") == (y > 0):
            total += Fraction(y) * Fraction(side)
            for j, factor in zip(columns, factors, strict=True):
                reduced[j] -= Fraction(y) * Fraction(factor)
    ranges = zip(reduced, program.lower, program.highest(), strict=True)
    return total + sum(d * Fraction(low if d > 0 else high) for d, low, high in ranges)


@pytest.mark.parametrize("formulation", ["sp", "oo", "step"])
def test_any_duals_give_a_true_bound(project, model_of, formulation):
    def thirds(model, problem, terms):
        model += terms.procured(0) / 3 >= 0.7

    program = model_of(project, formulation, [Cut("thirds", thirds)]).program
    relaxation, job = Relaxation(program), Job()
    highs(relaxation.program, job)
    assert relaxation.scale == 1
    assert relaxation.bound(job.duals) == (pytest.approx(job.bound), True)
    rng = np.random.default_rng(0)
    for noise in (1e-9, 1e-3, 10):
        duals = np.round((job.duals + rng.normal(0, noise, len(job.duals))) * 2**40) / 2**40
        assert by_the_formula(program, duals) <= relaxation.bound(duals).value <= job.bound + 1e-9
    whole = job.duals.round()
    assert relaxation.bound(whole).value == by_the_formula(program, whole)
    assert relaxation.bound(job.duals * np.nan).value <= job.bound


@lp_solvers
@pytest.mark.parametrize("formulation", ["oo", "step"])
@pytest.mark.parametrize("is_used", [False, True])
def test_prices_twelve_orders_apart(project, solver, formulation, is_used):
    dear = 3 * 10**12
    extended = attrs.evolve(
        project,
        resources=[*project.resources, Resource("dear", dear, 0)],
        activities=[*project.activities, Activity("all along", 8, {"dear": int(is_used)})],
    )
    plain, result = (
        rrpkit.solve(it, formulation=formulation, solver=solver, relax=True, threads=1)
        for it in (project, extended)
    )
    assert (result.bound_by, result.exact, result.stopped_by) == (solver, True, Stop.FINISHED)
    assert result.bound <= least_cost(extended)
    assert float(result.bound - dear * is_used) == pytest.approx(float(plain.bound), abs=0.05)
    assert result.milp.lp_bound == result.milp.root_bound == pytest.approx(float(result.bound))


def test_an_unused_price_does_not_cost_a_milp_its_proof(project):
    extended = attrs.evolve(project, resources=[*project.resources, Resource("dear", 10**14, 7)])
    result = rrpkit.solve(extended, formulation="oo", threads=1)
    assert (result.status, result.cost) == ("optimal", least_cost(project))


def test_a_price_that_the_optimum_avoids_leaves_a_gap_and_no_false_proof(project):
    extended = attrs.evolve(
        project,
        resources=[*project.resources, Resource("dear", 10**11, 0, owned=1)],
        activities=[*project.activities, *(Activity(it, 1, {"dear": 1}) for it in "xy")],
    )
    result = rrpkit.solve(extended, method="milp", threads=1)
    assert result.status == "feasible"
    assert "finer than a floating-point solver" in result.notes[-1]


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("highs", {"solver": "simplex", "simplex_iteration_limit": 400}),
        ("highs", {"ipm_iteration_limit": 8}),
        ("gurobi", {"Method": 1, "IterationLimit": 400}),
    ],
)
def test_an_unfinished_lp_gives_a_bound(hard_project, solver, options):
    full = rrpkit.solve(hard_project, relax=True)
    result = rrpkit.solve(hard_project, solver=solver, relax=True, solver_options=options)
    assert result.exact
    assert 0 < result.milp.root_bound <= float(result.bound) + 1e-9
    assert result.bound <= full.bound
    assert "not solved to the end" in result.notes[-1]


def test_the_objective_is_not_believed_where_there_are_duals(project):
    def boastful(program, job):
        highs(program, job)
        job.report(bound=job.bound + 1)

    result = rrpkit.solve(project, solver=Solver("boastful", boastful), relax=True)
    assert result.bound == rrpkit.solve(project, relax=True).bound


def test_a_solver_without_duals_is_not_exact(project):
    def terse(program, job):
        highs(program, inner := Job())
        job.report(bound=inner.bound)

    result = rrpkit.solve(project, solver=Solver("terse", terse), relax=True)
    assert (result.bound_by, result.exact) == ("terse", False)
    assert float(result.bound) == pytest.approx(float(rrpkit.solve(project, relax=True).bound))
    assert "gives no duals" in result.notes[-1]


def test_a_variable_without_a_range_makes_the_bound_inexact(project, model_of):
    program = attrs.evolve(model_of(project, "oo").program, implied_upper=None)
    relaxation, job = Relaxation(program), Job()
    highs(relaxation.program, job)
    duals = job.duals * (1 + 1e-5)
    assert relaxation.bound(duals) is None
    assert relaxation.bound(duals, job.values) == (pytest.approx(job.bound, rel=1e-3), False)
