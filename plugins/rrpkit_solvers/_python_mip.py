"""What the solvers that are reached through python-mip share."""

import math

import mip

from rrpkit import InfeasibleError
from rrpkit.milp import Job, Program

Status = mip.OptimizationStatus


def load(model: mip.Model, program: Program, job: Job) -> None:
    """Fill an empty model and apply the job's settings. Variable j is named "x<j>"."""
    model.verbose = int(job.verbose)
    kinds = [mip.INTEGER if whole else mip.CONTINUOUS for whole in program.integer]
    columns = zip(program.lower, program.upper, program.costs, kinds, strict=True)
    x = [model.add_var(f"x{j}", *column) for j, column in enumerate(columns)]
    for indices, coefficients, lower, upper in program.rows():
        if lower == -math.inf:
            sense, side = mip.LESS_OR_EQUAL, upper
        else:
            sense, side = mip.EQUAL if lower == upper else mip.GREATER_OR_EQUAL, lower
        model.add_constr(mip.LinExpr([x[j] for j in indices], coefficients, -side, sense))
    model.threads = job.threads
    model.seed = job.seed
    model.max_mip_gap = job.gap
    if job.start is not None and program.integer.any():
        model.start = list(zip(x, job.start.tolist(), strict=True))


def report_end(model: mip.Model, program: Program, job: Job, nodes: int) -> None:
    """Hand over what the model holds after `optimize`."""
    status = model.status
    if status in (Status.INFEASIBLE, Status.INT_INFEASIBLE, Status.INF_OR_UNBD):
        raise InfeasibleError
    if status in (Status.ERROR, Status.UNBOUNDED, Status.OTHER):
        raise RuntimeError(f"the solver ended with the status {status.name}")
    if status == Status.OPTIMAL or (status == Status.FEASIBLE and program.integer.any()):
        bound = model.objective_bound if program.integer.any() else model.objective_value
        job.report(values=[x.x for x in model.vars], bound=bound + program.offset)
    job.report(nodes=nodes)
