"""What the solvers that are reached through python-mip share."""

import mip

from rrpkit.milp import Job, Program


def load(model: mip.Model, program: Program, job: Job) -> None:
    """Fill an empty model with the program, less its offset, and with the job's start."""
    model.verbose = int(job.verbose)
    kinds = [mip.INTEGER if whole else mip.CONTINUOUS for whole in program.integer]
    columns = zip(program.lower, program.upper, program.costs, kinds, strict=True)
    x = [model.add_var(f"x{j}", *column) for j, column in enumerate(columns)]
    for indices, coefficients, sense, side in program.rows():
        model.add_constr(mip.LinExpr([x[j] for j in indices], coefficients, -side, sense))
    if job.start is not None and program.integer.any():
        model.start = list(zip(x, job.start.tolist(), strict=True))
