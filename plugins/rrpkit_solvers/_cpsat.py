"""CP-SAT, which knows only whole numbers in finite ranges."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from ortools.sat.python import cp_model

from rrpkit import DeclinedError, InfeasibleError, InputError
from rrpkit.milp import Job, Program
from rrpkit_solvers._unsafe_options import CP_SAT_UNSAFE, vet

_MAX_DENOMINATOR = 10**6
_LEAST_RANGE = 10**7
"""An unbounded variable ranges at least this far, as in CP-SAT's own reading of MILPs."""


def solve(program: Program, job: Job) -> None:
    is_whole = program.integer | program.implied_integer
    is_exact = is_whole.all()
    if not is_whole.any():
        raise DeclinedError('CP-SAT does not solve LP relaxations. Use the solver "highs".')
    if not is_exact:
        job.report(
            note="CP-SAT took continuous variables as whole, so it proves no bound. "
            "See rrpkit.milp.implied_integer."
        )
    model, scale = _load(program, job)
    solver = _configure(job)

    def report_bound(bound: float) -> None:
        if is_exact:
            job.report(bound=bound / scale + program.offset)

    solver.best_bound_callback = report_bound
    status = solver.solve(model, _Solutions(job))
    if status == cp_model.MODEL_INVALID:
        reason = solver.solution_info().partition("\n")[0].partition(": ")[0]  # A dump follows.
        raise DeclinedError(
            f'CP-SAT cannot take this model. It says: "{reason}". Use the method "auto".'
        )
    if status == cp_model.INFEASIBLE:
        if is_exact:
            raise InfeasibleError
        raise DeclinedError("CP-SAT knows only whole numbers, and this model needs fractions.")
    job.report(nodes=solver.num_branches)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        job.report(values=list(solver.response_proto.solution))
        report_bound(solver.best_objective_bound)


class _Solutions(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job

    def on_solution_callback(self) -> None:
        self._job.report(values=list(self.response_proto.solution), nodes=self.num_branches)


def _load(program: Program, job: Job) -> tuple[cp_model.CpModel, int]:
    """Return the model, without the offset, and the factor that made its costs whole."""
    model = cp_model.CpModel()
    reach = _reach(program)
    lower = np.ceil(np.nan_to_num(program.lower, neginf=-reach))
    upper = np.floor(np.nan_to_num(program.upper, posinf=reach))
    x = [model.new_int_var(int(lo), int(hi), "") for lo, hi in zip(lower, upper, strict=True)]
    for columns, coefficients, sense, side in program.rows():
        whole, scale = _scaled(coefficients)
        model.add_linear_constraint(
            cp_model.LinearExpr.weighted_sum([x[j] for j in columns], whole),
            cp_model.INT_MIN if sense == "<" else math.ceil(side * scale - 1e-6),
            cp_model.INT_MAX if sense == ">" else math.floor(side * scale + 1e-6),
        )
    costs, scale = _scaled(program.costs.tolist())
    model.minimize(cp_model.LinearExpr.weighted_sum(x, costs))
    if job.start is not None:
        for variable, value in zip(x, job.start.tolist(), strict=True):
            model.add_hint(variable, round(value))
    return model, scale


def _reach(program: Program) -> float:
    """Return a range for unbounded variables: past what the bounded ones can add up to in a row."""
    sizes = np.nan_to_num(np.maximum(abs(program.lower), abs(program.upper)), posinf=0)
    sums = np.add.reduceat(
        abs(program.coefficients) * sizes[program.columns], program.row_starts[:-1]
    )
    sides = np.nan_to_num(np.minimum(abs(program.row_lower), abs(program.row_upper)), posinf=0)
    return float((sums + sides).max(initial=_LEAST_RANGE))


def _scaled(numbers: Sequence[float]) -> tuple[list[int], int]:
    """Return the numbers times the least factor that makes them whole, and that factor."""
    if all(map(float.is_integer, numbers)):
        return list(map(int, numbers)), 1
    fractions = [Fraction(number).limit_denominator(_MAX_DENOMINATOR) for number in numbers]
    scale = math.lcm(*(fraction.denominator for fraction in fractions))
    if scale > _MAX_DENOMINATOR or not np.allclose(list(map(float, fractions)), numbers, 1e-14, 0):
        raise DeclinedError("CP-SAT needs coefficients that are simple fractions.")
    return [int(fraction * scale) for fraction in fractions], scale


def _configure(job: Job) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = job.seconds_left
    parameters.num_workers = job.threads
    parameters.random_seed = job.seed
    parameters.relative_gap_limit = job.gap
    parameters.log_search_progress = job.verbose
    parameters.catch_sigint_signal = False
    for name, value in job.options.items():
        if not name.isidentifier() or not hasattr(parameters, name):
            raise InputError(f'CP-SAT has no parameter "{name}".')
        # In its text format, these signs would begin a further parameter.
        is_one_value = name == "subsolver_params" or not set(value) & set(":{<")
        if not (is_one_value and parameters.merge_text_format(f"{name}: {value}")):
            raise InputError(f'CP-SAT does not take "{value}" for its parameter "{name}".')
    vet(job, CP_SAT_UNSAFE, {})
    return solver
